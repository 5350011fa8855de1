//! Asks `impadt` for the ticks of a file's functions.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::common::{IMPADT, Output};

pub enum Cost {
    Bounded { upper: String, growth: String },
    Unbounded { reason: String },
}

/// By the function's name.
pub type Costs = BTreeMap<String, Cost>;

/// The variable `IMPADT` names another binary to test.
pub fn analyse(file: &Path) -> Result<Costs, String> {
    let mut command = Command::new(std::env::var_os("IMPADT").unwrap_or_else(|| IMPADT.into()));
    let output =
        Output::of(command.arg("analyze").arg(file).args(["--cost", "ticks", "--format", "json", "--no-cache"]));
    let report: Value = serde_json::from_str(&output.stdout).unwrap_or_default();
    match report["functions"].as_array() {
        Some(functions) if output.status == 0 => Ok(functions.iter().map(entry).collect()),
        _ => Err(format!("impadt ends with status {}:\n{}{}", output.status, output.stdout, output.stderr)),
    }
}

fn entry(function: &Value) -> (String, Cost) {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let cost = &function["cost"];
    let cost = match &cost["upper"] {
        Value::Null => Cost::Unbounded { reason: text(&cost["reason"]) },
        upper => Cost::Bounded { upper: text(upper), growth: text(&cost["growth"]) },
    };
    (text(&function["name"]), cost)
}
