//! A second Datalog, with its own tree and no plan: it tries every combination of rows until nothing is new.

use std::collections::{BTreeMap, BTreeSet};

pub type Database = Vec<BTreeSet<Vec<i64>>>;
type Bindings = BTreeMap<usize, i64>;

#[derive(Clone)]
pub enum Term {
    Blank,
    Variable(usize),
    Constant(i64),
    Operation(char, Box<Term>, Box<Term>),
}

#[derive(Clone)]
pub enum Condition {
    Atom(usize, Vec<Term>),
    Not(usize, Vec<Term>),
    Compare(&'static str, Term, Term),
    Assign(usize, Term),
    Aggregate(usize, &'static str, Term, Vec<Condition>),
}

/// The conditions can be evaluated in their order.
pub struct Clause {
    pub relation: usize,
    pub head: Vec<Term>,
    pub body: Vec<Condition>,
}

/// `None` if there are too many combinations to try, as nested aggregates soon have.
pub fn evaluate(strata: &[Vec<Clause>], mut database: Database) -> Option<Database> {
    let mut fuel = 100_000;
    for stratum in strata {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for clause in stratum {
                for bindings in solutions(&clause.body, &Bindings::new(), &database, &mut fuel)? {
                    let row: Option<Vec<i64>> = clause.head.iter().map(|term| value(term, &bindings)).collect();
                    has_grown |= row.is_some_and(|row| database[clause.relation].insert(row));
                }
            }
        }
    }
    Some(database)
}

fn value(term: &Term, bindings: &Bindings) -> Option<i64> {
    match term {
        Term::Blank => None,
        Term::Variable(variable) => Some(bindings[variable]),
        Term::Constant(value) => Some(*value),
        Term::Operation(operator, left, right) => {
            let (left, right) = (value(left, bindings)?, value(right, bindings)?);
            match operator {
                '+' => Some(left + right),
                '-' => Some(left - right),
                '/' => left.checked_div(right),
                _ => left.checked_rem(right),
            }
        }
    }
}

fn matches(terms: &[Term], row: &[i64], bindings: &Bindings) -> Option<Bindings> {
    let mut bindings = bindings.clone();
    let fits = terms.iter().zip(row).all(|(term, found)| match term {
        Term::Blank => true,
        Term::Variable(variable) => bindings.entry(*variable).or_insert(*found) == found,
        _ => value(term, &bindings) == Some(*found),
    });
    fits.then_some(bindings)
}

/// One for each choice of rows, so that rows which differ only at a blank count apart.
fn solutions(body: &[Condition], bindings: &Bindings, database: &Database, fuel: &mut usize) -> Option<Vec<Bindings>> {
    *fuel = fuel.checked_sub(1)?;
    let Some((first, rest)) = body.split_first() else { return Some(vec![bindings.clone()]) };
    let rows =
        |relation: &usize, terms| database[*relation].iter().filter_map(move |row| matches(terms, row, bindings));
    let only_if = |holds: bool| if holds { vec![bindings.clone()] } else { Vec::new() };
    let assigned = |variable: &usize, result: Option<i64>| {
        Vec::from_iter(result.and_then(|result| matches(&[Term::Variable(*variable)], &[result], bindings)))
    };
    let extended = match first {
        Condition::Atom(relation, terms) => rows(relation, terms).collect(),
        Condition::Not(relation, terms) => only_if(rows(relation, terms).next().is_none()),
        Condition::Compare(comparison, left, right) => {
            only_if(value(left, bindings).zip(value(right, bindings)).is_some_and(|(left, right)| match *comparison {
                "<" => left < right,
                ">=" => left >= right,
                "=" => left == right,
                _ => left != right,
            }))
        }
        Condition::Assign(variable, term) => assigned(variable, value(term, bindings)),
        Condition::Aggregate(variable, fold, term, inner) => {
            let ways = solutions(inner, bindings, database, fuel)?;
            let values = ways.iter().filter_map(|way| value(term, way));
            let result = match *fold {
                "count" => Some(ways.len() as i64),
                "sum" => Some(values.sum()),
                "min" => values.min(),
                _ => values.max(),
            };
            assigned(variable, result)
        }
    };
    let each: Option<Vec<_>> = extended.iter().map(|bindings| solutions(rest, bindings, database, fuel)).collect();
    Some(each?.concat())
}
