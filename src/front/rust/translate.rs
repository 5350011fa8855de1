//! From the compiler's texts to facts: translates each function, slices them together, and puts each in its file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::execution::Translation;
use super::graph::{Function, Refusal, Sliced, Spans, lower, print, slice};
use super::mir::Location;
use super::program::{Instance, Program, SPECS};
use super::sources::FunctionSpans;
use super::{CrateText, Request, TranslatedFile};
use crate::base::cost::Resource;
use crate::base::diagnostic::{CONTAINED, Code, Problem, SourceText};
use crate::base::name::Name;
use crate::facts::{FileFacts, PlacedItem};
use crate::front::files::read_text;

/// One function of the translation, as users know it.
struct Identity {
    display_name: String,
    is_listed: bool,
    /// The crate whose files it is placed in.
    home: usize,
}

/// Needs a stack of [`crate::base::limits::STACK_BYTES`].
pub fn translate(crates: &[CrateText], request: &Request) -> Result<Vec<TranslatedFile>, String> {
    let program = Program::new(crates);
    let mut translation = Translation::new(&program, request);
    let is_written = |value: &usize| {
        let (item, owner) = (&program.declarations.values[*value], program.crate_of(*value));
        owner != SPECS
            && crates[owner - 1].is_listed
            && item.is_function
            && item.has_body
            && !program.is_derived(*value)
    };
    let written = Vec::from_iter((0..program.declarations.values.len()).filter(is_written));
    let numbers = Vec::from_iter(written.iter().map(|value| translation.written(*value)));
    translation.finish();
    let (counts_calls, counts_ticks, details) =
        (translation.counts_calls, translation.counts_ticks, translation.details);
    let mut functions = translation.functions;
    let mut identities = Vec::from_iter(details.iter().map(|it| Identity {
        display_name: String::new(),
        is_listed: false,
        home: it.home,
    }));
    let mut locations = Vec::from_iter(details.iter().map(|it| it.location.clone()));
    let names = written_names(&program, crates, &written);
    for (details, identity) in details.iter().zip(&mut identities) {
        let value = program.value_of(details.instance.body).filter(|_| details.instance.body.0 != SPECS);
        let own = program.value_of(details.instance.body).map(|it| &program.declarations.values[it].name);
        let library = if own.is_some_and(|name| name.starts_with("drop")) { "drop" } else { "std" };
        identity.display_name =
            value.map_or(library.to_owned(), |it| names.get(&it).cloned().unwrap_or_else(|| program.value_name(it)));
    }
    for (value, number) in written.iter().zip(numbers) {
        let number = number.unwrap_or(functions.len());
        if number == functions.len() {
            let reason = "the compiler's output for it could not be read".to_owned();
            functions.push(Function {
                refusal: Some(Refusal { reason, location: Location::default(), cause: None }),
                ..Function::default()
            });
            identities.push(Identity {
                display_name: names[value].clone(),
                is_listed: true,
                home: program.crate_of(*value),
            });
            locations.push(Location::default());
        }
        identities[number].is_listed = true;
    }
    let slices = slice(&functions, &|resource| if resource == Resource::Calls { counts_calls } else { counts_ticks });
    let names = fact_names(&identities, &|number| details.get(number).map(|it| &it.instance));
    let mut files = Files::default();
    for number in reached(&functions, &identities) {
        let (Identity { display_name, is_listed, home }, function) = (&identities[number], &functions[number]);
        let sliced = Sliced { number, function, slice: &slices[number], slices: &slices, names: &names };
        let (source, facts, imp, location) = files.holding(&crates[home - 1], &locations[number])?;
        let own_name = details
            .get(number)
            .and_then(|it| program.value_of(it.instance.body))
            .map(|it| &*program.declarations.values[it].name);
        let spans = FunctionSpans::new(source, &location, own_name.unwrap_or_default());
        let mut item =
            if location == locations[number] { lower(&sliced, &spans) } else { lower(&sliced, &spans.name()) };
        item.assumptions = function.assumptions.iter().filter(|_| function.refusal.is_none()).cloned().collect();
        item.places.is_hidden = !is_listed;
        item.places.display_name = (*display_name != *names[number]).then(|| display_name.as_str().into());
        item.places.parameters =
            Some(details.get(number).map(|it| parameters(&program, &it.instance)).unwrap_or_default());
        let faults = function
            .contracts
            .iter()
            .filter(|_| *is_listed)
            .filter_map(|it| Some((it.claim.as_ref().err()?, spans.contract(&it.text))));
        facts
            .problems
            .extend(faults.map(|(why, span)| Problem::new(Code::Syntax, span, format!("in this contract, {why}"))));
        if let Some(Refusal { reason, .. }) =
            function.refusal.as_ref().filter(|_| details.get(number).is_some_and(|it| it.has_failed))
        {
            facts.problems.push(Problem::new(Code::Internal, spans.name(), reason).with_hint(CONTAINED));
        }
        facts.items.push(item);
        *imp += &(print(&sliced) + "\n");
    }
    for text in crates.iter().filter(|text| text.is_listed) {
        files.holding(text, &Location::default())?;
    }
    Ok(files.finish())
}

