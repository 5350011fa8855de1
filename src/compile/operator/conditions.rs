//! Splits paths by conditions. A condition is one guard, unless short-circuiting decides whether an effect happens.

use super::domain::Domain;
use super::expressions::Evaluator;
use super::path::Path;
use super::{Built, Guard, Obstacle, Source};
use crate::arith::Formula;
use crate::base::cost::Resource;
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::PATHS;
use crate::compile::typing::{Meaning, Scope};
use crate::facts::{Arithmetic, Builtin, FunctionKind, Node, NodeId, is_integer};

/// The paths on which a condition holds, and those on which it fails.
#[derive(Default)]
pub struct Branches<D> {
    pub holds: Vec<Path<D>>,
    pub fails: Vec<Path<D>>,
}

impl<D: Domain> Evaluator<'_, D> {
    pub fn split(&mut self, paths: Vec<Path<D>>, node: NodeId) -> Built<Branches<D>> {
        if paths.len() > PATHS {
            let problem =
                Problem::new(Code::Limit, node, format!("more than {PATHS} paths lead through this condition"));
            return Err(Obstacle::Limit(problem.with_hint("bind its calls with `let` first")));
        }
        let mut branches = Branches::default();
        match self.source.item[node] {
            // Some integer makes the comparison hold and some makes it fail, so it is a free choice.
            Node::Compare(_, left, right)
                if matches!((&self.source.item[left], &self.source.item[right]), (Node::Top(_), Node::Integer(_))) =>
            {
                branches = Branches { holds: paths.clone(), fails: paths };
            }
            _ if self.is_one_guard(node) => {
                for mut path in paths {
                    let truth = self.truth(&mut path, node)?;
                    branches.fails.extend(path.clone().restricted(Guard::Source, truth.negated()));
                    branches.holds.extend(path.restricted(Guard::Source, truth));
                }
            }
            Node::Not(inner) => {
                let Branches { holds, fails } = self.split(paths, inner)?;
                branches = Branches { holds: fails, fails: holds };
            }
            Node::And(left, right) => {
                let first = self.split(paths, left)?;
                branches = self.split(first.holds, right)?;
                branches.fails.extend(first.fails);
            }
            Node::Or(left, right) => {
                let first = self.split(paths, left)?;
                branches = self.split(first.fails, right)?;
                branches.holds.extend(first.holds);
            }
            _ => {
                for path in paths {
                    branches.fails.extend(self.flip(path.clone(), node, false));
                    branches.holds.extend(self.flip(path, node, true));
                }
            }
        }
        Ok(branches)
    }

    /// The formula of a condition that is one guard.
    pub fn truth(&mut self, path: &mut Path<D>, node: NodeId) -> Built<Formula> {
        Ok(match self.source.item[node] {
            Node::Compare(comparison, left, right) => {
                Formula::compare(&self.term(path, left)?, comparison, &self.term(path, right)?)
            }
            Node::Not(inner) => self.truth(path, inner)?.negated(),
            Node::And(left, right) => Formula::all([self.truth(path, left)?, self.truth(path, right)?]),
            Node::Or(left, right) => Formula::any([self.truth(path, left)?, self.truth(path, right)?]),
            ref other => (*other == Node::Boolean(true)).into(),
        })
    }

    fn is_one_guard(&self, node: NodeId) -> bool {
        let item = self.source.item;
        match item[node] {
            Node::Not(inner) => self.is_one_guard(inner),
            Node::And(left, right) | Node::Or(left, right) => {
                item.within(right).all(|(part, _)| !self.source.has_effect(part)) && self.is_one_guard(left)
            }
            ref other => !matches!(other, Node::Apply { .. }),
        }
    }
}

impl Source<'_> {
    /// Whether evaluating this node itself may cost something, or end the run.
    pub(super) fn has_effect(self, node: NodeId) -> bool {
        let Source { item, environment, .. } = self;
        match &item[node] {
            Node::Arithmetic(operator, _, right) => {
                let is_safe = !matches!(operator, Arithmetic::Divide | Arithmetic::Modulo)
                    || matches!(&item[*right], Node::Integer(divisor) if !divisor.is_zero());
                !is_safe || environment.counters.iter().any(|counter| counter.counts(Resource::Arith))
            }
            Node::Apply { name, .. } => match environment.meaning(name) {
                Some(Meaning::Builtin(builtin)) => builtin == Builtin::Flip,
                Some(Meaning::Defined(definition)) => definition.function_kind() != Some(FunctionKind::Metric),
                None => true,
            },
            Node::Top(_) => !is_integer(self.typing.of(node)),
            _ => false,
        }
    }
}
