//! The C library's `strftime` and `strptime`, whose directives are what programs expect.

#![allow(unsafe_code)]

use std::ffi::CString;

use super::calendar::BrokenDown;

const MAX_TEXT_BYTES: usize = 1 << 24;

fn to_c(fields: [i32; 9], seconds_west: i32) -> libc::tm {
    let [tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst] = fields;
    libc::tm {
        tm_sec,
        tm_min,
        tm_hour,
        tm_mday,
        tm_mon,
        tm_year,
        tm_wday,
        tm_yday,
        tm_isdst,
        tm_gmtoff: -libc::c_long::from(seconds_west),
        tm_zone: std::ptr::null_mut(),
    }
}

/// What a directive stands for, if it is one that the C library lacks, or would answer from the
/// zone of the process. `directive` is what follows the `%`.
fn own_directive(directive: &str, time: &BrokenDown) -> Option<String> {
    let (west, [.., month, _, _, _, summer]) = (time.seconds_west, time.fields);
    // The zone `-00` is that of a place with no local time, and its offset is written so too.
    let is_unknown = west == 0 && time.zone.as_deref().is_some_and(|name| name.starts_with('-'));
    let (sign, size) = (if west > 0 || is_unknown { '-' } else { '+' }, west.unsigned_abs());
    let (hours, minutes, seconds) = (size / 3600, size / 60 % 60, size % 60);
    Some(match directive {
        "s" => time.seconds()?.to_string(),
        "q" => (month / 3 + 1).to_string(),
        "Z" if time.zone.as_deref().is_none_or(str::is_empty) => String::new(),
        "z" | ":z" | "::z" | ":::z" if summer < 0 => String::new(),
        "z" => format!("{sign}{hours:02}{minutes:02}"),
        ":::z" if size % 3600 == 0 => format!("{sign}{hours:02}"),
        ":z" | ":::z" if directive == ":z" || seconds == 0 => {
            format!("{sign}{hours:02}:{minutes:02}")
        }
        "::z" | ":::z" => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
        // A broken-down time has no nanoseconds.
        "N" => "0".repeat(9),
        _ => "0".repeat(directive.strip_suffix('N')?.parse::<u8>().ok()?.into()),
    })
}

/// `template` with each of [those directives](own_directive) filled in.
fn fill_own_directives(mut template: &str, time: &BrokenDown) -> String {
    let mut filled = String::new();
    while let Some((before, rest)) = template.split_once('%') {
        let modifiers = rest.find(|c: char| !c.is_ascii_digit() && !"_-^#:".contains(c));
        let length = modifiers.map_or(rest.len(), |at| rest.ceil_char_boundary(at + 1));
        let directive;
        (directive, template) = rest.split_at(length);
        filled += before;
        filled += &own_directive(directive, time).unwrap_or_else(|| format!("%{directive}"));
    }
    filled + template
}

/// `None` if there is a null character in the input, or the result is absurdly long.
pub fn format(template: &str, time: &BrokenDown) -> Option<String> {
    // The extra space tells an empty result from one that did not fit.
    let template = CString::new(format!(" {}", fill_own_directives(template, time))).ok()?;
    let zone = CString::new(time.zone.as_deref().unwrap_or_default()).ok()?;
    let time =
        libc::tm { tm_zone: zone.as_ptr().cast_mut(), ..to_c(time.fields, time.seconds_west) };
    (8..=MAX_TEXT_BYTES.ilog2()).find_map(|power| {
        let mut text = vec![0u8; 1 << power];
        // SAFETY: the buffer is as long as stated; both strings end in a null and outlive the call.
        let length = unsafe {
            libc::strftime(text.as_mut_ptr().cast(), text.len(), template.as_ptr(), &time)
        };
        Some(String::from_utf8_lossy(text.get(1..length)?).into_owned())
    })
}

/// The time that `text` begins with, and how many characters that is. It has a zone, with no name,
/// only if it was given as a count of seconds.
pub fn parse(template: &str, text: &str) -> Option<(BrokenDown, usize)> {
    let (template, input) = (CString::new(template).ok()?, CString::new(text).ok()?);
    let mut time = to_c([0, 0, 0, 0, 0, 0, 0, 0, -1], 0);
    // SAFETY: both strings end in a null, and `time` is initialised.
    let end = unsafe { libc::strptime(input.as_ptr(), template.as_ptr(), &mut time) };
    // Failure is a null pointer, which is below the start of the text.
    let used = text.get(..end.addr().checked_sub(input.as_ptr().addr())?)?;
    let libc::tm { tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, .. } = time;
    let fields =
        [tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, time.tm_isdst];
    let seconds_west = (-time.tm_gmtoff).try_into().ok()?;
    let zone = (!time.tm_zone.is_null()).then(String::new);
    Some((BrokenDown { fields, seconds_west, zone }, used.chars().count()))
}
