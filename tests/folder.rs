//! Running the `sleight` command in a scratch folder, for the tests that do.

#![allow(dead_code, reason = "each test uses only a part")]

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub const SLEIGHT: &str = env!("CARGO_BIN_EXE_sleight");

pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// One that has `program` in `p.scm`.
    pub fn with(program: &str) -> Folder {
        let folder = Folder::empty();
        folder.write("p.scm", program);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.path().join(name)).ok()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(SLEIGHT);
        command.args(arguments).current_dir(self.path());
        command.env_remove("GUILE_LOAD_PATH").stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        self.status == Some(0)
    }

    /// The output of a run that must have succeeded with no complaint.
    #[track_caller]
    pub fn clean_output(self) -> String {
        assert_eq!((self.status, self.errors.as_str()), (Some(0), ""));
        self.output
    }
}

impl From<Output> for Outcome {
    fn from(ended: Output) -> Outcome {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: ended.status.code(),
            output: text(ended.stdout),
            errors: text(ended.stderr),
        }
    }
}
