//! A part of the feasible sizes, described by parameters, and the ways to split it.
//!
//! Each split is sound because every endless sequence of points in a region has a subsequence in one of the parts.

use super::Feasible;
use crate::arith::{Application, Atom, Extent, Formula, Int, Operation, Rational, Term, Variable, is_contradictory};
use crate::base::budget::Budget;

/// What an integer parameter does along a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Not told apart yet.
    Open,
    Fixed,
    /// It grows without end.
    Growing,
}

#[derive(Clone)]
pub struct Region {
    /// Each parameter's pace, and whether it is never negative.
    pub parameters: Vec<(Pace, bool)>,
    /// The sizes that were asked about, and all else, in terms of the parameters.
    pub sizes: Vec<Term>,
    pub feasible: Feasible,
    pub lesser: Term,
    pub greater: Term,
    /// The pairs of growing parameters that need no comparing, since one is the gap above the other.
    pub ordered: Vec<[Variable; 2]>,
    /// How often a fixed parameter has been given a value.
    pub guesses: usize,
}

/// The parts of a region; `None` if they would be too large to write out.
pub type Parts = Option<Vec<Region>>;

impl Region {
    pub fn new(lesser: Term, greater: Term, feasible: Feasible, count: usize) -> Region {
        let sizes: Vec<Term> = (0..count as Variable).map(Term::variable).collect();
        let parameters = sizes.iter().map(|size| (Pace::Open, feasible.keeps_natural(size))).collect();
        Region { parameters, sizes, feasible, lesser, greater, ordered: Vec::new(), guesses: 0 }
    }

    pub fn pace(&self, parameter: Variable) -> Pace {
        self.parameters[parameter as usize].0
    }

    pub fn extent(&self, parameter: Variable) -> Extent {
        if self.parameters[parameter as usize].1 { Extent::Natural } else { Extent::Signed }
    }

    pub fn grows(&self, term: &Term) -> bool {
        term.mentions(|parameter| self.pace(parameter) == Pace::Growing)
    }

    /// The sign of a term over fixed parameters, if the constraints settle it.
    pub fn sign(&self, term: &Term, budget: &Budget) -> Option<i64> {
        if let Some(value) = term.as_constant() {
            return Some(value.signum());
        }
        let known = &self.feasible.constraints;
        budget.spend(300 * known.len());
        let excludes = |case: &Formula| is_contradictory(known.iter().chain([case]));
        let [zero, positive, negative] = signs(term);
        let stated = [(0, &zero), (1, &positive), (-1, &negative)].into_iter().find(|(_, case)| known.contains(case));
        stated.map(|(sign, _)| sign).or_else(|| match [&zero, &positive, &negative].map(excludes) {
            [true, _, true] => Some(1),
            [true, true, _] => Some(-1),
            [_, true, true] => Some(0),
            _ => None,
        })
    }

    pub fn each_term(&self, visitor: &mut dyn FnMut(&Term)) {
        self.feasible.constraints.iter().for_each(|constraint| constraint.each_term(visitor));
        self.feasible.ceilings.iter().flatten().chain([&self.lesser, &self.greater]).for_each(visitor);
    }

    fn fresh(&mut self, pace: Pace) -> Variable {
        self.parameters.push((pace, pace == Pace::Growing));
        self.parameters.len() as Variable - 1
    }

    pub fn given(mut self, condition: &Formula) -> Region {
        self.feasible.constraints.extend(condition.conjuncts().iter().cloned());
        self
    }

    fn rewritten(&self, image: &dyn Fn(&Term) -> Term) -> Region {
        let constraints = self.feasible.constraints.iter().map(|part| part.map_terms(&mut |term| image(term)));
        Region {
            parameters: self.parameters.clone(),
            sizes: self.sizes.iter().map(image).collect(),
            feasible: Feasible {
                constraints: Formula::all(constraints).conjuncts().to_vec(),
                ceilings: self.feasible.ceilings.iter().map(|pair| pair.each_ref().map(image)).collect(),
            },
            lesser: image(&self.lesser),
            greater: image(&self.greater),
            ordered: self.ordered.clone(),
            guesses: self.guesses,
        }
    }

    /// Spends the work of a substitution before it is made.
    pub fn afford(&self, image: &dyn Fn(Variable) -> Term, budget: &Budget) -> Option<()> {
        let mut work = 0.0;
        self.each_term(&mut |term| work += term.expansion(image));
        budget.spend(20 * work.min(1e12) as usize)
    }

    /// The value may have fractions, as long as it is whole at the points that the region stands for.
    fn with(&self, parameter: Variable, value: &Term, budget: &Budget) -> Option<Region> {
        let image = |found: Variable| if found == parameter { value.clone() } else { Term::variable(found) };
        self.afford(&image, budget)?;
        Some(self.rewritten(&|term| term.substitute(&image)))
    }

    /// The same for an application, which first becomes a parameter so that the work can be told.
    fn with_applied(&self, applied: &Application, value: &Term, budget: &Budget) -> Option<Region> {
        let mut region = self.clone();
        let stand_in = region.fresh(Pace::Fixed);
        region.rewritten(&|term| replaced(term, applied, &Term::variable(stand_in))).with(stand_in, value, budget)
    }

