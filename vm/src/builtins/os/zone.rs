//! What a value of `TZ` means.
//!
//! The C library is not asked, because its one zone belongs to the whole process.

use std::io::Read;
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};
use sleight_engine::Vm;
use tz::TimeZone;

use super::environment::variable;
use super::zone_rule::{Period, Rule};
use crate::api::Capability;

const ZONE_FOLDERS: [&str; 3] = ["/usr/share/zoneinfo", "/share/zoneinfo", "/etc/zoneinfo"];
const SYSTEM_ZONE_FILE: &str = "/etc/localtime";
const MAX_ZONE_FILE_BYTES: u64 = 1 << 20;

pub enum Zone<'a> {
    /// The history of a place, from a file.
    Table(TimeZone),
    Rule(Rule<'a>),
}

fn read_table(file: &Path) -> Option<TimeZone> {
    // The name could be that of a pipe, which must not keep anyone waiting.
    let file = rustix::fs::open(file, OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty()).ok()?;
    let mut contents = Vec::new();
    std::fs::File::from(file).take(MAX_ZONE_FILE_BYTES).read_to_end(&mut contents).ok()?;
    TimeZone::from_tz_data(&contents).ok()
}

fn find_table(vm: Vm<'_>, name: &str) -> Option<TimeZone> {
    // The name of a zone, like `TZDIR`, may lead to any file.
    let may_stray = crate::api::capabilities_of(vm).has(Capability::Files);
    if !may_stray && (name.starts_with('/') || name.contains("..")) {
        return None;
    }
    let chosen = variable(vm, "TZDIR").filter(|folder| may_stray && !folder.is_empty());
    let mut folders = chosen.map(PathBuf::from).into_iter().chain(ZONE_FOLDERS.map(PathBuf::from));
    folders.find_map(|folder| read_table(&folder.join(name)))
}

impl<'a> Zone<'a> {
    pub fn fixed(name: &'a str) -> Zone<'a> {
        Zone::Rule(Rule::parse(name))
    }

    /// With no `name`, it is the system's.
    pub fn named(vm: Vm<'_>, name: Option<&'a str>) -> Zone<'a> {
        match name.map(|name| name.strip_prefix(':').unwrap_or(name)) {
            Some("") => Zone::fixed("UTC"),
            None | Some("localtime") => {
                read_table(SYSTEM_ZONE_FILE.as_ref()).map_or(Zone::fixed("UTC"), Zone::Table)
            }
            Some(name) => find_table(vm, name).map_or(Zone::Rule(Rule::parse(name)), Zone::Table),
        }
    }

    pub fn period_at(&self, time: i64) -> Option<Period<'_>> {
        let table = match self {
            Zone::Rule(rule) => return rule.period_at(time),
            Zone::Table(table) => table.as_ref(),
        };
        // A table need not say what comes after its last change.
        let last = table.transitions().last().map(|change| change.local_time_type_index());
        let found = table.find_local_time_type(time).ok();
        let found = found.or_else(|| table.local_time_types().get(last?))?;
        Some(Period {
            name: found.time_zone_designation(),
            seconds_east: found.ut_offset(),
            is_summer: found.is_dst(),
        })
    }
}
