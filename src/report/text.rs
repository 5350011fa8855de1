//! Bounds as `analyze` prints them.

use std::io::{self, Write};

use crate::base::escape::escaped;
use crate::engine::workspace::FunctionReport;
use crate::proof::CostBounds;

pub fn write_bounds(functions: &[FunctionReport], output: &mut dyn Write) -> io::Result<()> {
    for (position, function) in functions.iter().enumerate() {
        let FunctionReport { display_name, file, line, cost, .. } = function;
        let (name, growth) = (escaped(display_name), cost.headline());
        let ends = if function.ends { ", ends" } else { "" };
        let returns = if function.never_returns { ", never returns" } else { "" };
        let gap = if position > 0 { "\n" } else { "" };
        writeln!(
            output,
            "{gap}{name}({}): {growth}{ends}{returns}  [{}:{line}]",
            function.parameters.join(", "),
            escaped(file)
        )?;
        if let Some(reason) = &cost.reason {
            writeln!(
                output,
                "  why: {}{}",
                escaped(reason),
                function.reason_line.map_or_else(String::new, |line| format!(" (line {line})"))
            )?;
        }
        for bound in &cost.conditional {
            writeln!(output, "  cost <= {}  if {}", bound.upper, bound.condition)?;
        }
        if let Some(bound) = &cost.expected {
            writeln!(output, "  expected cost <= {bound}")?;
        }
        let results = function
            .result
            .iter()
            .map(|bounds| (bounds.measure.as_str(), bounds.lower.as_ref(), bounds.upper.as_ref()));
        for (measure, lower, upper) in [("cost", cost.lower.as_ref(), cost.upper.as_ref())].into_iter().chain(results) {
            if let (Some(exact), true) = (upper, lower == upper) {
                writeln!(output, "  {measure} = {exact}")?;
                continue;
            }
            let informative = lower.filter(|lower| measure != "cost" || *lower != "0");
            for (symbol, bound) in [("<=", upper), (">=", informative)] {
                bound.map_or(Ok(()), |bound| writeln!(output, "  {measure} {symbol} {bound}"))?;
            }
        }
        write_grounds(cost, output)?;
    }
    Ok(())
}

/// What makes a bound grow, and what it assumes.
pub fn write_grounds(cost: &CostBounds, output: &mut dyn Write) -> io::Result<()> {
    write_because(cost, output)?;
    cost.assumes.iter().try_for_each(|assumption| writeln!(output, "  assumes: {}", escaped(assumption)))
}

pub fn write_because(cost: &CostBounds, output: &mut dyn Write) -> io::Result<()> {
    let mut lines = cost.because.iter();
    lines.try_for_each(|it| writeln!(output, "  because {}  [{}:{}]", escaped(&it.text), escaped(&it.file), it.line))
}
