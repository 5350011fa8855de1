//! Exact numbers, polynomials, terms and formulas. Nothing here knows of programs.

mod display;
mod echelon;
mod feasibility;
mod formula;
mod growth;
mod integer;
mod linear;
mod polynomial;
mod rate;
mod rational;
mod term;

pub use display::Notation;
pub use echelon::Echelon;
pub use feasibility::is_contradictory;
pub use formula::{Comparison, Formula};
pub use growth::{Extent, Growth};
pub use integer::Int;
pub use linear::eliminate;
pub use polynomial::{Monomial, Polynomial};
pub use rate::{Floor, Rates, raised};
pub use rational::Rational;
pub use term::{Application, Atom, Operation, Term, Variable, replacing};
