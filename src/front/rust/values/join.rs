//! Joins paths into one. Each number in which they differ becomes a variable, to which each path moves its own.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::alignment::outermost;
use super::{Builder, Cell, CellId, Fields, Link, Metric, State, Summary, Value};
use crate::arith::{Term, Variable};
use crate::facts::Range;
use crate::front::rust::graph::{Exit, Moves, Point, Role, Step};

/// The first variable and cell that a loop makes. No later one means anything in its next round, or after it.
#[derive(Clone, Copy)]
pub struct Watermark(Variable, CellId);

#[derive(Clone, Copy)]
pub enum Joining {
    Paths,
    Head(Watermark),
    Exits(Watermark),
}

pub struct Joined {
    pub state: State,
    /// For each path.
    pub moves: Vec<Moves>,
    /// Whether it has a part that the first path lacks, or has in another form.
    pub is_wider: bool,
}

struct Joiner {
    watermark: Option<Watermark>,
    /// Numbers that are equal on each path share a variable. A peak may be raised, so it shares with no exact one.
    variables: BTreeMap<(Vec<Option<Term>>, Range, bool), Variable>,
    moves: Vec<Moves>,
    is_wider: bool,
}

impl Builder<'_> {
    pub fn watermark(&self) -> Watermark {
        Watermark(self.graph.variables.len() as Variable, self.next_cell)
    }

    /// It may add steps to the paths, but leaves their exits to the caller.
    pub fn join(&mut self, states: &mut [State], joining: Joining) -> Result<Joined, &'static str> {
        let (watermark, head) = match joining {
            Joining::Paths => (None, None),
            Joining::Head(watermark) => (Some(watermark), Some(watermark.1)),
            Joining::Exits(watermark) => (Some(watermark), None),
        };
        states[0].collect_garbage();
        let before = head.map(|_| states[0].cells.clone());
        self.align(states, head)?;
        let is_wider = before.is_some_and(|cells| cells != states[0].cells);
        let mut joiner =
            Joiner { watermark, variables: BTreeMap::new(), moves: vec![Vec::new(); states.len()], is_wider };
        let mut state = State { cells: BTreeMap::new(), ..states[0].clone() };
        for id in BTreeSet::from_iter(states.iter().flat_map(|state| state.cells.keys())) {
            let cells = Vec::from_iter(states.iter().map(|state| state.cells.get(id)));
            let values = Vec::from_iter(cells.iter().map(|cell| cell.map(|cell| &cell.value)));
            let mut present = cells.iter().flatten();
            let Some(Cell { ty, link, is_rooted, .. }) = present.next() else { continue };
            let link = present.fold(link.clone(), |link, cell| match (&link, &cell.link) {
                (Link::Alias { holder, origins }, Link::Alias { origins: others, .. }) if origins != others => {
                    Link::Alias { holder: holder.clone(), origins: outermost([&origins[..], others].concat()).into() }
                }
                _ => link,
            });
            joiner.is_wider |= cells[0].is_some_and(|first| first.link != link);
            state.cells.insert(
                *id,
                Cell { value: self.join_values(&mut joiner, &values), ty: ty.clone(), link, is_rooted: *is_rooted },
            );
        }
        state.known.retain(|condition| states.iter().all(|other| other.known.contains(condition)));
        state.seen.retain(|seen| states.iter().all(|other| other.seen.contains(seen)));
        Ok(Joined { state, moves: joiner.moves, is_wider: joiner.is_wider })
    }

    /// Lets paths flow together into a new node.
    pub fn merge(&mut self, mut states: Vec<State>) -> Result<State, &'static str> {
        if states.len() == 1 {
            return Ok(states.remove(0));
        }
        let (Joined { state, moves, .. }, at) = (self.join(&mut states, Joining::Paths)?, self.new_node());
        self.graph.nodes[at].joined = moves[0].iter().map(|(variable, _)| *variable).collect();
        states.iter().zip(moves).for_each(|(from, moves)| self.leave(from.at, moves, Exit::Goto(at)));
        Ok(State { at, ..state })
    }

    pub fn leave(&mut self, from: Point, moves: Moves, exit: Exit) {
        self.graph.nodes[from].steps.extend((!moves.is_empty()).then_some(Step::Move(moves)));
        self.graph.nodes[from].exit = exit;
    }

    /// What a path knows of the values that a loop made is lost when it leaves, so it is put into them first.
    pub fn settle(&mut self, state: &mut State, Watermark(first, _): Watermark) {
        let settled = state.cells.iter().filter_map(|(id, cell)| match &cell.value {
            Value::Summary(summary) if summary.size(Metric::Identity).mentions(|it| it >= first) => {
                Some((*id, self.emptied(state, summary)))
            }
            _ => None,
        });
        for (id, summary) in Vec::from_iter(settled) {
            state.cells.entry(id).and_modify(|cell| cell.value = Value::Summary(summary));
        }
        state.known.retain(|condition| !condition.mentions(|it| it >= first));
        state.seen.retain(|(_, fields)| fields.iter().all(|field| !field.mentions_from(first)));
    }

    fn join_terms(&mut self, joiner: &mut Joiner, terms: Vec<Option<Term>>, range: Range, role: Role) -> Term {
        let first = terms.iter().flatten().next().cloned().unwrap_or_else(Term::zero);
        // A term that some path lacks is kept only if its variables are defined on all of them.
        let is_at_hand = match joiner.watermark {
            Some(Watermark(inner, _)) => !first.mentions(|variable| variable >= inner),
            None => terms.iter().all(Option::is_some) || first.degree() == 0,
        };
        if is_at_hand && terms.iter().flatten().all(|term| *term == first) {
            return first;
        }
        let variable = *joiner.variables.entry((terms.clone(), range, role == Role::Peak)).or_insert_with(|| {
            let variable = self.variable(range);
            self.graph.variables[variable as usize].role = role;
            for (moves, term) in joiner.moves.iter_mut().zip(terms) {
                moves.push((variable, term.unwrap_or_else(Term::zero)));
            }
            variable
        });
        Term::variable(variable)
    }

    fn join_fields(&mut self, joiner: &mut Joiner, all: &[Option<&[Value]>]) -> Option<Fields> {
        let count = all.iter().flatten().next()?.len();
        joiner.is_wider |= all[0].is_none();
        Some(
            (0..count)
                .map(|at| self.join_values(joiner, &Vec::from_iter(all.iter().map(|it| it.and_then(|it| it.get(at))))))
                .collect(),
        )
    }

    fn join_values(&mut self, joiner: &mut Joiner, values: &[Option<&Value>]) -> Value {
        let values = Vec::from_iter(values.iter().map(|value| value.filter(|value| **value != Value::Unset)));
        let Some(first) = values.iter().flatten().next().copied() else { return Value::Unset };
        if values.iter().all(|value| *value == Some(first))
            && joiner.watermark.is_none_or(|it| !first.mentions_from(it.0))
        {
            return first.clone();
        }
        joiner.is_wider |= values[0].is_none();
        let terms =
            |metric: Metric| Vec::from_iter(values.iter().map(|value| value.and_then(|value| value.own_term(metric))));
        let variants = Vec::from_iter(values.iter().map(|value| value.map(Value::variants).unwrap_or_default()));
        let variant = |at: usize| Vec::from_iter(variants.iter().map(|all| all.get(at).copied().flatten()));
        match first {
            Value::Number(_, range) => {
                let ranges = values
                    .iter()
                    .filter_map(|it| if let Some(Value::Number(_, range)) = it { Some(*range) } else { None });
                let range = ranges.min().unwrap_or(*range);
                Value::Number(self.join_terms(joiner, terms(Metric::Tag), range, Role::None), range)
            }
            Value::Record(ty, _) => {
                Value::Record(ty.clone(), self.join_fields(joiner, &variant(0)).unwrap_or_default())
            }
            Value::Choice(ty, _, all) => {
                let tag = self.join_terms(joiner, terms(Metric::Tag), self.range(ty, Metric::Tag), Role::None);
                Value::Choice(
                    ty.clone(),
                    tag,
                    (0..all.len()).map(|at| self.join_fields(joiner, &variant(at))).collect(),
                )
            }
            Value::Summary(summary) => {
                let mut sizes = BTreeMap::new();
                for metric in summary.sizes.keys().copied() {
                    let role = match metric {
                        Metric::SumValue => Role::Sum,
                        Metric::Unmarked => Role::Unmarked,
                        _ if metric.is_peak() => Role::Peak,
                        Metric::Length if self.program.has_marker(&summary.ty, "Set") => Role::Distinct,
                        _ => Role::None,
                    };
                    sizes.insert(metric, self.join_terms(joiner, terms(metric), self.range(&summary.ty, metric), role));
                }
                Value::Summary(Rc::new(Summary { ty: summary.ty.clone(), sizes }))
            }
            _ => first.clone(),
        }
    }
}

impl Value {
    /// A number's own term counts as its tag.
    fn own_term(&self, metric: Metric) -> Option<Term> {
        match self {
            Value::Number(term, _) | Value::Choice(_, term, _) => Some(term.clone()),
            Value::Summary(summary) => summary.sizes.get(&metric).cloned(),
            _ => None,
        }
    }

    fn mentions_from(&self, first: Variable) -> bool {
        let is_later = |term: &Term| term.mentions(|variable| variable >= first);
        match self {
            Value::Summary(summary) => summary.sizes.values().any(is_later),
            _ => {
                self.own_term(Metric::Tag).is_some_and(|term| is_later(&term))
                    || self.variants().into_iter().flatten().flatten().any(|field| field.mentions_from(first))
            }
        }
    }
}
