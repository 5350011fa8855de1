//! The text form of `analyze` for a Cargo package, which may have thousands of functions.

use std::io::{self, Write};

use crate::base::diagnostic::counted;
use crate::base::escape::escaped;
use crate::engine::workspace::{FunctionReport, Workspace};
use crate::report::overview::{Cause, Origin, causes, growing};
use crate::report::text::write_grounds;

const MOST_FUNCTIONS: usize = 15;
const MOST_CAUSES: usize = 5;
const MOST_ORIGINS: usize = 3;

pub fn write(workspace: &Workspace, functions: &[FunctionReport], output: &mut dyn Write) -> io::Result<()> {
    let (growing, causes) = (growing(workspace, functions), causes(workspace, functions));
    let missing = functions.iter().filter(|function| function.cost.upper.is_none()).count();
    let (all, constant) = (counted(functions.len(), "function"), functions.len() - growing.len() - missing);
    writeln!(output, "{all}: {} with a bound that grows, {constant} constant, {missing} with no bound", growing.len())?;
    for FunctionReport { display_name, parameters, file, line, cost, .. } in growing.iter().take(MOST_FUNCTIONS) {
        let (name, file) = (escaped(display_name), escaped(file));
        writeln!(output, "\n{name}({}): {}  [{file}:{line}]", parameters.join(", "), cost.headline())?;
        write_grounds(cost, output)?;
    }
    if let Some(next) = growing.get(MOST_FUNCTIONS) {
        let class = next.cost.class.as_deref().unwrap_or_default();
        writeln!(
            output,
            "\n… and {} that grow no faster than {class}",
            counted(growing.len() - MOST_FUNCTIONS, "function")
        )?;
    }
    for Cause { title, remedy, count, origins } in causes.iter().take(MOST_CAUSES) {
        writeln!(output, "\nno bound for {}: {title}", counted(*count, "function"))?;
        for Origin { function, file, line, reason, count } in origins.iter().take(MOST_ORIGINS) {
            let callers = if *count > 1 { format!(" and {} more through it", count - 1) } else { String::new() };
            writeln!(output, "  {}", escaped(&format!("`{function}`{callers}: {reason}  [{file}:{line}]")))?;
        }
        writeln!(output, "  help: {remedy}")?;
    }
    if let others @ 1.. = causes.iter().skip(MOST_CAUSES).map(|cause| cause.count).sum() {
        writeln!(output, "\n… and no bound for {}, for other reasons", counted(others, "function"))?;
    }
    writeln!(output, "\n`--all` lists every function with its bound, and `report` writes them as a page.")
}
