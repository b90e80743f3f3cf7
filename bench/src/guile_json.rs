//! Somebody else's code on a large input: Debian's guile-json, loaded unchanged, parses and
//! rewrites a generated document. Every run must give the bytes that Guile gives.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::measure::Bench;
use crate::system;
use crate::workload::{Suite, Workload};

pub const NAME: &str = "guile-json";
const LOAD_PATH: &str = "/usr/share/guile/site/3.0";
const DOCUMENT_BYTES: usize = 10_000_000;
const SEED: u64 = 0x5eed;
const MAX_DEPTH: usize = 6;

/// A program runs in a directory just below the one that holds the document.
const PROGRAM: &str = "\
(use-modules (json))
(scm->json (call-with-input-file \"../document.json\" json->scm))
(newline)
";

const WORDS: [&str; 10] =
    ["id", "name", "sleight of hand", "naïve", "Größe", "λόγος", "данные", "日本語", "🎩🐇", " "];
const ESCAPES: [&str; 12] = [
    r#"\""#,
    r"\\",
    r"\/",
    r"\b",
    r"\f",
    r"\n",
    r"\r",
    r"\t",
    r"\u0001",
    r"\u00e9",
    r"\u2603",
    r"\ud83d\ude00",
];

pub fn is_installed() -> bool {
    Path::new(LOAD_PATH).join("json.scm").exists() && system::peer("guile").is_ok()
}

pub fn suite(bench: &Bench<'_>, scratch: &Path) -> Result<Suite> {
    let mut workload = Workload {
        name: "rewrite".into(),
        path: scratch.join("rewrite.scm"),
        source: PROGRAM.into(),
        load_path: Some(LOAD_PATH),
        ..Workload::default()
    };
    fs::write(&workload.path, PROGRAM)?;
    fs::write(scratch.join("document.json"), document(DOCUMENT_BYTES))?;
    let output = bench.output_of(&system::peer("guile")?, &workload);
    workload.expected = output.context("Guile cannot run guile-json")?;
    Ok(Suite { name: NAME.into(), workloads: vec![workload] })
}

/// An array of objects that is at least `bytes` long, and the same every time.
fn document(bytes: usize) -> String {
    let mut writer = Writer { random: Rng::with_seed(SEED), text: "[".into() };
    writer.object(0);
    while writer.text.len() < bytes {
        writer.text += ",\n";
        writer.object(0);
    }
    writer.text + "]\n"
}

struct Writer {
    random: Rng,
    text: String,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) {
        self.text += choices[self.random.u32(..choices.len() as u32) as usize];
    }

    fn value(&mut self, depth: usize) {
        match self.random.u8(..if depth < MAX_DEPTH { 12 } else { 9 }) {
            0 => self.pick(&["true", "false", "null"]),
            1..=4 => self.string(),
            5..=8 => self.number(),
            9 => self.sequence(['[', ']'], |writer, _| writer.value(depth + 1)),
            _ => self.object(depth + 1),
        }
    }

    fn sequence(&mut self, [open, close]: [char; 2], item: impl Fn(&mut Writer, u8)) {
        self.text.push(open);
        for index in 0..self.random.u8(..8) {
            if index > 0 {
                self.pick(&[",", ", ", ",\n\t"]);
            }
            item(self, index);
        }
        self.text.push(close);
    }

    fn object(&mut self, depth: usize) {
        self.sequence(['{', '}'], |writer, index| {
            writer.text.push('"');
            writer.pick(&WORDS);
            writer.text += &format!("{index}\": ");
            writer.value(depth);
        });
    }

    fn string(&mut self) {
        self.text.push('"');
        for _ in 0..self.random.u8(..6) {
            let choices: &[&str] = if self.random.u8(..4) == 0 { &ESCAPES } else { &WORDS };
            self.pick(choices);
        }
        self.text.push('"');
    }

    fn number(&mut self) {
        self.pick(&["", "", "-"]);
        let random = &mut self.random;
        self.text += &match random.u8(..6) {
            0 | 1 => random.u32(..100_000).to_string(),
            2 => (random.u128(..) >> random.u8(..70)).to_string(),
            3 => format!("{}.{:02}", random.u32(..1_000), random.u8(..100)),
            4 => (random.f64() * 1e3).to_string(),
            _ => format!("{:.6}e{}", random.f64() * 9.0 + 1.0, random.i32(-60..60)),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_document_is_valid_varied_and_repeatable() {
        let text = document(50_000);
        assert!(serde_json::from_str::<serde_json::Value>(&text).unwrap().is_array());
        assert!(text.len() >= 50_000 && text == document(50_000));
        assert!(WORDS.iter().chain(&ESCAPES).all(|piece| text.contains(piece)));
    }
}
