//! Compiles a counting crate with its driver, runs it, and reads what it prints.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{Output, ROOT, Scratch};

/// All calls of one function at the same sizes.
pub struct Record {
    /// A position among the crate's claims.
    pub claim: usize,
    pub calls: u64,
    pub highest_count: i128,
    /// In the order of the claim's atoms.
    pub sizes: Vec<i128>,
}

/// A folder with the compiled runtime, and the latest crate and driver.
pub struct Runner(Scratch);

impl Runner {
    pub fn new() -> Runner {
        let runner = Runner(Scratch::empty());
        let flags = ["--edition=2024", "--crate-type=rlib", "--crate-name=runtime", "-Copt-level=1", "-Dwarnings"];
        Output::of(runner.rustc().args(flags).arg(format!("{ROOT}/tests/shared/counted/runtime/lib.rs"))).text();
        runner
    }

    /// The flags are those of the build that bounds speak of.
    fn rustc(&self) -> Command {
        let mut command = self.0.command(&std::env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned()));
        command.args(["-Coverflow-checks=on", "-Cdebug-assertions=off", "-L."]);
        command
    }

    /// The crate may have no dependencies, and no default features but `std` and `alloc`.
    pub fn records(&self, name: &str, package: &Path) -> Vec<Record> {
        let manifest: toml::Table = fs::read_to_string(package.join("Cargo.toml")).unwrap().parse().unwrap();
        let edition = manifest["package"].get("edition").and_then(toml::Value::as_str).unwrap_or("2015");
        let name = name.replace('-', "_");
        let mut library = self.rustc();
        library.args(["--crate-type=rlib", "--crate-name", &name, "--edition", edition, "--cap-lints=allow"]);
        library.args([r#"--cfg=feature="std""#, r#"--cfg=feature="alloc""#, "--extern=runtime"]);
        Output::of(library.arg("--error-format=short").arg(package.join("src/lib.rs"))).text();

        let mut driver = self.rustc();
        driver.args([
            "--edition=2024",
            "--crate-name=driver",
            "--extern=runtime",
            &format!("--extern={name}=lib{name}.rlib"),
        ]);
        Output::of(driver.arg(format!("{ROOT}/tests/shared/counted/drivers/{name}.rs"))).text();
        Output::of(&mut Command::new(self.0.path("driver"))).text().lines().map(record).collect()
    }
}

fn record(line: &str) -> Record {
    let numbers = Vec::from_iter(line.split(' ').map(|number| number.parse::<i128>().unwrap()));
    let [claim, calls, highest_count, ref sizes @ ..] = numbers[..] else { panic!("a driver prints `{line}`") };
    Record { claim: claim as usize, calls: calls as u64, highest_count, sizes: sizes.to_vec() }
}