    /// An open parameter grows, stays fixed, or falls.
    pub fn by_pace(&self, parameter: Variable, budget: &Budget) -> Parts {
        let is_natural = self.parameters[parameter as usize].1;
        let paced = |pace: Pace| {
            let mut part = self.clone();
            part.parameters[parameter as usize] = (pace, is_natural || pace == Pace::Growing);
            part
        };
        let falling = (!is_natural).then(|| paced(Pace::Growing).with(parameter, &-&Term::variable(parameter), budget));
        [Pace::Growing, Pace::Fixed].map(|pace| Some(paced(pace))).into_iter().chain(falling).collect()
    }

    /// A term over fixed parameters is zero, positive or negative.
    pub fn by_sign(&self, term: &Term, budget: &Budget) -> Parts {
        let [zero, positive, negative] = signs(term).map(|case| self.clone().given(&case));
        let solved = term.variables().into_iter().find_map(|parameter| {
            let value = term.solved_for(&Atom::Variable(parameter))?;
            (!value.mentions(|found| found == parameter)).then_some((parameter, value))
        });
        let zero = solved.map_or_else(|| Some(zero.clone()), |(parameter, value)| zero.with(parameter, &value, budget));
        Some(vec![positive, zero?, negative])
    }

    /// The gap between whole multiples of two growing parameters grows, stays fixed, or falls.
    pub fn by_gap(&self, first: (Variable, Int), second: (Variable, Int), budget: &Budget) -> Parts {
        let part = |(high, high_factor): &(Variable, Int), (low, low_factor): &(Variable, Int), pace: Pace| {
            let mut part = self.clone();
            let gap = part.fresh(pace);
            let inherited = self.ordered.iter().map(|pair| pair.map(|it| if it == *high { gap } else { it }));
            part.ordered = inherited.chain([[gap, *low]]).collect();
            let multiple = Term::variable(gap).plus_scaled(&low_factor.clone().into(), &Term::variable(*low));
            part.with(*high, &multiple.scaled(&Rational::new(Int::ONE, high_factor.clone())), budget)
        };
        let cases =
            [(&first, &second, Pace::Growing), (&second, &first, Pace::Growing), (&first, &second, Pace::Fixed)];
        cases.into_iter().map(|(high, low, pace)| part(high, low, pace)).collect()
    }

    /// The innermost `max`, `min`, or division by a constant in a term, whose arguments grow.
    pub fn first_piecewise(&self, term: &Term) -> Option<Application> {
        let mut found = None;
        term.visit(&mut |atom| {
            let is_wanted = |applied: &&Application| {
                let is_piecewise = match applied.operation {
                    Operation::Max | Operation::Min => true,
                    Operation::Divide | Operation::Modulo => applied.arguments[1].as_integer().is_some(),
                    _ => false,
                };
                found.is_none() && is_piecewise && applied.arguments.iter().any(|argument| self.grows(argument))
            };
            found = atom.application().filter(is_wanted).cloned().or(found.take());
        });
        found
    }

    /// A `max` or `min` is one of its arguments, and a remainder is fixed.
    pub fn by_case(&self, applied: &Application, budget: &Budget) -> Parts {
        let Application { operation, arguments } = applied;
        if matches!(operation, Operation::Divide | Operation::Modulo) {
            return Some(vec![self.with_remainder(arguments, budget)?]);
        }
        let side = Rational::from(if *operation == Operation::Max { 1 } else { -1 });
        let part = |chosen: &Term| {
            let leads = arguments.iter().map(|other| Formula::non_negative(&(chosen - other).scaled(&side)));
            self.clone().given(&Formula::all(leads)).with_applied(applied, chosen, budget)
        };
        arguments.iter().map(part).collect()
    }

    fn with_remainder(&self, operands: &[Term], budget: &Budget) -> Option<Region> {
        let (mut region, dividend, divisor) = (self.clone(), &operands[0], operands[1].as_constant()?);
        let (mut quotient, mut remainder) = (Term::zero(), dividend.clone());
        if !divisor.is_zero() {
            let distance = Term::variable(region.fresh(Pace::Fixed));
            let is_less = Formula::at_most(&distance.plus(1), &Term::constant(divisor.abs()));
            region = region.given(&Formula::all([Formula::non_negative(&distance), is_less]));
            remainder = distance.scaled(&divisor.signum().into());
            quotient = (dividend - &remainder).scaled(&(&Rational::ONE / &divisor));
        }
        let of = |operation: Operation| Application { operation, arguments: operands.to_vec() };
        let region = region.with_applied(&of(Operation::Divide), &quotient, budget)?;
        region.with_applied(&of(Operation::Modulo), &remainder, budget)
    }

    /// One of the cases of a disjunction among the constraints holds.
    pub fn by_disjunct(&self, position: usize) -> Parts {
        let mut rest = self.clone();
        let choice = rest.feasible.constraints.remove(position);
        Some(choice.disjuncts().iter().map(|case| rest.clone().given(case)).collect())
    }
}

/// That a term is zero, positive, and negative.
fn signs(term: &Term) -> [Formula; 3] {
    let whole = term.scaled(&term.denominator().into());
    [Formula::zero(&whole), Formula::non_negative(&whole.plus(-1)), Formula::non_negative(&whole.complement())]
}

/// Replaces an application at any depth.
fn replaced(term: &Term, sought: &Application, value: &Term) -> Term {
    term.expand(|atom| match atom.application() {
        Some(applied) if applied == sought => value.clone(),
        Some(Application { operation, arguments }) => {
            Term::apply(operation.clone(), arguments.iter().map(|it| replaced(it, sought, value)).collect())
        }
        None => Term::atom(atom.clone()),
    })
}
