//! A web service that runs an untrusted script for each request.
//!
//! `GET /NAME?KEY=VALUE` calls the procedure `handle` of `scripts/NAME.scm` with the query as an
//! association list, and answers with the result as JSON. The script is read for each request, so
//! an edit takes effect at once.
//!
//! ```sh
//! cargo run --release [ADDRESS]    # by default 127.0.0.1:3000
//! curl 'localhost:3000/greet?name=Ada'
//! ```

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use sleight::{InterruptHandle, Limits, Procedure, Runtime, Serde};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

type Parameters = BTreeMap<String, String>;
type Refusal = (StatusCode, String);

/// With the limit on each heap, this bounds the memory of the whole service.
const MAX_SCRIPTS_AT_ONCE: usize = 8;

#[derive(Clone)]
struct Service {
    scripts: PathBuf,
    time_limit: Duration,
    places: Arc<Semaphore>,
}

/// Each script has a runtime to itself, so nothing that it redefines or hoards reaches the next.
fn run(
    name: &str,
    source: &str,
    query: Parameters,
    limits: Limits,
) -> sleight::Result<serde_json::Value> {
    let builder = Runtime::builder().deny_all().max_heap(64 << 20).max_stack(16 << 20);
    let runtime = builder.output(io::sink()).error_output(io::sink()).build()?.with_limits(limits);
    runtime.eval_named::<()>(name, source)?;
    let handle: Procedure = runtime.get("handle")?;
    handle.call(&runtime, Serde(query)).map(|Serde(answer)| answer)
}

/// Stops the script if the client goes away, which makes axum drop the handler.
struct StopOnDrop(InterruptHandle);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.interrupt();
    }
}

fn failure(error: impl ToString) -> Refusal {
    (StatusCode::INTERNAL_SERVER_ERROR, error.to_string())
}

async fn answer(
    State(service): State<Service>,
    Path(name): Path<String>,
    Query(query): Query<Parameters>,
) -> Result<Json<serde_json::Value>, Refusal> {
    let not_found = || (StatusCode::NOT_FOUND, "There is no such script".to_owned());
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
        return Err(not_found());
    }
    let name = name + ".scm";
    let source =
        tokio::fs::read_to_string(service.scripts.join(&name)).await.map_err(|_| not_found())?;

    let place = service.places.acquire_owned().await.map_err(failure)?;
    let stopper = StopOnDrop(InterruptHandle::new());
    let deadline = Instant::now() + service.time_limit;
    let limits = Limits::new().deadline(deadline).max_allocation(256 << 20).interrupt(&stopper.0);
    let outcome = tokio::task::spawn_blocking(move || {
        let _place = place;
        run(&name, &source, query, limits)
    });
    outcome
        .await
        .map_err(failure)?
        .map(Json)
        .map_err(|error| failure(format!("{}: {error}", error.key())))
}

fn router(scripts: PathBuf, time_limit: Duration) -> Router {
    let places = Arc::new(Semaphore::new(MAX_SCRIPTS_AT_ONCE));
    Router::new().route("/{name}", get(answer)).with_state(Service { scripts, time_limit, places })
}

#[tokio::main]
async fn main() -> io::Result<()> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:3000".to_owned());
    let listener = TcpListener::bind(address).await?;
    let scripts = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("scripts");
    println!("Serving {} on http://{}", scripts.display(), listener.local_addr()?);
    axum::serve(listener, router(scripts, Duration::from_millis(250))).await
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};

    use super::*;

    #[test]
    fn scripts_are_reloaded_and_confined() {
        let (tokio, folder) =
            (tokio::runtime::Runtime::new().unwrap(), tempfile::tempdir().unwrap());
        // Only the script that is to run out of time should be able to.
        let [hasty, patient] = [100, 1_000_000].map(|milliseconds| {
            let listener = tokio.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
            let address = listener.local_addr().unwrap();
            let service = router(folder.path().into(), Duration::from_millis(milliseconds));
            tokio.spawn(axum::serve(listener, service).into_future());
            address
        });
        for (body, expected) in [
            ("(assoc-ref query \"n\")", "\"1\""),
            ("'((edited . #t))", "{\"edited\":true}"),
            ("(set! car cdr) 1", "1"),
            ("(car '(2))", "2"),
            ("(getcwd)", "permission-denied: test.scm:1:"),
            ("(let spin () (spin))", "deadline-exceeded"),
            ("(let churn () (make-vector 999 0) (churn))", "allocation-exceeded"),
            ("(let hoard ((l '())) (hoard (cons l l)))", "out-of-memory"),
            ("(let down () (+ 1 (down)))", "stack-overflow"),
            ("(exit 1)", "quit"),
        ] {
            let script = format!("(define (handle query) {body})");
            std::fs::write(folder.path().join("test.scm"), script).unwrap();
            let address = if expected == "deadline-exceeded" { hasty } else { patient };
            let mut connection = std::net::TcpStream::connect(address).unwrap();
            connection.write_all(b"GET /test?n=1 HTTP/1.0\r\n\r\n").unwrap();
            let mut response = String::new();
            connection.read_to_string(&mut response).unwrap();
            let (_, answer) = response.split_once("\r\n\r\n").unwrap();
            assert!(answer.starts_with(expected), "{body}: {answer}");
        }
    }
}
