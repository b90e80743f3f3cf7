//! Time zones that are spelt out in `TZ`, such as `CET-1CEST,M3.5.0,M10.5.0/3`.
//!
//! ```text
//! NAME OFFSET [SUMMER-NAME [OFFSET] [,START[/TIME],END[/TIME]]]
//! ```
//!
//! An offset is what to add to the local time to get UTC, so it is negative east of Greenwich. As
//! in the C library, nothing is an error: the rule is whatever can be made of the text's start.

use tz::UtcDateTime;

pub const HOUR: i32 = 60 * 60;
pub const DAY: i64 = 24 * HOUR as i64;

/// A stretch of time in which a zone's clocks are not changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Period<'a> {
    pub name: &'a str,
    pub seconds_east: i32,
    pub is_summer: bool,
}

#[derive(Clone, Copy)]
enum Day {
    /// `J60` is 1 March, even in a leap year.
    Julian(i64),
    /// `0` is 1 January, and a leap day counts.
    OfYear(i64),
    /// `M3.5.0` is the last Sunday of March: the fifth week is the last, and Sunday is 0.
    OfMonth { month: u8, week: i64, weekday: i64 },
}

/// When the clocks change each year, by the local time just before that.
#[derive(Clone, Copy)]
struct Change {
    day: Day,
    seconds: i32,
}

const USUAL_TIME: i32 = 2 * HOUR;

/// A summer time with no dates has those of the United States.
const USUAL_CHANGES: [Change; 2] = [
    Change { day: Day::OfMonth { month: 3, week: 2, weekday: 0 }, seconds: USUAL_TIME },
    Change { day: Day::OfMonth { month: 11, week: 1, weekday: 0 }, seconds: USUAL_TIME },
];

impl Change {
    fn instant(self, year: i32, before: Period<'_>) -> Option<i64> {
        let first_of = |month| UtcDateTime::new(year, month, 1, 0, 0, 0, 0).ok();
        let (first, days_later) = match self.day {
            Day::Julian(day @ 60..) => (first_of(3)?, day - 60),
            Day::Julian(day) => (first_of(1)?, day - 1),
            Day::OfYear(day) => (first_of(1)?, day),
            Day::OfMonth { month, week, weekday } => {
                let first = first_of(month)?;
                let days = (weekday - i64::from(first.week_day())).rem_euclid(7) + 7 * (week - 1);
                let exists = UtcDateTime::new(year, month, days as u8 + 1, 0, 0, 0, 0).is_ok();
                (first, if exists { days } else { days - 7 })
            }
        };
        Some(first.unix_time() + days_later * DAY + i64::from(self.seconds - before.seconds_east))
    }
}

pub struct Rule<'a> {
    standard: Period<'a>,
    /// With its start and its end.
    summer: Option<(Period<'a>, [Change; 2])>,
}

impl<'a> Rule<'a> {
    pub fn parse(text: &'a str) -> Rule<'a> {
        let mut text = Parser(text);
        let name = text.name();
        let offset = name.and_then(|_| text.offset());
        let (name, seconds_east) = (name.unwrap_or_default(), offset.unwrap_or(0));
        let summer = offset.and_then(|_| text.name()).map(|name| {
            let seconds_east = text.offset().unwrap_or(seconds_east + HOUR);
            let changes = USUAL_CHANGES.map(|usual| text.change().unwrap_or(usual));
            (Period { name, seconds_east, is_summer: true }, changes)
        });
        Rule { standard: Period { name, seconds_east, is_summer: false }, summer }
    }

    pub fn period_at(&self, time: i64) -> Option<Period<'a>> {
        let Some((summer, [start, end])) = self.summer else { return Some(self.standard) };
        let year = UtcDateTime::from_timespec(time, 0).ok()?.year();
        let (start, end) = (start.instant(year, self.standard)?, end.instant(year, summer)?);
        // In the south, summer ends early in the year and starts again late.
        let is_summer =
            if start <= end { (start..end).contains(&time) } else { !(end..start).contains(&time) };
        Some(if is_summer { summer } else { self.standard })
    }
}

/// The text that is left.
struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn skip(&mut self, expected: char) -> bool {
        self.0.strip_prefix(expected).map(|rest| self.0 = rest).is_some()
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !fits(c)).unwrap_or(self.0.len()));
        taken
    }

    fn number(&mut self) -> Option<u16> {
        self.take_while(|c| c.is_ascii_digit()).parse().ok()
    }

    fn number_after(&mut self, separator: char) -> Option<u16> {
        self.skip(separator).then(|| self.number())?
    }

    /// Three letters or more. Between angle brackets there may be digits and signs too.
    fn name(&mut self) -> Option<&'a str> {
        let is_quoted = self.skip('<');
        let is_extra = |c: char| c.is_ascii_digit() || c == '+' || c == '-';
        let name = self.take_while(|c| c.is_ascii_alphabetic() || is_quoted && is_extra(c));
        (name.len() >= 3 && (!is_quoted || self.skip('>'))).then_some(name)
    }

    /// `[SIGN]HOURS[:MINUTES[:SECONDS]]`, in seconds.
    fn time(&mut self, most_hours: u16) -> Option<i32> {
        let sign = if !self.skip('+') && self.skip('-') { -1 } else { 1 };
        let hours = i32::from(self.number()?.min(most_hours));
        let [minutes, seconds] = [(); 2].map(|()| self.number_after(':').unwrap_or(0).min(59));
        Some(sign * (hours * HOUR + i32::from(minutes * 60 + seconds)))
    }

    /// In seconds east.
    fn offset(&mut self) -> Option<i32> {
        self.time(24).map(|west| -west)
    }

    fn change(&mut self) -> Option<Change> {
        self.skip(',');
        let day = if self.skip('J') {
            Day::Julian(self.number().filter(|day| (1..=365).contains(day))?.into())
        } else if self.skip('M') {
            Day::OfMonth {
                month: self.number().filter(|month| (1..=12).contains(month))? as u8,
                week: self.number_after('.').filter(|week| (1..=5).contains(week))?.into(),
                weekday: self.number_after('.').filter(|&weekday| weekday <= 6)?.into(),
            }
        } else {
            Day::OfYear(self.number().filter(|&day| day <= 365)?.into())
        };
        let time = self.skip('/').then(|| self.time(u16::MAX)).flatten();
        Some(Change { day, seconds: time.unwrap_or(USUAL_TIME) })
    }
}
