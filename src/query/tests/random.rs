//! Random stratified programs agree with the naive evaluator, from scratch and under edits.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::super::answers::Cell;
use super::naive::{Clause, Condition, Database, Term, evaluate};
use super::{Evaluator, Schema, Topology, Type, compiled};
use crate::properties::seeds;

const NAMES: [&str; 9] = ["a", "b", "c", "p", "q", "r", "s", "t", "u"];
/// The first three relations are given, and each two after them are a stratum.
const GIVEN: usize = 3;
/// The last does not fit a narrow row.
const VALUES: [i64; 6] = [0, 1, 2, 3, -1, 1 << 33];

struct Generator {
    rng: Rng,
    arities: Vec<usize>,
    variables: usize,
}

impl Generator {
    fn fresh(&mut self, bound: &mut Vec<usize>) -> usize {
        self.variables += 1;
        bound.push(self.variables);
        self.variables
    }

    fn known(&mut self, bound: &[usize]) -> Term {
        let variable = self.rng.choice(bound).filter(|_| self.rng.u8(..8) > 0);
        variable.map_or_else(|| Term::Constant(self.rng.i64(0..4)), |variable| Term::Variable(*variable))
    }

    /// Kept small by a remainder, so that every recursion ends.
    fn computed(&mut self, bound: &[usize], operators: &str) -> Term {
        let operator = self.rng.choice(operators.chars().collect::<Vec<char>>()).unwrap();
        let inner = Term::Operation(operator, self.known(bound).into(), self.known(bound).into());
        Term::Operation('%', inner.into(), Term::Constant(5).into())
    }

    fn atom(&mut self, below: usize, bound: &mut Vec<usize>) -> Condition {
        let relation = self.rng.usize(..below).max(self.rng.usize(..below));
        let arity = self.arities[relation];
        let term = |_| match self.rng.u8(..12) {
            0 => Term::Blank,
            1 if !bound.is_empty() => self.computed(bound, "+-/"),
            1..5 if !bound.is_empty() => self.known(bound),
            _ => Term::Variable(self.fresh(bound)),
        };
        Condition::Atom(relation, (0..arity).map(term).collect())
    }

    /// Relations from `complete` up to `readable` are those of the rule's own stratum.
    fn body(&mut self, complete: usize, readable: usize, bound: &mut Vec<usize>, depth: usize) -> Vec<Condition> {
        let mut body = vec![self.atom(readable, bound)];
        for _ in 0..self.rng.usize(..4 - depth) {
            body.push(match self.rng.u8(..9) {
                0 | 1 => {
                    let relation = self.rng.usize(..complete);
                    let terms = (0..self.arities[relation]).map(|_| match self.rng.u8(..8) {
                        0 => Term::Blank,
                        1 => self.computed(bound, "+-"),
                        _ => self.known(bound),
                    });
                    Condition::Not(relation, terms.collect())
                }
                2 => {
                    let comparison = self.rng.choice(["<", ">=", "=", "!="]).unwrap();
                    Condition::Compare(comparison, self.known(bound), self.known(bound))
                }
                3 => {
                    let term = self.computed(bound, "+-/%");
                    Condition::Assign(self.fresh(bound), term)
                }
                4 | 5 if depth < 2 => {
                    let mut inner = bound.clone();
                    let conditions = self.body(complete, complete, &mut inner, depth + 1);
                    let (fold, term) =
                        (self.rng.choice(["count", "sum", "min", "max"]).unwrap(), self.computed(&inner, "+/"));
                    Condition::Aggregate(self.fresh(bound), fold, term, conditions)
                }
                _ => self.atom(readable, bound),
            });
        }
        body
    }

    fn stratum(&mut self, first: usize) -> Vec<Clause> {
        let clause = |at: usize| {
            let (relation, mut bound) = (first + at % 2, Vec::new());
            let body = self.body(first, if at < 2 { first } else { first + 2 }, &mut bound, 0);
            // The result of an aggregate could feed its own growth, were it not cut down in the head.
            let folds = at >= 2 && body.iter().any(|condition| matches!(condition, Condition::Aggregate(..)));
            let terms = (0..self.arities[relation])
                .map(|_| if folds || self.rng.u8(..5) == 0 { self.computed(&bound, "+-") } else { self.known(&bound) });
            Clause { relation, head: terms.collect(), body }
        };
        (0..5).map(clause).collect()
    }
}

fn term_text(term: &Term) -> String {
    match term {
        Term::Blank => "_".to_owned(),
        Term::Variable(variable) => format!("V{variable}"),
        Term::Constant(value) => value.to_string(),
        Term::Operation(operator, left, right) => format!("({} {operator} {})", term_text(left), term_text(right)),
    }
}

