//! Paths and the system's strings.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{self, Component, Path, PathBuf};

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

// The specs must leave this open.
fn doubt(holds: bool) {
    if !holds {
        tick(1);
    }
}

fn bytes(path: impl AsRef<Path>) -> usize {
    path.as_ref().as_os_str().len()
}

fn string_bytes(string: impl AsRef<OsStr>) -> usize {
    string.as_ref().len()
}

struct Counted<'a>(&'a str);

impl AsRef<Path> for Counted<'_> {
    fn as_ref(&self) -> &Path {
        tick(1);
        Path::new(self.0)
    }
}

// bound: 0
pub fn viewed(text: &str) {
    let (path, string) = (Path::new(text), OsStr::new(text));
    let (owned_path, owned_string) = (path.to_path_buf(), string.to_os_string());
    claim!(bytes(text) == text.len(), bytes(path) == text.len(), bytes(string) == text.len());
    claim!(bytes(&owned_path) == text.len(), bytes(&owned_string) == text.len());
    claim!(string_bytes(path) == text.len(), string_bytes(string) == text.len());
    claim!(string_bytes(&owned_path) == text.len(), string_bytes(&owned_string) == text.len());
    claim!(owned_string.as_encoded_bytes().len() == text.len(), string.is_empty() == text.is_empty());
    claim!(bytes(owned_path.as_path()) == text.len(), owned_string.as_os_str().len() == text.len());
}

// bound: 0
pub fn converted(text: String) {
    let length = text.len();
    claim!(bytes(PathBuf::from(&text).clone()) == length, OsString::from(&text).len() == length);
    claim!(PathBuf::from(text.clone()).into_os_string().len() == length);
    claim!(bytes(Cow::Borrowed(Path::new(&text)).into_owned()) == length);
    claim!(bytes(PathBuf::from(OsString::from(text.clone()))) == length);
    claim!(bytes(PathBuf::new()) == 0, bytes(PathBuf::default()) == 0, OsString::new().is_empty());
    if let Ok(text) = OsString::from(text).into_string() {
        claim!(text.len() == length);
    }
}

// bounded
pub fn as_texts(text: &str) {
    let (path, string) = (Path::new(text), OsStr::new(text));
    tick(path.to_str().map_or(0, str::len) + string.to_str().map_or(0, str::len));
    tick(path.to_string_lossy().len() + string.to_string_lossy().len());
    tick(path.display().to_string().len());
    format!("{path:?} {string:?} {:?}", path.to_owned());
}

// bounded
pub fn extended(first: &str, second: &str) {
    let mut path = Path::new(first).join(second);
    path.push(first);
    path.set_file_name(second);
    path.set_extension("rs");
    let mut string = path.with_extension("txt").with_file_name(first).into_os_string();
    string.push(second);
    tick(string.len());
}

// bound: 1
pub fn replaced(text: &str) {
    doubt(bytes(Path::new(text).join("/")) > text.len());
}

// bound: 4
pub fn viewed_by_the_user(text: &str) {
    let path = Path::new(text).join(Counted(text));
    let _ = (path.starts_with(Counted(text)), path.ends_with(Counted(text)), path.strip_prefix(Counted(text)));
}

// bound: len(text)
pub fn parent(text: &str) {
    tick(Path::new(text).parent().map_or(0, |it| bytes(it) + 1));
}

// bound: 4 * len(text)
pub fn pieces(text: &str) {
    let path = Path::new(text);
    tick(path.file_name().map_or(0, OsStr::len) + path.file_stem().map_or(0, OsStr::len));
    tick(path.extension().map_or(0, OsStr::len) + path.strip_prefix("a").map_or(0, bytes));
    let _ = (path.is_absolute(), path.is_relative(), path.has_root(), path::is_separator('/'));
}

// bounded
pub fn popped(text: &str) {
    let mut path = PathBuf::from(text);
    while path.pop() {
        tick(1);
    }
}

// bounded
pub fn components(text: &str) {
    for component in Path::new(text).components() {
        if let Component::Normal(name) = component {
            tick(name.len());
        }
    }
}

// bounded
pub fn components_as_paths(text: &str) {
    Path::new(text).components().rev().for_each(|it| tick(it.as_os_str().len() + bytes(it)));
}

// bounded
pub fn names(text: &str) {
    Path::new(text).iter().for_each(|name| tick(1 + name.len()));
}

// bounded
pub fn ancestors(text: &str) {
    Path::new(text).ancestors().for_each(|_| tick(1));
}

// bound: 6
pub fn equal_at_other_lengths() {
    let (short, long) = (Path::new("a/b"), Path::new("a///b/"));
    let owned = short.to_owned();
    doubt(short != long);
    doubt(owned != long.to_owned());
    doubt(owned != long);
    doubt(owned != *long);
    doubt(long != owned);
    doubt(*long != owned);
}

// bound: 0
pub fn ordered(first: &str, second: &str) {
    let _ = (Path::new(first) < Path::new(second), OsStr::new(first) == second, OsStr::new(first) < OsStr::new(second));
    BTreeSet::from([PathBuf::from(first)]).contains(Path::new(second));
}
