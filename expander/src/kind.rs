//! The expander's kinds of heap object.

use sleight_datum::kind::{FIRST_OF_ENGINE, FIRST_OF_EXPANDER};

sleight_datum::kinds! {
    FIRST_OF_EXPANDER, FIRST_OF_ENGINE;
    // The core IR.
    CONSTANT, LOCAL_REF, LOCAL_SET, GLOBAL_REF, GLOBAL_SET, GLOBAL_DEFINE, IF, SEQUENCE, CALL, LAMBDA,
    LET, LETREC, LOCAL, CLAUSE, PARAMETER,
    // What programs can hold.
    SYNTAX, MACRO,
}
