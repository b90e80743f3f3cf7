//! Reading and writing numbers.

use sleight_datum::number::{self, Complex64, Fraction};
use sleight_datum::{IntoValue, with_heap};

use crate::{any_flonum, any_integer, for_cases, text};

#[test]
fn what_is_written_reads_back() {
    for_cases(10_000, |gc, rng| {
        let exact = Fraction::new(gc, any_integer(gc, rng, 3), any_integer(gc, rng, 1));
        for (value, radix) in [
            (any_integer(gc, rng, 4).into(), rng.u32(2..=36)),
            (exact.ok().map_or(0.into(), |q| q.into_value(gc)), rng.u32(2..=36)),
            (any_flonum(rng).into_value(gc), 10),
            (Complex64::new(any_flonum(rng), any_flonum(rng)).into_value(gc), 10),
        ] {
            let written = text(value, radix);
            let read = number::parse(gc, &written, radix).unwrap();
            assert!(read.is_some_and(|read| number::eqv(read, value)), "{written}");
        }
    });
}

#[test]
fn text_reads_and_prints_as_in_guile() {
    let cases = "
        1e21 1.0e21   1e7 1.0e7   1e6 1000000.0   12345000. 12345000.0   12340000. 1.234e7
        .001 0.001   .0001 1.0e-4   123.456 123.456   5e-324 5.0e-324   10e308 +inf.0
        1125899906842624.25 1125899906842624.2   1125899906842624.75 1125899906842624.8
        1#.# 10.0   1#/2 5.0   1/2# 0.05   #e1# 10   1. 1.0   +.5 0.5   1s2 100.0   1L2 100.0
        +INF.0 +inf.0   -nan.0 +nan.0   +i 0.0+1.0i   1-i 1.0-1.0i   +inf.0i 0.0+inf.0i
        #e1.5+0.0i 3/2   1+0i 1   1@0 1   #e#x10 16   #x#e10 16   #i-0 -0.0   -0 0   -6/4 -3/2
        #e1.25e-1 1/8   #b-101/11 -5/3   #i1/4 0.25   -0.0-0.0i -0.0-0.0i
        2305843009213693952 2305843009213693952";
    with_heap(|gc| {
        for case in cases.split_whitespace().collect::<Vec<_>>().chunks(2) {
            let read = number::parse(gc, case[0], 10).unwrap();
            assert_eq!(read.map(|value| text(value, 10)).as_deref(), Some(case[1]), "{}", case[0]);
        }
    });
}

#[test]
fn near_misses_are_not_numbers() {
    let cases = "1/0 #i1/0 1#.1 .# . - + 1e 1e+ #x1.8 #b1e1 +nan.1 +inf.00 inf.0 #e+inf.0 1i i
                 #e#e1 #x#x1 1/2e2 1/-2 1_0 # #e 1@ 1@i 1@+i +i+i 1+ e1 /2 ١٢ 1é";
    with_heap(|gc| {
        for case in cases.split_whitespace().chain([""]) {
            assert_eq!(number::parse(gc, case, 10), Ok(None), "{case}");
        }
    });
}

#[test]
fn flonums_print_in_any_radix() {
    with_heap(|gc| {
        for (x, radix, expected) in [
            (64.0, 2, "1000000.0"),
            (128.0, 2, "1.0e111"),
            (0.1, 3, "0.0022002200220022002200220022002201"),
            (0.5, 3, "0.1111111111111111111111111111111112"),
            (1.5, 5, "1.22222222222222222222222"),
            (1e-5, 16, "a.7c5ac471b4788e-5"),
            (1e300, 36, "f.hgyjdfcg6je5c"),
        ] {
            assert_eq!(text(x.into_value(gc), radix), expected);
        }
    });
}
