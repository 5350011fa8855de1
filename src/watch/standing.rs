//! A query that stays answered as the project, its rules and its facts are edited.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::sources::{Seen, folder_of};
use crate::base::name::Name;
use crate::engine::dataflow::Update;
use crate::engine::workspace::Workspace;
use crate::query::{Answers, Failure, Inquiry, Query, Session};

pub struct StandingQuery {
    inquiry: Inquiry,
    /// The files that the last compilation read.
    inputs: Vec<(PathBuf, Seen)>,
    /// `None` at first, after an edit to the inputs, and after a failure.
    session: Option<Session>,
}

impl StandingQuery {
    /// Also gives the query as it compiles now, so that a mistake in it stops the command at once.
    pub fn open(inquiry: Inquiry) -> Result<(StandingQuery, Query), Failure> {
        let mut standing = StandingQuery { inquiry, inputs: Vec::new(), session: None };
        let query = standing.compile()?;
        Ok((standing, query))
    }

    fn compile(&mut self) -> Result<Query, Failure> {
        self.inputs.clear();
        self.inquiry.compile(&mut |path| {
            let mut seen = Seen::default();
            let read = seen.reread(path).expect("a file that was never seen has changed");
            self.inputs.push((path.to_owned(), seen));
            read
        })
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.inputs.iter().filter_map(|(path, _)| folder_of(path))
    }

    /// Going by the name alone, since a false alarm costs only a look at the content.
    pub(super) fn reads(&self, path: &Path) -> bool {
        self.inputs.iter().any(|(input, _)| input.file_name() == path.file_name())
    }

    /// Whether the rules or the facts have changed. If so, the next revision starts the query afresh.
    pub(super) fn notices_edit(&mut self) -> bool {
        let has_changed = self.inputs.iter_mut().any(|(path, seen)| seen.reread(path).is_some());
        self.session.take_if(|_| has_changed);
        has_changed
    }

    pub(super) fn revise(
        &mut self,
        workspace: &Workspace,
        updates: &[Update],
        touched: &BTreeSet<Name>,
    ) -> Result<Answers, Failure> {
        let (session, answers) = match self.session.take() {
            Some(mut session) => session.refresh(workspace, updates, touched).map(|answers| (session, answers))?,
            None => Session::start(self.compile()?, workspace, true)?,
        };
        self.session = Some(session);
        Ok(answers)
    }
}
