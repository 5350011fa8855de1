//! The JSON of `analyze`, by function.

use serde_json::Value;

use crate::common::{Scratch, expect};
use crate::support::run;

pub const LINEAR: &str = "O(len(v))";
pub const QUADRATIC: &str = "O(len(v)^2)";

pub struct Report(pub Value);

/// The items of a JSON list.
#[track_caller]
pub fn each(list: &Value) -> std::slice::Iter<'_, Value> {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter()
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

/// Each line of a `because` as `file:line: text`.
pub fn located(because: &Value) -> Vec<String> {
    each(because).map(|it| format!("{}:{}: {}", text(&it["file"]), it["line"], text(&it["text"]))).collect()
}

impl Report {
    #[track_caller]
    pub fn of(scratch: &Scratch, line: &str) -> Report {
        let output = run(scratch, &format!("{line} --format json"));
        expect(&output, 0, &[]);
        Report(output.json())
    }

    #[track_caller]
    pub fn of_library(source: &str) -> Report {
        Report::of(&Scratch::new(&[("a.rs", source)]), "impadt analyze a.rs")
    }

    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(each(&self.0["functions"]).map(|function| text(&function["name"])));
        names.sort();
        names
    }

    #[track_caller]
    pub fn cost(&self, name: &str) -> &Value {
        let function = each(&self.0["functions"]).find(|function| function["name"] == name);
        &function.unwrap_or_else(|| panic!("no `{name}` among {:?}", self.names()))["cost"]
    }

    /// It is `no bound` if there is none.
    #[track_caller]
    pub fn growth(&self, name: &str) -> &str {
        self.cost(name)["growth"].as_str().unwrap_or("no bound")
    }

    /// Checks the growth of each function, and names all that differ.
    #[track_caller]
    pub fn has(&self, growths: &[(&str, &str)]) {
        let wrong = growths.iter().filter(|(name, growth)| self.growth(name) != *growth);
        let wrong =
            Vec::from_iter(wrong.map(|(name, growth)| format!("`{name}` is not {growth}: {}", self.cost(name))));
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }

    /// The same, for functions that may also have no bound.
    #[track_caller]
    pub fn has_or_lacks(&self, growths: &[(&str, &str)]) {
        self.has(&Vec::from_iter(growths.iter().copied().filter(|(name, _)| !self.cost(name)["upper"].is_null())));
    }

    /// Checks that the function has no bound, for a reason that holds `part`.
    #[track_caller]
    pub fn lacks(&self, name: &str, part: &str) {
        let cost = self.cost(name);
        let is_given = cost["reason"].as_str().is_some_and(|reason| reason.contains(part));
        assert!(cost["upper"].is_null() && is_given, "`{name}` has no reason with {part:?}: {cost}");
    }

    #[track_caller]
    pub fn assumes(&self, name: &str, part: &str) -> bool {
        each(&self.cost(name)["assumes"]).any(|assumption| text(assumption).contains(part))
    }
}
