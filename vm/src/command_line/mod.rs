//! The command line, which is Guile's. Its options are whole words, so `-ds` is not `-d -s`, and
//! everything after the script belongs to the script.

mod limits;
mod meta_switch;

use std::io::IsTerminal;

use sleight::{Action, Options, Tiering};

pub use self::limits::watch_clock;
use self::limits::{parse_timeout, set_size};
use self::meta_switch::arguments_in_header;

pub const HELP: &str = "\
Usage: sleight [OPTION]... [FILE [ARGUMENT]...]
Runs the Scheme program in FILE, or else the one on standard input. On a terminal, that is a REPL.

  [-s] FILE          run FILE; the remaining arguments are its own
  -c EXPRESSION      evaluate EXPRESSION; the remaining arguments are its own
  --                 run standard input; the remaining arguments are its own
  -l FILE            load FILE first
  -e PROCEDURE       afterwards, call PROCEDURE with the list of arguments; it may be
                     (MODULE) NAME, or (MODULE) for the main of that module
  -ds                load the script at this point among the -l options
  -L FOLDER          look for modules in FOLDER, before those in GUILE_LOAD_PATH
  -C FOLDER          add FOLDER to %load-compiled-path; no compiled file is read
  -x EXTENSION       also look for modules in files that end in EXTENSION
  --use-srfi=N,...   import those SRFI modules first
  --r6rs, --r7rs     use that standard's reader syntax and library file names
  --no-auto-compile  have eval-when treat files as eval does
  --max-heap SIZE    raise out-of-memory beyond SIZE, such as 64M or 2G
  --max-stack SIZE   raise stack-overflow beyond SIZE in any one thread
  --timeout SECONDS  stop the program after SECONDS, with status 124
  --no-native        use the interpreter alone
  --always-native    compile every procedure to machine code at its first call (slow)
  --gc-stats         at the end, report heap sizes and pauses on standard error
  --gc-stress        collect at every safepoint and verify the heap (very slow)
  \\                  read more options from the second line of the script that follows
  -h, --help         show this and exit
  -v, --version      show the version and exit

Tools:
  --expand FILE         print FILE with its macros expanded, and do not run it
  --disassemble FILE    print the bytecode of FILE's procedures, and do not run it
  --trace-macros[=all]  show each use of a macro on standard error; all includes the built-in
  --profile[=FILE]      report where the time goes on standard error; also write a flame
                        graph if FILE ends in .svg, or else folded stacks
  --listen[=PATH|PORT]  serve a REPL on a Unix socket, or on a TCP port of 127.0.0.1
";

pub enum Command {
    Help,
    Version,
    Run { options: Options, actions: Vec<Action>, arguments: Vec<String>, shows_gc_stats: bool },
}

fn check_language(name: &str) -> Result<(), String> {
    if name == "scheme" {
        Ok(())
    } else {
        Err(format!("the only language is scheme, not '{name}'"))
    }
}

fn import_srfis(numbers: &str) -> Result<Action, String> {
    let module = |number: &str| match number.parse::<u32>() {
        Ok(number) => Ok(format!("(srfi srfi-{number})")),
        Err(_) => Err(format!("--use-srfi takes numbers, not '{number}'")),
    };
    let modules: String = numbers.split(',').map(module).collect::<Result<_, _>>()?;
    Ok(Action::Evaluate(format!("(use-modules {modules})")))
}

/// A tool that works while the program runs, if `word` asks for one.
fn tool(word: &str) -> Option<Result<Action, String>> {
    let (option, argument) = word.split_once('=').unwrap_or((word, ""));
    let name = match option {
        "--trace-macros" if !["", "all"].contains(&argument) => {
            return Some(Err(format!("{option} takes only 'all', not '{argument}'")));
        }
        "--trace-macros" => "stepper",
        "--profile" => "profile",
        "--listen" => "listen",
        _ => return None,
    };
    Some(Ok(Action::UseTool(name, argument.into())))
}

