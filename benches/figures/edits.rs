//! How long `watch` takes over an edit as the project grows, and whether its memory stays level.

use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::process::{Child, ChildStdout, Stdio};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{at_most, impadt, median, megabytes, project};

pub fn file_of(function: usize) -> String {
    format!("part{}/file{}.imp", function / 2_500, function / 50)
}

/// Where the argument of a function's `tick` stands in its file.
pub fn amount_of(function: usize, text: &str) -> Range<usize> {
    let start = text.find(&format!("def f{function}(")).expect("the function is there");
    let amount = start + text[start..].find("tick(").expect("every function ticks") + "tick(".len();
    amount..amount + text[amount..].find(");").unwrap_or(0)
}

/// `impadt watch` on a synthetic project, with a cache that starts empty.
pub struct Watcher {
    folder: TempDir,
    child: Child,
    lines: BufReader<ChildStdout>,
    cold_ms: f64,
    edits: usize,
}

/// The milliseconds from a save to the output, and those that the watcher says it worked.
pub struct Latency {
    pub wall: f64,
    work: f64,
}

impl Watcher {
    pub fn start(functions: usize, project_flags: &[&str], flags: &[&str]) -> Watcher {
        let (folder, started) = (project(functions, project_flags), Instant::now());
        let mut command = impadt();
        command.current_dir(&folder).args(["watch", "--format", "json"]).args(flags).stdout(Stdio::piped());
        let mut child = command.spawn().expect("the watcher starts");
        let mut lines = BufReader::new(child.stdout.take().expect("its output is piped"));
        lines.skip_until(b'\n').expect("a first line");
        Watcher { folder, child, lines, cold_ms: started.elapsed().as_secs_f64() * 1e3, edits: 0 }
    }

    /// Gives a function's `tick` an amount that it has never had.
    fn edit(&mut self, function: usize) -> (Latency, Value) {
        self.edits += 1;
        self.set_amount(function, &(1_000_000 + self.edits).to_string())
    }

    /// Waits for the line that the edit causes.
    pub fn set_amount(&mut self, function: usize, amount: &str) -> (Latency, Value) {
        let path = self.folder.path().join(file_of(function));
        let mut text = std::fs::read_to_string(&path).expect("the file is there");
        text.replace_range(amount_of(function, &text), amount);
        let (mut line, started) = (String::new(), Instant::now());
        std::fs::write(path, text).expect("the file can be written");
        self.lines.read_line(&mut line).expect("a line for the edit");
        let wall = started.elapsed().as_secs_f64() * 1e3;
        let line: Value = serde_json::from_str(&line).expect("a line is JSON");
        assert_eq!(line["stats"]["compiled"], 1, "one edit compiles one function");
        (Latency { wall, work: line["stats"]["elapsed_ms"].as_f64().expect("a time") }, line)
    }

    /// The median of edits to functions without callers: those whose number ends in 9.
    fn edit_leaves(&mut self, count: usize) -> Latency {
        let latencies: Vec<Latency> = (0..count).map(|edit| self.edit(edit % 100 * 10 + 9).0).collect();
        let middle = |part: fn(&Latency) -> f64| median(latencies.iter().map(part));
        Latency { wall: middle(|latency| latency.wall), work: middle(|latency| latency.work) }
    }

    fn memory_ratio(&mut self) -> f64 {
        let mut after = |edits: usize| {
            self.edit_leaves(edits - self.edits);
            megabytes(self.child.id(), "VmRSS").unwrap_or(f64::NAN)
        };
        let (early, late) = (after(100), after(5_000));
        println!("  {early:.0} MB after 100 edits, {late:.0} MB after 5,000");
        late / early
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).expect("the watcher can be ended");
    }
}

/// The cold run, an edit, and the growth of memory at one size.
fn measure(functions: usize, flags: &[&str]) -> (f64, Latency, f64) {
    let mut watcher = Watcher::start(functions, &[], flags);
    let edit = watcher.edit_leaves(99);
    let (cold, Latency { wall, work }) = (watcher.cold_ms, &edit);
    println!(
        "{functions} functions {flags:?}: cold {cold:.0} ms; an edit {work:.2} ms of work, {wall:.2} ms from save to output"
    );
    (cold, edit, watcher.memory_ratio())
}

pub fn run() {
    let (_, small, small_memory) = measure(1_000, &[]);
    let (cold, large, large_memory) = measure(100_000, &[]);
    at_most("edit at 100,000 / edit at 1,000, work", large.work / small.work, 2.0);
    at_most("edit at 100,000 / edit at 1,000, save to output", large.wall / small.wall, 2.0);
    at_most("edit / cold run at 100,000, save to output", large.wall / cold, 0.001);
    at_most("milliseconds from save to output at 100,000", large.wall, 50.0);
    at_most("memory after 5,000 edits / after 100, at 1,000", small_memory, 1.2);
    at_most("memory after 5,000 edits / after 100, at 100,000", large_memory, 1.2);
    let (.., standing_memory) = measure(1_000, &["--rules", "reach", "--goal", "reach(F, G), bound(F, Upper, _)"]);
    at_most("the same with a standing query, at 1,000", standing_memory, 1.2);

    let mut chain = Watcher::start(5_000, &["--chain"], &[]);
    let ((top, _), (bottom, line)) = (chain.edit(4_999), chain.edit(0));
    let changed = line["functions"].as_array().map_or(0, Vec::len);
    println!(
        "a chain of 5,000: cold {:.0} ms; an edit at the top {:.1} ms; at the bottom {:.0} ms, changing {changed} bounds",
        chain.cold_ms, top.wall, bottom.wall
    );
}
