//! Times broken down into dates and hours, in any zone.

use rustix::io::Errno;
use sleight_datum::{Error, FromValue, Gc, IntoValue, Result, Str, Value, Vector};
use sleight_engine::{Optional, Vm, builtins};
use tz::UtcDateTime;

use super::environment::variable;
use super::zone::Zone;
use super::zone_rule::{DAY, HOUR, Period};
use super::{os_error, time_text};

const FIRST_YEAR: i32 = 1900;

/// The vector that `tm:sec` and its like take apart.
pub(super) struct BrokenDown {
    /// Second, minute, hour, day, month, year, day of the week and of the year, and whether it is
    /// summer time, all as in C's `struct tm`.
    pub fields: [i32; 9],
    pub seconds_west: i32,
    pub zone: Option<String>,
}

impl BrokenDown {
    /// The seconds since 1970, were this in Greenwich. A field beyond its range carries over.
    fn local_seconds(&self) -> Option<i64> {
        let [second, minute, hour, day, month, year, ..] = self.fields.map(i64::from);
        let year = (year + i64::from(FIRST_YEAR) + month.div_euclid(12)).try_into().ok()?;
        let first = UtcDateTime::new(year, month.rem_euclid(12) as u8 + 1, 1, 0, 0, 0, 0).ok()?;
        Some(first.unix_time() + (day - 1) * DAY + (hour * 60 + minute) * 60 + second)
    }

    pub fn seconds(&self) -> Option<i64> {
        Some(self.local_seconds()? + i64::from(self.seconds_west))
    }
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
    #[builtin(name("gmtime"), needs(Nothing))]
    fn gmtime(vm: Vm<'gc>, time: i64) -> Result<'gc, BrokenDown> {
        break_down(time, &Zone::fixed("GMT")).ok_or_else(|| too_distant(vm.gc))
    }

    /// The date and time in `zone` at `time`, in seconds since 1970, for `tm:sec` and its like.
    /// `zone` is a value for the variable `TZ`, and by default its own.
    #[builtin(name("localtime"), needs(Nothing))]
    fn localtime(
        vm: Vm<'gc>,
        time: i64,
        zone: Optional<Option<Str<'gc>>>,
    ) -> Result<'gc, BrokenDown> {
        let name = zone_name(vm, zone);
        break_down(time, &Zone::named(vm, name.as_deref())).ok_or_else(|| too_distant(vm.gc))
    }

    /// A pair of the seconds since 1970 at which it is `time` in `zone`, and `time` normalised.
    #[builtin(name("mktime"), needs(Nothing))]
    fn mktime(vm: Vm<'gc>, time: BrokenDown, zone: Optional<Option<Str<'gc>>>) -> Result<'gc> {
        let name = zone_name(vm, zone);
        let (gc, zone) = (vm.gc, Zone::named(vm, name.as_deref()));
        let seconds = assemble(&time, &zone).ok_or_else(|| too_distant(gc))?;
        let normalised = break_down(seconds, &zone).ok_or_else(|| too_distant(gc))?;
        Ok(Value::cons(gc, seconds.into_value(gc), normalised.into_value(gc)))
    }

    /// `time` as text, by the `%` directives of C's `strftime` in `template`.
    #[builtin(name("strftime"), needs(Nothing))]
    fn strftime(vm: Vm<'gc>, template: Str<'gc>, time: BrokenDown) -> Result<'gc, String> {
        time_text::format(&template.to_text(), &time)
            .ok_or_else(|| Error::out_of_range(vm.gc, template.into()))
    }

    /// A pair of the time that `text` begins with, by `template`, and the characters that took.
    #[builtin(name("strptime"), needs(Nothing))]
    fn strptime(vm: Vm<'gc>, template: Str<'gc>, text: Str<'gc>) -> Result<'gc> {
        let invalid = || Error::system(vm.gc, &Errno::INVAL.into(), Some(text.into()));
        let template = template.to_text();
        let (mut time, used) = time_text::parse(&template, &text.to_text()).ok_or_else(invalid)?;
        // The C library has broken a count of seconds down in the zone of the process.
        if template.replace("%%", "").contains("%s") && time.zone.is_some() {
            time = localtime(vm, time.seconds().ok_or_else(invalid)?, Optional(None))?;
        }
        time.zone = None;
        Ok(Value::cons(vm.gc, time.into_value(vm.gc), used))
    }
);

fn too_distant(gc: Gc<'_>) -> Error<'_> {
    os_error(gc, Errno::OVERFLOW)
}

fn zone_name(vm: Vm<'_>, given: Optional<Option<Str<'_>>>) -> Option<String> {
    given.0.map_or_else(|| variable(vm, "TZ"), |name| name.map(Str::to_text))
}

fn break_down(time: i64, zone: &Zone<'_>) -> Option<BrokenDown> {
    let period = zone.period_at(time)?;
    let local =
        UtcDateTime::from_timespec(time.checked_add(period.seconds_east.into())?, 0).ok()?;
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
            period.is_summer.into(),
        ],
        seconds_west: -period.seconds_east,
        zone: Some(period.name.into()),
    })
}

/// The inverse of [`break_down`]. When the clocks change, a time of day may come twice or never,
/// and the caller's word on whether it is summer time decides which offset is meant.
fn assemble(time: &BrokenDown, zone: &Zone<'_>) -> Option<i64> {
    const WEEKS_TO_SEARCH: i64 = 380;
    let (local, [.., summer]) = (time.local_seconds()?, time.fields);
    let instant = |period: Period<'_>| local - i64::from(period.seconds_east);
    let is_as_told = |period: &Period<'_>| summer < 0 || period.is_summer == (summer > 0);
    let around = [-2, 0, 2].into_iter().filter_map(|days| zone.period_at(local + days * DAY));
    let likeliest = around.min_by_key(|period| {
        (zone.period_at(instant(*period)) != Some(*period), !is_as_told(period))
    })?;
    // A caller that says it is summer in December means the offset of the nearest summer.
    let weeks = (1..=WEEKS_TO_SEARCH).flat_map(|weeks| [-weeks, weeks]);
    let others = weeks.filter_map(|weeks| zone.period_at(instant(likeliest) + weeks * 7 * DAY));
    let an_hour_off = instant(likeliest) + i64::from(if summer > 0 { -HOUR } else { HOUR });
    Some(std::iter::once(likeliest).chain(others).find(is_as_told).map_or(an_hour_off, instant))
}
