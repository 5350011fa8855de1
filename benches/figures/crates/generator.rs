//! Writes a Cargo package of functions that all differ, by expanding `grammar.txt`.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use fastrand::Rng;

const GRAMMAR: &str = include_str!("grammar.txt");
const MANIFEST: &str = "[package]\nname = \"generated\"\nversion = \"0.1.0\"\nedition = \"2021\"\n\n[workspace]\n";
const TOPICS: [&str; 10] = ["Invoice", "Route", "Sensor", "Ticket", "Layer", "Batch", "Order", "Track", "Job", "Page"];
const VERBS: [&str; 10] = ["adjust", "count", "merge", "rank", "settle", "weigh", "check", "trim", "plan", "resolve"];
const NOUNS: [&str; 10] = ["share", "offset", "quota", "depth", "margin", "load", "rate", "gap", "level", "budget"];

/// A function that calls no other of its package, and that others call.
pub struct Leaf {
    pub file: String,
    /// Text that starts in its signature, and stands nowhere earlier in the file.
    pub signature: String,
}

/// Writes whole modules until there are this many functions. A smaller package is the start of a larger one.
pub fn write_package(folder: &Path, functions: usize, seed: u64) -> Vec<Leaf> {
    fs::create_dir_all(folder.join("src")).expect("the folder is made");
    let write = |file: &str, text: &str| fs::write(folder.join(file), text).expect("the file is written");
    let mut generator = Generator { rules: rules(), random: Rng::with_seed(seed), ..Generator::default() };
    let mut root = "//! A generated package.\n\n#![allow(unused)]\n\n".to_owned();
    while generator.shapes.len() < functions {
        let topic = TOPICS[generator.random.usize(..TOPICS.len())];
        generator.module = format!("{}_{}", topic.to_lowercase(), generator.shapes.len());
        let text = generator.rule("module").expect("a module calls nothing itself");
        write(&format!("src/{}.rs", generator.module), &indented(&text.replace("$topic", topic)));
        root += &format!("pub mod {};\n", generator.module);
    }
    write("src/lib.rs", &root);
    write("Cargo.toml", MANIFEST);
    let leaves = generator.written["scalar"].iter().filter(|it| it.is_leaf && generator.called.contains(&it.name));
    leaves.map(|it| Leaf { file: format!("src/{}.rs", it.module), signature: format!("fn {}(", it.name) }).collect()
}

fn rules() -> HashMap<&'static str, Vec<&'static str>> {
    let rule = |text: &'static str| {
        let (name, rest) = text.split_at(text.find([':', '\n']).expect("a rule has alternatives"));
        let separator = if rest.starts_with(':') { " ~ " } else { "\n--\n" };
        (name, rest[1..].split(separator).map(str::trim).collect())
    };
    GRAMMAR.split("\n== ").skip(1).map(rule).collect()
}

struct Function {
    module: String,
    name: String,
    is_leaf: bool,
}

#[derive(Default)]
struct Generator {
    rules: HashMap<&'static str, Vec<&'static str>>,
    random: Rng,
    module: String,
    /// By their rule.
    written: HashMap<&'static str, Vec<Function>>,
    /// The code of each function, without its name and its digits.
    shapes: HashSet<String>,
    called: HashSet<String>,
    /// Those of the function that is being written.
    callees: Vec<String>,
}

impl Generator {
    /// Nothing, if the chosen alternative calls a kind of function that does not exist yet.
    fn rule(&mut self, rule: &str) -> Option<String> {
        let alternatives = &self.rules[rule];
        let mut rest = alternatives[self.random.usize(..alternatives.len())];
        let mut text = String::new();
        while let Some(at) = rest.find(['$', '@', '?', '^']) {
            let (sign, after) = rest[at..].split_at(1);
            let (word, after) = after.split_at(after.find(|it: char| !it.is_ascii_lowercase()).unwrap_or(after.len()));
            text += &rest[..at];
            text += &match (sign, word) {
                (_, "" | "name" | "topic") => format!("{sign}{word}"),
                ("$", _) => self.rule(word)?,
                ("@", _) => self.function(word),
                _ => self.callee(word, sign == "^")?,
            };
            rest = after;
        }
        Some(text + rest)
    }

    fn function(&mut self, rule: &'static str) -> String {
        let text = loop {
            self.callees.clear();
            let Some(text) = self.rule(rule) else { continue };
            let code = text.lines().filter(|line| !line.starts_with("//")).flat_map(str::chars);
            if self.shapes.insert(code.filter(|it| !it.is_ascii_digit()).collect()) {
                break text;
            }
        };
        let [verb, noun] = [VERBS, NOUNS].map(|words| words[self.random.usize(..words.len())]);
        let name = format!("{verb}_{noun}_{}", self.shapes.len());
        let text = text.replace("$name", &name);
        let function = Function { module: self.module.clone(), name, is_leaf: self.callees.is_empty() };
        self.written.entry(rule).or_default().push(function);
        self.called.extend(self.callees.drain(..));
        text
    }

    /// Half of the calls that may leave the module stay in it.
    fn callee(&mut self, rule: &str, must_be_near: bool) -> Option<String> {
        let is_near = must_be_near || self.random.bool();
        let candidates = self.written.get(rule)?.iter().filter(|it| !is_near || it.module == self.module);
        let Function { module, name, .. } = self.random.choice(Vec::from_iter(candidates))?;
        self.callees.push(name.clone());
        Some(if *module == self.module { name.clone() } else { format!("crate::{module}::{name}") })
    }
}

fn indented(text: &str) -> String {
    let (mut result, mut depth) = (String::new(), 0);
    for line in text.lines() {
        depth -= usize::from(line.starts_with('}'));
        result += format!("{}{line}", "    ".repeat(depth)).trim_end();
        result.push('\n');
        depth += usize::from(line.ends_with('{'));
    }
    result
}
