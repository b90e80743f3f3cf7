//! The library's kinds of heap object.

use sleight_datum::kind::{END, FIRST_OF_LIBRARY};

sleight_datum::kinds! {
    FIRST_OF_LIBRARY, END;
    PORT, PROCESS, WEAK_VECTOR,
    REGEXP,
    RANDOM_STATE, DIRECTORY,
}