fn atom_text(relation: usize, terms: &[Term]) -> String {
    format!("{}({})", NAMES[relation], terms.iter().map(term_text).collect::<Vec<String>>().join(", "))
}

/// Shuffled, since the order of a body must not matter.
fn body_text(body: &[Condition], rng: &mut Rng) -> String {
    let text = |condition: &Condition| match condition {
        Condition::Atom(relation, terms) => atom_text(*relation, terms),
        Condition::Not(relation, terms) => format!("!{}", atom_text(*relation, terms)),
        Condition::Compare(comparison, left, right) => format!("{} {comparison} {}", term_text(left), term_text(right)),
        Condition::Assign(variable, term) => format!("{} = V{variable}", term_text(term)),
        Condition::Aggregate(variable, "count", _, inner) => {
            format!("V{variable} = count : {{ {} }}", body_text(inner, rng))
        }
        Condition::Aggregate(variable, fold, term, inner) => {
            format!("V{variable} = {fold} {} : {{ {} }}", term_text(term), body_text(inner, rng))
        }
    };
    let mut texts: Vec<String> = body.iter().map(text).collect();
    rng.shuffle(&mut texts);
    texts.join(", ")
}

fn numbers<'a>(row: impl Iterator<Item = Cell<'a>>) -> Vec<i64> {
    row.map(|cell| cell.to_string().parse().unwrap()).collect()
}

/// Gives the number of rows that the edits took from the answers.
fn check_program(seed: u64) -> usize {
    let mut rng = Rng::with_seed(seed);
    let arities: Vec<usize> = NAMES.iter().map(|_| rng.choice([0, 1, 1, 2, 2, 2, 2, 2, 3, 4]).unwrap()).collect();
    let mut generator = Generator { rng: rng.fork(), arities: arities.clone(), variables: 0 };
    let strata: Vec<Vec<Clause>> = (GIVEN..NAMES.len()).step_by(2).map(|first| generator.stratum(first)).collect();
    let text = |clause: &Clause| {
        format!("{} :- {}.\n", atom_text(clause.relation, &clause.head), body_text(&clause.body, &mut rng))
    };
    let rules: String = strata.iter().flatten().map(text).collect();
    let schema = |at: usize| Schema {
        name: NAMES[at],
        columns: NAMES[..arities[at]].iter().map(|name| (*name, Type::Number)).collect(),
    };
    let goal = rng.usize(GIVEN..NAMES.len());
    let query = compiled(NAMES[goal], &rules, "", &[0, 1, 2].map(schema)).unwrap_or_else(|error| panic!("{error}"));

    let (supplied, is_standing) = (query.supplied.clone(), !seed.is_multiple_of(5));
    let topology = Topology { workers: rng.usize(1..=3), cluster: None };
    let mut evaluator = Evaluator::start(query, &topology, is_standing).unwrap();
    let (mut given, mut answers, mut removals): (Database, _, _) =
        (vec![BTreeSet::new(); NAMES.len()], BTreeSet::new(), 0);
    for revision in 0..if is_standing { 10 } else { 1 } {
        for _ in 0..if revision == 0 { 16 } else { rng.usize(1..5) } {
            let relation = rng.usize(..GIVEN);
            let present = rng.choice(&given[relation]).filter(|_| revision > 0 && rng.bool()).cloned();
            let row = present.unwrap_or_else(|| (0..arities[relation]).map(|_| rng.choice(VALUES).unwrap()).collect());
            let cells: Vec<Cell> = row.iter().copied().map(Cell::Number).collect();
            let change = if given[relation].remove(&row) { -1 } else { i64::from(given[relation].insert(row)) };
            let inputs = supplied.iter().filter(|(schema, _)| *schema == relation);
            inputs.for_each(|(_, input)| evaluator.update(*input, evaluator.encode(&cells), change));
        }
        let Some(expected) = evaluate(&strata[..=(goal - GIVEN) / 2], given.clone()) else { break };
        let changes = evaluator.settle(None).unwrap();
        removals += changes.removed().map(|row| assert!(answers.remove(&numbers(row)))).count();
        changes.added().for_each(|row| assert!(answers.insert(numbers(row))));
        assert_eq!(answers, expected[goal], "seed {seed}, revision {revision}, goal {}:\n{rules}", NAMES[goal]);
    }
    removals
}

#[test]
fn random_programs_agree_with_the_naive_evaluator() {
    let programs = seeds(80).count();
    let with_removals = seeds(80).filter(|seed| check_program(*seed) > 0).count();
    assert!(with_removals > programs / 4, "only {with_removals} programs ever lost an answer");
}
