//! The REPL's line editor.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext,
    EventHandler, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use sleight_datum::{Error, IntoValue, List, Result, Str, Symbol, Value};
use sleight_engine::{Control, Reply, Vm, builtins};

use super::brackets::Brackets;
use crate::kind;

const HISTORY_ENTRIES: usize = 5000;

/// What the editor knows of Scheme.
#[derive(Default)]
struct Language {
    /// What can be completed, in order.
    names: Vec<String>,
    /// False once the input is accepted, so that no bracket stays lit.
    shows_match: Cell<bool>,
}

impl rustyline::Helper for Language {}

impl rustyline::hint::Hinter for Language {
    type Hint = String;
}

impl Completer for Language {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_in_word = |c: char| !c.is_whitespace() && !"()[]'`,\";".contains(c);
        let before = line[..at].trim_end_matches(is_in_word);
        // The name of a command includes its comma.
        let start = if before == "," { 0 } else { before.len() };
        let word = &line[start..at];
        let fits = |name: &&String| !word.is_empty() && name.starts_with(word);
        Ok((start, self.names.iter().filter(fits).cloned().collect()))
    }
}

impl Validator for Language {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match Brackets::of(context.input()).is_complete() {
            true => ValidationResult::Valid(None),
            false => ValidationResult::Incomplete,
        })
    }
}

impl Highlighter for Language {
    /// Lights the partner of the bracket that was just typed, or that is under the cursor.
    fn highlight<'line>(&self, line: &'line str, cursor: usize) -> Cow<'line, str> {
        let pairs = Brackets::of(line).pairs;
        let behind = pairs.iter().find(|[_, closing]| closing + 1 == cursor).map(|pair| pair[0]);
        let under =
            || pairs.iter().find(|pair| pair.contains(&cursor)).map(|[a, b]| a + b - cursor);
        match behind.or_else(under).filter(|_| self.shows_match.get()) {
            Some(at) => {
                format!("{}\x1b[1;7m{}\x1b[0m{}", &line[..at], &line[at..=at], &line[at + 1..])
                    .into()
            }
            None => line.into(),
        }
    }

    fn highlight_char(&self, line: &str, cursor: usize, kind: CmdKind) -> bool {
        let is_near = |at: &[usize; 2]| at.contains(&cursor) || at[1] + 1 == cursor;
        let shows = kind != CmdKind::ForcedRefresh && Brackets::of(line).pairs.iter().any(is_near);
        self.shows_match.replace(shows) || shows
    }
}

/// Makes Enter inside a list begin a line that is indented. It holds the width of the prompt.
struct Indenter(Arc<AtomicUsize>);

impl ConditionalEventHandler for Indenter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let before = &context.line()[..context.pos()];
        let brackets = Brackets::of(before);
        if brackets.is_in_literal || Brackets::of(context.line()).is_complete() {
            return None;
        }
        let (earlier, line) = match before[..*brackets.unclosed.last()?].rsplit_once('\n') {
            Some((_, line)) => (0, line),
            None => (self.0.load(Relaxed), &before[..*brackets.unclosed.last()?]),
        };
        Some(Cmd::Insert(1, format!("\n{:1$}", "", earlier + line.chars().count() + 2)))
    }
}

struct Editor {
    inner: rustyline::Editor<Language, FileHistory>,
    history_file: Option<String>,
    prompt_width: Arc<AtomicUsize>,
}

type Shared = Arc<Mutex<Editor>>;

impl Editor {
    fn new(history_file: Option<String>, has_colour: bool) -> rustyline::Result<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            .color_mode(if has_colour { ColorMode::Enabled } else { ColorMode::Disabled });
        let (mut inner, prompt_width) =
            (rustyline::Editor::with_config(config.build())?, Arc::default());
        let indenter = EventHandler::Conditional(Box::new(Indenter(Arc::clone(&prompt_width))));
        inner.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::NONE), indenter);
        // The REPL is of use without its history.
        _ = history_file.as_ref().map(|file| inner.load_history(file));
        Ok(Editor { inner, history_file, prompt_width })
    }

    /// With no `names`, it is not code that is asked for.
    fn read(&mut self, prompt: &str, names: Option<Vec<String>>) -> rustyline::Result<String> {
        let is_code = names.is_some();
        self.prompt_width.store(prompt.chars().count(), Relaxed);
        self.inner.set_helper(names.map(|mut names| {
            names.sort_unstable();
            names.dedup();
            Language { names, ..Language::default() }
        }));
        let input = self.inner.readline(prompt)?;
        if is_code && !input.trim().is_empty() && self.inner.add_history_entry(&input)? {
            _ = self.history_file.as_ref().map(|file| self.inner.append_history(file));
        }
        Ok(input)
    }
}

fn failure(vm: Vm<'_>, error: ReadlineError) -> Error<'_> {
    Error::misc(vm.gc, "The terminal failed: ~A", &[error.to_string().into_value(vm.gc)])
}

fn finish<'gc>(vm: Vm<'gc>, _: Value<'gc>, input: rustyline::Result<String>) -> Control<'gc> {
    match input {
        Ok(text) => Ok(Reply::Value(text.into_value(vm.gc))),
        Err(ReadlineError::Eof) => Ok(Reply::Value(Value::EOF)),
        Err(ReadlineError::Interrupted) => Ok(Reply::Value(Value::FALSE)),
        Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
            Ok(Reply::Value(Value::FALSE))
        }
        Err(error) => Err(failure(vm, error).into()),
    }
}

builtins!(
    #[builtin(name("$make-editor"), needs(Everything))]
    fn make_editor(vm: Vm<'gc>, history_file: Option<Str<'gc>>, has_colour: bool) -> Result<'gc> {
        let editor = Editor::new(history_file.map(Str::to_text), has_colour);
        let editor: Shared = Arc::new(editor.map_err(|error| failure(vm, error))?.into());
        Ok(Value(vm.gc.foreign(kind::EDITOR, editor, 0, &[]).word()))
    }

    /// What is typed after `prompt`, `#f` for Ctrl-C, or the end-of-file object. `names` are the
    /// symbols to complete, or `#f` to ask for one line that is not code.
    #[builtin(name("$edit"), needs(Everything))]
    fn edit(
        vm: Vm<'gc>,
        editor: Value<'gc>,
        prompt: Str<'gc>,
        names: Option<List<'gc>>,
    ) -> Control<'gc> {
        let shared = editor.0.as_object().and_then(|object| object.payload::<Shared>()).cloned();
        let shared = shared.ok_or_else(|| Error::wrong_type(vm.gc, "editor", editor))?;
        let text = |name: Value<'gc>| Some(name.get::<Symbol>()?.name().to_owned());
        let (prompt, names) =
            (prompt.to_text(), names.map(|all| all.iter().filter_map(text).collect()));
        vm.blocking(Value::FALSE, move || shared.lock().read(&prompt, names), finish).into()
    }
);
