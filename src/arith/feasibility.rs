//! A quick, incomplete test that constraints have no integer solution, by Fourier-Motzkin elimination.
//!
//! Products and applications are read as fresh integers, and disjunctions are left out. Both only add
//! solutions, so an answer of "contradictory" is always right.

use std::cell::RefCell;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Application, Atom, Formula, Monomial, Operation, Polynomial, Term, eliminate};

type Row = Polynomial<u32>;

/// Elimination can square the rows at each step; past this many the test gives up.
const MOST_ROWS: usize = 96;

#[derive(Default)]
struct Rows {
    columns: FxHashMap<Monomial<Atom>, u32>,
    equations: Vec<Row>,
    inequalities: Vec<Row>,
}

/// The search asks the same questions again and again. This many answers are kept on each thread.
const MOST_ANSWERS: usize = 512;

thread_local!(static ANSWERS: RefCell<FxHashMap<u64, (Vec<Formula>, bool)>> = RefCell::default());

pub fn is_contradictory<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> bool {
    let parts = formulas.into_iter().flat_map(Formula::conjuncts);
    let literals: Vec<&Formula> = parts.filter(|part| !matches!(part, Formula::Or(_))).collect();
    let key = FxBuildHasher.hash_one(&literals);
    ANSWERS.with_borrow_mut(|answers| {
        if let Some((_, answer)) = answers.get(&key).filter(|(asked, _)| asked.iter().eq(literals.iter().copied())) {
            return *answer;
        }
        if answers.len() >= MOST_ANSWERS {
            answers.clear();
        }
        let answer = refutes(&literals);
        answers.insert(key, (literals.into_iter().cloned().collect(), answer));
        answer
    })
}

fn refutes(literals: &[&Formula]) -> bool {
    let mut rows = Rows::default();
    for literal in literals {
        match literal {
            Formula::False => return true,
            Formula::NonNegative(term) => rows.push(term, false),
            Formula::Zero(term) => rows.push(term, true),
            _ => {}
        }
    }
    rows.substitute_equations() || rows.eliminate()
}

impl Rows {
    fn push(&mut self, term: &Term, is_equation: bool) {
        let row = self.linearise(term);
        if is_equation { self.equations.push(row) } else { self.inequalities.push(row) }
    }

    fn linearise(&mut self, term: &Term) -> Row {
        let summand = |(monomial, value): &(Monomial<Atom>, super::Rational)| {
            let column = (monomial.degree() > 0).then(|| self.column(monomial));
            (column.into_iter().collect(), value.clone())
        };
        term.summands().iter().map(summand).collect()
    }

    fn column(&mut self, monomial: &Monomial<Atom>) -> u32 {
        if let Some(column) = self.columns.get(monomial) {
            return *column;
        }
        let column = self.columns.len() as u32;
        self.columns.insert(monomial.clone(), column);
        if let [Atom::Apply(application)] = monomial.atoms() {
            self.describe(&Term::monomial(monomial.clone()), application);
        }
        column
    }

    /// Adds the linear facts of an application. The operator drops the clauses that this test refutes, and saved proofs
    /// number those that stay, so reading one more operation takes a new proof format.
    fn describe(&mut self, value: &Term, applied: &Application) {
        let divisor = applied.arguments.get(1).filter(|divisor| divisor.as_constant().is_some_and(|k| k.signum() > 0));
        match (&applied.operation, divisor) {
            (Operation::Max | Operation::Min | Operation::Bits | Operation::Log2, _) | (Operation::Divide, Some(_)) => {
                applied.plain_facts(value).iter().for_each(|fact| self.push(fact, false));
            }
            (Operation::Modulo, Some(divisor)) => {
                let quotient = Term::apply(Operation::Divide, applied.arguments.clone());
                self.push(&(&(&applied.arguments[0] - &(divisor * &quotient)) - value), true);
            }
            _ => {}
        }
    }

    /// Removes the equations; true if one of them has no integer solution.
    fn substitute_equations(&mut self) -> bool {
        while let Some(equation) = self.equations.pop() {
            let equation = equation.primitive();
            if !equation.is_integral() || equation.as_constant().is_some_and(|value| !value.is_zero()) {
                return true;
            }
            let smallest = equation.atoms().min_by_key(|column| equation.linear_coefficient(column).map(|k| k.abs()));
            if let Some((column, value)) = smallest.and_then(|column| Some((column, equation.solved_for(column)?))) {
                for row in self.equations.iter_mut().chain(&mut self.inequalities) {
                    if row.linear_coefficient(column).is_some() {
                        *row = row.replace(column, &value);
                    }
                }
            }
        }
        false
    }

    /// Each round removes a column, so this ends.
    fn eliminate(self) -> bool {
        let mut rows: Vec<Row> = self.inequalities.iter().map(Row::tightened).collect();
        loop {
            if rows.iter().any(|row| row.as_constant().is_some_and(|value| value.signum() < 0)) {
                return true;
            }
            let mut signs = vec![[0usize; 2]; self.columns.len()];
            for (monomial, value) in rows.iter().flat_map(Row::summands) {
                monomial
                    .atoms()
                    .iter()
                    .for_each(|&column| signs[column as usize][usize::from(value.signum() > 0)] += 1);
            }
            // A column of one sign can always be chosen to satisfy its rows.
            let before = rows.len();
            rows.retain(|row| row.degree() > 0 && row.atoms().all(|&column| !signs[column as usize].contains(&0)));
            if rows.len() < before {
                continue;
            }
            let pairs = |column: &u32| signs[*column as usize][0] * signs[*column as usize][1];
            let Some(column) = rows.iter().flat_map(Row::atoms).copied().min_by_key(pairs) else { return false };
            if rows.len() + pairs(&column) > MOST_ROWS.max(before + 4) {
                return false;
            }
            eliminate(&mut rows, &column);
        }
    }
}
