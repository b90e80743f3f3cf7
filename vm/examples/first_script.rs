//! A first script: `cargo run --example first_script`.

use sleight::{Procedure, Result, Runtime};

const SCRIPT: &str = r#"
(define (greet names)
  (for-each (lambda (name) (format #t "~a, ~a!~%" greeting (shout name))) names)
  (length names))
"#;

fn main() -> Result<()> {
    let runtime = Runtime::new();

    // Give the script a value and a procedure.
    runtime.define("greeting", "Hello")?;
    runtime.define_function("shout", "TEXT in capitals.", |text: String| text.to_uppercase())?;
    runtime.eval_named::<()>("greet.scm", SCRIPT)?;

    // Look its procedure up once, and call that with Rust values.
    let greet: Procedure = runtime.get("greet")?;
    let count: usize = greet.call(&runtime, ["Ada", "Grace"])?;
    println!("That was {count}.");

    // A mistake is an error that says what went wrong, and where.
    if let Err(error) = greet.call::<usize>(&runtime, [42]) {
        println!("{}: {error}", error.key());
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<()> {
    main()
}
