//! What happens when a pattern or a search outgrows the room that it has.
//!
//! What patterns mean is tested from Scheme, in `tests/strings` and against Guile.

use std::cell::Cell;

use sleight_regexp::{Abandoned, Dialect, Edges, Fault, Groups, Regexp};

fn compile(pattern: &str) -> Result<Regexp, Fault> {
    Regexp::new(pattern, Dialect::default())
}

fn find(pattern: &str, text: &[u8]) -> Result<Option<Groups>, Abandoned> {
    compile(pattern).unwrap().find(text, Edges::default(), &|| false)
}

/// The letters `a` and `b` in no order, which lead an automaton through a great many states.
fn noise(length: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state * 48271 % 2147483647);
    let states = std::iter::successors(Some(1), next).take(length);
    states.map(|state| b'a' + (state >> 8 & 1) as u8).collect()
}

#[test]
fn the_forward_automaton_outgrows_its_table() {
    let text = noise(100_000);
    let last = text[..text.len() - 20].iter().rposition(|&c| c == b'a').unwrap();
    assert_eq!(find("[ab]*a[ab]{20}", &text), Ok(Some(vec![Some(0..last + 21)])));
}

#[test]
fn groups_are_found_across_checkpoints() {
    // The first pattern's backward automaton fills its table, and the second's only its trail.
    let text = noise(150_000);
    for gap in [20, 1] {
        let last = text.iter().rposition(|&c| c == b'a').unwrap();
        let groups = [0..text.len(), 0..last - gap, last - gap..last, last + 1..text.len()];
        let found = find(&format!("(.*)(.{{{gap}}})a(.*)"), &text);
        assert_eq!(found, Ok(Some(groups.map(Some).to_vec())));
    }
}

#[test]
fn nesting_takes_no_stack() {
    let depth = 100_000;
    let pattern = format!("{}a{}", "(b|".repeat(depth), ")".repeat(depth));
    let small = std::thread::Builder::new().stack_size(64 << 10);
    let found = small.spawn(move || find(&pattern, b"xa")).unwrap().join().unwrap();
    assert_eq!(found, Ok(Some(vec![Some(1..2); depth + 1])));
}

#[test]
fn a_pattern_has_a_greatest_size() {
    let fault = |pattern: &str| compile(pattern).err();
    assert_eq!(fault("(a{1000}){1000}"), None);
    assert_eq!(fault("a{0}{32767}{32767}{32767}"), None);
    assert_eq!(fault("(){32767}{32767}{32767}"), Some(Fault::TooBig));
    assert_eq!(fault(&"(".repeat(2_000_000)), Some(Fault::TooBig));
    assert_eq!(fault("a{32768}"), Some(Fault::CountTooBig));
}

#[test]
fn backtracking_has_a_greatest_depth() {
    let text = vec![b'a'; 3_000_000];
    assert_eq!(find(r"(a).*\1", &text), Ok(Some(vec![Some(0..text.len()), Some(0..1)])));
    assert_eq!(find(r"(a)*\1", &text), Err(Abandoned::OutOfSpace));
}

#[test]
fn backtracking_does_not_try_a_situation_again() {
    assert_eq!(find(r"^(a|a)*(a*)*\1b", &[b'a'; 60]), Ok(None));
}

#[test]
fn loops_that_take_nothing_end() {
    assert_eq!(find("(()|a|())*", b"aa").unwrap().unwrap()[0], Some(0..2));
    assert_eq!(find(r"(()|a|())*\1", b"aa").unwrap().unwrap()[0], Some(0..2));
}

#[test]
fn a_search_can_be_stopped_at_any_poll_and_made_again() {
    let text = noise(20_000);
    for pattern in ["(.*)(.{12})a(.*)", r"(a)(.*)b\1"] {
        let (regexp, expected) = (compile(pattern).unwrap(), find(pattern, &text));
        for allowed in 0.. {
            let polls = Cell::new(0);
            let must_stop = || polls.replace(polls.get() + 1) == allowed;
            let found = regexp.find(&text[..], Edges::default(), &must_stop);
            if polls.get() <= allowed {
                assert!(allowed > 0 && found == expected);
                break;
            }
            assert_eq!(found, Err(Abandoned::Stopped));
        }
    }
}
