//! A mutation fuzzer for the number parser. `FUZZ_SEED` and `FUZZ_ROUNDS` set a longer run.

use fastrand::Rng;
use sleight_datum::{Gc, number, with_heap};

use crate::text;

const INPUTS_PER_ROUND: usize = 10_000;
const MAX_CORPUS: usize = 500;
const MAX_INPUT_BYTES: usize = 600;

const SEEDS: &str = "0 -17 1/3 .5 1.5e10 #e1.2e-3 #x-ff/a #i#b101 1##.# +inf.0 -nan.0 1+2i -i 1@2";
const TOKENS: &str = "0 1 9 a f z + - . / # @ i e E s d l #e #i #x #b #o #d inf.0 nan.0 e308 e-324 \
                      2305843009213693952 18446744073709551616 00000000000000000000 _ é ١ \0";

fn mutate(rng: &mut Rng, input: &mut String, corpus: &[String], tokens: &[&str]) {
    let start = input.floor_char_boundary(rng.usize(..=input.len()));
    let end = input.floor_char_boundary(start + rng.usize(..3));
    let replacement = match rng.u8(..8) {
        0 => String::new(),
        1 => input[start..end].repeat(rng.usize(..100)),
        2 => corpus[rng.usize(..corpus.len())].clone(),
        3 => rng.char(..).into(),
        _ => tokens[rng.usize(..tokens.len())].into(),
    };
    input.replace_range(start..end, &replacement);
}

/// Whether `input` is a number. If it is, it must survive being written and read again.
fn check(gc: Gc<'_>, input: &str, radix: u32) -> bool {
    let Ok(Some(value)) = number::parse(gc, input, radix) else { return false };
    let read = number::parse(gc, &text(value, 10), 10);
    assert!(matches!(read, Ok(Some(read)) if number::eqv(read, value)), "{input:?} in {radix}");
    assert!(!text(value, radix).is_empty());
    true
}

#[test]
fn the_parser_survives_mutated_numbers() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let mut rng = Rng::with_seed(setting("FUZZ_SEED", 1));
    let tokens: Vec<&str> = TOKENS.split(' ').collect();
    for _ in 0..setting("FUZZ_ROUNDS", 3) {
        let mut corpus: Vec<String> = SEEDS.split(' ').map(String::from).collect();
        with_heap(|gc| {
            for _ in 0..INPUTS_PER_ROUND {
                let mut input = corpus[rng.usize(..corpus.len())].clone();
                (0..rng.u8(1..4)).for_each(|_| mutate(&mut rng, &mut input, &corpus, &tokens));
                let radix = if rng.u8(..4) == 0 { rng.u32(2..=36) } else { 10 };
                let is_number = check(gc, &input, radix);
                if is_number && input.len() < MAX_INPUT_BYTES && corpus.len() < MAX_CORPUS {
                    corpus.push(input);
                }
            }
        });
    }
}
