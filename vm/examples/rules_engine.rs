//! A rules engine whose language is made of macros: `cargo run --example rules_engine`.
//!
//! Each rule is expanded into an ordinary procedure, so there is no interpreter to write, and a
//! mistake in a rule is reported when it is loaded, with its line.

use std::sync::{Arc, Mutex};

use sleight::{Error, HostObject, Keywords, Local, Object, Procedure, Result, Runtime, Symbol};

/// What the shop's staff write.
const RULES: &str = r#"
(rule "Bulk discount"
  (given quantity)
  (when (>= quantity 10))
  (then (discount 15)))

(rule "Loyal customer"
  (given years-as-customer total)
  (when (between 3 years-as-customer 50) (> total 100))
  (then (discount 5) (note "Thank you for staying with us")))

(rule "Very large order" #:priority 9
  (given total)
  (when (> total 5000))
  (then (note "Ask a manager")))
"#;

/// The part of the language that is easiest to say in Scheme.
const LANGUAGE: &str = r#"
(define-syntax-parameter this-order
  (lambda (form) (syntax-violation #f "an action belongs in a rule" form)))

(define-syntax-rule (between low value high) (<= low value high))
(define-syntax-rule (discount percent) (add-discount! this-order percent))
(define-syntax-rule (note text) (add-note! this-order text))

(define-syntax rule
  (syntax-rules (given when then)
    ((_ name option ... (given fact ...) (when test ...) (then action ...))
     (add-rule! name
                (lambda (order)
                  (let ((fact (fact-of order fact)) ...)
                    (and test ... (syntax-parameterize ((this-order (identifier-syntax order)))
                                    action ... #t))))
                option ...))))
"#;

const FACTS: [&str; 3] = ["quantity", "total", "years-as-customer"];

#[derive(HostObject)]
struct Order {
    /// In the order of `FACTS`.
    facts: [u32; 3],
    verdict: Mutex<Verdict>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Verdict {
    rules: Vec<String>,
    discount: u32,
    notes: Vec<String>,
}

#[derive(Keywords)]
struct RuleOptions {
    #[sleight(default)]
    priority: i32,
}

struct Rule {
    name: String,
    priority: i32,
    apply: Procedure,
}

struct Engine {
    runtime: Runtime,
    rules: Arc<Mutex<Vec<Rule>>>,
}

/// `(fact-of order total)` becomes `(fact-ref order 1)`. It is in Rust, which knows the facts.
fn fact_of(form: Local<'_>) -> Result<Local<'_>> {
    let [_, order, fact] = form.items()?[..] else {
        return Err(form.wrong_type("an order and a fact"));
    };
    let Symbol(name) = fact.datum().get()?;
    let unknown = || Error::new("syntax-error", format!("{name} is none of {FACTS:?}"));
    let index = form.scope().value(FACTS.iter().position(|&it| it == name).ok_or_else(unknown)?)?;
    form.scope().quasiquote("(fact-ref ,order ,index)", &[("order", order), ("index", index)])
}

impl Engine {
    fn new() -> Result<Engine> {
        let (runtime, rules) =
            (Runtime::builder().deny_all().build()?, Arc::<Mutex<Vec<_>>>::default());
        runtime.define_macro("fact-of", "The fact of ORDER that is called NAME.", fact_of)?;
        runtime.define_function("fact-ref", "", |order: Object<Order>, index: usize| {
            order.facts.get(index).copied()
        })?;
        runtime.define_function("add-discount!", "", |order: Object<Order>, percent: u32| {
            order.verdict.lock().unwrap().discount += percent;
        })?;
        runtime.define_function("add-note!", "", |order: Object<Order>, text: String| {
            order.verdict.lock().unwrap().notes.push(text);
        })?;
        let book = rules.clone();
        runtime.define_function(
            "add-rule!",
            "",
            move |name: String, apply: Procedure, options: RuleOptions| {
                let mut book = book.lock().unwrap();
                book.push(Rule { name, priority: options.priority, apply });
                book.sort_by_key(|rule: &Rule| -rule.priority);
            },
        )?;
        runtime.eval_named::<()>("language.scm", LANGUAGE)?;
        Ok(Engine { runtime, rules })
    }

    fn load(&self, rules: &str) -> Result<()> {
        self.runtime.eval_named("shop.rules", rules)
    }

    fn judge(&self, facts: [u32; 3]) -> Result<Verdict> {
        let order = Object::new(&self.runtime, Order { facts, verdict: Mutex::default() })?;
        for rule in self.rules.lock().unwrap().iter() {
            if rule.apply.call(&self.runtime, &order)? {
                order.verdict.lock().unwrap().rules.push(rule.name.clone());
            }
        }
        Ok(order.verdict.lock().unwrap().clone())
    }
}

fn main() -> Result<()> {
    let engine = Engine::new()?;
    engine.load(RULES)?;
    for facts in [[1, 20, 0], [12, 240, 4], [600, 9000, 1]] {
        println!("{facts:?} gets {:?}", engine.judge(facts)?);
    }

    let rule =
        "(rule \"Free gift\" (given total) (when (> total 50)) (then (note \"Add a gift\")))";
    println!("\nA rule is only code:\n{}", engine.runtime.expand(rule)?.write(&engine.runtime)?);
    if let Err(error) = engine.load(&rule.replace("total", "totl")) {
        println!("\nA misspelt fact is caught on loading:\n{error}");
    }
    Ok(())
}

#[test]
fn rules_fire_in_order_of_priority() -> Result<()> {
    let engine = Engine::new()?;
    engine.load(RULES)?;
    assert_eq!(engine.judge([1, 20, 0])?, Verdict::default());
    let verdict = engine.judge([600, 9000, 4])?;
    assert_eq!(verdict.rules, ["Very large order", "Bulk discount", "Loyal customer"]);
    assert_eq!((verdict.discount, verdict.notes.len()), (20, 2));
    main()
}
