//! Reads just those dependencies that the listed functions lead into. Which they are depends on the sources alone.

use std::collections::BTreeSet;

use super::execution::Translation;
use super::program::Program;
use super::translate::files;
use super::{CrateText, Request, TranslatedFile};

/// Gives the dependencies with these keys, or those of them that can be read.
type Reader<'a> = &'a dyn Fn(&BTreeSet<String>) -> Result<Vec<CrateText>, String>;

/// Needs a stack of [`crate::base::limits::STACK_BYTES`].
pub fn translate(mut crates: Vec<CrateText>, request: &Request, read: Reader) -> Result<Vec<TranslatedFile>, String> {
    // Members come first, so their functions keep their numbers.
    let (mut tried, mut leading_out) = (BTreeSet::new(), None);
    // Each round tries another crate, so this ends.
    loop {
        let t0 = std::time::Instant::now();
        let program = Program::new(&crates);
        let t1 = t0.elapsed();
        let wanted = || Vec::from_iter(program.declarations.asked_for().into_iter().filter(|it| !tried.contains(it)));
        let written = program.written();
        let leading_out = leading_out.get_or_insert_with(|| program.leading_out(&written));
        // The few functions that lead out show most of what is missing, so they go first.
        let mut translation = Translation::new(&program, request);
        for functions in [&*leading_out, &written] {
            if wanted().is_empty() {
                functions.iter().for_each(|value| _ = translation.written(*value));
                translation.finish();
            }
        }
        let wanted = BTreeSet::from_iter(wanted());
        if std::env::var_os("IMPADT_LOG_TEMPORARY").is_some() {
            eprintln!("ROUND {:?} {:?} {} {:?}", t1, t0.elapsed(), translation.functions.len(), wanted);
        }
        if wanted.is_empty() {
            return files(&crates, &written, translation);
        }
        let more = read(&wanted)?;
        drop(translation);
        drop(program);
        crates.extend(more);
        tried.extend(wanted);
    }
}
