//! Evaluating, calling and converting.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;

use sleight::{
    Bytes, FromScheme, IntoScheme, Keyword, Pair, Procedure, Rest, Runtime, Symbol, Value,
};

use crate::{failure, runtimes, written};

#[track_caller]
fn round_trip<T>(runtime: &Runtime, value: T, text: &str)
where
    T: FromScheme + IntoScheme + Clone + PartialEq + Debug,
{
    assert_eq!(runtime.value(value.clone()).unwrap().write(runtime).unwrap(), text);
    assert_eq!(runtime.eval::<T>(&format!("'{text}")).unwrap(), value);
}

#[test]
fn values_convert_both_ways() {
    for runtime in &runtimes() {
        round_trip(runtime, true, "#t");
        round_trip(runtime, -7i8, "-7");
        round_trip(runtime, i64::MIN, "-9223372036854775808");
        round_trip(runtime, u64::MAX, "18446744073709551615");
        round_trip(runtime, i128::MIN, "-170141183460469231731687303715884105728");
        round_trip(runtime, u128::MAX, "340282366920938463463374607431768211455");
        round_trip(runtime, 1e300, "1.0e300");
        round_trip(runtime, 'λ', "#\\λ");
        round_trip(runtime, "añ𝄞".to_owned(), "\"añ𝄞\"");
        round_trip(runtime, Symbol("a".into()), "a");
        round_trip(runtime, Keyword("k".into()), "#:k");
        round_trip(runtime, Bytes(vec![0, 255]), "#vu8(0 255)");
        round_trip(runtime, vec![Some(1), None], "(1 #f)");
        round_trip(runtime, [Pair(1, vec![2.5])], "((1 2.5))");
    }
}

#[test]
fn maps_are_tables_or_association_lists() {
    let runtime = Runtime::new();
    runtime.define("ages", HashMap::from([("ann", 31)])).unwrap();
    assert_eq!(written(&runtime, "(hash-ref ages \"ann\")"), "31");
    let expected = BTreeMap::from([("ann".to_owned(), 31)]);
    assert_eq!(runtime.get::<BTreeMap<String, u8>>("ages").unwrap(), expected);
    let shadowed = runtime.eval::<BTreeMap<String, u8>>("'((\"ann\" . 31) (\"ann\" . 30))");
    assert_eq!(shadowed.unwrap(), expected);
}

#[test]
fn a_result_of_the_wrong_type_is_an_error() {
    let runtime = Runtime::new();
    let error = runtime.eval::<i64>("\"one\"").unwrap_err();
    assert_eq!(error.message(), "Wrong type (expecting exact integer): \"one\"");
    assert_eq!(runtime.eval::<u8>("256").unwrap_err().key(), "out-of-range");
    assert_eq!(runtime.eval::<u128>("(expt 2 128)").unwrap_err().key(), "out-of-range");
    assert_eq!(runtime.eval::<Procedure>("1").unwrap_err().key(), "wrong-type-arg");
    let circular = runtime.eval::<Vec<u8>>("(let ((l (list 1))) (set-cdr! l l) l)");
    assert_eq!(circular.unwrap_err().key(), "wrong-type-arg");
}

#[test]
fn tuples_are_multiple_values() {
    for runtime in &runtimes() {
        assert_eq!(runtime.eval::<(u8, char)>("(values 1 #\\a 3)").unwrap(), (1, 'a'));
        assert_eq!(runtime.eval::<(u8, Option<u8>)>("1").unwrap(), (1, None));
        assert_eq!(runtime.eval::<Rest<u8>>("(values)").unwrap(), Rest(vec![]));
        assert!(runtime.eval::<u8>("(values)").is_err());
        let add: Procedure = runtime.get("+").unwrap();
        assert_eq!(add.call::<u64>(runtime, Rest((1..=50_000).collect())).unwrap(), 1_250_025_000);
    }
}

#[test]
fn handles_survive_collections() {
    for runtime in &runtimes() {
        let kept: Vec<Value> = (0..50).map(|n| runtime.value(vec![n; 3]).unwrap()).collect();
        runtime.collect().unwrap();
        for (n, value) in kept.iter().enumerate() {
            assert_eq!(value.get::<[usize; 3]>(runtime).unwrap(), [n; 3]);
        }
    }
}

#[test]
fn a_value_of_another_runtime_is_an_error() {
    let (one, other) = (Runtime::new(), Runtime::new());
    let (number, identity) = (one.value(1).unwrap(), one.get::<Procedure>("identity").unwrap());
    let theirs: Procedure = other.get("identity").unwrap();
    assert_eq!(other.define("x", &number).unwrap_err().key(), "wrong-runtime");
    assert_eq!(theirs.call::<u8>(&other, &number).unwrap_err().key(), "wrong-runtime");
    assert_eq!(identity.call::<u8>(&other, 1).unwrap_err().key(), "wrong-runtime");
    other.define_function("smuggle", "", move || number.clone()).unwrap();
    assert_eq!(failure(&other, "(smuggle)").key(), "wrong-runtime");
    drop(one);
    assert_eq!(identity.call::<u8>(&Runtime::new(), 1).unwrap_err().key(), "wrong-runtime");
}

#[test]
fn a_runtime_cannot_be_called_from_its_own_scope() {
    let (runtime, other) = (Runtime::new(), Runtime::new());
    assert!(runtime.scope(|_| runtime.eval::<u8>("1")).unwrap_err().message().contains("scope"));
    assert_eq!(runtime.scope(|_| other.eval::<u8>("1")).unwrap(), 1);
    assert_eq!(written(&runtime, "2"), "2");
}

#[test]
fn handles_choose_the_module() {
    let runtime = Runtime::new();
    assert_eq!(written(&runtime, "(module-name (current-module))"), "(guile-user)");
    assert_eq!(written(&runtime, "(eq? (current-module) (resolve-module '(guile-user)))"), "#t");
    let fresh = runtime.in_fresh_module().unwrap();
    fresh.eval::<()>("(define hidden 1)").unwrap();
    assert_eq!(fresh.get::<u8>("hidden").unwrap(), 1);
    assert_eq!(runtime.get::<u8>("hidden").unwrap_err().message(), "Unbound variable: hidden");
    runtime.eval::<()>("(define-module (a b)) (define inner 2)").unwrap();
    assert_eq!(runtime.in_module("a b").unwrap().get::<u8>("inner").unwrap(), 2);
    assert_eq!(written(&runtime, "(module-name (current-module))"), "(guile-user)");
    assert!(runtime.in_module("srfi srfi-1").unwrap().get::<Procedure>("fold").is_ok());
}

#[test]
fn a_file_knows_where_it_is() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.scm"), "(load \"part.scm\") (* part 2)").unwrap();
    std::fs::write(folder.path().join("part.scm"), "(define part 21)").unwrap();
    let runtime = Runtime::new();
    assert_eq!(runtime.eval_file::<u8>(folder.path().join("main.scm")).unwrap(), 42);
    let missing = runtime.eval_file::<()>(folder.path().join("missing.scm")).unwrap_err();
    assert_eq!(missing.key(), "system-error");
    assert!(missing.message().contains("missing.scm"));
}
