//! The reader and the printer, each seen through the other.

use std::borrow::Cow;
use std::ops::Range;

use sleight_datum::print::{self, Described, Sharing, Style, write_to_string};
use sleight_datum::read::{
    Cursor, KeywordStyle, Outcome, Reader, Source, decode_source, read_text,
};
use sleight_datum::{
    Bytevector, Gc, Keyword, Position, Result, Span, Str, Symbol, Value, Vector, equal, with_heap,
};

fn read_one<'gc>(gc: Gc<'gc>, text: &str, mut cursor: Cursor) -> Result<'gc> {
    let file = Str::new(gc, "f.scm").into();
    Ok(read_text(gc, text, &mut cursor, file, None)?.unwrap_or(Value::EOF))
}

fn rewritten(text: &str) -> String {
    with_heap(|gc| match read_one(gc, text, Cursor::default()) {
        Ok(datum) => write_to_string(gc, datum),
        Err(error) => write_to_string(gc, error.arguments()),
    })
}

fn written<'gc>(gc: Gc<'gc>, value: Value<'gc>, options: &print::Options) -> String {
    let mut text = String::new();
    print::print(gc, &mut text, value, Style::Write, options, &|_, _| Described::Unknown);
    text
}

const SYNTAX: &[(&str, &str)] = &[
    ("(a [b . c] . (d))", "(a (b . c) d)"),
    ("( . a)", "a"),
    ("'(`a ,b ,@c)", "(quote ((quasiquote a) (unquote b) (unquote-splicing c)))"),
    ("#`(#'a #,b #,@c)", "(quasisyntax ((syntax a) (unsyntax b) (unsyntax-splicing c)))"),
    ("(#t#f #true #FALSE #:a #: b)", "(#t #f #t #f #:a #:b)"),
    ("(1 -2.5 #xff #e1.5 + - ... 1+ a'b)", "(1 -2.5 255 3/2 + - ... #{1+}# a'b)"),
    (r"(#\a #\( #\x41 #\101 #\SPACE #\nul #\x #\λ)", r"(#\a #\( #\A #\A #\space #\nul #\x #\λ)"),
    (r#""\x41;\u03bb\t\0\\\"""#, r#""A;λ\t\x00\\\"""#),
    ("\"a\\\r\n b\"", "\"a b\""),
    ("#!r6rs \"\\x3bb;\\  \n  b\"", "\"λb\""),
    (r"(#{a b}# #{a\x28;}}# #{}#)", r"(#{a b}# #{a\x28;\x7d;}# #{}#)"),
    (r"#!r7rs |a \x41;\|b|", "#{a A|b}#"),
    ("#(1 #u8(2) #vu8() #1(3))", "#(1 #u8(2) #vu8() #(3))"),
    ("(#f64(1) #f #s8(-1) #*10)", "(#f64(1.0) #f #s8(-1) #*10)"),
    ("; a\n\x0c#| #| b |# |# #;(c) #; #; d e #! f !# (g #;h)", "(g)"),
    ("(A #!fold-case B #:C #!no-fold-case D)", "(A b #:c D)"),
    ("#!/usr/bin/env sleight\n\"wow!#\"", "\"wow!#\""),
    ("#!/usr/bin/env sleight\n(a)\n#!\nb\n!#", "(a)"),
    ("#!/bin/sh\nexec sleight \"$0\"\n!#\n(a)", "(a)"),
    ("#0=(a b c . #0#)", "(a b c . #-2#)"),
    ("#0=#(1 ((1 2 #(#0#))))", "#(1 ((1 2 #(#-5#))))"),
    ("(#1=(x) #1# #0=(#2=#0# #2#))", "((x) (x) (#0# #-1#))"),
    (
        "#!curly-infix ({a + b + f(c)} {a + b * c} {x[i]})",
        "((+ a b (f c)) ($nfx$ a + b * c) ($bracket-apply$ x i))",
    ),
    ("  ; nothing", "#<eof>"),
];

#[test]
fn reads_the_lexical_syntax() {
    for (text, expected) in SYNTAX {
        assert_eq!(rewritten(text), *expected, "{text}");
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        ("\n  (a (b)\n c", "f.scm:2:3: unexpected end of input while searching for"),
        (" )", "f.scm:1:2: unexpected \\\")"),
        ("(a]", "f.scm:1:3: mismatched close paren"),
        ("(a . b c)", "f.scm:1:8: missing close paren"),
        ("(a . )", "f.scm:1:6: unexpected"),
        ("(\"a\n", "f.scm:1:2: unexpected end of input while reading string"),
        ("\"λ\\q\"", "f.scm:1:3: invalid character in escape sequence"),
        ("#\\foo", "f.scm:1:1: unknown character name"),
        ("#vu8(256)", "f.scm:1:1: an element does not fit"),
        ("#(a . b)", "f.scm:1:1: a vector cannot"),
        ("#:1", "f.scm:1:1: keyword prefix"),
        ("#<a>", "f.scm:1:1: Unknown # object"),
        ("#| a", "f.scm:1:1: unterminated"),
        ("#0=#0#", "f.scm:1:1: datum label"),
        ("(#1#)", "f.scm:1:2: undefined datum label"),
    ] {
        assert!(rewritten(text).contains(expected), "{text}: {}", rewritten(text));
    }
}

#[test]
fn keyword_styles() {
    for (style, expected) in
        [(KeywordStyle::Prefix, "(#:a b: #:c)"), (KeywordStyle::Postfix, "(:a #:b #:c)")]
    {
        let mut cursor = Cursor::default();
        cursor.options.keywords = style;
        let text =
            with_heap(|gc| write_to_string(gc, read_one(gc, "(:a b: #:c)", cursor).unwrap()));
        assert_eq!(text, expected);
    }
}

#[test]
fn annotates_each_datum_with_its_span() {
    fn columns<'gc>(gc: Gc<'gc>, datum: Value<'gc>, span: Span<'gc>) -> Value<'gc> {
        Vector::new(gc, &[datum, span.start().column.into(), span.end().column.into()]).into()
    }
    with_heap(|gc| {
        let datum = read_text(gc, " (λ 'bc)", &mut Cursor::default(), Value::FALSE, Some(columns));
        let expected = "#((#(λ 2 3) #((#(quote 4 5) #(bc 5 7)) 4 7)) 1 8)";
        assert_eq!(write_to_string(gc, datum.unwrap().unwrap()), expected);
    });
}

