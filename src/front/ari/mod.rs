//! Translates problems in the Termination Competition's ARI format to ImpADT, and places the facts in the problem.
//!
//! The ticks of the translation bound the steps of the problem. `docs/internals/ari.md` says why.

mod its;
mod names;
mod problem;
mod sexp;
#[cfg(test)]
mod tests;
mod text;
mod trs;

use problem::{Format, Statements};

use self::text::Text;
use super::FrontEnd;
use crate::base::cost::Resource;
use crate::base::diagnostic::{Code, Problem, Span, counted};
use crate::facts::FileFacts;

type Read<T> = Result<T, Problem<Span>>;

/// A problem ticks once a rule, and its calls are no steps of their own.
pub const FRONT_END: FrontEnd = FrontEnd {
    extension: "ari",
    is_found_in_folders: false,
    cost: Some(Resource::Ticks),
    read: |text| translate(text).map_or_else(FileFacts::from, Text::into_facts),
    to_imp: |text| Some(translate(text).ok()?.source),
};

/// Translates a term rewriting system or an integer transition system. The problem is placed within `text`.
///
/// The program counts its cost in `ticks`, and a run may start in any function that is not private.
fn translate(text: &str) -> Read<Text> {
    let forms = sexp::parse(text)?;
    let statements = Statements::read(&forms)?;
    match statements.format {
        Format::Rewriting => trs::translate(&statements),
        Format::Transitions => its::translate(&statements),
    }
}

fn malformed(place: Span, message: impl Into<String>) -> Problem<Span> {
    Problem::new(Code::Syntax, place, message)
}

fn unsupported(place: Span, message: impl Into<String>) -> Problem<Span> {
    Problem::new(Code::Unsupported, place, message)
}

fn past_limit(place: Span, message: String) -> Problem<Span> {
    Problem::new(Code::Limit, place, message)
}

fn check_arity(place: Span, name: &str, expected: usize, found: usize) -> Read<()> {
    let message = || format!("`{}` takes {}, not {found}", name.escape_debug(), counted(expected, "argument"));
    if expected == found { Ok(()) } else { Err(Problem::new(Code::Arity, place, message())) }
}
