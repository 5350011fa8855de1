//! From translated functions to facts: slices them together, and puts each in its file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::description::Description;
use super::execution::{Details, Translation};
use super::graph::{Function, Keyword, Refusal, Sliced, Spans, lower, print, slice};
use super::identities::{Identity, Names, fact_names};
use super::mir::Location;
use super::program::{Callee, Program};
use super::sources::FunctionSpans;
use super::{CrateText, Standing, Thorough, TranslatedFile};
use crate::base::cost::Resource;
use crate::base::diagnostic::{CONTAINED, Code, Problem, SourceText};
use crate::facts::{CallSite, FileFacts, ITEM_NODE, Obstruction, PlacedItem, Source};
use crate::front::files::read_text;

/// `written` are the functions to list, which have been translated.
pub fn files(
    crates: &[CrateText],
    written: &[usize],
    mut translation: Translation,
) -> Result<Vec<TranslatedFile>, String> {
    let numbers = Vec::from_iter(written.iter().map(|value| translation.written(*value)));
    let Translation { program, request, recall, mut functions, details, counts_calls, counts_ticks, .. } = translation;
    let known = Names::new(program, written);
    let mut identities = Vec::from_iter(details.iter().map(|it| Identity {
        display_name: known.of_instance(&it.instance),
        listed: None,
        instance: Some(&it.instance),
    }));
    for (value, number) in written.iter().copied().zip(numbers) {
        if number.is_none() {
            let refusal = Refusal::new("the compiler's output for it could not be read".into(), Location::default());
            functions.push(Function { refusal: Some(refusal), ..Function::default() });
            identities.push(Identity { display_name: known.of_value(value), listed: None, instance: None });
        }
        identities[number.unwrap_or(functions.len() - 1)].listed = Some(value);
    }
    let slices = slice(&functions, &|resource| if resource == Resource::Calls { counts_calls } else { counts_ticks });
    let (names, mut files) = (fact_names(&identities), Files::default());
    for number in reached(&functions, &identities) {
        let (Identity { display_name, listed, .. }, function, own) =
            (&identities[number], &functions[number], details.get(number));
        let Some(home) = own.map(|it| it.home).or(listed.map(|value| program.crate_of(value))) else { continue };
        let declared = own.map(|it| it.location.clone()).unwrap_or_default();
        let (text, facts, imp, location) = files.holding(&crates[home - 1], &declared)?;
        let value = own.and_then(|it| program.value_of(it.instance.body)).map(|it| &program.declarations.values[it]);
        let spans = FunctionSpans::new(text, &location, value.map_or("", |it| &it.name));
        let placing: &dyn Spans = if location == declared { &spans } else { &spans.name() };
        let sliced = Sliced { number, function, slice: &slices[number], slices: &slices, names: &names };
        let mut item = lower(&sliced, placing);
        item.assumptions = function.assumptions.iter().filter(|_| function.refusal.is_none()).cloned().collect();
        item.is_hurried = matches!(&request.thorough, Thorough::Only(names) if !names.contains(display_name))
            && function.contracts.iter().all(|it| it.keyword != Some(Keyword::Ensures));
        let description = own.map(|it| Description::of(recall, &it.instance, listed.is_some())).unwrap_or_default();
        if own.is_some() && listed.is_some() && location == declared {
            item.places.whole = spans.whole(&description.returns, &location.file);
        }
        item.places.is_hidden = listed.is_none();
        item.places.display_name = (*display_name != *names[number]).then(|| display_name.as_str().into());
        item.places.parameters = Some(description.parameters);
        item.places.source = Some(Box::new(Source {
            digest: value.and_then(|it| it.digest),
            calls: own
                .filter(|_| listed.is_some())
                .map(|it| call_sites(program, &known, it, description.callees, placing))
                .unwrap_or_default(),
            obstruction: function.refusal.as_ref().map(|it| obstruction(it, number, &identities)),
        }));
        let faults = function
            .contracts
            .iter()
            .filter(|_| listed.is_some())
            .filter_map(|it| Some((it.claim.as_ref().err()?, spans.contract(&it.text))));
        facts
            .problems
            .extend(faults.map(|(why, span)| Problem::new(Code::Syntax, span, format!("in this contract, {why}"))));
        if let Some(Refusal { reason, .. }) = function.refusal.as_ref().filter(|_| own.is_some_and(|it| it.has_failed))
        {
            facts.problems.push(Problem::new(Code::Internal, spans.name(), reason).with_hint(CONTAINED));
        }
        facts.items.push(item);
        *imp += &(print(&sliced) + "\n");
    }
    for text in crates.iter().filter(|text| text.standing == Standing::Listed) {
        files.holding(text, &Location::default())?;
    }
    Ok(files.finish())
}

fn obstruction(
    Refusal { obstacle, reason, location, origin, .. }: &Refusal,
    own: usize,
    identities: &[Identity],
) -> Obstruction {
    let (function, reason, line) =
        origin.as_ref().map_or((own, reason, location.start.0), |it| (it.function, &it.reason, it.line));
    Obstruction {
        obstacle: *obstacle,
        function: identities[function].display_name.as_str().into(),
        reason: reason.as_str().into(),
        line: line as usize,
    }
}

/// The facts lack the calls that were run in place, and all those of a function that is refused.
fn call_sites(
    program: &Program,
    known: &Names,
    details: &Details,
    named: Vec<(Callee, Location)>,
    spans: &dyn Spans,
) -> Vec<CallSite> {
    let followed = details.callees.iter().map(|(body, location)| (Callee::Code(*body), location.clone()));
    let site = |(callee, location): (Callee, Location)| {
        let (callee, is_listed) = match callee {
            Callee::Code(body) => {
                let value = program.value_of(body).filter(|value| !program.is_derived(*value))?;
                (known.of_value(value), known.is_listed(value))
            }
            Callee::Library(name) => (name, false),
        };
        // A macro of another file has no place in this one.
        let span = if location.file == details.location.file { spans.of(&location) } else { spans.name() };
        Some(CallSite { span, callee: callee.into(), is_listed })
    };
    let all = named.into_iter().chain(followed);
    BTreeSet::from_iter(all.filter_map(site)).into_iter().collect()
}

/// The specs that no function of these crates runs, unless it is refused.
#[cfg(test)]
pub fn unused_specs(crates: &[CrateText], request: &super::Request) -> Vec<String> {
    use super::program::SPECS;
    let (program, mut used) = (Program::new(crates), BTreeSet::new());
    let (values, recall) = (&program.declarations.values, super::recall::Recall::new(&program, request, None));
    let mut translation = Translation::new(&recall, request);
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
fn reached(functions: &[Function], identities: &[Identity]) -> BTreeSet<usize> {
    let mut open = Vec::from_iter((0..functions.len()).filter(|number| identities[*number].listed.is_some()));
    let mut found = BTreeSet::from_iter(open.iter().copied());
    while let Some(number) = open.pop() {
        let calls = functions[number].graph.calls().filter(|_| functions[number].refusal.is_none());
        open.extend(calls.map(|(callee, _)| callee).filter(|callee| found.insert(*callee)));
    }
    found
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
            facts.items.sort_by_key(|item: &PlacedItem| item.places.spans[ITEM_NODE as usize].start);
            TranslatedFile { path, text: source.text, facts, imp }
        };
        self.0.into_iter().map(file).collect()
    }
}