/// The specs that no function of these crates runs, unless it is refused.
#[cfg(test)]
pub fn unused_specs(crates: &[CrateText], request: &Request) -> Vec<String> {
    let (program, mut used) = (Program::new(crates), FxHashSet::default());
    let values = &program.declarations.values;
    let mut translation = Translation::new(&program, request);
    for value in (0..values.len()).filter(|it| program.crate_of(*it) != SPECS && values[*it].is_function) {
        let is_understood = translation.written(value).is_some_and(|it| translation.functions[it].refusal.is_none());
        used.extend(std::mem::take(&mut translation.ran).into_iter().filter(|_| is_understood));
    }
    let is_spec = |value: &usize| program.crate_of(*value) == SPECS && !values[*value].docs.is_empty();
    let unused =
        (0..values.len()).filter(is_spec).filter(|it| program.body_of(*it).is_some_and(|it| !used.contains(&it)));
    unused.map(|value| format!("{}:{}", program.value_name(value), values[value].docs.concat())).collect()
}

/// The listed functions, and those that they call.
fn reached(functions: &[Function], identities: &[Identity]) -> Vec<usize> {
    let mut open = Vec::from_iter((0..functions.len()).filter(|number| identities[*number].is_listed));
    let mut found = std::collections::BTreeSet::from_iter(open.iter().copied());
    while let Some(number) = open.pop() {
        let calls = functions[number].graph.calls().filter(|_| functions[number].refusal.is_none());
        open.extend(calls.map(|(callee, _)| callee).filter(|callee| found.insert(*callee)));
    }
    found.into_iter().collect()
}

/// Functions that would share a name get the arguments of their impls, and failing that a number.
fn written_names(program: &Program, crates: &[CrateText], written: &[usize]) -> FxHashMap<usize, String> {
    let is_prefixed = crates.iter().filter(|text| text.is_listed).count() > 1;
    let prefixed = |value: usize, name: String| match &crates[program.crate_of(value) - 1].name {
        own if is_prefixed && name.starts_with('<') => format!("<{own}::{}", &name[1..]),
        own if is_prefixed => format!("{own}::{name}"),
        _ => name,
    };
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    written.iter().for_each(|value| *counts.entry(prefixed(*value, program.value_name(*value))).or_default() += 1);
    let mut taken = FxHashSet::default();
    let named = written.iter().map(|value| {
        let short = prefixed(*value, program.value_name(*value));
        (
            *value,
            distinct(
                if counts[&short] == 1 { short } else { prefixed(*value, program.full_value_name(*value)) },
                &mut taken,
            ),
        )
    });
    named.collect()
}

fn distinct(name: String, taken: &mut FxHashSet<String>) -> String {
    let candidates = [name.clone()].into_iter().chain((2..).map(|number| format!("{name} ({number})")));
    candidates.into_iter().find(|candidate| taken.insert(candidate.clone())).unwrap_or(name)
}

/// A copy is named with its types. A listed function keeps its name.
fn fact_names<'a>(identities: &[Identity], instance: &dyn Fn(usize) -> Option<&'a Instance>) -> Vec<Name> {
    let mut taken = FxHashSet::from_iter(identities.iter().filter(|it| it.is_listed).map(|it| it.display_name.clone()));
    let name = |(number, Identity { display_name, is_listed, .. }): (usize, &Identity)| {
        let types =
            Vec::from_iter(instance(number).into_iter().flat_map(|it| it.bindings.values().map(ToString::to_string)));
        let copy =
            if types.is_empty() { display_name.clone() } else { format!("{display_name}::<{}>", types.join(", ")) };
        if *is_listed { display_name.as_str().into() } else { distinct(copy.replace('#', " "), &mut taken).into() }
    };
    identities.iter().enumerate().map(name).collect()
}

fn parameters(program: &Program, instance: &Instance) -> Vec<(Name, Name)> {
    let Some(code) = program.code(instance) else { return Vec::new() };
    let parameter = |local: usize| {
        let name =
            code.body.names.iter().find(|(_, place)| place.as_local() == Some(local)).map(|(name, _)| name.clone());
        (name.unwrap_or_else(|| "_".into()), code.body.locals[local].to_string().into())
    };
    (1..=code.body.parameters).map(parameter).collect()
}

#[derive(Default)]
struct Files(BTreeMap<PathBuf, (SourceText, FileFacts, String)>);

impl Files {
    /// The file of a location, or the start of the crate's root if that cannot be read, as the library's cannot.
    fn holding(
        &mut self,
        text: &CrateText,
        location: &Location,
    ) -> Result<(&SourceText, &mut FileFacts, &mut String, Location), String> {
        let own = Some(text.base.join(&*location.file))
            .filter(|path| location.start.0 > 0 && (self.0.contains_key(path) || path.is_file()));
        let location = if own.is_some() { location.clone() } else { Location { start: (1, 1), ..Location::default() } };
        let path = own.unwrap_or_else(|| text.base.join(&text.root));
        let (source, facts, imp) = match self.0.entry(path) {
            std::collections::btree_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::btree_map::Entry::Vacant(new) => {
                let source = SourceText::new(String::new(), read_text(new.key())?);
                new.insert((source, FileFacts::default(), String::new()))
            }
        };
        Ok((source, facts, imp, location))
    }

    fn finish(self) -> Vec<TranslatedFile> {
        let file = |(path, (source, mut facts, imp)): (PathBuf, (SourceText, FileFacts, String))| {
            facts.items.sort_by_key(|item: &PlacedItem| item.places.whole.start);
            TranslatedFile { path, text: source.text, facts, imp }
        };
        self.0.into_iter().map(file).collect()
    }
}
