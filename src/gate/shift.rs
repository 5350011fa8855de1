//! How one bound differs from another: in class, by the definition in [`super::order`], or else in a leading constant.

use std::time::Instant;

use super::bound::in_measures;
use super::domain::Domain;
use super::factors::{Factor, factors};
use super::order::{Feasible, Order, Witness, compare};
use crate::arith::{Extent, Formula, Growth, Notation, Operation, Rational, Term, Variable};
use crate::compile::operator::Measure;
use crate::engine::workspace::Bound;

/// Sizes from this up are no corner: no product of them is below a factor.
const SEVERAL: i64 = 2;

/// Sizes, each a term in n, along which two bounds part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parting {
    /// Before and after; `None` where classes, which round exponents up, do not show the difference.
    classes: Option<[Growth; 2]>,
    /// Whether those are the classes of the bounds wherever all sizes grow alike.
    is_general: bool,
    /// Each with whether its value matters, if it is a constant.
    sizes: Vec<(Measure, Term, bool)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shift {
    HigherClass(Parting),
    /// Neither shown to be of a higher class, nor shown not to be.
    Undecided,
    /// Of a higher class only where some size is below [`SEVERAL`], and of a lower one elsewhere, as `a + b` is to `a * b`.
    HigherInCorner {
        fall: Parting,
        rise: Parting,
    },
    HigherConstant(Factor),
    Same,
    LowerConstant(Factor),
    LowerClass(Parting),
}

impl Shift {
    /// The worst that can be said: a higher class in one size is not made up for by a lower one in another.
    pub fn between(before: &Bound, after: &Bound, mut domain: Domain, deadline: Option<Instant>) -> Shift {
        let terms = [before, after].map(|bound| domain.term(bound));
        domain.add_envelopes(&(&terms[0].variables() | &terms[1].variables()));
        let mut sizes: Vec<(Measure, Term)> = Vec::new();
        for measure in before.measures.iter().chain(&after.measures) {
            sizes.extend(
                sizes.iter().all(|(known, _)| known != measure).then(|| (measure.clone(), domain.size(measure))),
            );
        }
        let rise = |feasible: &Feasible| compare(&terms[1], &terms[0], feasible, deadline);
        let fall = |feasible: &Feasible| match compare(&terms[0], &terms[1], feasible, deadline) {
            Order::Beyond(witness) => Some(Parting::new(&witness, &terms, 0, &sizes)),
            _ => None,
        };
        match rise(&domain.feasible) {
            Order::Undecided => return Shift::Undecided,
            Order::Beyond(witness) => {
                let (mut inside, parting) = (domain.feasible.clone(), Parting::new(&witness, &terms, 1, &sizes));
                let unbounded = sizes.iter().filter(|(measure, _)| domain.cap(measure).is_none());
                inside.constraints.extend(unbounded.map(|(_, size)| Formula::non_negative(&size.plus(-SEVERAL))));
                return match matches!(rise(&inside), Order::Within).then(|| fall(&inside)).flatten() {
                    Some(fall) => Shift::HigherInCorner { fall, rise: parting },
                    None => Shift::HigherClass(parting),
                };
            }
            Order::Within => {}
        }
        let factors = factors(before, after, &domain);
        let steepest = factors.iter().rev().filter(|it| it.after > it.before).max_by_key(|it| it.steepness());
        let gentlest = factors.iter().filter(|it| it.after < it.before).min_by_key(|it| it.steepness());
        let shift = steepest.cloned().map(Shift::HigherConstant);
        let shift = shift.or_else(|| fall(&domain.feasible).map(Shift::LowerClass));
        shift.or_else(|| gentlest.cloned().map(Shift::LowerConstant)).unwrap_or(Shift::Same)
    }

    /// Orders shifts by how bad they are. `None` for all that are not bad.
    pub fn harm(&self) -> Option<(u8, (bool, Option<Rational>))> {
        match self {
            Shift::HigherClass(_) => Some((3, Default::default())),
            Shift::Undecided => Some((2, Default::default())),
            Shift::HigherInCorner { .. } => Some((1, Default::default())),
            Shift::HigherConstant(factor) => Some((0, factor.steepness())),
            _ => None,
        }
    }
}

fn growth(term: &Term) -> Growth {
    Growth::of(term, &|_| Extent::Natural)
}

impl Parting {
    fn new(witness: &Witness, terms: &[Term; 2], higher: usize, sizes: &[(Measure, Term)]) -> Parting {
        let curve = |size: Variable| witness.sizes.get(size as usize).cloned().unwrap_or_else(Term::zero);
        let is_free = |size: Variable| witness.is_pinned.get(size as usize) != Some(&true);
        let along =
            |(measure, size): &(Measure, Term)| (measure.clone(), size.substitute(&curve), !size.mentions(is_free));
        let classes = terms.each_ref().map(|term| growth(&term.substitute(&curve)));
        let is_exact =
            |term: &Term| !term.applies(|it| *it == Operation::Power) || !term.applies(|it| *it == Operation::Divide);
        let shows = classes[higher] > classes[1 - higher] && terms.iter().all(is_exact);
        let is_general = !shows || classes == terms.each_ref().map(growth);
        Parting { is_general, classes: shows.then_some(classes), sizes: sizes.iter().map(along).collect() }
    }

    /// Such as "from O(len(a)) to O(len(a) * len(b))", given those, or else "from O(n) to O(n^2) in `len(ys)`".
    pub fn text(&self, growths: Option<[&str; 2]>) -> String {
        let n = Term::variable(0);
        let is_linear = |size: &Term| size.is_affine() && growth(size) == growth(&n);
        let growing = || self.sizes.iter().filter(|(_, size, _)| size.degree() > 0);
        let mut text = match (growths, &self.classes) {
            (Some([before, after]), _) => format!("from {before} to {after}"),
            (None, Some([before, after])) => format!("from {before} to {after}"),
            (None, None) => "by more than a constant factor".to_owned(),
        };
        let holds_some = growing().count() < self.sizes.len();
        let is_plain = growing().all(|(_, size, _)| is_linear(size)) && (holds_some || self.is_general);
        if is_plain && holds_some && growths.is_none() {
            text += &in_measures(growing().map(|(measure, ..)| measure));
        }
        let is_stated =
            |(_, size, is_pinned): &&(Measure, Term, bool)| if size.degree() > 0 { !is_plain } else { *is_pinned };
        let stated = |(measure, size, _): &(Measure, Term, bool)| match self.sizes.len() {
            1 if *size == -&n => format!("`{measure}` is negative"),
            _ => format!("`{measure}` is {}", Notation(&|_| "n".to_owned()).term(size)),
        };
        let conditions: Vec<String> = self.sizes.iter().filter(is_stated).map(stated).collect();
        if conditions.is_empty() { text } else { format!("{text} where {}", conditions.join(" and ")) }
    }
}
