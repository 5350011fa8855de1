//! Runs the `impadt` binary as a user would. Each test crate uses a part of this, and so declares it `pub`.

mod seeds;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use seeds::seeds;
use tempfile::TempDir;

pub const IMPADT: &str = env!("CARGO_BIN_EXE_impadt");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub const LISTS: &str = "type List = { Nil | Cons(int, List) }
metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }
def copy(xs: List) -> List {
  match xs { Nil => return Nil | Cons(x, rest) => return Cons(x, copy(rest)) }
}
";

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

/// Checks the exit status, and that each part stands in the output or the errors.
#[track_caller]
pub fn expect(output: &Output, status: i32, parts: &[&str]) {
    let all = format!("{}{}", output.stdout, output.stderr);
    assert_eq!(output.status, status, "{all}");
    for part in parts {
        assert!(all.contains(part), "no {part:?} in:\n{all}");
    }
}

/// Runs a command from the project's root.
pub fn impadt(arguments: &[&str]) -> Output {
    Output::of(Command::new(IMPADT).current_dir(ROOT).args(arguments))
}

/// Runs a command on a project of one file, in a folder of its own.
pub fn impadt_on(file: &str, text: &str, arguments: &[&str]) -> Output {
    Output::of(Scratch::new(&[(file, text)]).invocation(arguments).arg(file))
}

/// A temporary folder, and commands that run in it.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn empty() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn new(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch::empty();
        for (name, text) in files {
            scratch.write(name, text);
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Scratch {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0);
        command
    }

    /// A script in which `impadt` is the binary under test, and which sees nothing of the user's settings.
    pub fn shell(&self, script: &str) -> Command {
        let path = format!("{}:{}", Path::new(IMPADT).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = self.command("bash");
        command.args(["-ec", script]).env_clear().env("PATH", path);
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "test").env(format!("GIT_{role}_EMAIL"), "test@example.invalid");
        }
        command
    }

    pub fn invocation(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(IMPADT);
        command.args(arguments);
        command
    }

    /// The arguments are separated by spaces.
    pub fn impadt(&self, arguments: &str) -> Output {
        Output::of(self.command(IMPADT).args(arguments.split(' ')))
    }
}

pub fn commit(scratch: &Scratch) {
    Output::of(&mut scratch.shell("git init -q; git add -A; git commit -qm edit")).text();
}
