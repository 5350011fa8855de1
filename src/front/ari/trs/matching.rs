//! Compiles the patterns of a function's rules to a decision tree that keeps every rule that matches.

use std::collections::BTreeMap;

use super::rules::{Function, Head, Rule, TermId};
use super::sorts::{SortId, Sorts};
use crate::front::ari::problem::Symbol;
use crate::front::ari::{Read, past_limit};

/// Nested `match`es in one function.
const DEEPEST: usize = 400;
/// How many times larger than its rules a tree may be. Rules that test different arguments multiply its leaves.
const GROWTH: usize = 4;

/// A value in scope: the parameters come first, then the fields of each enclosing arm.
pub type Subject = usize;

pub enum Decision {
    /// The value of a call that no rule matches.
    Stuck,
    /// A rule, and the subject that each term of its left-hand side is bound to.
    Fire(usize, Vec<(TermId, Subject)>),
    Either(Vec<Decision>),
    Match {
        subject: Subject,
        arms: BTreeMap<Symbol, Decision>,
        otherwise: Box<Decision>,
    },
}

/// A rule that may still match, with the tests that are left.
#[derive(Clone)]
struct Row {
    rule: usize,
    tests: BTreeMap<Subject, TermId>,
    bound: Vec<(TermId, Subject)>,
}

impl Decision {
    /// With `may_give_up`, the function can also return `Stuck` at once.
    pub fn of(function: &Function, may_give_up: bool) -> Read<Decision> {
        let rules = &function.rules;
        let rows = rules.iter().enumerate().map(|(position, rule)| {
            Row { rule: position, tests: BTreeMap::new(), bound: Vec::new() }.binding(rule, &rule.patterns, 0)
        });
        let budget = GROWTH * rules.iter().map(weight).sum::<usize>() + 32;
        let decision = match (Builder { rules, budget }).tree(rows.clone().collect(), function.arity, 0) {
            Some(tree) => tree,
            // Trying one rule only adds runs that get stuck early, and those cost no more.
            None => {
                let alone = |row: Row| {
                    let message = || format!("this pattern has more than {DEEPEST} constructors");
                    let (place, mut builder) = (rules[row.rule].place, Builder { rules, budget: usize::MAX });
                    builder.tree(vec![row], function.arity, 0).ok_or_else(|| past_limit(place, message()))
                };
                Decision::Either(rows.map(alone).collect::<Read<_>>()?)
            }
        };
        Ok(if may_give_up { Decision::Either(vec![Decision::Stuck, decision]) } else { decision })
    }

    /// Whether some values of the sorts in `scope` lead to [`Decision::Stuck`].
    pub fn can_stick(&self, sorts: &Sorts, scope: &mut Vec<SortId>) -> bool {
        match self {
            Decision::Stuck => true,
            Decision::Fire(..) => false,
            Decision::Either(options) => options.iter().any(|option| option.can_stick(sorts, scope)),
            Decision::Match { subject, arms, otherwise } => {
                let (sort, outer) = (&sorts.all[scope[*subject]], scope.len());
                (sort.exceeds(arms.len()) && otherwise.can_stick(sorts, scope))
                    || arms.iter().any(|(symbol, arm)| {
                        scope.extend(&sort.constructors[symbol]);
                        let can_stick = arm.can_stick(sorts, scope);
                        scope.truncate(outer);
                        can_stick
                    })
            }
        }
    }
}

fn weight(rule: &Rule) -> usize {
    rule.patterns.iter().chain([&rule.right]).map(|term| rule.terms[*term].size).sum()
}

impl Row {
    /// Binds terms to the subjects from `first` on.
    fn binding(mut self, rule: &Rule, terms: &[TermId], first: Subject) -> Row {
        for (subject, term) in (first..).zip(terms) {
            self.bound.push((*term, subject));
            if let Head::Constructor(_) = rule.terms[*term].head {
                self.tests.insert(subject, *term);
            }
        }
        self
    }
}

struct Builder<'r> {
    rules: &'r [Rule<'r>],
    budget: usize,
}

impl Builder<'_> {
    /// `None` if the tree is too large or too deep. `in_scope` counts the subjects so far.
    fn tree(&mut self, rows: Vec<Row>, in_scope: usize, depth: usize) -> Option<Decision> {
        let mut demand: BTreeMap<Subject, usize> = BTreeMap::new();
        rows.iter().flat_map(|row| row.tests.keys()).for_each(|subject| *demand.entry(*subject).or_default() += 1);
        // The subject that most rules test copies the fewest into every arm.
        let Some((subject, _)) = demand.into_iter().rev().max_by_key(|(_, rules)| *rules) else {
            return self.leaf(rows);
        };
        if depth == DEEPEST {
            return None;
        }
        let (mut tested, mut indifferent) = (BTreeMap::<Symbol, (usize, Vec<Row>)>::new(), Vec::new());
        for mut row in rows {
            let rule = &self.rules[row.rule];
            match row.tests.remove(&subject).map(|term| (rule.terms[term].head, &rule.terms[term].arguments)) {
                Some((Head::Constructor(symbol), fields)) => {
                    let (_, rows) = tested.entry(symbol).or_insert((fields.len(), Vec::new()));
                    rows.push(row.binding(rule, fields, in_scope));
                }
                _ => indifferent.push(row),
            }
        }
        let mut arms = BTreeMap::new();
        for (symbol, (fields, mut rows)) in tested {
            rows.extend_from_slice(&indifferent);
            rows.sort_by_key(|row| row.rule);
            arms.insert(symbol, self.tree(rows, in_scope + fields, depth + 1)?);
        }
        Some(Decision::Match { subject, arms, otherwise: Box::new(self.tree(indifferent, in_scope, depth + 1)?) })
    }

    fn leaf(&mut self, rows: Vec<Row>) -> Option<Decision> {
        self.budget = self.budget.checked_sub(rows.iter().map(|row| weight(&self.rules[row.rule])).sum())?;
        let options: Vec<Decision> = rows.into_iter().map(|row| Decision::Fire(row.rule, row.bound)).collect();
        Some(if options.is_empty() { Decision::Stuck } else { Decision::Either(options) })
    }
}
