//! Conversions by way of serde.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sleight::{Runtime, Serde};

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Shape {
    Dot,
    Circle { radius: f64 },
    Line(i8, i8),
    Named(String),
    Group(Vec<Shape>),
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
struct Drawing {
    shapes: Vec<Shape>,
    page_count: Option<u64>,
    notes: BTreeMap<String, (char, bool)>,
}

#[test]
fn data_goes_both_ways() {
    let runtime = Runtime::new();
    let shapes =
        [Shape::Dot, Shape::Circle { radius: 0.5 }, Shape::Line(1, -1), Shape::Named("n".into())];
    let notes = BTreeMap::from([("a".into(), ('x', true))]);
    let drawing = Drawing { shapes: shapes.into(), page_count: Some(u64::MAX), notes };
    let value = runtime.value(Serde(&drawing)).unwrap();
    assert_eq!(
        value.write(&runtime).unwrap(),
        "((shapes dot (circle (radius . 0.5)) (line 1 -1) (named . \"n\")) \
         (page-count . 18446744073709551615) (notes (\"a\" #\\x #t)))"
    );
    assert_eq!(value.get::<Serde<Drawing>>(&runtime).unwrap().0, drawing);
}

#[test]
fn scripts_have_some_freedom_of_form() {
    let source = "(let ((notes (make-hash-table)))
                    (hash-set! notes 'a #(#\\x #f))
                    `((#:shapes . #((circle (radius . 2) (radius . 3))))
                      (notes . ,notes) (other . ,car)))";
    let Serde(drawing) = Runtime::new().eval::<Serde<Drawing>>(source).unwrap();
    let notes = BTreeMap::from([("a".into(), ('x', false))]);
    assert_eq!(
        drawing,
        Drawing { shapes: vec![Shape::Circle { radius: 2.0 }], page_count: None, notes }
    );
}

#[test]
fn data_of_unknown_shape_is_guessed_at() {
    let source = "'((name . \"x\") (sizes 1 2.5) (none) (rows (1 2) (3 4)) (ok . #t))";
    let Serde(json) = Runtime::new().eval::<Serde<serde_json::Value>>(source).unwrap();
    let expected = r#"{"name":"x","none":[],"ok":true,"rows":[[1,2],[3,4]],"sizes":[1,2.5]}"#;
    assert_eq!(json.to_string(), expected);
}

#[test]
fn bad_data_is_an_error() {
    let runtime = Runtime::new();
    let refusal = |source| runtime.eval::<Serde<Shape>>(source).unwrap_err();
    assert_eq!(refusal("'(circle)").message(), "missing field `radius`");
    assert_eq!(refusal("'(line 1 2 3)").key(), "wrong-type-arg");
    assert!(refusal("'square").message().starts_with("unknown variant `square`"));
    for endless in [
        "(let ((group (list 'group #f))) (set-car! (cdr group) group) group)",
        "(do ((n 0 (+ n 1)) (group `(named . ,(make-string 50000 #\\a)) (list 'group group group)))
             ((= n 50) group))",
    ] {
        assert_eq!(refusal(endless).key(), "out-of-range");
    }
}
