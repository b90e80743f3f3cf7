//! Calls across the boundary, and starting up, in Sleight and in Lua 5.4 through mlua.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use mlua::{Function, Lua};
use sleight::{Procedure, Runtime};

fn lua_function(lua: &Lua, source: &str) -> Function {
    lua.load(source).eval().unwrap()
}

/// The two are the same without the feature `native`.
fn runtimes() -> [(&'static str, Runtime); 2] {
    [("sleight", true), ("sleight-interpreted", false)]
        .map(|(name, native)| (name, Runtime::builder().native(native).build().unwrap()))
}

/// The host calls a script's procedure, with numbers and with strings.
fn host_to_script(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("host-to-script");
    for (name, runtime) in runtimes() {
        let add: Procedure = runtime.eval("(lambda (a b) (+ a b))").unwrap();
        group.bench_function(format!("numbers/{name}"), |bencher| {
            bencher.iter(|| add.call::<i64>(&runtime, black_box((1, 2))).unwrap())
        });
        let join: Procedure = runtime.eval("(lambda (a b) (string-append a b))").unwrap();
        group.bench_function(format!("strings/{name}"), |bencher| {
            bencher.iter(|| join.call::<String>(&runtime, black_box(("hello, ", "world"))).unwrap())
        });
    }

    let lua = Lua::new();
    let add = lua_function(&lua, "return function(a, b) return a + b end");
    group.bench_function("numbers/mlua", |bencher| {
        bencher.iter(|| add.call::<i64>(black_box((1, 2))).unwrap())
    });
    let join = lua_function(&lua, "return function(a, b) return a .. b end");
    group.bench_function("strings/mlua", |bencher| {
        bencher.iter(|| join.call::<String>(black_box(("hello, ", "world"))).unwrap())
    });
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// A script's loop calls the host. The time is that of one turn.
fn script_to_host(criterion: &mut Criterion) {
    let (runtimes, lua) = (runtimes(), Lua::new());
    let add = |a: i64, b: i64| a + b;
    let shout = |text: String| text.to_ascii_uppercase();
    for (_, runtime) in &runtimes {
        runtime.define_function("add", "", add).unwrap();
        runtime.define_function("shout", "", shout).unwrap();
    }
    let globals = lua.globals();
    globals.set("add", lua.create_function(move |_, (a, b)| Ok(add(a, b))).unwrap()).unwrap();
    globals.set("shout", lua.create_function(move |_, text| Ok(shout(text))).unwrap()).unwrap();

    let mut group = criterion.benchmark_group("script-to-host");
    let calls =
        [("numbers", "(add i 1)", "add(i, 1)"), ("strings", "(shout \"hello\")", "shout('hello')")];
    for (name, in_scheme, in_lua) in calls {
        let source = format!("(lambda (n) (do ((i 0 (+ i 1))) ((= i n)) {in_scheme}))");
        for (system, runtime) in &runtimes {
            let repeat: Procedure = runtime.eval(&source).unwrap();
            group.bench_function(format!("{name}/{system}"), |bencher| {
                bencher.iter_custom(|turns| timed(|| repeat.call(runtime, turns).unwrap()))
            });
        }
        let repeat =
            lua_function(&lua, &format!("return function(n) for i = 1, n do {in_lua} end end"));
        group.bench_function(format!("{name}/mlua"), |bencher| {
            bencher.iter_custom(|turns| timed(|| repeat.call(turns).unwrap()))
        });
    }
}

/// A runtime is made, evaluates its first expression, and is dropped.
fn new_runtime(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("new-runtime");
    group.bench_function("sleight", |bencher| {
        bencher.iter(|| Runtime::new().eval::<i64>("(+ 1 2)").unwrap())
    });
    group.bench_function("sleight-confined", |bencher| {
        let builder = || Runtime::builder().deny_all().max_heap(64 << 20);
        bencher.iter(|| builder().build().unwrap().eval::<i64>("(+ 1 2)").unwrap())
    });
    group.bench_function("mlua", |bencher| {
        bencher.iter(|| Lua::new().load("return 1 + 2").eval::<i64>().unwrap())
    });
}

criterion_group!(benches, host_to_script, script_to_host, new_runtime);
criterion_main!(benches);
