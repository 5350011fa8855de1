//! Guesses upper bounds of a term over chosen variables, by greedy substitution. A guess may be wrong, and is never printed unproved.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::quotients::{operands, quotient};
use crate::arith::{Application, Atom, Extent, Formula, Growth, Int, Monomial, Operation, Rational, Term, Variable};
use crate::base::budget::{Budget, Cap};

pub struct Estimator<'a> {
    /// The atoms that an estimate may hold; also any application of those alone.
    is_kept: Box<dyn Fn(&Atom) -> bool + 'a>,
    keeps_quotients: bool,
    solved: Vec<(Variable, Term)>,
    inequalities: Vec<Term>,
    /// The positions of the inequalities that bound an atom from above (1) or below (-1).
    bounding: BTreeMap<(Atom, i64), Vec<usize>>,
    budget: Option<&'a Budget>,
    choices: Vec<Formula>,
    steps_left: Cell<usize>,
    /// Whether an estimate had to choose, or to let one variable take all of a shared amount.
    pub is_loose: Cell<bool>,
}

const STEPS: Cap = Cap(300, "steps of one estimate");
const ESTIMATES: Cap = Cap(3, "estimates of one term");
const INEQUALITIES: Cap = Cap(199, "inequalities from which an estimate derives more");
const CHOICES: Cap = Cap(4, "disjunctions that an estimate splits");
const WEIGHT: Cap = Cap(399, "atoms in a term that is estimated");
const DEGREE: Cap = Cap(12, "factors in a product that is estimated");
const SUMMANDS: Cap = Cap(19_999, "summands in an estimate");
const MOST_WEIGHT: f64 = 4_000.0;

/// The greatest of some terms, which may have fractions as coefficients.
pub fn greatest(terms: &[Term]) -> Term {
    let scale = Term::common_denominator(terms);
    Term::apply(Operation::Max, terms.iter().map(|term| term.scaled(&scale)).collect())
        .scaled(&(&Rational::ONE / &scale))
}

/// The terms that no other plainly exceeds.
pub fn undominated(terms: Vec<Term>, extent: &dyn Fn(Variable) -> Extent) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        if !kept.iter().any(|other| (other - &term).is_plainly_natural(extent)) {
            kept.retain(|other| !(&term - other).is_plainly_natural(extent));
            kept.push(term);
        }
    }
    kept
}

