//! The exact checker. No bound is printed that it has not accepted, and it uses nothing of the search.
//!
//! A [`Theory`] holds what is known of a group's procedures. It grows by [`Move`]s: a theorem gives
//! obligations, and each obligation needs a [`Derivation`] that refutes its negation.

mod average;
mod certificate;
mod lemmas;
mod obligations;
pub mod printing;
pub mod saved;
mod sequent;
mod spelling;
mod unfolding;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use certificate::Reading;
pub use lemmas::{Lemma, Rule};
pub use obligations::{Moment, Obligation, Sides, never_lowers};
pub use sequent::{Combination, Derivation, Inference, Sequent, Symbol};
use serde::{Deserialize, Serialize};
pub use spelling::PRINTED_BUILTINS;

use crate::arith::{Formula, Term};
use crate::base::name::Name;
use crate::compile::operator::{Operator, Procedure};

/// What holds of the runs of a procedure. Its variables are the inputs, then the outputs, then the counters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Statement {
    /// When it returns.
    Returns(Formula),
    /// At every moment. It names no output, and only bounds counters from above.
    Always(Formula),
    /// Every run ends. The terms over the inputs fall, in lexicographic order, at each call within the theorem.
    Ends(Vec<Term>),
    /// The term over the inputs is at least the expected peak of `cost`, however the free choices are made.
    Expects(Term),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fact {
    pub procedure: Name,
    /// The inputs of which it speaks: the `requires`, or an invariant of the calls that are made.
    pub guard: Formula,
    pub statement: Statement,
}

/// Who gets to see a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Visibility {
    /// Later theorems of the group.
    Group,
    /// Those, and the callers of a function.
    Callers,
    /// Only the user, as a printed bound.
    User,
    /// Nobody: it settles a claim.
    Nobody,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theorem {
    /// The facts are a postfixpoint: each clause keeps them, if its calls do.
    Induction(Vec<Fact>),
    /// The fact follows from those known of its procedure.
    Consequence(Fact),
    /// Under the guard, the call at this step of this clause is made with inputs that meet the demand.
    Meets { procedure: Name, guard: Formula, clause: usize, call: usize, demand: Formula },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Move {
    /// Puts a procedure's clauses in place of the calls of it, and may then forget it.
    Unfold { procedure: Name, forgets: bool },
    Prove {
        theorem: Theorem,
        #[serde(rename = "audience")]
        visibility: Visibility,
        derivations: Vec<Derivation>,
    },
}

/// All that callers see of a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub requires: Formula,
    /// Whether some `requires` is beyond sizes, so that no call is shown to meet it.
    pub is_opaque: bool,
    pub facts: Vec<Fact>,
}

#[derive(Clone, Default)]
pub struct Theory {
    pub procedures: BTreeMap<Name, Rc<Procedure>>,
    pub counters: usize,
    /// Of the group's functions and of their callees.
    summaries: BTreeMap<Name, Summary>,
    known: BTreeMap<Name, Vec<Fact>>,
    shown: BTreeMap<Name, Vec<Fact>>,
    /// The built-ins that printed bounds must do without.
    shadowed: Vec<Name>,
}

impl Theorem {
    pub fn facts(&self) -> &[Fact] {
        match self {
            Theorem::Induction(facts) => facts,
            Theorem::Consequence(fact) => std::slice::from_ref(fact),
            Theorem::Meets { .. } => &[],
        }
    }
}

impl Summary {
    pub fn never_returns(&self) -> bool {
        self.facts
            .iter()
            .any(|fact| fact.guard == self.requires && fact.statement == Statement::Returns(Formula::False))
    }
}

impl Theory {
    pub fn new<'a>(members: impl IntoIterator<Item = &'a Operator>, callees: BTreeMap<Name, Summary>) -> Theory {
        let known = callees.iter().map(|(name, summary)| (name.clone(), summary.facts.clone())).collect();
        let mut theory = Theory { summaries: callees, known, ..Theory::default() };
        for operator in members {
            theory.counters = operator.counters.len();
            theory.shadowed.clone_from(&operator.shadowed);
            theory.procedures.extend(
                operator.procedures.iter().map(|procedure| (procedure.name.clone(), Rc::new(procedure.clone()))),
            );
            let is_opaque = operator.requires.iter().any(|requirement| requirement.condition.is_none());
            theory.summaries.insert(
                operator.function().name.clone(),
                Summary { requires: operator.precondition(), is_opaque, facts: Vec::new() },
            );
        }
        theory
    }

    pub fn facts(&self, procedure: &str) -> &[Fact] {
        self.known.get(procedure).map_or(&[], Vec::as_slice)
    }

    pub fn summary(&self, function: &str) -> Option<&Summary> {
        self.summaries.get(function)
    }

    /// The `requires` of a function; true of anything else.
    pub fn requires(&self, procedure: &str) -> &Formula {
        self.summary(procedure).map_or(&Formula::True, |summary| &summary.requires)
    }

    /// Checks a move, and makes it.
    pub fn accept(&mut self, step: &Move) -> Result<(), String> {
        let (theorem, visibility, derivations) = match step {
            Move::Unfold { procedure, forgets } => return self.unfold(procedure, *forgets),
            Move::Prove { theorem, visibility, derivations } => (theorem, *visibility, derivations),
        };
        let obligations = self.obligations(theorem)?;
        if obligations.len() != derivations.len() {
            return Err(format!("it has {} obligations, and {} derivations", obligations.len(), derivations.len()));
        }
        for (obligation, derivation) in obligations.iter().zip(derivations) {
            let (sequent, _) = Sequent::doubting(obligation, &derivation.ignored);
            sequent
                .refute(derivation)
                .ok_or_else(|| format!("the derivation for {} does not hold", obligation.place()))?;
        }
        for fact in theorem.facts() {
            if let Some(summary) = self.summaries.get_mut(&fact.procedure).filter(|_| visibility == Visibility::Callers)
            {
                // Callers need no ranks, and an edit that only changes those should stop here.
                let is_ending = matches!(fact.statement, Statement::Ends(_));
                summary.facts.push(if is_ending {
                    Fact { statement: Statement::Ends(Vec::new()), ..fact.clone() }
                } else {
                    fact.clone()
                });
            }
            match visibility {
                Visibility::Group | Visibility::Callers => {
                    self.known.entry(fact.procedure.clone()).or_default().push(fact.clone())
                }
                Visibility::User => self.shown.entry(fact.procedure.clone()).or_default().push(fact.clone()),
                Visibility::Nobody => {}
            }
        }
        Ok(())
    }
}
