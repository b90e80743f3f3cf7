//! Times broken down into dates and hours, in any zone.
//!
//! Zones come from `tz-rs` rather than the C library, whose one zone belongs to the whole process.

use std::fs::File;
use std::io::Read;

use nix::errno::Errno;
use sleight_datum::{Error, FromValue, Gc, IntoValue, Result, Str, Value, Vector};
use sleight_engine::{Vm, builtins};
use tz::{LocalTimeType, TimeZone, TimeZoneSettings, UtcDateTime};

use super::{os_error, time_text};
use crate::api::{Capabilities, Capability};

const DAY: i64 = 24 * 60 * 60;
const FIRST_YEAR: i32 = 1900;
const MAX_ZONE_FILE_BYTES: u64 = 1 << 20;

/// The vector that `tm:sec` and its like take apart.
pub(super) struct BrokenDown {
    /// Second, minute, hour, day, month, year, day of the week and of the year, and whether it is
    /// summer time, all as in C's `struct tm`.
    pub fields: [i32; 9],
    pub seconds_west: i32,
    pub zone: Option<String>,
}

impl<'gc> FromValue<'gc> for BrokenDown {
    const EXPECTED: &'static str = "broken-down time";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        let vector = value.get::<Vector>().filter(|vector| vector.len() == 11)?;
        let fields: Option<Vec<i32>> = vector.iter().take(9).map(Value::get).collect();
        Some(BrokenDown {
            fields: fields?.try_into().ok()?,
            seconds_west: vector.get(9)?.get()?,
            zone: vector.get(10)?.get::<Option<Str>>()?.map(Str::to_text),
        })
    }
}

impl<'gc> IntoValue<'gc> for BrokenDown {
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        let mut items = self.fields.map(Value::from).to_vec();
        items.extend([self.seconds_west.into(), self.zone.into_value(gc)]);
        Vector::new(gc, &items).into()
    }
}

builtins!(
    /// The date and time in Greenwich at `time`, in seconds since 1970.
    #[name("gmtime")]
    fn gmtime(vm: Vm<'gc>, time: i64) -> Result<'gc, BrokenDown> {
        let utc = break_down(time, &TimeZone::utc()).ok_or_else(|| too_distant(vm.gc))?;
        Ok(BrokenDown { zone: Some("GMT".into()), ..utc })
    }

    /// The date and time at `time` in `zone`, a value for `TZ` or `#f` for the system's.
    #[name("$localtime")]
    fn localtime(vm: Vm<'gc>, time: i64, zone: Option<Str<'gc>>) -> Result<'gc, BrokenDown> {
        break_down(time, &load_zone(vm, zone)).ok_or_else(|| too_distant(vm.gc))
    }

    /// A pair of the seconds since 1970 at which it is `time` in `zone`, and `time` normalised.
    #[name("$mktime")]
    fn mktime(vm: Vm<'gc>, time: BrokenDown, zone: Option<Str<'gc>>) -> Result<'gc> {
        let (gc, zone) = (vm.gc, load_zone(vm, zone));
        let seconds = assemble(&time, &zone).ok_or_else(|| too_distant(gc))?;
        let normalised = break_down(seconds, &zone).ok_or_else(|| too_distant(gc))?;
        Ok(Value::cons(gc, seconds.into_value(gc), normalised.into_value(gc)))
    }

    /// `time` as text, by the `%` directives of C's `strftime` in `template`.
    #[name("strftime")]
    fn strftime(vm: Vm<'gc>, template: Str<'gc>, time: BrokenDown) -> Result<'gc, String> {
        time_text::format(&template.to_text(), &time)
            .ok_or_else(|| Error::out_of_range(vm.gc, template.into()))
    }

    /// A pair of the time that `text` begins with, by `template`, and the characters that took.
    #[name("strptime")]
    fn strptime(vm: Vm<'gc>, template: Str<'gc>, text: Str<'gc>) -> Result<'gc> {
        let invalid = || Error::system(vm.gc, &Errno::EINVAL.into(), Some(text.into()));
        let (time, used) =
            time_text::parse(&template.to_text(), &text.to_text()).ok_or_else(invalid)?;
        Ok(Value::cons(vm.gc, time.into_value(vm.gc), used))
    }
);

fn too_distant(gc: Gc<'_>) -> Error<'_> {
    os_error(gc, Errno::EOVERFLOW)
}

/// As in C, a zone that makes no sense is UTC.
fn load_zone(vm: Vm<'_>, name: Option<Str<'_>>) -> TimeZone {
    // The name of a zone may be that of any file.
    let is_path =
        |name: String| name.trim_start_matches(':').starts_with('/') || name.contains("..");
    if name.map(Str::to_text).is_some_and(is_path) && !Capabilities::of(vm).has(Capability::Files) {
        return TimeZone::utc();
    }
    let settings = TimeZoneSettings::new(TimeZoneSettings::DEFAULT_DIRECTORIES, |path| {
        let mut contents = Vec::new();
        File::open(path)?.take(MAX_ZONE_FILE_BYTES).read_to_end(&mut contents)?;
        Ok(contents)
    });
    match name {
        Some(name) => settings.parse_posix_tz(&name.to_text()),
        None => settings.parse_local(),
    }
    .unwrap_or_else(|_| TimeZone::utc())
}

fn break_down(time: i64, zone: &TimeZone) -> Option<BrokenDown> {
    let rule = zone.find_local_time_type(time).ok()?;
    let local = UtcDateTime::from_timespec(time.checked_add(rule.ut_offset().into())?, 0).ok()?;
    let name = Some(rule.time_zone_designation()).filter(|name| !name.is_empty());
    Some(BrokenDown {
        fields: [
            local.second().into(),
            local.minute().into(),
            local.hour().into(),
            local.month_day().into(),
            i32::from(local.month()) - 1,
            local.year().checked_sub(FIRST_YEAR)?,
            local.week_day().into(),
            local.year_day().into(),
            rule.is_dst().into(),
        ],
        seconds_west: -rule.ut_offset(),
        zone: Some(name.unwrap_or("UTC").into()),
    })
}

/// The inverse of [`break_down`]. Fields beyond their range carry into the next.
fn assemble(time: &BrokenDown, zone: &TimeZone) -> Option<i64> {
    let [second, minute, hour, day, month, year, _, _, summer] = time.fields.map(i64::from);
    let year = (year + i64::from(FIRST_YEAR) + month.div_euclid(12)).try_into().ok()?;
    let month_start = UtcDateTime::new(year, month.rem_euclid(12) as u8 + 1, 1, 0, 0, 0, 0).ok()?;
    let local = month_start.unix_time() + (day - 1) * DAY + (hour * 60 + minute) * 60 + second;

    // Of the rules in force around then, prefer one that is summer time if and only if the caller
    // says so, and next one that really is in force at the instant it gives.
    let rule_at = |time| zone.find_local_time_type(time).ok();
    let instant = |rule: &LocalTimeType| local - i64::from(rule.ut_offset());
    let nearby = [-1, 1, -120, 120].into_iter().filter_map(|days| rule_at(local + days * DAY));
    let faults = |&rule: &&LocalTimeType| {
        (summer >= 0 && rule.is_dst() != (summer > 0), rule_at(instant(rule)) != Some(rule))
    };
    nearby.min_by_key(faults).map(instant)
}