/// The first so many bytes of a text.
struct Prefix<'a>(&'a str, usize);

impl Source for Prefix<'_> {
    fn char_at(&self, offset: usize) -> Option<(char, usize)> {
        self.0.char_at(offset).filter(|_| offset < self.1)
    }

    fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        self.0.slice(range)
    }

    fn is_complete(&self) -> bool {
        self.1 > self.0.len()
    }
}

#[test]
fn input_may_arrive_a_byte_at_a_time() {
    for (text, expected) in SYNTAX {
        with_heap(|gc| {
            let mut cursor = Cursor::default();
            let mut state = Reader::new(gc, Value::FALSE, None).suspend();
            let datum = (0..).find_map(|length| {
                let mut reader = Reader::new(gc, Value::FALSE, None);
                reader.resume(state).unwrap();
                let outcome = reader.read(&Prefix(text, length), &mut cursor).unwrap();
                state = reader.suspend();
                match outcome {
                    Outcome::Datum(datum) => Some(datum),
                    Outcome::End => Some(Value::EOF),
                    _ => None,
                }
            });
            assert_eq!(write_to_string(gc, datum.unwrap()), *expected);
        });
    }
}

#[test]
fn data_a_million_deep() {
    for opener in ["(", "#("] {
        let text = opener.repeat(1_000_000) + &")".repeat(1_000_000);
        with_heap(|gc| {
            let [a, b] = [(); 2].map(|()| read_one(gc, &text, Cursor::default()).unwrap());
            assert!(equal(a, b));
            assert!(write_to_string(gc, a) == text);
        });
    }
}

