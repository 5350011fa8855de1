//! A family of feasible sizes, in one variable n, along which one term outgrows another.

use std::collections::BTreeSet;

use super::Feasible;
use super::region::{Pace, Region};
use super::search::{Failure, proves};
use crate::arith::{Formula, Int, Operation, Rational, Term, Variable};
use crate::base::budget::Budget;
use crate::gate::subsets::subsets;

/// Up to this many growing parameters, every set is tried as the one that grows fastest. Past it, each alone is.
const MOST_COMBINED: usize = 5;
const HIGHEST_POWER: i64 = 12;
/// What a growing parameter is held at, to show that its growth does not matter.
const HELD: i64 = 2;

#[derive(Clone, Debug)]
pub struct Witness {
    /// Each size, with n as variable 0.
    pub sizes: Vec<Term>,
    /// Whether each size was fixed where the comparison failed, so that its value may matter.
    pub is_pinned: Vec<bool>,
}

impl Witness {
    /// The failure only suggests families. Each is checked against the whole question.
    pub fn find(whole: &Region, failure: &Failure, budget: &Budget) -> Option<Witness> {
        let (region, values) = (&failure.region, failure.values.as_ref()?);
        let named = region.sizes.iter().flat_map(Term::variables).collect::<BTreeSet<Variable>>();
        let growing: Vec<Variable> = named.into_iter().filter(|it| region.pace(*it) == Pace::Growing).collect();
        let multiple = region.sizes.iter().fold(Int::ONE, |multiple, size| multiple.lcm(&size.denominator()));
        let sizes_along = |curves: &Vec<Term>| -> Vec<Term> {
            let image = |parameter: Variable| match growing.binary_search(&parameter) {
                Ok(position) => curves[position].scaled(&multiple.clone().into()),
                Err(_) => Term::constant(values.get(&parameter).cloned().unwrap_or(Int::ZERO)),
            };
            let rounded = |size: Term| {
                &size + &Term::constant(&Rational::from(size.constant_part().floor()) - &size.constant_part())
            };
            region.sizes.iter().map(|size| rounded(size.substitute(&image))).collect()
        };
        let families = families(&growing, failure);
        let sizes = families.iter().map(sizes_along).find(|sizes| holds(whole, sizes, budget))?;
        Some(Witness { sizes, is_pinned: region.sizes.iter().map(|size| !region.grows(size)).collect() })
    }
}

/// Curves for the growing parameters, the easiest to read first.
fn families(growing: &[Variable], failure: &Failure) -> Vec<Vec<Term>> {
    let (n, count) = (Term::variable(0), growing.len());
    let mut sets = subsets(count, MOST_COMBINED);
    sets.retain(|fast| fast.len() < count);
    let beside = |slow: Term| -> Vec<Vec<Term>> {
        let curve = |fast: &[usize], member: usize| if fast.contains(&member) { n.clone() } else { slow.clone() };
        sets.iter().map(|fast| (0..count).map(|member| curve(fast, member)).collect()).collect()
    };
    let weights = || growing.iter().map(|parameter| failure.weights.get(parameter).unwrap_or(&Int::ZERO));
    let unit = Int::common_factor(weights()).max(Int::ONE);
    let powered = |weight: &Int| match weight.floor_div(&unit).to_i64()? {
        0 => Some(n.log2()),
        power => {
            (power <= HIGHEST_POWER).then(|| Term::apply(Operation::Power, vec![n.clone(), Term::constant(power)]))
        }
    };
    let weighted = Vec::from_iter(weights().map(powered).collect::<Option<Vec<Term>>>());
    [vec![vec![n.clone(); count]], beside(Term::constant(HELD)), weighted, beside(n.log2())].concat()
}

/// Whether the sizes are feasible for all large n, and the ratio of `lesser` to `greater` grows without end.
fn holds(whole: &Region, sizes: &[Term], budget: &Budget) -> bool {
    if whole.afford(&|size| sizes[size as usize].clone(), budget).is_none() || !sizes.iter().all(Term::is_integral) {
        return false;
    }
    let n = Term::variable(0);
    let shows = |lesser: Term, greater: Term, condition: Formula| {
        let region = Region::new(lesser, greater, Feasible::default(), 1);
        proves(Region { parameters: vec![(Pace::Growing, true)], ..region }.given(&condition), budget)
    };
    let slowly_growing = n.log2().log2().log2();
    let outgrown = &whole.greater.at(sizes).positive_part().plus(1) * &slowly_growing;
    shows(outgrown, whole.lesser.at(sizes), Formula::True)
        // Nothing bounds n, so this shows that the constraint does not fail again and again.
        && whole.feasible.constraints.iter().all(|part| shows(n.clone(), Term::zero(), part.at(sizes).negated()))
        && whole.feasible.ceilings.iter().all(|[low, high]| shows(low.at(sizes), high.at(sizes), Formula::True))
}
