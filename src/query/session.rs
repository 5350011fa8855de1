//! A query over a workspace, kept current by the workspace's revisions.

use std::collections::BTreeSet;
use std::time::Instant;

use differential_dataflow::consolidation::consolidate;
use rustc_hash::FxHashMap;

use super::answers::{Answers, Cell};
use super::compile::{Inquiry, Query, Reader, compile};
use super::dataflow::row::Row;
use super::evaluator::Evaluator;
use super::failure::Failure;
use super::relations::{RELATIONS, Source, Subject};
use crate::base::name::Name;
use crate::engine::dataflow::{Table, Update};
use crate::engine::workspace::Workspace;
use crate::front::files::guessed_encoding;

impl Inquiry {
    pub fn compile(&self, read: Reader) -> Result<Query, Failure> {
        let schemas: Vec<_> = RELATIONS.iter().map(|relation| relation.schema()).collect();
        compile(self, &schemas, read)
    }
}

impl Query {
    /// Whether it names a relation that only the solver can supply.
    pub fn needs_bounds(&self) -> bool {
        self.supplied.iter().any(|(relation, _)| RELATIONS[*relation].needs_bounds)
    }

    /// What the user should know although the query is valid.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let hidden = |name| format!("note: the rules define `{name}`, so the built-in `{name}` is hidden");
        self.shadowed
            .iter()
            .map(hidden)
            .chain(self.sources.paths().filter_map(guessed_encoding))
            .chain(self.remarks.iter().cloned())
    }
}

/// The rows of the inputs that come from one function, or from the project as a whole.
type Rows = Vec<(usize, Row)>;

pub struct Session {
    evaluator: Evaluator,
    /// Each relation that the query names, with the number of its input. No other is ever flattened.
    supplied: Vec<(usize, usize)>,
    /// What was last given for each function, and under the empty name for the project, if the query stands.
    given: Option<FxHashMap<Name, Rows>>,
}

impl Session {
    /// Gives the answers for the workspace as it is. Only a session that `is_standing` can be refreshed.
    pub fn start(query: Query, workspace: &Workspace, is_standing: bool) -> Result<(Session, Answers), Failure> {
        let supplied = query.supplied.clone();
        let evaluator = Evaluator::start(query, &workspace.options().topology(), is_standing)?;
        let mut session = Session { evaluator, supplied, given: is_standing.then(FxHashMap::default) };
        let mut answers = session.revise(workspace, workspace.project().functions().map(|site| site.name().clone()))?;
        answers.is_whole = true;
        Ok((session, answers))
    }

    /// What the last revision, which made these updates and touched these names, has changed in the answers.
    pub fn refresh(
        &mut self,
        workspace: &Workspace,
        updates: &[Update],
        touched: &BTreeSet<Name>,
    ) -> Result<Answers, Failure> {
        // A function's rows also depend on what the names in it mean, which its own records need not show.
        let changed = |table| updates.iter().filter(move |(row, _)| row.table == table).map(|(row, _)| &row.name);
        let (redefined, retyped) =
            (changed(Table::Definition).collect::<BTreeSet<&Name>>(), changed(Table::Type).count() > 0);
        let mut stale = touched.clone();
        if retyped || !redefined.is_empty() {
            let items = workspace.project().files().flat_map(|file| &file.items);
            let users = items.filter(|item| retyped || item.mentions.iter().any(|name| redefined.contains(name)));
            stale.extend(users.map(|item| item.name.clone()));
        }
        self.revise(workspace, stale.into_iter())
    }

    fn revise(&mut self, workspace: &Workspace, functions: impl Iterator<Item = Name>) -> Result<Answers, Failure> {
        let deadline = workspace.engine().shared.deadline();
        for name in functions {
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                return Err(Failure::TimedOut);
            }
            let subject = Subject::new(workspace, &name);
            let rows = self.flatten(|source, sink| {
                if let (Source::Function(rows), Some(subject)) = (source, &subject) {
                    rows(subject, sink);
                }
            });
            self.replace(name, rows);
        }
        let rows = self.flatten(|source, sink| {
            if let Source::Project(rows) = source {
                rows(workspace, sink);
            }
        });
        self.replace(Name::default(), rows);
        self.evaluator.settle(deadline)
    }

    fn flatten(&self, rows_of: impl Fn(&Source, &mut dyn FnMut(&[Cell]))) -> Rows {
        let mut rows = Vec::new();
        for (relation, input) in &self.supplied {
            rows_of(&RELATIONS[*relation].source, &mut |cells| rows.push((*input, self.evaluator.encode(cells))));
        }
        rows
    }

    fn replace(&mut self, owner: Name, rows: Rows) {
        let old = self
            .given
            .as_mut()
            .and_then(|given| if rows.is_empty() { given.remove(&owner) } else { given.insert(owner, rows.clone()) });
        let mut changes: Vec<_> = old.into_iter().flatten().map(|row| (row, -1)).collect();
        changes.extend(rows.into_iter().map(|row| (row, 1)));
        consolidate(&mut changes);
        changes.into_iter().for_each(|((input, row), change)| self.evaluator.update(input, row, change));
    }
}
