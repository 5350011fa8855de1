//! The measured figures of the docs. `cargo bench` runs them all, and `cargo bench -- NAME` one.

#[path = "../../tests/editor/client.rs"]
pub mod client;
mod closure;
mod corpus;
mod crates;
mod edits;
mod keystrokes;
mod peer;
mod recurrences;
mod rust;
mod scale;
mod support;
mod warm;

const BENCHMARKS: [(&str, fn()); 10] = [
    ("corpus", corpus::run),
    ("rust", rust::run),
    ("crates", crates::run),
    ("scale", scale::run),
    ("edits", edits::run),
    ("keystrokes", keystrokes::run),
    ("closure", closure::run),
    ("warm", warm::run),
    ("recurrences", recurrences::run),
    ("peer", peer::run),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in BENCHMARKS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("== {name}");
        run();
    }
}
