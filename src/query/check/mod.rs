//! Accepts a parsed program or says what is wrong with it: names, arities, safety, types and strata.

mod catalogue;
mod patterns;
mod schedule;
mod strata;
mod types;

pub use self::catalogue::{Catalogue, Schema};
pub use self::strata::{Stratum, stratify};
pub use self::types::Types;
use super::limits::RULES;
use super::syntax::tree::{Checked, Literal, Program, refuse};
use crate::base::diagnostic::Code;

/// Completes the catalogue with the inputs that have no declaration, and schedules each rule.
pub fn resolve(program: &mut Program, catalogue: &mut Catalogue) -> Checked<()> {
    if let Some(rule) = program.rules.iter().filter(|rule| !rule.is_fact()).nth(RULES) {
        return refuse(Code::Limit, rule.head.relation.place, format!("a query may have at most {RULES} rules"));
    }
    for (atom, _) in program.rules.iter().flat_map(|rule| &rule.body).flat_map(Literal::atoms) {
        if program.inputs.iter().any(|input| input.relation.name == atom.relation.name) {
            catalogue.add_unless_known(atom)?;
        }
    }
    if catalogue.find(patterns::MATCH).is_none() {
        program.rules.iter_mut().try_for_each(|rule| patterns::make_tests(&mut rule.body))?;
    }
    program.rules.iter_mut().try_for_each(|rule| catalogue.check_atoms(rule).and_then(|()| schedule::schedule(rule)))
}
