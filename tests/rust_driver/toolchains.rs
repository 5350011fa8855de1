//! Compilers that are missing, untested or slow. Scripts stand in for them.
#![cfg(unix)]

use std::fs;
use std::time::Duration;

use crate::common::{Output, Scratch, expect};
use crate::support::{SUM, command, package, run, write_script};

/// A compiler that logs its runs, and says that it is of an untested version. It runs `first` before each other run.
fn untested(first: &str) -> Scratch {
    let scratch = Scratch::new(&[("a.rs", SUM)]);
    let version = "[ \"$1\" = --version ] && exec echo 'rustc 1.999.0 (abc 2099-01-01)'";
    write_script(&scratch, "compiler", &format!("echo \"$*\" >> log\n{version}\n{first}\nexec rustc \"$@\""));
    scratch
}

fn analyse(scratch: &Scratch) -> Output {
    Output::of(command(scratch, "impadt analyze a.rs").env("RUSTC", "./compiler"))
}

#[test]
fn a_missing_program_is_named() {
    let scratch = package(SUM);
    for (path, program) in [("src/lib.rs", "rustc"), (".", "cargo")] {
        let output = Output::of(scratch.invocation(&["analyze", path]).env_clear().env("PATH", scratch.path("src")));
        expect(&output, 2, &[&format!("cannot find `{program}`"), "rustup"]);
    }
    let other = Output::of(command(&scratch, "impadt analyze src/lib.rs").env("RUSTC", "true"));
    expect(&other, 2, &["does not answer as rustc does"]);
}

#[test]
fn an_untested_version_is_probed_once() {
    let scratch = untested("");
    let runs = || {
        scratch.write("log", "");
        expect(&analyse(&scratch), 0, &["sum(v): O(len(v))"]);
        fs::read_to_string(scratch.path("log")).unwrap()
    };
    assert!(runs().contains("probe.rs"));
    assert_eq!(runs().lines().count(), 3, "the version, the MIR and the expanded source");
}

#[test]
fn a_version_that_fails_the_probe_is_refused() {
    let misreads =
        "for word; do case $word in *probe.rs) sed 's/tick(7)/tick(2)/' $word > $$; mv $$ $word;; esac; done";
    for first in ["case \"$*\" in *probe.rs*) exit 1;; esac", misreads] {
        expect(&analyse(&untested(first)), 2, &["rustc 1.999.0", "1.85, 1.90, 1.95"]);
    }
}

#[test]
fn a_timeout_ends_what_cargo_has_started() {
    const BEATS: &str = "fn main() { for beat in 0..6000 { std::fs::write(\"beat\", beat.to_string()).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(10)); } }";
    let scratch = package(SUM);
    scratch.write("build.rs", BEATS);
    // A busy machine may need longer to get as far as the script.
    for seconds in [2, 8, 30] {
        expect(&run(&scratch, &format!("impadt analyze --timeout {seconds}")), 2, &["timed out"]);
        if scratch.path("beat").exists() {
            break;
        }
    }
    let [before, after] = [(); 2].map(|()| {
        std::thread::sleep(Duration::from_millis(300));
        fs::read(scratch.path("beat")).unwrap()
    });
    assert_eq!(before, after);
}
