//! A running `watch --format json`, and what its lines add up to.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::live::{Process, read_until};
use crate::report::{Report, each, text};
use crate::support::{command, run};

/// A function is repeated only if its bounds change, so all that can move comes from a standing query.
const PLACES: &str = "place(Function, File, Line, '') :- position(Function, File, Line, _).
place(Function, File, Line, Text) :- because(Function, _, File, Line, Text).
place(Function, '', Line, Callee) :- call_site(Function, Callee, Line, _); library_call(Function, Callee, Line, _).";

#[derive(Default, PartialEq)]
struct State {
    bounds: BTreeMap<String, String>,
    places: BTreeSet<String>,
}

impl State {
    fn add_bounds(&mut self, functions: &Value, scratch: &Scratch) {
        for function in each(functions) {
            let mut bounds = json!(["cost", "parameters", "result", "ends"].map(|key| &function[key]));
            bounds[0]["because"].take();
            self.bounds.insert(text(&function["name"]).to_owned(), portable(&bounds, scratch));
        }
    }
}

/// The command line of `watch` or `query` that asks for `PLACES`.
fn asking(scratch: &Scratch, name: &str, path: &str) -> String {
    scratch.write("places.dl", PLACES);
    format!("impadt {name} {path} --format json --rules places.dl --goal place")
}

/// The JSON, without the path of the folder in which it was made.
pub fn portable(value: &Value, scratch: &Scratch) -> String {
    value.to_string().replace(scratch.path("").to_str().unwrap(), "")
}

pub struct Watcher<'a> {
    scratch: &'a Scratch,
    path: &'a str,
    process: Process,
    state: State,
}

impl<'a> Watcher<'a> {
    pub fn start(scratch: &'a Scratch, path: &'a str) -> Watcher<'a> {
        let process = Process::of(&mut command(scratch, &asking(scratch, "watch", path)));
        Watcher { scratch, path, process, state: State::default() }
    }

    #[track_caller]
    pub fn next_revision(&mut self) -> Report {
        let line: Value = serde_json::from_str(&read_until(&self.process.stdout, "\n")).unwrap();
        self.state.add_bounds(&line["functions"], self.scratch);
        let State { bounds, places } = &mut self.state;
        each(&line["removed"]).for_each(|name| assert!(bounds.remove(text(name)).is_some(), "{line}"));
        let rows = |key: &str| each(&line["query"][key]).map(|row| portable(row, self.scratch));
        rows("removed").for_each(|row| assert!(places.remove(&row), "{line}"));
        rows("added").for_each(|row| assert!(places.insert(row), "{line}"));
        Report(line)
    }

    /// Saves a file in one step, so that it makes one revision at most.
    pub fn save(&self, name: &str, content: &str) {
        self.scratch.write("saving", content).rename("saving", name);
    }

    #[track_caller]
    pub fn revision_after(&mut self, name: &str, content: &str) -> Report {
        self.save(name, content);
        self.next_revision()
    }

    /// Waits for an error that holds `part`, and for the note that follows it.
    #[track_caller]
    pub fn complains_of(&self, part: &str) {
        read_until(&self.process.stderr, part);
        read_until(&self.process.stderr, "the last bounds stay");
    }

    /// Reads on until it knows what `analyze` has reported in that folder, and what `query` answers there.
    #[track_caller]
    pub fn catch_up(&mut self, report: &Report, folder: &Scratch) {
        let mut wanted = State::default();
        wanted.add_bounds(&report.0["functions"], folder);
        let answer = run(folder, &format!("{} --no-cache", asking(folder, "query", self.path))).json();
        wanted.places.extend(each(&answer["rows"]).map(|row| portable(row, folder)));
        while self.state != wanted {
            // Shown only if the test fails.
            for (label, one, other) in [("has", &self.state, &wanted), ("lacks", &wanted, &self.state)] {
                let bounds = one.bounds.iter().filter(|(name, bounds)| other.bounds.get(*name) != Some(bounds));
                bounds.for_each(|(name, bounds)| println!("  watch {label} {name}: {bounds}"));
                one.places.difference(&other.places).for_each(|place| println!("  watch {label} {place}"));
            }
            println!("  waiting for a revision");
            self.next_revision();
        }
    }
}
