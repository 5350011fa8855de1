//! Compiles drivers, runs them, and reads what they print.

use std::collections::HashMap;
use std::ops::Range;
use std::process::Command;

use crate::common::{Output, ROOT, Scratch};

pub struct Run {
    pub input: String,
    pub atoms: HashMap<String, i128>,
    pub ticks: i128,
}

/// A folder with the compiled runtime, and the latest driver.
pub struct Runner(Scratch);

impl Runner {
    pub fn new() -> Runner {
        let runner = Runner(Scratch::empty());
        let library = format!("{ROOT}/tests/rust/runtime/lib.rs");
        let flags = ["--edition=2024", "--crate-type=rlib", "--crate-name=runtime", "-Copt-level=1", "-Dwarnings"];
        Output::of(runner.rustc().args(flags).arg(library)).text();
        runner
    }

    fn rustc(&self) -> Command {
        self.0.command(&std::env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned()))
    }

    /// The flags are those of the build that bounds speak of.
    pub fn compile(&self, driver: &str) -> Result<(), String> {
        self.0.write("driver.rs", driver);
        let flags = ["--edition=2021", "-Coverflow-checks=on", "-Cdebug-assertions=off", "-Awarnings"];
        let output = Output::of(self.rustc().args(flags).args(["--extern=runtime=libruntime.rlib", "driver.rs"]));
        if output.status == 0 { Ok(()) } else { Err(format!("it does not compile:\n{}", output.stderr)) }
    }

    /// A run for each seed, except those that end the process by using up its memory or its stack.
    pub fn runs(&self, function: usize, mut seeds: Range<u64>) -> Result<Vec<Run>, String> {
        let mut runs = Vec::new();
        while !seeds.is_empty() {
            let arguments = [function as u64, seeds.start, seeds.end].map(|number| number.to_string());
            let output = Command::new(self.0.path("driver")).args(arguments).output().unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            if printed.is_empty() {
                return Err(format!("no input can be made: {}", String::from_utf8_lossy(&output.stderr)));
            }
            seeds.start += printed.lines().count() as u64;
            runs.extend(printed.lines().filter_map(Run::read));
        }
        Ok(runs)
    }
}

impl Run {
    fn read(line: &str) -> Option<Run> {
        let mut columns = line.split('\t');
        let (input, atoms, ticks) = (columns.next()?, columns.next()?, columns.next()?);
        let atoms = atoms.split(' ').filter_map(|atom| atom.split_once('='));
        let atoms = atoms.map(|(atom, size)| (atom.to_owned(), size.parse().unwrap())).collect();
        Some(Run { input: input.to_owned(), atoms, ticks: ticks.parse().unwrap() })
    }
}
