//! Reads just those dependencies that the listed functions lead into. Which they are depends on the sources alone.

use std::collections::BTreeSet;

use super::execution::Translation;
use super::program::Program;
use super::recall::Recall;
use super::translate::files;
use super::{CrateText, Request, Standing, Store, TranslatedFile};

/// Gives the dependencies with these keys, or those of them that can be read.
type Reader<'a> = &'a dyn Fn(&BTreeSet<String>) -> Result<Vec<CrateText>, String>;

/// Needs a stack of [`crate::base::limits::STACK_BYTES`].
pub fn translate(
    mut crates: Vec<CrateText>,
    request: &Request,
    read: Reader,
    store: Option<&Store>,
) -> Result<Vec<TranslatedFile>, String> {
    // The dependencies of the last run are a guess, which saves the rounds that find them.
    let (members, mut wanted) = (crates.len(), store.map(Store::dependencies).unwrap_or_default());
    let (mut tried, mut is_guess, mut has_shrunk) = (BTreeSet::new(), !wanted.is_empty(), false);
    // Each round but two tries another crate, so this ends.
    loop {
        crates.retain(|text| text.standing != Standing::Dependency || wanted.contains(&text.key));
        crates.extend(read(&(&wanted - &tried))?);
        crates[members..].sort_by(|left, right| (&left.name, &left.key).cmp(&(&right.name, &right.key)));
        tried.clone_from(&wanted);
        let program = Program::new(&crates);
        let (recall, written) = (Recall::new(&program, request, store), program.written());
        let leads_out = |value: &usize| {
            program.body_of(*value).is_some_and(|body| recall.remembered("leads out", body, || program.leads_out(body)))
        };
        // The few functions that lead out show most of what is missing, so they go first.
        let mut translation = Translation::new(&recall, request);
        for functions in [&Vec::from_iter(written.iter().copied().filter(leads_out)), &written] {
            if program.declarations.named().is_subset(&wanted) {
                functions.iter().for_each(|value| _ = translation.written(*value));
                translation.finish();
            }
        }
        let named = program.declarations.named();
        if !named.is_subset(&wanted) {
            wanted.extend(named);
        } else if named != wanted && std::mem::take(&mut is_guess) {
            wanted.clear();
        } else if named != wanted && !std::mem::replace(&mut has_shrunk, true) {
            wanted = named;
        } else {
            store.inspect(|store| store.set_dependencies(wanted));
            return files(&crates, &written, translation);
        }
    }
}
