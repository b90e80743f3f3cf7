//! The C library's `strftime` and `strptime`, whose directives are what programs expect.

#![allow(unsafe_code)]

use std::ffi::CString;

use nix::libc;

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

/// `None` if there is a null character in the input, or the result is absurdly long.
pub fn format(template: &str, time: &BrokenDown) -> Option<String> {
    // The extra space tells an empty result from one that did not fit.
    let template = CString::new(format!(" {template}")).ok()?;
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

/// The time that `text` begins with, and how many characters that is.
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
    Some((BrokenDown { fields, seconds_west, zone: None }, used.chars().count()))
}
