//! Runs the `impadt` binary as a user would, from the project's root.

use std::process::Command;

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().expect("no signal ends it"), stdout, stderr }
    }

    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn text(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }
}

pub fn impadt(arguments: &[&str]) -> Output {
    Output::of(Command::new(env!("CARGO_BIN_EXE_impadt")).current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments))
}

/// Runs a command on a project of one file, in a folder of its own.
pub fn impadt_on(file: &str, text: &str, arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), text).unwrap();
    Output::of(Command::new(env!("CARGO_BIN_EXE_impadt")).current_dir(&folder).args(arguments).arg(file))
}