#[test]
fn labels_show_cycles_or_all_sharing() {
    with_heap(|gc| {
        let text = "(#1=(x) #1# . #2=(y . #2#))";
        let datum = read_one(gc, text, Cursor::default()).unwrap();
        let under = |sharing| written(gc, datum, &print::Options { sharing, ..Default::default() });
        assert_eq!(under(Sharing::LabelAll), text);
        assert_eq!(under(Sharing::LabelCycles), "((x) (x) . #1=(y . #1#))");
        assert_eq!(under(Sharing::BackReferences), "((x) (x) y . #0#)");
    });
}

#[test]
fn equal_compares_what_cycles_unfold_to() {
    with_heap(|gc| {
        let read = |text| read_one(gc, text, Cursor::default()).unwrap();
        assert!(equal(read("#0=(a b . #0#)"), read("(a . #0=(b a b a . #0#))")));
        assert!(equal(read("#0=#(#0# #0#)"), read("#0=#(#(#0# #0#) #0#)")));
        assert!(!equal(read("#0=(#0# a)"), read("#0=((#0# b) a)")));
        assert!(!equal(read("(1 . 2)"), read("#(1 2)")));
    });
}

fn random_text(random: &mut fastrand::Rng) -> String {
    let length = random.usize(..5);
    let mut pick = || if random.u8(..4) == 0 { random.char(..) } else { random.char(..'\u{b0}') };
    (0..length).map(|_| pick()).collect()
}

/// Adds containers to `pool` and then ties them together at random.
fn random_graph<'gc>(gc: Gc<'gc>, random: &mut fastrand::Rng, is_cyclic: bool) -> Value<'gc> {
    let mut pool = vec![Value::NIL, Value::TRUE];
    for _ in 0..random.usize(1..25) {
        let [a, b] = [(); 2].map(|()| pool[random.usize(..pool.len())]);
        pool.push(match random.u8(..12) {
            0 => Value::fixnum(random.i64(Value::MIN_FIXNUM..Value::MAX_FIXNUM)),
            1 => Value::flonum(gc, f64::from_bits(random.u64(..0x7ff << 52))),
            2 => random_text(random).chars().next().unwrap_or(' ').into(),
            3 => Str::new(gc, &random_text(random)).into(),
            4 => Symbol::intern(gc, &random_text(random)).into(),
            5 => Keyword::intern(gc, &random_text(random)).into(),
            6 => Bytevector::new(gc, random_text(random).as_bytes()).into(),
            7 => Vector::new(gc, &[a, b]).into(),
            _ => Value::cons(gc, a, b),
        });
    }
    for pair in pool.iter().filter_map(|value| value.as_pair()).filter(|_| is_cyclic).take(3) {
        pair.set_cdr(gc, pool[random.usize(..pool.len())]);
    }
    Value::list(gc, &pool)
}

#[test]
fn reads_back_what_was_written() {
    for seed in 0..30 {
        with_heap(|gc| {
            let mut random = fastrand::Rng::with_seed(seed);
            for sharing in
                [Sharing::BackReferences, Sharing::LabelCycles, Sharing::LabelAll].repeat(50)
            {
                let mut options = print::Options { sharing, ..Default::default() };
                if random.bool() {
                    (options.syntax, options.r7rs_symbols) = (options.syntax.with_r7rs(), true);
                }
                let datum = random_graph(gc, &mut random, sharing != Sharing::BackReferences);
                let text = written(gc, datum, &options);
                let again =
                    read_one(gc, &text, Cursor { options: options.syntax, ..Cursor::default() });
                assert!(again.is_ok_and(|again| equal(datum, again)), "seed {seed}: {text}");
            }
        });
    }
}

#[test]
fn source_files_as_people_save_them() {
    let clean = "(display \"é\n\")\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    };
    for bytes in [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_be_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_le_bytes, clean),
    ] {
        assert_eq!(decode_source(&bytes).as_deref(), Ok(clean));
    }
    assert!(decode_source(b";; -*- coding: latin-1 -*-\n\xe9").unwrap().ends_with('é'));
    assert!(decode_source(b"#!\ncoding: koi8-r\n!#\xc1").unwrap().ends_with('а'));

    let error = decode_source(b"(a\n \"caf\xe9\")").unwrap_err();
    assert_eq!(error.position, Position { line: 1, column: 5 });
    assert!(error.cause.contains("0xE9") && error.remedy.contains("coding:"));
}
