//! The options that limit a run of the command.

use std::io::{self, Write};
use std::time::Duration;

use sleight::Options;

/// What `timeout` of coreutils gives, and the library too when it stops a program.
const TIMED_OUT: i32 = 124;
/// How long the library has to stop the program and write out its output.
const TIME_TO_STOP: Duration = Duration::from_secs(2);

/// Bytes, with an optional suffix for a power of 1024: `64M`, `1.5G`, `512KiB`.
fn parse_size(text: &str) -> Option<usize> {
    let (number, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let suffix = suffix.to_ascii_lowercase();
    let unit = suffix.strip_suffix("ib").or(suffix.strip_suffix('b')).unwrap_or(&suffix);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == unit)?;
    let bytes = number.parse::<f64>().ok()? * 1024f64.powi(power as i32);
    (bytes >= 1.0).then_some(bytes as usize)
}

/// Acts on `option`, which is `--max-heap` or `--max-stack`.
pub fn set_size(options: &mut Options, option: &str, text: &str) -> Result<(), String> {
    let complaint = || format!("{option} takes a size such as 64M, not '{text}'");
    let bytes = parse_size(text).ok_or_else(complaint)?;
    if option == "--max-heap" {
        options.heap.max_bytes = Some(bytes);
    } else {
        (options.max_stack_bytes, options.max_stack_frames) = (bytes, usize::MAX);
    }
    Ok(())
}

pub fn parse_timeout(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or_else(|| format!("--timeout takes a positive number of seconds, not '{text}'"))
}

/// Ends the process soon after `time`, should the library be unable to: if nobody reads the output
/// that it wants to write first, say.
pub fn watch_clock(time: Duration) -> io::Result<()> {
    let watch = move || {
        std::thread::sleep(time.saturating_add(TIME_TO_STOP));
        // Standard error may be as stuck as the output, so this too gets only a moment.
        let complain = || writeln!(io::stderr(), "sleight: time limit exceeded");
        if std::thread::Builder::new().spawn(complain).is_ok() {
            std::thread::sleep(Duration::from_millis(100));
        }
        std::process::exit(TIMED_OUT)
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}
