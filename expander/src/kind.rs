//! The expander's kinds of heap object.

pub use sleight_datum::kind::{ALIAS, SYNTAX};
use sleight_datum::kind::{FIRST_OF_ENGINE, FIRST_OF_EXPANDER};

sleight_datum::kinds! {
    FIRST_OF_EXPANDER, FIRST_OF_ENGINE;
    // The core IR.
    CONSTANT, LOCAL_REF, LOCAL_SET, GLOBAL_REF, GLOBAL_SET, GLOBAL_DEFINE, IF, SEQUENCE, CALL,
    LAMBDA, LET, LETREC, LOCAL, CLAUSE, PARAMETER,
    // What programs can hold.
    MACRO, SCOPE, ENCLOSED, REVISION,
    // Scopes and what they bind.
    SETTING, UNIT, TABLE, HISTORY, VARIABLE, OMISSION, PATTERN_VARIABLE, LOCAL_MACRO, GLOBAL,
    // Work in progress.
    EXPANSION, ITEM, BODY, DEFINITION, SUSPENDED, EXPAND, SCAN, TRANSFORM, EVALUATE,
    // Patterns and templates.
    RULES, RULE, PATTERN, TEMPLATE, LITERAL, QUOTED, IN_VECTOR, REPETITION, EACH,
}
