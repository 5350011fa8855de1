//! The exact checker. No bound is printed that it has not accepted, and it uses nothing of the search.
//!
//! A [`Theory`] holds what is known of a group's procedures. It grows by [`Move`]s: a theorem gives
//! obligations, and each obligation needs a [`Derivation`] that refutes its negation. What a theory knows of a
//! function leaves it as a [`Certificate`].

mod average;
mod certificate;
mod claims;
mod division;
mod lemmas;
mod obligations;
mod printing;
pub mod saved;
mod sequent;
mod spelling;
mod unfolding;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use certificate::{Certificate, least};
pub use claims::{Contexts, Decision, Doubt, Subject};
pub use lemmas::{Lemma, Rule};
pub use obligations::{Moment, Obligation, Sides, never_lowers};
pub use printing::{Because, ConditionalBound, CostBounds, ResultBounds};
use rustc_hash::FxHashSet;
pub use sequent::{Combination, Derivation, Inference, Sequent, Symbol};
use serde::{Deserialize, Serialize};
pub use spelling::PRINTED_BUILTINS;

use crate::arith::{Atom, Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Claim, Operator, Procedure, owner};
use crate::facts::FunctionKind;

/// What holds of the runs of a procedure. Its variables are the inputs, then the outputs, then the counters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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
    requires: Formula,
    /// As in [`Operator::is_opaque`].
    is_opaque: bool,
    facts: Vec<Fact>,
    /// Those of its group and of all that the group calls.
    assumptions: Vec<Name>,
}

/// A function of the group, as it was compiled.
struct Member {
    procedures: Vec<Rc<Procedure>>,
    is_public: bool,
    /// If so, its clauses may spend more than its source does, and lack loops that may not end.
    is_translated: bool,
    not_understood: Option<Name>,
    claims: Vec<Claim>,
    growing: Vec<Variable>,
}

#[derive(Default)]
pub struct Theory {
    members: BTreeMap<Name, Member>,
    /// As the unfoldings so far have left them.
    procedures: BTreeMap<Name, Rc<Procedure>>,
    counters: usize,
    /// Of the group's functions and of their callees.
    summaries: BTreeMap<Name, Summary>,
    known: BTreeMap<Name, Vec<Fact>>,
    shown: BTreeMap<Name, Vec<Fact>>,
    /// The proved theorems that only verdicts need.
    settled: FxHashSet<Theorem>,
    contexts: Option<Contexts>,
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
    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }
}

impl Theory {
    pub fn new(members: &[&Operator], callees: BTreeMap<Name, Summary>) -> Theory {
        let known = callees.iter().map(|(name, summary)| (name.clone(), summary.facts.clone())).collect();
        let inherited = callees.values().flat_map(|summary| &summary.assumptions);
        let assumptions: BTreeSet<Name> =
            inherited.chain(members.iter().flat_map(|it| &it.assumptions)).cloned().collect();
        let mut theory = Theory { summaries: callees, known, ..Theory::default() };
        for operator in members {
            (theory.counters, theory.shadowed) = (operator.counters.len(), operator.shadowed.clone());
            let procedures: Vec<Rc<Procedure>> = operator.procedures.iter().cloned().map(Rc::new).collect();
            theory.procedures.extend(procedures.iter().map(|procedure| (procedure.name.clone(), procedure.clone())));
            let (name, assumptions) = (&operator.function().name, assumptions.iter().cloned().collect());
            let summary = Summary {
                requires: operator.precondition(),
                is_opaque: operator.is_opaque(),
                facts: Vec::new(),
                assumptions,
            };
            theory.summaries.insert(name.clone(), summary);
            let (claims, growing) = (operator.claims.clone(), operator.growing.clone());
            let (is_public, is_translated) = (operator.kind == FunctionKind::Public, operator.is_translated());
            let not_understood = operator.not_understood.as_ref().map(|(_, reason)| reason.clone());
            let member = Member { procedures, is_public, is_translated, not_understood, claims, growing };
            theory.members.insert(name.clone(), member);
        }
        theory
    }

    pub fn procedures(&self) -> &BTreeMap<Name, Rc<Procedure>> {
        &self.procedures
    }

    /// A procedure of the group, before any unfolding.
    pub fn original(&self, procedure: &str) -> Option<&Rc<Procedure>> {
        self.members.get(owner(procedure))?.procedures.iter().find(|own| &*own.name == procedure)
    }

    /// Whether the group comes from a larger language.
    pub fn is_translated(&self) -> bool {
        self.members.values().any(|member| member.is_translated)
    }

    pub fn counters(&self) -> usize {
        self.counters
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

    /// The terms that bound a counter of a procedure at every moment, each with its guard. They are over the first `inputs` variables.
    pub fn ceilings(
        &self,
        procedure: &str,
        counter: Variable,
        inputs: usize,
    ) -> impl Iterator<Item = (&Formula, Term)> + use<'_> {
        let lasting = self.facts(procedure).iter().filter(|fact| matches!(fact.statement, Statement::Always(_)));
        lasting.flat_map(move |fact| {
            let bounds =
                fact.formula().inequalities().into_iter().filter_map(move |it| it.solved_for(&Atom::Variable(counter)));
            bounds
                .filter(move |bound| !bound.mentions(|it| it as usize >= inputs))
                .map(move |bound| (&fact.guard, bound))
        })
    }

    /// Checks a move, and makes it.
    pub fn accept(&mut self, step: &Move) -> Result<(), String> {
        match step {
            Move::Unfold { procedure, forgets } => self.unfold(procedure, *forgets),
            Move::Prove { theorem, visibility, derivations } => {
                self.prove(theorem, *visibility, |_, _| Ok::<_, String>(derivations)).map(drop)
            }
        }
    }

    /// Asks for a derivation of each of a theorem's obligations, checks them, and then knows the theorem.
    pub fn prove<Derivations: AsRef<[Derivation]>, Failure: From<String>>(
        &mut self,
        theorem: &Theorem,
        visibility: Visibility,
        derive: impl FnOnce(&Theory, &[Obligation]) -> Result<Derivations, Failure>,
    ) -> Result<Derivations, Failure> {
        let obligations = self.obligations(theorem)?;
        let derivations = derive(self, &obligations)?;
        let count = derivations.as_ref().len();
        if obligations.len() != count {
            return Err(format!("it has {} obligations, and {count} derivations", obligations.len()).into());
        }
        for (obligation, derivation) in obligations.iter().zip(derivations.as_ref()) {
            let (sequent, _) = Sequent::doubting(obligation, &derivation.ignored);
            sequent
                .refute(derivation)
                .ok_or_else(|| format!("the derivation for {} does not hold", obligation.place()))?;
        }
        // An unfolding numbers a procedure's clauses anew.
        let is_renumbered = matches!(theorem, Theorem::Meets { procedure, .. }
            if !self.original(procedure).is_some_and(|original| Rc::ptr_eq(original, &self.procedures[procedure])));
        if visibility == Visibility::Nobody && !is_renumbered {
            self.settled.insert(theorem.clone());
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
        Ok(derivations)
    }
}
