//! Processes that keep running in a project, and what they have said so far.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::common::{Output, Scratch};

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

/// A function that ticks an amount and then calls others.
pub fn function(name: &str, ticks: usize, callees: &[&str]) -> String {
    let calls: String = callees.iter().map(|callee| format!("  n = {callee}(n);\n")).collect();
    format!("def {name}(n: int) -> int {{\n  tick({ticks});\n{calls}  return n\n}}\n")
}

impl Scratch {
    pub fn rename(&self, from: &str, to: &str) {
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, arguments: &[&str]) -> (i32, String, String) {
        let Output { status, stdout, stderr } = Output::of(self.invocation(arguments).arg("--no-cache"));
        (status, stdout, stderr)
    }

    /// The answers to a goal, as `a b, c d`.
    #[track_caller]
    pub fn ask(&self, goal: &str, more: &[&str]) -> String {
        let (status, rows, errors) = self.run(&[&["query", "--format", "tsv", "--goal", goal], more].concat());
        assert_eq!(status, 0, "{errors}");
        rows.trim_end().replace('\t', " ").replace('\n', ", ")
    }

    pub fn start(&self, arguments: &[&str]) -> Process {
        Process::of(&mut self.invocation(arguments))
    }
}

fn lines(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        BufReader::new(stream).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    receiver
}

pub struct Process {
    pub child: Child,
    pub stdout: Receiver<String>,
    pub stderr: Receiver<String>,
}

/// The lines up to and including the first that holds `wanted`.
#[track_caller]
pub fn read_until(lines: &Receiver<String>, wanted: &str) -> String {
    let mut text = String::new();
    while !text.contains(wanted) {
        let Ok(line) = lines.recv_timeout(PATIENCE) else { panic!("no `{wanted}` after:\n{text}") };
        text += &(line + "\n");
    }
    text
}

/// Saves a file in one step, and gives what is printed for it, without the summary.
pub fn printed_for(project: &Scratch, process: &Process, name: &str, text: &str) -> String {
    project.write("saving", text);
    project.rename("saving", name);
    let printed = read_until(&process.stdout, "[revision");
    printed[..printed.find("[revision").unwrap()].trim().to_owned()
}

#[track_caller]
pub fn exit_status(child: &mut Child) -> Option<i32> {
    let started = Instant::now();
    while child.try_wait().unwrap().is_none() {
        assert!(started.elapsed() < PATIENCE, "the process does not end");
        std::thread::sleep(Duration::from_millis(10));
    }
    child.wait().unwrap().code()
}

impl Process {
    pub fn of(command: &mut Command) -> Process {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (stdout, stderr) = (lines(child.stdout.take().unwrap()), lines(child.stderr.take().unwrap()));
        Process { child, stdout, stderr }
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Like [`Scratch::run`], for what has not been read yet.
    #[track_caller]
    pub fn finish(&mut self) -> (i32, String, String) {
        let status = exit_status(&mut self.child).expect("no signal ends it");
        let rest = |lines: &Receiver<String>| lines.iter().map(|line| line + "\n").collect();
        (status, rest(&self.stdout), rest(&self.stderr))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Sees every function's place and ticks, which its bounds need not show.
const GOAL: &str = "position(F, File, Line, _), clause(F, _, Cost)";

/// What a consumer of `watch --format json` knows.
#[derive(Debug, Default, PartialEq)]
struct State {
    bounds: BTreeMap<String, Value>,
    diagnostics: Value,
    rows: BTreeSet<String>,
}

impl State {
    fn apply(&mut self, line: &Value) {
        let each = |list: &Value| list.as_array().cloned().unwrap_or_default().into_iter();
        for found in each(&line["functions"]) {
            self.bounds.insert(found["name"].to_string(), json!([found["cost"], found["result"], found["ends"]]));
        }
        each(&line["removed"]).for_each(|name| assert!(self.bounds.remove(&name.to_string()).is_some()));
        self.diagnostics = line["diagnostics"].clone();
        each(&line["query"]["removed"]).for_each(|row| assert!(self.rows.remove(&row.to_string())));
        each(&line["query"]["added"]).for_each(|row| assert!(self.rows.insert(row.to_string())));
    }
}

/// `watch` with a standing query, and the state that its lines add up to.
pub struct Watched<'a> {
    project: &'a Scratch,
    pub process: Process,
    root: &'a str,
    goal: &'a str,
    state: State,
    pub revisions: u64,
}

impl<'a> Watched<'a> {
    pub fn start(project: &'a Scratch, root: &'a str, flags: &[&str]) -> Watched<'a> {
        Watched::with_goal(project, root, GOAL, flags)
    }

    pub fn with_goal(project: &'a Scratch, root: &'a str, goal: &'a str, flags: &[&str]) -> Watched<'a> {
        let process = project.start(&[&["watch", root, "--format", "json", "--goal", goal], flags].concat());
        let mut watched = Watched { project, process, root, goal, state: State::default(), revisions: 0 };
        watched.agrees();
        watched
    }

    #[track_caller]
    pub fn next_line(&mut self) -> Value {
        let line: Value = serde_json::from_str(&read_until(&self.process.stdout, "\n")).unwrap();
        assert_eq!(line["revision"], self.revisions);
        self.revisions += 1;
        self.state.apply(&line);
        line
    }

    /// Waits until the state equals that of a fresh `analyze` and a fresh `query`, and gives the function names.
    #[track_caller]
    pub fn agrees(&mut self) -> String {
        let fresh = |arguments: &[&str]| -> Value {
            serde_json::from_str(&self.project.run(&[arguments, &[self.root, "--format", "json"]].concat()).1).unwrap()
        };
        let (mut analysis, mut expected) = (fresh(&["analyze"]), State::default());
        analysis["query"] = json!({"added": fresh(&["query", "--goal", self.goal])["rows"]});
        expected.apply(&analysis);
        while self.state != expected {
            // Shown only if the test fails.
            println!("has {:?}\nnot {expected:?}", self.state);
            self.next_line();
        }
        expected.bounds.keys().map(|name| name.trim_matches('"')).collect::<Vec<&str>>().join(" ")
    }
}
