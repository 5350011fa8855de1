//! A group's proof, written for people: each theorem, its obligations, and on request their derivations.

use std::fmt::Write as _;

use super::chc::horn::{distinct_names, frame_labels};
use super::relations::procedure_text;
use crate::arith::{Atom, Formula, Notation, Term, Variable};
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::compile::operator::{HIDDEN_CONSTANT, Procedure, Size, Step};
use crate::execute::labels::{Labels, listed};
use crate::proof::{
    Combination, Derivation, Fact, Inference, Lemma, Moment, Move, Obligation, Sequent, Statement, Theorem, Theory,
    Visibility,
};

/// The names of an obligation's variables. They may repeat.
pub fn labels(obligation: &Obligation, procedure: &Procedure, counters: &[CostModel]) -> Vec<String> {
    match obligation.moment {
        Moment::Entry => frame_labels(procedure, counters),
        Moment::Average => {
            let own = procedure.clauses.iter().flat_map(|clause| &clause.variables[procedure.inputs.len()..]);
            procedure.inputs.iter().chain(own).map(Size::label).collect()
        }
        Moment::Step(clause, _) | Moment::Return(clause) => {
            procedure.clauses[clause].variables.iter().map(Size::label).collect()
        }
    }
}

fn distinct(labels: &[String]) -> Labels {
    distinct_names(labels, str::to_owned, '\'', Default::default())
}

/// One line, such as `append, on return: len(result) = len(xs) + len(ys)`.
pub fn fact_text(fact: &Fact, procedure: &Procedure, counters: &[CostModel]) -> String {
    let names = distinct(&frame_labels(procedure, counters));
    let guard = if fact.guard == Formula::True { String::new() } else { format!(" if {}", names.formula(&fact.guard)) };
    let said = |formula: &Formula| {
        let parts = formula.conjuncts().iter().map(|part| solved(part, procedure.inputs.len() as Variable, &names));
        parts.reduce(|earlier, later| format!("{earlier}, {later}")).unwrap_or_else(|| "true".to_owned())
    };
    let statement = match &fact.statement {
        Statement::Returns(Formula::False) => "never returns".to_owned(),
        Statement::Returns(formula) => format!("on return: {}", said(formula)),
        Statement::Always(formula) => format!("at every moment: {}", said(formula)),
        Statement::Expects(bound) => format!("expected cost <= {}", names.term(bound)),
        Statement::Ends(ranks) if ranks.is_empty() => "ends".to_owned(),
        Statement::Ends(ranks) => format!("ends, since each call lowers ({})", listed(names.terms(ranks))),
    };
    format!("{}{guard}, {statement}", fact.procedure)
}

/// A comparison with its last output or counter alone on the left, where that is possible.
fn solved(part: &Formula, inputs: Variable, names: &Labels) -> String {
    let isolated = |term: &Term, is_equation: bool| {
        let atom = Atom::Variable(*term.variables().last().filter(|last| **last >= inputs)?);
        let (factor, value) = (term.linear_coefficient(&atom)?, term.solved_for(&atom)?);
        let symbol = if is_equation { "=" } else { ["<=", ">="][usize::from(factor.signum() > 0)] };
        let left = Term::atom(atom).scaled(&factor.abs());
        Some(format!("{} {symbol} {}", names.term(&left), names.term(&value.scaled(&factor.abs()))))
    };
    let text = match part {
        Formula::NonNegative(term) => isolated(term, false),
        Formula::Zero(term) => isolated(term, true),
        _ => None,
    };
    text.unwrap_or_else(|| names.connected(part))
}

/// Where an obligation arises, such as `clause 2 of sort, in the call of insert`.
pub fn moment_text(obligation: &Obligation, procedure: &Procedure) -> String {
    let name = &procedure.name;
    match obligation.moment {
        Moment::Entry => format!("{name}, on entry"),
        Moment::Average => format!("{name}, on average over its coins"),
        Moment::Return(clause) => format!("clause {} of {name}, on return", clause + 1),
        Moment::Step(clause, step) => match &procedure.clauses[clause].steps[step] {
            Step::Call(call) => format!("clause {} of {name}, in the call of {}", clause + 1, call.callee),
            _ => format!("clause {} of {name}, after a charge", clause + 1),
        },
    }
}

