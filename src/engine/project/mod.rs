//! The project's files and the one namespace that they share, kept as the engine's input tables.
//!
//! An edit costs time in proportion to the edited file, unless it changes a type, a metric or a cycle of calls.

mod calls;
mod file;
mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use file::{File, Kind, Site, StoredItem};
use file::{Finding, locate_all};
use rustc_hash::FxHashMap;

use crate::base::cost::{CostModel, Resource};
use crate::base::diagnostic::{Code, Diagnostic, Problem};
use crate::base::name::{Name, nearest};
use crate::base::record::Record;
use crate::compile::metrics::TypeModel;
use crate::compile::typing::{Definition, Scope, TypeDefinition, foreign_name_hint};
use crate::engine::dataflow::{Row, Table, Update};
use crate::facts::{Builtin, Item, NodeId};
use crate::proof::PRINTED_BUILTINS;

/// The definitions of each name, in the order of the files. The first counts, and the others are errors.
#[derive(Default)]
struct Namespace {
    sites: FxHashMap<Name, Vec<Site>>,
    duplicated: BTreeSet<Name>,
    touched: BTreeSet<Name>,
}

impl Namespace {
    fn first(&self, name: &str) -> Option<&Site> {
        self.sites.get(name)?.first()
    }

    fn change(&mut self, site: Site, comes: bool) {
        let name = site.name().clone();
        let sites = self.sites.entry(name.clone()).or_default();
        match sites.binary_search_by(|known| known.order().cmp(&site.order())) {
            Err(position) if comes => sites.insert(position, site),
            Ok(position) if !comes => drop(sites.remove(position)),
            _ => {}
        }
        match sites.len() {
            0 => drop(self.sites.remove(&name)),
            1 => drop(self.duplicated.remove(&name)),
            _ => drop(self.duplicated.insert(name.clone())),
        }
        self.touched.insert(name);
    }
}

/// The input rows as the engine has them, and the updates that it has not seen yet.
#[derive(Default)]
struct Tables {
    sent: FxHashMap<(Table, Name), Record>,
    updates: Vec<Update>,
}

impl Tables {
    /// Whether this changed the row.
    fn set(&mut self, table: Table, name: &Name, record: Option<Record>) -> bool {
        let key = (table, name.clone());
        let old = match &record {
            Some(record) if self.sent.get(&key) == Some(record) => return false,
            Some(record) => self.sent.insert(key, record.clone()),
            None => self.sent.remove(&key),
        };
        let before = self.updates.len();
        for (record, difference) in [(old, -1), (record, 1)] {
            self.updates.extend(record.map(|record| (Row { table, name: name.clone(), record }, difference)));
        }
        self.updates.len() > before
    }
}

#[derive(Default)]
pub struct Project {
    files: BTreeMap<String, Arc<File>>,
    /// The files that have errors of their own, such as syntax errors.
    troubled: BTreeSet<String>,
    values: Namespace,
    types: Namespace,
    type_definitions: FxHashMap<Name, TypeDefinition>,
    /// How many items use each of [`file::WATCHED`].
    uses: [usize; file::WATCHED.len()],
    abstraction: types::Abstraction,
    calls: calls::CallGraph,
    tables: Tables,
    /// The values that edits may have moved, even if they changed none of their facts, until the workspace takes them.
    pub reparsed: BTreeSet<Name>,
}

impl Scope for Project {
    fn value(&self, name: &str) -> Option<&Definition> {
        self.values.first(name)?.definition()
    }

    fn declared_type(&self, name: &str) -> Option<&TypeDefinition> {
        self.type_definitions.get(name)
    }
}

impl crate::execute::interpret::Program for Project {
    fn function(&self, name: &str) -> Option<Item> {
        self.site(name).filter(|site| site.item().kind != Kind::Type).map(Site::facts)
    }
}

impl Project {
    pub fn file(&self, path: &str) -> Option<&Arc<File>> {
        self.files.get(path)
    }

    pub fn files(&self) -> impl Iterator<Item = &Arc<File>> {
        self.files.values()
    }

    /// A remark for the user, if there is nothing to analyse and no error says why.
    pub fn emptiness(&self) -> Option<String> {
        let is_empty = self.values.sites.is_empty() && self.types.sites.is_empty() && self.troubled.is_empty();
        let cause = match self.files.is_empty() {
            true => "no .imp file was found, and no Rust function; for Rust, name a .rs file or a Cargo.toml",
            false => "its files define nothing",
        };
        is_empty.then(|| format!("note: the project is empty: {cause}"))
    }

    pub fn display_name<'a>(&'a self, name: &'a str) -> &'a str {
        self.site(name).map_or(name, |site| site.display_name())
    }

