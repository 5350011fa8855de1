//! Tries out a version of the compiler that is not tested, on a file whose bounds are known.
//!
//! What the compiler prints carries no promise of stability, and a shape that is misread could give a wrong bound.

use std::fs;

use super::labels::labelled;
use crate::base::cost::{CostModel, Resource};
use crate::base::record::{Digest, Record};
use crate::cli::outcome::Failure;
use crate::engine::cache::Cache;
use crate::engine::workspace::{Options, Workspace};
use crate::front::rust::compiler::{DEFAULT_EDITION, Error, Processes, TESTED, Toolchain, compile_files};
use crate::front::rust::{Request, translate};

const SOURCE: &str = include_str!("probe_source.rs");
/// It begins the line above a function, and the function's bound follows.
const EXPECTED: &str = "// cost <= ";

/// A pass is remembered in the cache, if there is one.
pub fn require_pass(toolchain: &Toolchain, options: &Options, processes: &Processes) -> Result<(), Failure> {
    let (cache, key) = (options.cache_dir.as_deref().map(Cache::open), Digest::of(&("probe", &toolchain.version)));
    if cache.as_ref().is_some_and(|cache| cache.get(key).is_some()) {
        return Ok(());
    }
    if let Some(fault) = faults(toolchain, options.workers, processes)?.first() {
        let (version, tested) = (&toolchain.version, TESTED.join(", "));
        let message = format!("impadt cannot read what {version} prints: in a trial, {fault}");
        return Err(format!("{message}; use one of the tested versions, {tested}, or a newer impadt").into());
    }
    if let Some(cache) = cache {
        cache.put(key, Record::pack(&true));
        cache.save();
    }
    Ok(())
}

fn faults(toolchain: &Toolchain, workers: usize, processes: &Processes) -> Result<Vec<String>, Failure> {
    let unwritable = |error| format!("cannot write a temporary file: {error}");
    let folder = tempfile::tempdir().map_err(unwritable)?;
    let path = folder.path().join("probe.rs");
    fs::write(&path, SOURCE).map_err(unwritable)?;
    let crates = match compile_files(&[path], DEFAULT_EDITION, &toolchain.rustc, processes) {
        Err(Error::Refused(said)) => return Ok(vec![format!("it said `{}`", said.lines().next().unwrap_or_default())]),
        other => other?.crates,
    };
    let cost = CostModel::only(Resource::Ticks);
    let mut workspace = Workspace::open(Options { cost, workers, ..Options::default() })?;
    match translate(crates, &Request { cost, ..Request::default() }, &|_| Ok(Vec::new()), None) {
        Ok(files) => workspace.set_translated(labelled(files)),
        Err(why) => return Ok(vec![why]),
    }
    let functions = workspace.changes()?.functions;
    let expectations =
        (2..).zip(SOURCE.lines()).filter_map(|(next, line)| Some((next, line.trim().strip_prefix(EXPECTED)?)));
    let fault = |(line, expected): (usize, &str)| match functions.iter().find(|function| function.line == line) {
        None => Some("a function was not found".to_owned()),
        Some(function) => {
            let found = function.cost.upper.as_deref().unwrap_or("no bound");
            (found != expected).then(|| format!("`{}` got `{found}`, and not `{expected}`", function.display_name))
        }
    };
    Ok(expectations.filter_map(fault).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::with_large_stack;

    #[test]
    fn the_installed_compiler_passes() {
        let toolchain =
            Toolchain { rustc: std::env::var_os("RUSTC").unwrap_or("rustc".into()).into(), version: String::new() };
        let found = with_large_stack(|| faults(&toolchain, 1, &Processes::default()).map_err(Failure::report));
        assert_eq!(found, Ok(Ok(Vec::new())));
    }
}