/// Writes down the moves of one accepted proof as they are made.
pub struct Narrator {
    pub text: String,
    /// How many it has told.
    pub moves: usize,
    shows_derivations: bool,
    /// Whether the last move changed clauses, which are then shown again.
    has_unfolded: bool,
    /// Each growth claim: its function, what it comes to, and its text.
    pub rates: Vec<(Name, Formula, String)>,
}

impl Narrator {
    pub fn new(shows_derivations: bool) -> Narrator {
        Narrator { text: String::new(), moves: 0, shows_derivations, has_unfolded: false, rates: Vec::new() }
    }

    fn line(&mut self, depth: usize, content: impl std::fmt::Display) {
        let _ = writeln!(self.text, "{}{content}", "  ".repeat(depth));
    }

    /// `theory` is what was known before the move, and `author` the tactic that made it.
    pub fn tell(&mut self, theory: &Theory, step: &Move, counters: &[CostModel], author: &str) {
        self.moves += 1;
        let (theorem, visibility, derivations) = match step {
            Move::Prove { theorem, visibility, derivations } => (theorem, visibility, derivations),
            Move::Unfold { procedure, .. } => {
                self.has_unfolded = true;
                let heading = format!("Put the clauses of {procedure} in place of its calls.");
                return self.line(0, format!("{}. {heading}  [{author}]", self.moves));
            }
        };
        if std::mem::take(&mut self.has_unfolded) {
            self.line(1, "The clauses are now:");
            for procedure in theory.procedures().values() {
                let text = procedure_text(procedure, theory.requires(&procedure.name), counters);
                text.lines().for_each(|line| self.line(2, line));
            }
        }
        let heading = match (theorem, visibility) {
            (Theorem::Induction(_), _) => "By induction on the length of a run:",
            (Theorem::Consequence(_), Visibility::User) => "From the above, what is printed:",
            (Theorem::Consequence(_), Visibility::Nobody) => "From the above, a claim:",
            (Theorem::Consequence(_), _) => "From the above:",
            (Theorem::Meets { .. }, _) => "A call meets the condition on its callee's inputs:",
        };
        let obligations = theory.obligations(theorem).unwrap_or_default();
        if obligations.is_empty() && theorem.facts().is_empty() {
            return;
        }
        self.line(0, format!("{}. {heading}  [{author}]", self.moves));
        for fact in theorem.facts() {
            let is_claimed = |(function, formula, _): &&(Name, Formula, String)| {
                *visibility == Visibility::Nobody && *function == fact.procedure && formula == fact.formula()
            };
            let text = match self.rates.iter().find(is_claimed) {
                Some((function, _, text)) if self.shows_derivations => {
                    format!("{function}: {text}, with {HIDDEN_CONSTANT} for the constant that O(…) hides")
                }
                Some((function, _, text)) => format!("{function}: {text}"),
                None => fact_text(fact, &theory.procedures()[&fact.procedure], counters),
            };
            self.line(2, text);
        }
        let is_consequence = matches!(theorem, Theorem::Consequence(_));
        if matches!(theorem, Theorem::Induction(_)) && !obligations.is_empty() {
            self.line(1, " since");
        }
        for (obligation, derivation) in obligations.iter().zip(derivations) {
            let procedure = &theory.procedures()[&obligation.procedure];
            let names = distinct(&labels(obligation, procedure, counters));
            if !is_consequence {
                let goal = match &obligation.goal {
                    Formula::False => "it is never reached".to_owned(),
                    goal => names.formula(goal),
                };
                self.line(2, format!("{}: {goal}", moment_text(obligation, procedure)));
            }
            if self.shows_derivations {
                self.line(3, format!("suppose {}", names.formula(&obligation.goal.negated())));
                self.derivation(Sequent::doubting(obligation, &derivation.ignored).0, derivation, &names.0, (3, 0));
            }
        }
    }

