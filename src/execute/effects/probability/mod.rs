//! Checks a claim `c * q^|linear|` on the probability of each result, by showing that it is a postfixpoint.
//!
//! The weighted operator is monotone, so its least fixpoint lies below any function that one unfolding does not
//! raise. Dividing an unfolding by the claim leaves a sum of powers of `q`, which is bounded in exact arithmetic.

mod claim;

pub use claim::Claim;

use super::budget::{Budget, Halted};
use super::eliminate::solved;
use super::plan::{Plan, Relation, Stage};
use super::system::System;
use crate::arith::{Formula, Rational, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::is_unsatisfiable;
use crate::compile::operator::Call;
use crate::execute::labels::Labels;

/// Each value of the linear term up to this far from 0 is a case of its own, and so is each side beyond.
const NEAR: i64 = 16;
/// The most that one unfolding may change the exponent by.
const MOST_SHIFT: i64 = 64;
const MOST_CASES: usize = 64;
/// What one refutation takes from the budget.
const REFUTATION: u64 = 100;

/// Where one unfolding is greatest against the claim.
pub struct Margin {
    pub procedure: Name,
    pub case: String,
    /// A bound on the unfolding divided by the claim; `None` if none was found.
    pub ratio: Option<Rational>,
}

impl Margin {
    pub fn is_accepted(&self) -> bool {
        self.ratio.as_ref().is_some_and(|ratio| *ratio <= Rational::ONE)
    }
}

/// One plan's share of an unfolding: where the condition holds, at most `factor * q^shift` times the claim.
struct Share {
    condition: Formula,
    factor: Rational,
    shift: Term,
}

fn absolute(term: &Term) -> Term {
    term.maximum(&-term)
}

/// Checks the claim of the system's first relation, and of each other that is relied on to meet it too.
pub fn check(system: &System, claim: &Claim, budget: &mut Budget) -> Halted<Margin> {
    let mut worst =
        Margin { procedure: system.relations[0].name.clone(), case: "true".to_owned(), ratio: Some(Rational::ZERO) };
    let mut relied = vec![(0, claim.exponent(&system.relations[0])?)];
    let mut checked = 0;
    while let Some((position, exponent)) = relied.get(checked).cloned() {
        let relation = &system.relations[position];
        let labels = Labels::of(relation.inputs.iter().chain(&relation.outputs));
        let (mut shares, mut first_free) = (Vec::new(), labels.0.len() as Variable);
        for plan in relation.plans.iter().filter(|plan| !plan.weight().is_zero()) {
            shares.extend(share(system, claim, (relation, &exponent), plan, first_free, &mut relied));
            first_free += plan.variables.len() as Variable;
        }
        let values =
            (0..=NEAR).flat_map(|value| [value, -value]).skip(1).map(|value| Formula::zero(&exponent.plus(value)));
        for case in values.chain([&exponent, &-&exponent].map(|side| Formula::non_negative(&side.plus(-NEAR - 1)))) {
            let ratio =
                greatest_ratio(&Formula::all([relation.domain.clone(), case.clone()]), &shares, &claim.base, budget)?;
            if ratio.is_none() || ratio > worst.ratio {
                worst = Margin { procedure: relation.name.clone(), case: labels.formula(&case), ratio };
            }
            if !worst.is_accepted() {
                return Ok(worst);
            }
        }
        checked += 1;
    }
    Ok(worst)
}

/// Its variables are the inputs, the results asked about, and from `first_free` the plan's own.
fn share(
    system: &System,
    claim: &Claim,
    (relation, exponent): (&Relation, &Term),
    plan: &Plan,
    first_free: Variable,
    relied: &mut Vec<(usize, Term)>,
) -> Option<Share> {
    let inputs = relation.inputs.len() as Variable;
    let moved = |variable: Variable| Term::variable(if variable < inputs { variable } else { first_free + variable });
    let outputs = plan.outputs.as_ref()?;
    let equations = outputs
        .iter()
        .zip(inputs..)
        .map(|(term, result)| Formula::equal(&Term::variable(result), &term.substitute(&moved)));
    let condition = Formula::all(equations.chain([plan.condition().substitute(&moved)]));
    let callee = plan.calls().last().filter(|call| determines(plan, outputs, call)).and_then(|call| {
        let position = system.position(&call.callee).ok()?;
        Some((call, position, claim.exponent_beside(&system.relations[position], &system.relations[0])?))
    });
    // Any other call has some result with probability at most 1, and the worst one is allowed for.
    let Some((call, position, theirs)) = callee else {
        return Some(Share { condition, factor: &plan.weight() / &claim.factor, shift: -&absolute(exponent) });
    };
    let at: Vec<Term> =
        call.arguments.iter().map(|term| term.substitute(&moved)).chain(call.results.clone().map(moved)).collect();
    let shift = &absolute(&theirs.at(&at)) - &absolute(exponent);
    if relied.iter().all(|(known, _)| *known != position) {
        relied.push((position, theirs));
    }
    Some(Share { condition, factor: plan.weight(), shift })
}

/// Whether the outputs, with what is settled before the call, leave it only one result.
fn determines(plan: &Plan, outputs: &[Term], call: &Call) -> bool {
    let after = plan.stages.iter().rev().take_while(|stage| !matches!(stage, Stage::Call(_)));
    let unsettled: Vec<Variable> = (call.results.start..call.costs.end).chain(after.flat_map(Stage::gives)).collect();
    let is_read_off = |result: Variable, output: &Term| {
        let rest = solved(&Formula::Zero(output.clone()), result);
        rest.is_some_and(|rest| !rest.mentions(|variable| unsettled.contains(&variable)))
    };
    call.results.clone().all(|result| outputs.iter().any(|output| is_read_off(result, output)))
}

fn is_refuted(parts: [&Formula; 2], budget: &mut Budget) -> Halted<bool> {
    budget.spend(REFUTATION)?;
    Ok(is_unsatisfiable(&Formula::all(parts.map(Clone::clone)), MOST_CASES))
}

/// A bound on the sum of the shares that can apply together; `None` if one of them has no bound.
fn greatest_ratio(case: &Formula, shares: &[Share], base: &Rational, budget: &mut Budget) -> Halted<Option<Rational>> {
    let mut possible = Vec::new();
    for share in shares {
        if is_refuted([case, &share.condition], budget)? {
            continue;
        }
        // Bisects for the greatest shift that is proved to be reached; the base is at most 1.
        let (known, mut proved, mut unproved) =
            (Formula::all([case.clone(), share.condition.clone()]), -MOST_SHIFT - 1, MOST_SHIFT + 1);
        while unproved - proved > 1 {
            let middle = proved.midpoint(unproved);
            let is_less = Formula::at_most(&share.shift, &Term::constant(middle - 1));
            *(if is_refuted([&known, &is_less], budget)? { &mut proved } else { &mut unproved }) = middle;
        }
        if proved < -MOST_SHIFT {
            return Ok(None);
        }
        let step = if proved < 0 { &Rational::ONE / base } else { base.clone() };
        possible.push((&share.condition, (0..proved.abs()).fold(share.factor.clone(), |ratio, _| &ratio * &step)));
    }
    greatest_sum(case, &possible, budget).map(Some)
}

fn greatest_sum(known: &Formula, shares: &[(&Formula, Rational)], budget: &mut Budget) -> Halted<Rational> {
    let Some(((condition, ratio), others)) = shares.split_first() else { return Ok(Rational::ZERO) };
    if is_refuted([known, condition], budget)? {
        return greatest_sum(known, others, budget);
    }
    let with = ratio + &greatest_sum(&Formula::all([known.clone(), (*condition).clone()]), others, budget)?;
    let at_most = others.iter().fold(Rational::ZERO, |sum, (_, ratio)| &sum + ratio);
    Ok(if with >= at_most { with } else { with.max(greatest_sum(known, others, budget)?) })
}
