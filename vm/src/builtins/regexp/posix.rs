//! Translating POSIX regular expressions, with GNU's escapes, into the `regex` crate's syntax.

use std::fmt::Write;

/// Why a pattern is malformed.
pub type Fault = &'static str;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Whether `( ) { } | + ?` are special only after a backslash, rather than only without one.
    pub is_basic: bool,
    pub ignores_case: bool,
    /// Whether `^` and `$` match around newlines, which `.` and `[^...]` then do not match.
    pub is_multi_line: bool,
}

const WORD: &str = r"\p{L}\p{Nd}_";
const SPACE: &str = r"\t-\r\p{Z}";
const MAX_REPETITIONS: u32 = 0x7fff;
const UNMATCHED_BRACKET: Fault = "Unmatched [, [^, [:, [., or [=";

fn named_class(name: &str) -> Option<&'static str> {
    Some(match name {
        "alpha" => r"\p{L}",
        "digit" => "0-9",
        "alnum" => r"\p{L}\p{Nd}",
        "upper" => r"\p{Lu}",
        "lower" => r"\p{Ll}",
        "space" => SPACE,
        "blank" => r"\t\p{Zs}",
        "punct" => r"\p{P}\p{S}",
        "cntrl" => r"\p{Cc}",
        "graph" => r"[^\p{C}\p{Z}]",
        "print" => r"\P{C}",
        "xdigit" => "0-9A-Fa-f",
        _ => return None,
    })
}

struct Translator<'a> {
    dialect: Dialect,
    rest: &'a str,
    out: String,
    /// Where in `out` the thing that a repetition would apply to begins.
    operand: Option<usize>,
    /// Where in `out` each open group begins.
    groups: Vec<usize>,
}

pub fn translate(pattern: &str, dialect: Dialect) -> Result<String, Fault> {
    let mut out = String::from(if dialect.is_multi_line { "(?m)" } else { "(?s)" });
    out.extend(dialect.ignores_case.then_some("(?i)"));
    let mut translator =
        Translator { dialect, rest: pattern, out, operand: None, groups: Vec::new() };
    while let Some(c) = translator.next() {
        translator.item(c)?;
    }
    if translator.groups.is_empty() { Ok(translator.out) } else { Err(r"Unmatched ( or \(") }
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take_until(&mut self, closer: &str) -> Option<&'a str> {
        let (taken, rest) = self.rest.split_once(closer)?;
        self.rest = rest;
        Some(taken)
    }

    fn push_char(&mut self, c: char) {
        _ = write!(self.out, r"\x{{{:x}}}", u32::from(c));
    }

    fn atom(&mut self, text: &str) {
        self.operand = Some(self.out.len());
        self.out.push_str(text);
    }

    /// Adds something that cannot be repeated.
    fn mark(&mut self, text: &str) {
        self.operand = None;
        self.out.push_str(text);
    }

    fn item(&mut self, first: char) -> Result<(), Fault> {
        let is_escaped = first == '\\';
        let c = if is_escaped { self.next().ok_or("Trailing backslash")? } else { first };
        let is_basic = self.dialect.is_basic;
        let is_operator = is_escaped == is_basic;
        let may_repeat = self.operand.is_some() || !is_basic;
        let ends_branch =
            self.rest.is_empty() || [r"\)", r"\|"].iter().any(|end| self.rest.starts_with(end));
        match (c, is_escaped) {
            ('(', _) if is_operator => {
                self.groups.push(self.out.len());
                self.mark("(");
            }
            (')', _) if is_operator && !self.groups.is_empty() => {
                self.operand = self.groups.pop();
                self.out.push(')');
            }
            (')', true) if is_basic => return Err(r"Unmatched ) or \)"),
            ('|', _) if is_operator => self.mark("|"),
            ('{', _) if is_operator => self.interval()?,
            ('+' | '?', _) if is_operator && may_repeat => self.repeat(c)?,
            ('*', false) if may_repeat => self.repeat(c)?,
            ('^', false) if !is_basic || self.operand.is_none() => self.mark("^"),
            ('$', false) if !is_basic || ends_branch => self.mark("$"),
            ('.', false) => self.atom("."),
            ('[', false) => self.bracket()?,
            ('w', true) => self.atom(&format!("[{WORD}]")),
            ('W', true) => self.atom(&format!("[^{WORD}]")),
            ('s', true) => self.atom(&format!("[{SPACE}]")),
            ('S', true) => self.atom(&format!("[^{SPACE}]")),
            ('b' | 'B' | '<' | '>', true) => self.mark(&format!(r"\{c}")),
            ('`', true) => self.mark(r"\A"),
            ('\'', true) => self.mark(r"\z"),
            ('1'..='9', true) => return Err("Back references are not supported"),
            _ => {
                self.atom("");
                self.push_char(c);
            }
        }
        Ok(())
    }

    fn repeat(&mut self, how: impl std::fmt::Display) -> Result<(), Fault> {
        let operand = self.operand.ok_or("Invalid preceding regular expression")?;
        // The group keeps `a*?` a repetition of a repetition, rather than a lazy one.
        self.out.insert_str(operand, "(?:");
        _ = write!(self.out, "){how}");
        Ok(())
    }

    fn interval(&mut self) -> Result<(), Fault> {
        const INVALID: Fault = r"Invalid content of \{\}";
        let closer = if self.dialect.is_basic { r"\}" } else { "}" };
        let inside = self.take_until(closer).ok_or(r"Unmatched \{")?;
        let count = |digits: &str| match digits.parse::<u32>() {
            _ if digits.is_empty() => Ok(None),
            Ok(count) if count <= MAX_REPETITIONS => Ok(Some(count)),
            Ok(_) => Err("Regular expression too big"),
            Err(_) => Err(INVALID),
        };
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        match (count(least)?.unwrap_or(0), count(most)?) {
            (least, Some(most)) if least <= most => self.repeat(format_args!("{{{least},{most}}}")),
            (least, None) if !inside.is_empty() => self.repeat(format_args!("{{{least},}}")),
            _ => Err(INVALID),
        }
    }

    fn bracket(&mut self) -> Result<(), Fault> {
        self.atom("[");
        if self.eat("^") {
            self.out.push_str(if self.dialect.is_multi_line { r"^\n" } else { "^" });
        }
        // A `]` that comes first is a member.
        self.bracket_item()?;
        while !self.eat("]") {
            self.bracket_item()?;
        }
        self.out.push(']');
        Ok(())
    }

    fn bracket_item(&mut self) -> Result<(), Fault> {
        if self.eat("[:") {
            let name = self.take_until(":]").ok_or(UNMATCHED_BRACKET)?;
            self.out.push_str(named_class(name).ok_or("Invalid character class name")?);
            return Ok(());
        }
        let low = self.bracket_char()?;
        self.push_char(low);
        if !self.rest.starts_with("-]") && self.eat("-") {
            let high = Some(self.bracket_char()?).filter(|&high| high >= low);
            self.out.push('-');
            self.push_char(high.ok_or("Invalid range end")?);
        }
        Ok(())
    }

    fn bracket_char(&mut self) -> Result<char, Fault> {
        for (opener, closer) in [("[.", ".]"), ("[=", "=]")] {
            if self.eat(opener) {
                let name = self.take_until(closer).ok_or(UNMATCHED_BRACKET)?;
                return name.parse().map_err(|_| "Invalid collation character");
            }
        }
        self.next().ok_or(UNMATCHED_BRACKET)
    }
}
