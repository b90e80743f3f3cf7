//! The forms that the expander knows by itself.

use crate::support::fixnum_enum;

macro_rules! builtins {
    ($($variant:ident $name:literal $type:literal),* $(,)?) => {
        fixnum_enum! {
            pub enum Builtin { $($variant),* }
        }

        /// Each form, its name, and its `macro-type`, which is Guile's.
        pub(crate) const BUILTINS: &[(Builtin, &str, &str)] =
            &[$((Builtin::$variant, $name, $type)),*];
    };
}

builtins! {
    Quote                 "quote"                   "core",
    Quasiquote            "quasiquote"              "macro",
    If                    "if"                      "core",
    Set                   "set!"                    "core",
    Begin                 "begin"                   "begin",
    EvalWhen              "eval-when"               "eval-when",
    PublicReference       "@"                       "module-ref",
    PrivateReference      "@@"                      "module-ref",

    Lambda                "lambda"                  "core",
    GreekLambda           "λ"                       "macro",
    LambdaStar            "lambda*"                 "core",
    CaseLambda            "case-lambda"             "core",
    CaseLambdaStar        "case-lambda*"            "core",

    Define                "define"                  "define",
    DefineStar            "define*"                 "macro",
    DefineValues          "define-values"           "macro",

    Let                   "let"                     "core",
    LetStar               "let*"                    "macro",
    Letrec                "letrec"                  "core",
    LetrecStar            "letrec*"                 "core",
    Do                    "do"                      "macro",

    Cond                  "cond"                    "macro",
    Case                  "case"                    "macro",
    And                   "and"                     "macro",
    Or                    "or"                      "macro",
    When                  "when"                    "macro",
    Unless                "unless"                  "macro",

    DefineSyntax          "define-syntax"           "define-syntax",
    DefineSyntaxRule      "define-syntax-rule"      "macro",
    DefineSyntaxParameter "define-syntax-parameter" "define-syntax-parameter",
    DefineMacro           "define-macro"            "macro",
    Defmacro              "defmacro"                "macro",
    LetSyntax             "let-syntax"              "local-syntax",
    LetrecSyntax          "letrec-syntax"           "local-syntax",
    SyntaxParameterize    "syntax-parameterize"     "core",

    SyntaxRules           "syntax-rules"            "macro",
    SyntaxCase            "syntax-case"             "core",
    Syntax                "syntax"                  "core",
    Quasisyntax           "quasisyntax"             "macro",
    QuoteSyntax           "quote-syntax"            "core",
    WithSyntax            "with-syntax"             "macro",
    WithEllipsis          "with-ellipsis"           "core",
    SyntaxError           "syntax-error"            "macro",

    TheEnvironment        "$the-environment"        "core",
    IsBound               "$bound?"                 "core",

    Else                  "else"                    "macro",
    Arrow                 "=>"                      "macro",
    Underscore            "_"                       "macro",
    Ellipsis              "..."                     "macro",
    Unquote               "unquote"                 "macro",
    UnquoteSplicing       "unquote-splicing"        "macro",
    Unsyntax              "unsyntax"                "macro",
    UnsyntaxSplicing      "unsyntax-splicing"       "macro",
}

impl Builtin {
    pub(crate) fn name(self) -> &'static str {
        BUILTINS[self as usize].1
    }

    /// The keyword called `name`, of those that other forms look for among their parts.
    pub(crate) fn auxiliary_named(name: &str) -> Option<Self> {
        use Builtin::*;
        Some(match name {
            "else" => Else,
            "=>" => Arrow,
            "_" => Underscore,
            "..." => Ellipsis,
            "quasiquote" => Quasiquote,
            "unquote" => Unquote,
            "unquote-splicing" => UnquoteSplicing,
            "quasisyntax" => Quasisyntax,
            "unsyntax" => Unsyntax,
            "unsyntax-splicing" => UnsyntaxSplicing,
            _ => return None,
        })
    }

    pub(crate) fn defines_macro(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            DefineSyntax | DefineSyntaxRule | DefineSyntaxParameter | DefineMacro | Defmacro
        )
    }

    /// Whether a use is a definition, or in a body may hold some.
    pub(crate) fn may_define(self) -> bool {
        use Builtin::*;
        self.defines_macro()
            || matches!(self, Define | DefineStar | DefineValues | Begin | LetSyntax | LetrecSyntax)
    }
}
