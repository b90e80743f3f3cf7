//! Sampling the stacks of running threads.
//!
//! A ticker interrupts each thread that is not waiting. At its next poll, which native code has as
//! the interpreter does, the thread notes its own stack and the processor time that it has used
//! since it last did.

use std::sync::Arc;
use std::time::Duration;

use hashbrown::{HashMap, HashSet};
use parking_lot::Mutex;
use rustix::time::ClockId;
use sleight_datum::{Error, IntoValue, ListBuilder, Result, Span, Str, Symbol, Value};
use sleight_engine::{
    InRuntime, Interrupted, Interrupter, Module, Procedure, Reaction, Runtime, Site, Vm, builtins,
};
use sleight_expander::ir::Lambda;
use sleight_expander::{lambda_module, locate};

use crate::builtins::os::os_error;
use crate::kind;

const TICK: Duration = Duration::from_millis(1);

/// Only this many of the innermost frames are looked at, so that a sample stays cheap.
const DEEPEST: usize = 4000;

/// Beyond this many frames, a stack gets only procedures that it does not have yet.
const TALLEST: usize = 40;

const EXPANDER: &str = "[expander]";

/// A procedure's name, and the place of its definition unless it is Sleight's own.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Label {
    name: String,
    place: Option<String>,
    is_library: bool,
}

impl Label {
    fn library(name: &str) -> Label {
        Label { name: name.into(), place: None, is_library: true }
    }

    fn program(name: &str, span: Option<Span<'_>>) -> Label {
        let place = |span: Span| {
            Some(format!("{}:{}", span.file().get::<Str>()?.to_text(), span.start().line + 1))
        };
        Label { name: name.into(), place: span.and_then(place), is_library: false }
    }

    /// `None` for what only the library and the compiler know of.
    fn of_lambda<'gc>(vm: Vm<'gc>, lambda: Lambda<'gc>) -> Option<Label> {
        let span = locate(lambda.origin());
        match lambda_module(lambda).get::<Module>() {
            Some(module) if module.is_bundled() => {
                let name = lambda.name().filter(|&it| module.local_variable(vm, it).is_some())?;
                Label::of_library_name(name.name())
            }
            None if span.is_none() => None,
            _ => Some(Label::program(lambda.name().map_or("lambda", Symbol::name), span)),
        }
    }

    fn of_library_name(name: &str) -> Option<Label> {
        match name {
            "$expand" | "$begin-expansion" | "expand-observed" => Some(Label::library(EXPANDER)),
            _ if name.starts_with("$evaluate") => None,
            _ => Some(Label::library(name.trim_start_matches('$'))),
        }
    }

    fn of_site<'gc>(vm: Vm<'gc>, site: Site<'gc>) -> Option<Label> {
        match site.lambda {
            Some(lambda) => Label::of_lambda(vm, lambda),
            None => Some(Label::program("[top level]", locate(site.origin))),
        }
    }

    fn of_callee<'gc>(vm: Vm<'gc>, callee: Procedure<'gc>) -> Option<Label> {
        match callee {
            Procedure::Closure(closure) => Label::of_lambda(vm, closure.lambda()),
            Procedure::Builtin(builtin) => Label::of_library_name(builtin.definition(vm).name()),
            Procedure::Applicable(_) => None,
        }
    }
}

#[derive(Default)]
struct Profile {
    labels: Vec<Label>,
    numbers: HashMap<Label, usize>,
    /// For each stack of labels, the outermost first, its samples and their time.
    stacks: HashMap<Vec<usize>, (usize, Duration)>,
    /// The processor time of each thread at its last sample.
    clocks: HashMap<usize, Duration>,
    /// The threads that have yet to answer.
    asked: HashSet<usize>,
    is_stopped: bool,
}

type Shared = Arc<Mutex<Profile>>;

fn thread_time() -> Duration {
    crate::builtins::os::read_clock(ClockId::ThreadCPUTime)
}

impl Profile {
    fn number(&mut self, label: Label) -> usize {
        *self.numbers.entry(label).or_insert_with_key(|label| {
            self.labels.push(label.clone());
            self.labels.len() - 1
        })
    }

