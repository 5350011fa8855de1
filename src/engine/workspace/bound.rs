//! A function's upper bound on cost as a term, for those who compute with it.

use super::Handle;
use crate::arith::{Term, Variable};
use crate::compile::operator::Measure;
use crate::proof::least;
use crate::search::Reason;

#[derive(Clone, Debug)]
pub struct Bound {
    /// The bound is the floor of this.
    pub term: Term,
    /// What each variable of the term stands for.
    pub measures: Vec<Measure>,
}

impl Handle {
    /// The bound that is printed of a function, or why it has none.
    pub(crate) fn bound(&self, function: &str) -> Result<Bound, Reason> {
        let reports = self.read();
        let (_, findings) = reports.get(function).ok_or(Reason::NoFormula)?;
        let upper = findings.certificate.upper.as_ref().ok_or(findings.reason.unwrap_or(Reason::NoFormula))?;
        let (term, sizes) = (least(&upper.terms), &findings.certificate.sizes);
        let named = term.variables();
        let term = term.substitute(&|size| Term::variable(named.range(..size).count() as Variable));
        Ok(Bound { term, measures: named.iter().map(|size| sizes[*size as usize].clone()).collect() })
    }
}