impl Command {
    pub fn parse(mut words: impl Iterator<Item = String>) -> Result<Command, String> {
        let mut program = words.next().unwrap_or_else(|| "sleight".to_owned());
        let mut words: std::collections::VecDeque<String> = words.collect();
        let mut options = Options::default();
        let mut shows_gc_stats = false;
        // Settings apply before anything is loaded, wherever they stand.
        let (mut settings, mut loads, mut tools) = (Vec::new(), Vec::new(), Vec::new());
        // Each of these goes on the front of a list, so they are carried out in reverse.
        let mut search_places = Vec::new();
        let (mut auto_compiles, mut has_read_header) = (true, false);
        let (mut entry_point, mut script_position, mut time_limit) = (None, None, None);

        let main = loop {
            let Some(word) = words.pop_front() else { break Action::EvaluateStandardInput };
            let mut value = || words.pop_front().ok_or_else(|| format!("{word} needs an argument"));
            match word.as_str() {
                "-h" | "--help" => return Ok(Command::Help),
                "-v" | "--version" => return Ok(Command::Version),
                "--" => break Action::EvaluateStandardInput,
                "-c" => break Action::Evaluate(value()?),
                "-s" => break Action::Load(value()?),
                "--expand" => break Action::UseTool("expand", value()?),
                "--disassemble" => break Action::UseTool("disassemble", value()?),
                "-l" => loads.push(Action::Load(value()?)),
                "-e" => entry_point = Some(Action::CallEntryPoint(value()?)),
                "-ds" => script_position = Some(loads.len()),
                "-L" => search_places.push(Action::AddToLoadPath(value()?)),
                "-C" => search_places.push(Action::AddToCompiledPath(value()?)),
                "-x" => search_places.push(Action::AddExtension(value()?)),
                "--r6rs" => settings.push(Action::UseR6rs),
                "--r7rs" => settings.push(Action::UseR7rs),
                "--language" => check_language(&value()?)?,
                "--no-auto-compile" => auto_compiles = false,
                "--auto-compile" | "--fresh-auto-compile" => auto_compiles = true,
                "--max-heap" | "--max-stack" => set_size(&mut options, &word, &value()?)?,
                "--timeout" => time_limit = Some(Action::LimitTime(parse_timeout(&value()?)?)),
                "--gc-stats" => shows_gc_stats = true,
                "--gc-stress" => options.heap.stress = true,
                "--no-native" => options.tiering = Tiering::Never,
                "--always-native" => options.tiering = Tiering::AtOnce,
                // There is no start-up file or debugger.
                "-q" | "--debug" | "--no-debug" => {}
                "\\" if std::mem::replace(&mut has_read_header, true) => {
                    return Err("\\ may be given only once".to_owned());
                }
                "\\" => {
                    let header = arguments_in_header(words.front().ok_or("\\ needs a script")?)?;
                    words = header.into_iter().chain(words).collect();
                }
                _ if let Some(numbers) = word.strip_prefix("--use-srfi=") => {
                    loads.push(import_srfis(numbers)?)
                }
                _ if let Some((option, value)) = word.split_once('=')
                    && ["--language", "--max-heap", "--max-stack", "--timeout"]
                        .contains(&option) =>
                {
                    words.push_front(value.to_owned());
                    words.push_front(option.to_owned());
                }
                _ if let Some(tool) = tool(&word) => tools.push(tool?),
                _ if word.starts_with('-') => return Err(format!("unknown option {word}")),
                _ => break Action::Load(word),
            }
        };

        if let Action::Load(script) = &main {
            program.clone_from(script);
        }
        // With an entry point and no script, there is nothing to wait for on standard input.
        if main != Action::EvaluateStandardInput || entry_point.is_none() {
            let is_repl = main == Action::EvaluateStandardInput && std::io::stdin().is_terminal();
            let main = if is_repl { Action::UseTool("terminal", String::new()) } else { main };
            loads.insert(script_position.unwrap_or(loads.len()), main);
        }
        let actions = time_limit
            .into_iter()
            .chain(search_places.into_iter().rev())
            .chain(settings)
            .chain((!auto_compiles).then_some(Action::NoAutoCompile))
            .chain(tools)
            .chain(loads)
            .chain(entry_point);
        let arguments = std::iter::once(program).chain(words).collect();
        Ok(Command::Run { options, actions: actions.collect(), arguments, shows_gc_stats })
    }
}