    /// The labels of the stack, the innermost first.
    fn frames<'gc>(&mut self, vm: Vm<'gc>, at: Interrupted<'gc>) -> Vec<usize> {
        let callee = at.callee.and_then(|callee| Label::of_callee(vm, callee.get()?));
        let mut frames = Vec::from_iter(callee.map(|label| self.number(label)));
        let (mut sites, mut known) = (sleight_engine::call_sites(at.continuation), HashMap::new());
        for site in sites.by_ref().take(DEEPEST) {
            let key = site.lambda.map_or(site.origin, Value::from);
            frames.extend(
                *known
                    .entry(key)
                    .or_insert_with(|| Label::of_site(vm, site).map(|it| self.number(it))),
            );
        }
        frames.extend(sites.next().map(|_| self.number(Label::program("[deep recursion]", None))));
        frames
    }

    /// Of the library's frames in a row, only the one that the program called is kept. Recursion
    /// is folded.
    fn simplify(&self, innermost_first: &[usize]) -> Vec<usize> {
        let is_library = |&number: &usize| self.labels[number].is_library;
        let (mut stack, mut innermost) = (Vec::new(), None);
        for run in innermost_first.chunk_by(|a, b| is_library(a) && is_library(b)).rev() {
            let expander = run.iter().find(|&&number| self.labels[number].name == EXPANDER);
            let called = run.last().filter(|number| !stack.is_empty() || !is_library(number));
            let Some(&number) = expander.or(called) else { continue };
            innermost = Some(number);
            if stack.len() < TALLEST || !stack.contains(&number) {
                stack.push(number);
                let length = stack.len();
                let repeats = |&n: &usize| stack[length - n..] == stack[length - 2 * n..length - n];
                stack.truncate(length - (1..=4.min(length / 2)).find(repeats).unwrap_or(0));
            }
        }
        stack.extend(innermost.filter(|number| stack.last() != Some(number)));
        stack
    }

    fn sample<'gc>(&mut self, vm: Vm<'gc>, at: Interrupted<'gc>) {
        let (thread, now) = (vm.thread().interrupter().id(), thread_time());
        self.asked.remove(&thread);
        let frames = self.frames(vm, at);
        let mut stack = self.simplify(&frames);
        if stack.is_empty() {
            stack.push(self.number(Label::library("[runtime]")));
        }
        // Reading the clock again leaves out the time that the sample took.
        let last = self.clocks.insert(thread, thread_time());
        let (count, time) = self.stacks.entry(stack).or_default();
        *count += 1;
        *time += last.and_then(|last| now.checked_sub(last)).unwrap_or(TICK.min(now));
    }
}

fn tick_until_stopped(profile: &Shared, runtime: &Runtime, starter: &Interrupter) {
    while !profile.lock().is_stopped && !starter.has_ended() {
        std::thread::sleep(TICK);
        let mut threads = runtime.spawned_interrupters();
        threads.push(starter.clone());
        let mut locked = profile.lock();
        let alive: HashSet<_> = threads.iter().map(Interrupter::id).collect();
        locked.asked.retain(|thread| alive.contains(thread));
        locked.clocks.retain(|thread, _| alive.contains(thread));
        threads.retain(|thread| !thread.is_waiting() && locked.asked.insert(thread.id()));
        drop(locked);
        for thread in threads {
            let profile = profile.clone();
            thread.request(move |vm, at| {
                profile.lock().sample(vm, at);
                Reaction::CarryOn
            });
        }
    }
}

builtins!(
    /// Begins to sample this thread, and all that Scheme has started or will start.
    #[builtin(name("$start-profile"), needs(Everything))]
    fn start(vm: Vm<'gc>) -> Result<'gc> {
        let (profile, runtime, starter) =
            (Shared::default(), vm.runtime().clone(), vm.thread().interrupter().clone());
        profile.lock().clocks.insert(starter.id(), thread_time());
        let handle = vm.gc.foreign::<Shared>(kind::PROFILE, profile.clone(), 0, &[]);
        let ticker = std::thread::Builder::new().name("profiler".into());
        let ticking = ticker.spawn(move || tick_until_stopped(&profile, &runtime, &starter));
        ticking.map(|_| Value(handle.word())).map_err(|error| os_error(vm.gc, error))
    }

    /// A list of `(SAMPLES MICROSECONDS FRAME ...)`, the outermost frame first. A frame is a pair
    /// of a name and a place or `#f`.
    #[builtin(name("$stop-profile"), needs(Everything))]
    fn stop(vm: Vm<'gc>, handle: Value<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        let profile = handle.0.as_object().and_then(|object| object.payload::<Shared>());
        let mut profile = profile.ok_or_else(|| Error::wrong_type(gc, "profile", handle))?.lock();
        profile.is_stopped = true;
        let frame = |it: &Label| {
            Value::cons(gc, it.name.as_str().into_value(gc), it.place.as_deref().into_value(gc))
        };
        let frames: Vec<_> = profile.labels.iter().map(frame).collect();
        let entry = |(stack, &(count, time)): (&Vec<usize>, &(usize, Duration))| {
            let stack = ListBuilder::collect(gc, stack.iter().map(|&number| frames[number]));
            Value::list_onto(gc, &[count.into(), (time.as_micros() as u64).into_value(gc)], stack)
        };
        Ok(ListBuilder::collect(gc, profile.stacks.iter().map(entry)))
    }
);
