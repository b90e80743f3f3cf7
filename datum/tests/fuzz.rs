//! A seeded mutation fuzzer for the reader and the number parser.
//!
//! Nothing may panic, and whatever is accepted must read back the same after it is written.
//! `FUZZ_SEED` and `FUZZ_ROUNDS` set a longer run.

use std::panic;

use fastrand::Rng;
use sleight_datum::gc::{Config, Heap};
use sleight_datum::print::{self, Described, Sharing, Style};
use sleight_datum::read::{Cursor, KeywordStyle, decode_source, read_text};
use sleight_datum::{Gc, Value, equal, eqv, number};

struct Target {
    /// Pieces of valid input, separated by spaces.
    vocabulary: &'static str,
    /// Panics on a fault. Otherwise says whether the input was valid, and so worth mutating.
    check: fn(Gc<'_>, &[u8], &mut Rng) -> bool,
}

const READER: Target = Target {
    vocabulary: "( ) [ ] { } . ' ` , ,@ #' #` #, #,@ #( #u8( #vu8( #f64( #c32( #s16( #*101 #0= \
        #0# #1= #1# #; #| |# #! !# #!/ #!fold-case #!r6rs #!r7rs #!curly-infix ; \n \r\n \
        \t \x0c \" \\ \\x41; \\u03bb \\U01f600 | #{ }# #: : #\\ #\\x #\\space #\\101 #t \
        #false a λ ◌ 1 -2.5 1/3 #x #e +inf.0 \u{feff} ;coding: latin-1 (a.b) \"a\" \
        #0=(a#0#)",
    check: check_reader,
};

const NUMBERS: Target = Target {
    vocabulary: "0 1 9 a f z + - . / # @ i e E s d l #e #i #x #b #o #d inf.0 nan.0 e308 e-324 \
        2305843009213693952 18446744073709551616 00000000000000000000 _ é ١ \0 -17 1/3 \
        .5 1.5e10 #e1.2e-3 #x-ff/a #i#b101 1##.# +inf.0 -nan.0 1+2i -i 1@2",
    check: check_number,
};

fn check_reader(gc: Gc<'_>, input: &[u8], random: &mut Rng) -> bool {
    let Ok(text) = decode_source(input) else { return false };
    let mut cursor = Cursor::default();
    cursor.options.switches().into_iter().for_each(|(_, on)| *on ^= random.u8(..8) == 0);
    let styles = [KeywordStyle::HashOnly, KeywordStyle::Prefix, KeywordStyle::Postfix];
    cursor.options.keywords = styles[random.usize(..styles.len())];
    loop {
        let datum = match read_text(gc, &text, &mut cursor, Value::FALSE, None) {
            Ok(Some(datum)) => datum,
            Ok(None) => return true,
            Err(error) => {
                assert!(error.key().name() == "read-error" && error.span().is_some());
                return false;
            }
        };
        let options = print::Options { sharing: Sharing::LabelAll, ..Default::default() };
        let mut written = String::new();
        print::print(gc, &mut written, datum, Style::Write, &options, &|_, _| Described::Unknown);
        let again = read_text(gc, &written, &mut Cursor::default(), Value::FALSE, None);
        assert!(matches!(again, Ok(Some(again)) if equal(datum, again)), "written as {written}");
    }
}

fn check_number(gc: Gc<'_>, input: &[u8], random: &mut Rng) -> bool {
    let radix = if random.u8(..4) == 0 { random.u32(2..=36) } else { 10 };
    let Ok(Some(n)) = number::parse(gc, &String::from_utf8_lossy(input), radix) else {
        return false;
    };
    number::write(&mut String::new(), n, radix);
    let mut written = String::new();
    number::write(&mut written, n, 10);
    let again = number::parse(gc, &written, 10);
    assert!(matches!(again, Ok(Some(again)) if eqv(n, again)), "written as {written}");
    true
}

fn mutate(input: &mut Vec<u8>, random: &mut Rng, words: &[&str], corpus: &[Vec<u8>]) {
    let start = random.usize(..=input.len());
    let end = random.usize(start..=input.len().min(start + 8));
    let (range, replacement) = match random.u8(..10) {
        0 => (start..end, Vec::new()),
        1 => (start..start, input[start..end].repeat(random.usize(..40))),
        2 => (start..end, vec![random.u8(..)]),
        3 => (start..start, random.char(..).to_string().into()),
        4 => (start..start, vec![b' ']),
        5 => (start..end, corpus[random.usize(..corpus.len())].clone()),
        _ => (start..start, words[random.usize(..words.len())].into()),
    };
    input.splice(range, replacement);
}

fn fuzz(target: &Target) {
    const INPUTS_PER_ROUND: u64 = 10_000;
    const CORPUS_SIZE: usize = 500;
    const LONGEST_KEPT: usize = 200;
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let words: Vec<_> = target.vocabulary.split(' ').collect();
    let mut corpus = vec![Vec::new(); CORPUS_SIZE];
    let mut random = Rng::with_seed(setting("FUZZ_SEED", 1));
    let mut mutator = Heap::new(Config::default()).attach();
    for _ in 0..INPUTS_PER_ROUND * setting("FUZZ_ROUNDS", 3) {
        let slot = random.usize(..CORPUS_SIZE);
        let mut input = if random.u8(..32) == 0 { Vec::new() } else { corpus[slot].clone() };
        (0..random.u8(1..5)).for_each(|_| mutate(&mut input, &mut random, &words, &corpus));
        let check = || mutator.enter(|gc| (target.check)(gc, &input, &mut random));
        let Ok(is_valid) = panic::catch_unwind(panic::AssertUnwindSafe(check)) else {
            panic!("on the input \"{}\"", input.escape_ascii());
        };
        if is_valid && input.len() <= LONGEST_KEPT {
            corpus[slot] = input;
        }
        mutator.safepoint();
    }
    assert!(corpus.iter().any(|input| input.len() > 10), "no mutation was valid");
}

#[test]
fn the_reader_survives_mutated_text() {
    fuzz(&READER);
}

#[test]
fn the_number_parser_survives_mutated_numbers() {
    fuzz(&NUMBERS);
}