    /// A message in which each function between backticks is named as its source spells it.
    pub fn displayed(&self, message: &str) -> String {
        let parts = message.split('`').enumerate().map(|(at, it)| if at % 2 == 1 { self.display_name(it) } else { it });
        parts.collect::<Vec<&str>>().join("`")
    }

    /// Where a function, metric or constructor is defined.
    pub fn site(&self, name: &str) -> Option<&Site> {
        self.values.first(name)
    }

    pub fn type_site(&self, name: &str) -> Option<&Site> {
        self.types.first(name)
    }

    /// The `def`s, in the order of the files.
    pub fn functions(&self) -> impl Iterator<Item = Site> {
        let is_first = |site: &Site| self.site(site.name()).is_some_and(|first| first.order() == site.order());
        self.files().flat_map(Site::values_in).filter(|site| site.item().kind.is_def()).filter(is_first)
    }

    pub fn models(&self) -> &BTreeMap<Name, Arc<TypeModel>> {
        &self.abstraction.models
    }

    /// The `def`s that a function names.
    pub fn callees(&self, name: &str) -> Vec<Name> {
        let is_def = |name: &&Name| self.site(name).is_some_and(|site| site.item().kind.is_def());
        self.site(name).iter().flat_map(|site| site.item().mentions.iter()).filter(is_def).cloned().collect()
    }

    pub fn placement(&self, name: &Name) -> Option<crate::engine::dataflow::Placement> {
        self.tables.sent.get(&(Table::Placement, name.clone())).map(Record::unpack)
    }

    /// The functions of these groups.
    pub fn members(&self, groups: &BTreeSet<Name>) -> Vec<Name> {
        groups.iter().flat_map(|group| self.calls.members(group)).collect()
    }

    pub fn set_file(&mut self, file: File) {
        self.remove_file(&file.source.path);
        let file = Arc::new(file);
        self.register(&file, true);
        self.troubled.extend((!file.problems.is_empty()).then(|| file.source.path.clone()));
        self.files.insert(file.source.path.clone(), file);
    }

    pub fn remove_file(&mut self, path: &str) {
        self.troubled.remove(path);
        if let Some(file) = self.files.remove(path) {
            self.register(&file, false);
        }
    }

    fn register(&mut self, file: &Arc<File>, comes: bool) {
        Site::values_in(file).for_each(|site| self.values.change(site, comes));
        Site::types_in(file).for_each(|site| self.types.change(site, comes));
        for (count, used) in file.items.iter().flat_map(|item| item.uses.into_iter().enumerate()) {
            self.uses[count] =
                if comes { self.uses[count] + usize::from(used) } else { self.uses[count] - usize::from(used) };
        }
    }

    fn uses(&self, watched: &str) -> bool {
        file::WATCHED.iter().zip(self.uses).any(|(name, count)| *name == watched && count > 0)
    }

    /// The changes to the engine's input tables since the last call. Without `solves`, no function is placed.
    pub fn take_updates(&mut self, cost: CostModel, solves: bool) -> Vec<Update> {
        let (values, types) = (std::mem::take(&mut self.values.touched), std::mem::take(&mut self.types.touched));
        let (mut redefined, mut edited) = (Vec::new(), Vec::new());
        for name in &values {
            let site = self.values.first(name);
            let stored = site.map(Site::item).filter(|item| item.kind.is_def());
            let (function, noted) =
                (stored.map(|it| it.record.clone()), stored.filter(|it| it.is_hurried || !it.assumptions.is_empty()));
            self.tables.set(Table::Assumptions, name, noted.map(|it| Record::pack(&(&it.assumptions, it.is_hurried))));
            for table in [Table::Recompile, Table::Resolve].into_iter().filter(|_| function.is_none()) {
                self.tables.set(table, name, None);
            }
            if self.tables.set(Table::Definition, name, site.and_then(Site::definition).map(Record::pack)) {
                redefined.push(name.clone());
            }
            if self.tables.set(Table::Function, name, function) {
                edited.push(name.clone());
            }
        }
        self.refresh_types(&values, &types, &redefined);
        let named = Resource::ALL.into_iter().filter(|resource| self.uses(resource.name())).map(CostModel::only);
        let counters: Vec<CostModel> = [cost].into_iter().chain(named.filter(|counter| *counter != cost)).collect();
        // The bounds of another language are not written in it, so its functions hide nothing.
        let is_shadowed = |name: &&str| self.site(name).is_some_and(|site| !site.is_translated());
        let shadowed: Vec<&str> = PRINTED_BUILTINS.into_iter().filter(is_shadowed).collect();
        self.tables.set(Table::Counters, &Name::default(), Some(Record::pack(&(counters, shadowed))));
        if solves {
            let sites = edited
                .into_iter()
                .map(|name| (self.values.first(&name).filter(|site| site.item().kind.is_def()), name));
            let changes = sites.map(|(site, name)| {
                (name, site.map(|site| (site.item().kind == Kind::Private, site.item().mentions.clone())))
            });
            for (name, placement) in self.calls.update(changes.collect()) {
                self.tables.set(Table::Placement, &name, placement.as_ref().map(Record::pack));
            }
        }
        self.reparsed.extend(values);
        std::mem::take(&mut self.tables.updates)
    }

