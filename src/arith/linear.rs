//! The linear facts that always hold of each operation, and Fourier-Motzkin elimination.

use super::{Application, Operation, Polynomial, Term};

impl Application {
    /// Terms that are not negative, whatever the arguments are, if this application has the value.
    /// Saved proofs refer to them by position.
    pub fn plain_facts(&self, value: &Term) -> Vec<Term> {
        let sign = |position: usize| self.arguments[position].as_constant().map_or(0, |constant| constant.signum());
        match (&self.operation, &self.arguments[..]) {
            (Operation::Max, all) => all.iter().map(|argument| value - argument).collect(),
            (Operation::Min, all) => all.iter().map(|argument| argument - value).collect(),
            (Operation::IfElse(_), [then, otherwise]) => match (then - otherwise).as_constant() {
                Some(lead) if lead.signum() >= 0 => vec![then - value, value - otherwise],
                Some(_) => vec![otherwise - value, value - then],
                None => Vec::new(),
            },
            (Operation::Divide, [dividend, divisor]) if sign(1) != 0 => {
                let [remainder, divisor] =
                    [&(dividend - &(divisor * value)), divisor].map(|term| term.scaled(&sign(1).into()));
                vec![(&divisor - &remainder).plus(-1), remainder]
            }
            (Operation::Power, _) if sign(0) > 0 => vec![value.plus(-1)],
            (Operation::Bits, _) => vec![value.plus(-1)],
            (Operation::Log2, _) => vec![value.clone()],
            _ => Vec::new(),
        }
    }
}

/// Replaces linear integer inequalities, each `row >= 0`, by what they say of the other atoms.
pub fn eliminate<A: Ord + Clone>(rows: &mut Vec<Polynomial<A>>, atom: &A) {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    rows.retain(|row| {
        let Some((value, bound)) = row.linear_coefficient(atom).zip(row.solved_for(atom)) else { return true };
        if value.signum() > 0 { &mut below } else { &mut above }.push(bound);
        false
    });
    rows.extend(above.iter().flat_map(|high| below.iter().map(move |low| (high - low).tightened())));
    rows.sort();
    rows.dedup();
}
