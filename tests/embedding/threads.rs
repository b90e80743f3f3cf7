//! Many threads of the host's in one runtime.

use std::sync::{Arc, Barrier, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use sleight::{Error, Field, InterruptHandle, Limits, Procedure, Runtime, Value};

use crate::{runtimes, written};

#[test]
fn the_handles_may_be_shared() {
    fn shareable<T: Send + Sync + 'static>() {}
    shareable::<(Runtime, Value, Procedure, Field, Error, Limits, InterruptHandle)>();
    let runtime = Runtime::new();
    let clone = runtime.clone();
    let value = thread::spawn(move || clone.eval::<Value>("(list 1 2)").unwrap()).join().unwrap();
    runtime.collect().unwrap();
    assert_eq!(value.write(&runtime).unwrap(), "(1 2)");
}

#[test]
fn calls_run_at_the_same_time() {
    let runtime = Runtime::new();
    runtime.eval::<()>("(define flags (vector #f #f))").unwrap();
    let meet =
        "(lambda (me) (vector-set! flags me #t) (while (not (vector-ref flags (- 1 me)))) me)";
    let meet: Procedure = runtime.eval(meet).unwrap();
    thread::scope(|threads| {
        let other = threads.spawn(|| meet.call::<u8>(&runtime, 1).unwrap());
        assert_eq!((meet.call::<u8>(&runtime, 0).unwrap(), other.join().unwrap()), (0, 1));
    });
}

#[test]
fn neither_an_idle_thread_nor_a_waiting_host_function_holds_up_a_collection() {
    let (runtime, barrier) = (Runtime::new(), Arc::new(Barrier::new(3)));
    let (ready, done) = (barrier.clone(), barrier.clone());
    let wait = move || (0..2).for_each(|_| _ = ready.wait());
    runtime.define_function("wait", "", wait.clone()).unwrap();
    thread::scope(|threads| {
        threads.spawn(|| assert_eq!(written(&runtime, "(let ((l (iota 3))) (wait) l)"), "(0 1 2)"));
        threads.spawn(|| {
            assert_eq!(written(&runtime, "1"), "1");
            wait();
        });
        barrier.wait();
        runtime.collect().unwrap();
        done.wait();
    });
}

#[test]
fn threads_call_in_and_out_while_the_heap_is_collected() {
    for (runtime, rounds) in runtimes().iter().zip([20_000, 40]) {
        let lock = Mutex::new(());
        let locked = move |runtime: &Runtime, thunk: Procedure| {
            let _held = lock.lock().unwrap();
            thunk.call::<Value>(runtime, ())
        };
        runtime.define_function("locked", "", locked).unwrap();
        let source = "(lambda (items) (apply + (locked (lambda () (append items (iota 100))))))";
        let sum: Procedure = runtime.eval(source).unwrap();
        thread::scope(|threads| {
            for _ in 0..4 {
                threads.spawn(|| {
                    for n in 0..rounds {
                        assert_eq!(sum.call::<u32>(runtime, vec![n, n]).unwrap(), 2 * n + 4950);
                    }
                });
            }
        });
    }
}

#[test]
fn a_thread_that_has_called_a_runtime_does_not_keep_it() {
    let (runtime, captured) = (Runtime::new(), Arc::new(()));
    let clone = captured.clone();
    runtime.define_function("count", "", move || Arc::strong_count(&clone)).unwrap();
    let ((called, has_called), (finish, may_finish)) = (mpsc::channel(), mpsc::channel::<()>());
    let theirs = runtime.clone();
    let idle = thread::spawn(move || {
        let count = theirs.eval::<usize>("(count)").unwrap();
        drop(theirs);
        called.send(count).unwrap();
        may_finish.recv().unwrap_err();
    });
    assert_eq!(has_called.recv().unwrap(), 2);
    drop(runtime);
    assert_eq!(Arc::strong_count(&captured), 1);
    drop(finish);
    idle.join().unwrap();
}

#[test]
fn two_runtimes_may_call_each_other() {
    let [one, other] = runtimes();
    let (first, second) = (one.clone(), other.clone());
    one.define_function("ask", "", move |source: String| second.eval::<i64>(&source)).unwrap();
    other.define_function("ask", "", move |source: String| first.eval::<i64>(&source)).unwrap();
    assert_eq!(written(&one, "(+ 1 (ask \"(+ 2 (ask \\\"(gc) 3\\\"))\"))"), "6");
    assert_eq!(one.eval::<()>("(ask \"(throw 'far)\")").unwrap_err().key(), "far");
}

#[test]
fn threads_of_a_script_may_call_the_host_and_back() {
    for runtime in &runtimes() {
        let source = "(use-modules (ice-9 threads))
                      (list (par-map (lambda (n) (via (lambda () (* n n)))) (iota 4))
                            (join-thread (begin-thread (via (lambda () (gc) 'back)))))";
        assert_eq!(written(runtime, source), "((0 1 4 9) back)");
    }
}

#[test]
fn dropping_a_runtime_ends_its_threads() {
    let (runtime, (sender, receiver)) = (Runtime::new(), mpsc::channel());
    runtime.define_function("started", "", move || sender.send(()).unwrap()).unwrap();
    runtime.define_function("via", "", crate::via).unwrap();
    let source = "(use-modules (ice-9 threads) (ice-9 futures))
                  (begin-thread (started) (while #t))
                  (begin-thread (started) (sleep 100000))
                  (begin-thread (started) (read-char (car (pipe))) (sleep 100000))
                  (begin-thread (started) (while #t (via list)))
                  (future (begin (started) (while #t)))";
    let limited = runtime.with_limits(Limits::new().timeout(Duration::from_secs(100_000)));
    limited.eval::<()>(source).unwrap();
    assert_eq!(receiver.iter().take(4).count(), 4);
    drop((runtime, limited));
    // This ends when the sender is dropped, which is when the heap is.
    assert!(receiver.iter().count() <= 1);
}
