//! The meta switch, `\`. A `#!` line can pass only one argument, so the rest go on the next line.
//!
//! ```text
//! #!/usr/bin/sleight \
//! -e (@\ (tool)\ start) -s
//! !#
//! ```

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use sleight::Session;

/// The byte that an escape stands for, given what follows its backslash.
fn unescape(bytes: &mut impl Iterator<Item = u8>) -> Option<u8> {
    Some(match bytes.next()? {
        itself @ (b'\\' | b' ' | b'\t' | b'\n') => itself,
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        first @ b'0'..=b'7' => {
            let digits = [first, bytes.next()?, bytes.next()?];
            u8::from_str_radix(str::from_utf8(&digits).ok()?, 8).ok()?
        }
        _ => return None,
    })
}

/// Each space ends an argument, even an empty one. The end of the line ends any other.
fn split(mut bytes: impl Iterator<Item = u8>) -> Result<Vec<Vec<u8>>, &'static str> {
    let (mut arguments, mut current) = (Vec::new(), Vec::new());
    while let Some(byte) = bytes.next().filter(|&byte| byte != b'\n') {
        match byte {
            b' ' => arguments.push(std::mem::take(&mut current)),
            b'\t' => return Err("a tab needs a backslash before it"),
            b'\\' => current.push(unescape(&mut bytes).ok_or("bad escape after a backslash")?),
            _ => current.push(byte),
        }
    }
    arguments.extend(Some(current).filter(|last| !last.is_empty()));
    Ok(arguments)
}

pub fn arguments_in_header(script: &str) -> Result<Vec<String>, String> {
    let bytes = std::fs::read(script).map_err(|error| format!("cannot read {script}: {error}"))?;
    let arguments = split(bytes.into_iter().skip_while(|&byte| byte != b'\n').skip(1))
        .map_err(|complaint| format!("{script}:2: malformed script: {complaint}"))?;
    Ok(arguments.into_iter().map(OsString::from_vec).map(Session::decode_argument).collect())
}