    /// The updates that have these functions worked on again, through [`Table::Recompile`] or [`Table::Resolve`].
    pub fn retry(&mut self, functions: Vec<(Table, Name)>) -> Vec<Update> {
        for key in functions {
            let attempts = self.tables.sent.get(&key).map_or(0, Record::unpack::<u64>);
            self.tables.set(key.0, &key.1, Some(Record::pack(&(attempts + 1))));
        }
        std::mem::take(&mut self.tables.updates)
    }

    /// The project's own diagnostics and the given ones of functions, located and sorted.
    pub fn diagnostics<'a>(
        &'a self,
        of_functions: impl Iterator<Item = (&'a Name, &'a Problem<NodeId>)>,
    ) -> Vec<Diagnostic> {
        /// Finding the nearest name reads every name, so only the first unknown ones get a hint.
        const MOST_HINTS: usize = 50;
        let mut found: Vec<Finding> = Vec::new();
        for file in self.troubled.iter().map(|path| &self.files[path]) {
            found.extend(file.problems.iter().map(|problem| (&**file, problem.clone())));
        }
        for namespace in [&self.values, &self.types] {
            for (name, sites) in namespace.duplicated.iter().map(|name| (name, &namespace.sites[name])) {
                let hint = format!(
                    "the first definition is at {}:{}, and all files share one namespace",
                    sites[0].file.source.path,
                    sites[0].line(sites[0].node())
                );
                let again = |site: &'a Site| {
                    site.place(
                        Problem::new(Code::Duplicate, site.node(), format!("`{name}` is defined twice"))
                            .with_hint(&hint),
                    )
                };
                found.extend(sites[1..].iter().map(again));
            }
        }
        let groups = || self.abstraction.groups.values();
        let of_types =
            groups().flat_map(|group| &group.type_problems).map(|(name, problem)| (self.type_site(name), problem));
        let of_metrics = groups().flat_map(|group| &group.metric_problems).map(|(name, problem)| (name, problem));
        let of_values = of_metrics.chain(of_functions).map(|(name, problem)| (self.site(name), problem));
        let mut placed: Vec<(&Site, Problem<NodeId>)> =
            of_types.chain(of_values).filter_map(|(site, problem)| Some((site?, problem.clone()))).collect();
        // A name that a syntax error has hidden is not reported again at each use.
        let unread: BTreeSet<&Name> = self.troubled.iter().flat_map(|path| &self.files[path].unread).collect();
        let is_hidden = |site: &Site, problem: &Problem<NodeId>| {
            problem.code == Code::UnknownName
                && (unread.contains(&Name::default()) || unread.contains(&site.facts().name_at(problem.place)))
        };
        placed.retain(|(site, problem)| unread.is_empty() || !is_hidden(site, problem));
        placed.sort_by(|(left, first), (right, second)| (left.order(), first).cmp(&(right.order(), second)));
        let unknown =
            placed.iter_mut().filter(|(_, problem)| problem.code == Code::UnknownName && problem.hint.is_none());
        unknown
            .take(MOST_HINTS)
            .for_each(|(site, problem)| problem.hint = self.suggestion(&site.facts(), problem.place));
        found.extend(placed.into_iter().map(|(site, problem)| site.place(problem)));
        for (_, Problem { message, hint, .. }) in &mut found {
            hint.iter_mut().chain([message]).for_each(|text| *text = self.displayed(text));
        }
        locate_all(found)
    }

    fn suggestion(&self, item: &Item, node: NodeId) -> Option<String> {
        let (namespace, built_in) = match item[node] {
            crate::facts::Node::TypeName(_) => (&self.types, vec!["int"]),
            _ => (&self.values, Builtin::ALL.map(|(name, _)| name).to_vec()),
        };
        let known = namespace.sites.keys().map(|name| &**name).chain(built_in);
        let name = item.name_at(node);
        match nearest(&name, known) {
            _ if let Some(hint) = foreign_name_hint(&item[node]) => Some(hint.to_owned()),
            Some(near) => Some(format!("did you mean `{near}`?")),
            None if ["len", "length", "height"].contains(&&*name) => {
                Some("declare it as a `metric`, or use the built-in `size` or `depth`".to_owned())
            }
            None => {
                (self.files.len() == 1).then(|| "if another file defines it, name that too, or their folder".to_owned())
            }
        }
    }
}
