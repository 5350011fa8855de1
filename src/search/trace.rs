//! What each tactic did on a group: its work, the caps that it reached, and the moves that it made.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::base::budget::{Budget, Cap};

type Word = Cow<'static, str>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    pub tactic: Word,
    pub runs: usize,
    /// Without that of the tactics that it ran in turn.
    pub work: usize,
    pub caps: Vec<Reached>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reached {
    pub limit: usize,
    pub on: Word,
    pub times: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    /// In the order in which they first ran.
    pub tactics: Vec<Usage>,
    /// For each move of the proof, the positions of the tactics that were running, outermost first.
    moves: Vec<Vec<usize>>,
    running: Vec<usize>,
}

impl Usage {
    fn add(&mut self, runs: usize, work: usize, caps: impl IntoIterator<Item = Reached>) {
        (self.runs, self.work) = (self.runs + runs, self.work + work);
        for reached in caps {
            match self.caps.iter_mut().find(|known| known.on == reached.on) {
                Some(known) => {
                    (known.limit, known.times) = (known.limit.max(reached.limit), known.times + reached.times)
                }
                None => self.caps.push(reached),
            }
        }
    }
}

impl Trace {
    fn position(&mut self, tactic: Word) -> usize {
        self.tactics.iter().position(|known| known.tactic == tactic).unwrap_or_else(|| {
            self.tactics.push(Usage { tactic, ..Usage::default() });
            self.tactics.len() - 1
        })
    }

    fn settle(&mut self, runs: usize, budget: &Budget) {
        let (work, caps) = budget.take_usage();
        let reached = caps.into_iter().map(|(Cap(limit, on), times)| Reached { limit, on: on.into(), times });
        if let Some(innermost) = self.running.last() {
            self.tactics[*innermost].add(runs, work, reached);
        }
    }

    pub(super) fn enter(&mut self, tactic: &'static str, budget: &Budget) {
        self.settle(0, budget);
        let position = self.position(tactic.into());
        self.running.push(position);
    }

    pub(super) fn leave(&mut self, budget: &Budget) {
        self.settle(1, budget);
        self.running.pop();
    }

    pub(super) fn note_move(&mut self) {
        self.moves.push(self.running.clone());
    }

    /// The tactic that made the move at a position, such as `cost/templates`.
    pub fn author(&self, position: usize) -> String {
        self.moves[position].iter().map(|tactic| &*self.tactics[*tactic].tactic).collect::<Vec<&str>>().join("/")
    }

    /// With the work of another group.
    pub fn plus(mut self, other: Trace) -> Trace {
        for Usage { tactic, runs, work, caps } in other.tactics {
            let position = self.position(tactic);
            self.tactics[position].add(runs, work, caps);
        }
        self
    }
}