    /// `named` counts the symbols whose meaning has been given.
    fn derivation(
        &mut self,
        mut sequent: Sequent,
        steps: &Derivation,
        names: &[String],
        (depth, mut named): (usize, usize),
    ) {
        let name = |variable: Variable| match Sequent::symbol_position(variable) {
            Some(position) => format!("@{}", position + 1),
            None => names.get(variable as usize).cloned().unwrap_or_default(),
        };
        let notation = Notation(&name);
        let mut define = |narrator: &mut Narrator, sequent: &Sequent| {
            for symbol in &sequent.symbols()[named..] {
                let meaning = Term::atom(Atom::Apply(symbol.meaning.clone().into()));
                narrator.line(depth, format!("write {} for {}", notation.term(&symbol.value), notation.term(&meaning)));
            }
            named = sequent.symbols().len();
            named
        };
        for inference in &steps.inferences {
            define(self, &sequent);
            self.line(depth, inference_text(&sequent, inference, notation));
            sequent.infer(inference);
        }
        let named = define(self, &sequent);
        let Some((choice, cases)) = steps.cases.as_ref().filter(|_| !sequent.is_absurd()) else {
            if !matches!(steps.inferences.last(), Some(Inference(Lemma::Absurd, _))) {
                self.line(depth, "impossible, once the equations are substituted");
            }
            return;
        };
        for (position, (case, derivation)) in sequent.choices()[*choice].disjuncts().iter().zip(cases).enumerate() {
            self.line(depth, format!("case {}:", notation.formula(case)));
            if let Some(within) = sequent.case(*choice, position) {
                self.derivation(within, derivation, names, (depth + 1, named));
            }
        }
    }
}

fn inference_text(sequent: &Sequent, Inference(lemma, combinations): &Inference, notation: Notation) -> String {
    let (premises, conclusion) = lemma.instance(sequent).unwrap_or((Vec::new(), Formula::True));
    let sum = |combination: &Combination| combination_text(sequent, combination, notation);
    let conclusion = notation.formula(&conclusion);
    match (lemma, &combinations[..]) {
        (Lemma::Absurd, [only]) => format!("impossible: {} is negative, yet no factor is", sum(only)),
        (Lemma::Keep(_), [only]) => format!("so {conclusion}, from {}", sum(only)),
        (Lemma::About(symbol, _), _) => {
            let varying = premises.iter().zip(combinations).filter(|(premise, _)| premise.degree() > 0);
            let given = varying.map(|(premise, combination)| {
                format!(", as {} from {}", notation.formula(&Formula::non_negative(premise)), sum(combination))
            });
            let subject = notation.term(&sequent.symbols()[*symbol].value);
            format!("by the meaning of {subject}, {conclusion}{}", given.collect::<String>())
        }
        _ => format!("either {conclusion}"),
    }
}

/// A sum of products of terms that are known not to be negative, such as `2 * (n - 1) * (m) + (k)`.
fn combination_text(sequent: &Sequent, combination: &Combination, notation: Notation) -> String {
    let products = combination.0.iter().map(|(weight, facts)| {
        let lowered = facts
            .chunk_by(PartialEq::eq)
            .flat_map(|same| (0..same.len() as i64).map(|lowering| sequent.facts()[same[0] as usize].plus(-lowering)));
        let factors = lowered.map(|fact| format!("({})", notation.term(&fact)));
        let weight = (!weight.is_one() || facts.is_empty()).then(|| weight.to_string());
        weight.into_iter().chain(factors).collect::<Vec<String>>().join(" * ")
    });
    products.reduce(|earlier, later| format!("{earlier} + {later}")).unwrap_or_else(|| "0".to_owned())
}