impl<'a> Estimator<'a> {
    /// Estimates over the variables below `count`.
    pub fn over_first(count: usize, known: &[Formula]) -> Estimator<'a> {
        Estimator::new(known, move |atom| matches!(atom, Atom::Variable(variable) if (*variable as usize) < count))
    }

    pub fn new(known: &[Formula], is_kept: impl Fn(&Atom) -> bool + 'a) -> Estimator<'a> {
        let (solved, inequalities, choices) = Default::default();
        let mut estimator = Estimator {
            is_kept: Box::new(is_kept),
            keeps_quotients: false,
            solved,
            inequalities,
            bounding: BTreeMap::new(),
            budget: None,
            choices,
            steps_left: 0.into(),
            is_loose: false.into(),
        };
        let mut others = Vec::new();
        for part in known.iter().flat_map(Formula::conjuncts) {
            match part {
                Formula::Zero(equation) if estimator.solve(&estimator.reduced(equation)) => {}
                other => others.push(other),
            }
        }
        for part in others {
            if matches!(part, Formula::Or(_)) {
                estimator.choices.push(part.substitute(&|variable| estimator.reduced(&Term::variable(variable))));
            }
            part.inequalities().iter().for_each(|it| estimator.learn(estimator.reduced(it).tightened()));
        }
        estimator
    }

    /// Counts the steps of each estimate as work, and notes the caps that they reach.
    pub fn charging(self, budget: &'a Budget) -> Estimator<'a> {
        budget.allows(INEQUALITIES, self.inequalities.len());
        Estimator { budget: Some(budget), ..self }
    }

    pub fn keeping_quotients(self, keeps_quotients: bool) -> Estimator<'a> {
        Estimator { keeps_quotients, ..self }
    }

    /// Solves an equation for its latest variable that is not kept, which is the one that the others define.
    fn solve(&mut self, equation: &Term) -> bool {
        let solution = |atom: &Atom| {
            let Atom::Variable(variable) = *atom else { return None };
            let value = equation.solved_for(Some(atom).filter(|atom| !(self.is_kept)(atom))?)?;
            (value.is_integral() && !value.mentions(|found| found == variable)).then_some((variable, value))
        };
        let Some((variable, value)) = equation.atoms().filter_map(solution).max_by_key(|it| it.0) else { return false };
        let image = |found: Variable| if found == variable { value.clone() } else { Term::variable(found) };
        let is_affected = |it: &Term| it.mentions(|found| found == variable) && it.expansion(&image) < MOST_WEIGHT;
        for (_, earlier) in self.solved.iter_mut().filter(|(_, earlier)| is_affected(earlier)) {
            *earlier = earlier.substitute(&image);
        }
        self.solved.push((variable, value));
        true
    }

    fn reduced(&self, term: &Term) -> Term {
        let value =
            |variable: Variable| self.solved.iter().find(|(solved, _)| *solved == variable).map(|(_, value)| value);
        let image = |variable: Variable| value(variable).cloned().unwrap_or_else(|| Term::variable(variable));
        let is_light = || term.is_affine() || term.expansion(&image) < MOST_WEIGHT;
        if term.mentions(|it| value(it).is_some()) && is_light() { term.substitute(&image) } else { term.clone() }
    }

    /// What lies above a `max` lies above each of its arguments.
    fn learn(&mut self, inequality: Term) {
        if self.inequalities.contains(&inequality) || inequality.atoms().all(|atom| self.keeps(atom)) {
            return;
        }
        let parts: Option<Vec<Term>> = inequality.atoms().find_map(|atom| {
            let peak = atom.application().filter(|it| it.operation == Operation::Max && !self.keeps(atom))?;
            let parts = peak.arguments.iter().map(|argument| inequality.replace(atom, argument));
            (inequality.linear_coefficient(atom)?.signum() < 0).then(|| parts.collect())
        });
        for (monomial, value) in inequality.summands() {
            if let [atom] = monomial.atoms()
                && (inequality.degree() == 1 || inequality.linear_coefficient(atom).is_some())
            {
                self.bounding.entry((atom.clone(), -value.signum())).or_default().push(self.inequalities.len());
            }
        }
        self.inequalities.push(inequality);
        if self.inequalities.len() <= INEQUALITIES.0 {
            parts.into_iter().flatten().for_each(|part| self.learn(part));
        }
    }

    fn keeps(&self, atom: &Atom) -> bool {
        let is_normal = |(dividend, divisor)| quotient(dividend, divisor).as_atom() == Some(atom);
        (self.is_kept)(atom)
            || atom.application().is_some_and(|applied| {
                (!matches!(applied.operation, Operation::Divide | Operation::Modulo | Operation::IfElse(_))
                    || self.keeps_quotients && operands(atom).is_some_and(is_normal))
                    && applied.arguments.iter().flat_map(Term::atoms).all(|inner| self.keeps(inner))
            })
    }

    /// A few upper bounds, the most promising first.
    pub fn estimates(&self, term: &Term) -> Vec<Term> {
        self.steps_left.set(STEPS.0);
        let mut found = self.above(&self.reduced(term), &mut Vec::new());
        self.budget.into_iter().filter(|_| self.steps_left.get() == 0).for_each(|budget| budget.note(STEPS));
        if found.is_empty() {
            found.extend(self.by_cases(term));
        }
        found
    }

    pub fn estimate(&self, term: &Term) -> Option<Term> {
        self.estimates(term).into_iter().next()
    }

    /// The greatest of the estimates in the cases of one disjunction.
    fn by_cases(&self, term: &Term) -> Option<Term> {
        self.spend(self.choices.iter().map(|choice| choice.disjuncts().len()).sum())?;
        let term = self.allows(CHOICES, self.choices.len()).then(|| self.reduced(term))?;
        let plain: Vec<Formula> = self.inequalities.iter().map(Formula::non_negative).collect();
        let is_open = |variable: Variable| !(self.is_kept)(&Atom::Variable(variable));
        let mut bearing = self.choices.iter().enumerate().filter(|(_, choice)| choice.mentions(is_open)).rev();
        bearing.find_map(|(position, choice)| {
            let earlier = &self.choices[position.saturating_sub(2)..position];
            let in_case = |case: &Formula| {
                let known: Vec<Formula> = plain.iter().chain(earlier).chain([case]).cloned().collect();
                let is_kept: &dyn Fn(&Atom) -> bool = &*self.is_kept;
                self.spend(60 * known.len())?;
                Estimator { budget: self.budget, ..Estimator::new(&known, is_kept) }.estimate(&term)
            };
            self.is_loose.set(true);
            Some(greatest(&choice.disjuncts().iter().map(in_case).collect::<Option<Vec<Term>>>()?))
        })
    }

    fn spend(&self, units: usize) -> Option<()> {
        self.budget.map_or(Some(()), |budget| budget.spend(units))
    }

    fn allows(&self, cap: Cap, count: usize) -> bool {
        self.budget.map_or(count <= cap.0, |budget| budget.allows(cap, count))
    }

    fn loosen(&self, is_loose: bool) {
        self.is_loose.set(self.is_loose.get() || is_loose);
    }

    /// Each step uses an inequality that no step above it has used, or shrinks an application, and steps are counted.
    fn above(&self, term: &Term, used: &mut Vec<usize>) -> Vec<Term> {
        let Some(atom) = term.atoms().filter(|atom| !self.keeps(atom)).max() else { return vec![term.clone()] };
        if self.steps_left.get() == 0 || !self.allows(WEIGHT, term.weight()) || self.spend(40).is_none() {
            return Vec::new();
        }
        self.steps_left.update(|left| left - 1);
        let highest = term.summands().iter().rfind(|(monomial, _)| monomial.atoms().contains(atom));
        let (side, mut found) = (highest.map_or(1, |(_, value)| value.signum()), Vec::new());
        let bounds = self.bounding.get(&(atom.clone(), side)).into_iter().flatten();
        let bounds: Vec<usize> = bounds.copied().filter(|position| !used.contains(position)).collect();
        let replaced = |bound: &Term| {
            let is_light = self.allows(DEGREE, term.degree() * bound.degree())
                && self.allows(SUMMANDS, bound.summands().len().pow(term.degree().min(6) as u32));
            is_light.then(|| term.replace(atom, bound))
        };
        for position in &bounds {
            if self.steps_left.get() == 0 || self.spend(20 * term.summands().len()).is_none() {
                break;
            }
            let Some(bound) = self.inequalities[*position].solved_for(atom) else { continue };
            let shares = bound.summands().iter().any(|(monomial, value)| {
                value.signum() != side && monomial.atoms().iter().any(|other| !self.keeps(other))
            });
            self.loosen(shares || term.linear_coefficient(atom).is_none() && side < 0);
            used.push(*position);
            found.extend(replaced(&bound).iter().flat_map(|term| self.above(term, used)));
            used.pop();
        }
        if let Some(applied) = atom.application().filter(|_| found.is_empty()) {
            let bounds = self.opened(applied, side, used);
            found = bounds.iter().filter_map(replaced).flat_map(|term| self.above(&term, used)).collect();
        }
        let large = |_: Variable| Some(Int::from(9));
        found.sort_by_cached_key(|estimate| {
            (Growth::of(estimate, &|_| Extent::Natural), estimate.evaluate(&large), estimate.weight())
        });
        found.dedup();
        self.loosen(found.len() > 1);
        self.allows(ESTIMATES, found.len());
        found.truncate(ESTIMATES.0);
        found
    }

    /// Bounds from this side on an application, from bounds on its arguments.
    fn opened(&self, applied: &Application, side: i64, used: &mut Vec<usize>) -> Vec<Term> {
        let arguments = &applied.arguments;
        let mut toward = |term: &Term, side: i64| {
            Some(self.above(&term.scaled(&side.into()), used).into_iter().next()?.scaled(&side.into()))
        };
        let divisor = arguments.get(1).and_then(Term::as_constant).filter(|divisor| !divisor.is_zero());
        let inner = |term: &Term| term.as_application().is_some_and(|applied| applied.operation == Operation::Divide);
        self.loosen(!matches!(applied.operation, Operation::Max | Operation::Log2 | Operation::Power));
        let bound = match (&applied.operation, divisor) {
            (Operation::Max | Operation::Min | Operation::IfElse(_), _) => {
                let outer = if side > 0 { Operation::Max } else { Operation::Min };
                let bounds: Vec<Option<Term>> = arguments.iter().map(|argument| toward(argument, side)).collect();
                if !matches!(applied.operation, Operation::IfElse(_)) && applied.operation != outer {
                    return bounds.into_iter().flatten().collect();
                }
                let signed: Option<Vec<Term>> = bounds.into_iter().map(|it| Some(it?.scaled(&side.into()))).collect();
                signed.map(|bounds| greatest(&bounds).scaled(&side.into()))
            }
            (Operation::Divide, Some(divisor)) => {
                let rounding =
                    if side > 0 { Rational::ZERO } else { &(&Rational::ONE / &divisor.abs()) - &Rational::ONE };
                Some(&arguments[0].scaled(&(&Rational::ONE / &divisor)) + &Term::constant(rounding))
            }
            (Operation::Modulo, Some(divisor)) if divisor.signum() == side => Some(Term::constant(divisor).plus(-side)),
            (Operation::Divide | Operation::Modulo, _) if side < 0 || arguments[1].degree() == 0 => Some(Term::zero()),
            (Operation::Divide, _) => {
                let is_kept = self.keeps_quotients && arguments[1].atoms().all(|atom| self.keeps(atom));
                let dividend = is_kept.then(|| toward(&arguments[0], 1)).flatten().filter(Term::is_integral);
                Some(dividend.map_or_else(|| arguments[0].clone(), |dividend| quotient(&dividend, &arguments[1])))
            }
            (Operation::Modulo, _) => return vec![arguments[1].plus(-1), arguments[0].clone()],
            (Operation::Bits | Operation::Power, _) if side < 0 => Some(Term::constant(1)),
            (Operation::Log2 | Operation::Power, _) => {
                let bounds: Option<Vec<Term>> = arguments.iter().map(|it| Some(toward(it, side)?.floored())).collect();
                bounds.map(|bounds| Term::apply(applied.operation.clone(), bounds)).or((side < 0).then(Term::zero))
            }
            (Operation::Bits, _) if arguments[0].as_variable().is_some() || inner(&arguments[0]) => {
                toward(&arguments[0], 1).zip(toward(&arguments[0], -1)).map(|(high, low)| {
                    let magnitudes = [high.floored().bits(), low.floored().bits()];
                    let is_small = low.as_constant().is_some_and(|low| low.abs() <= Rational::ONE);
                    if is_small { magnitudes[0].clone() } else { greatest(&magnitudes) }
                })
            }
            (Operation::Bits, _) => {
                let of_summand = |(monomial, factor): &(Monomial<Atom>, Rational)| {
                    let constant = (!factor.abs().is_one() || monomial.degree() == 0)
                        .then(|| Term::constant(factor.clone()).bits());
                    monomial.atoms().iter().map(|atom| Term::atom(atom.clone()).bits()).chain(constant).sum::<Term>()
                };
                (arguments[0].as_atom().is_none()).then(|| arguments[0].summands().iter().map(of_summand).sum())
            }
        };
        bound.into_iter().collect()
    }
}
