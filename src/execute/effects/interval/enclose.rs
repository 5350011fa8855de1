//! Interval arithmetic on expressions: the ends of a term, from the ends of its variables.

use super::{Bound, Let, Side};
use crate::arith::{Application, Atom, Int, Monomial, Operation, Term, Variable};

/// Ends with more nodes than this get a name before they are used twice, so that expressions stay linear in terms.
const MOST_REPEATED: usize = 8;

pub struct Encloser {
    /// For each variable, whether it stands for an interval; the others stand for integers.
    pub is_interval: Vec<bool>,
    /// The ends that are known to be infinite.
    pub open: Vec<(Variable, Side)>,
    /// What must be computed before the bounds given so far.
    pub lets: Vec<Let>,
}

/// The ends of a term, and whether it is never negative.
struct Range {
    ends: [Bound; 2],
    is_natural: bool,
}

impl Range {
    fn of(lower: Bound, upper: Bound, is_natural: bool) -> Range {
        Range { ends: [lower, upper], is_natural }
    }

    /// The least absolute value.
    fn nearest(&self) -> Bound {
        let [lower, upper] = self.ends.clone();
        if self.is_natural { lower } else { Bound::extreme(Side::Upper, [lower, upper.negated(), Bound::constant(0)]) }
    }

    /// The greatest absolute value.
    fn farthest(&self) -> Bound {
        let [lower, upper] = self.ends.clone();
        if self.is_natural { upper } else { Bound::extreme(Side::Upper, [lower.negated(), upper]) }
    }
}

impl Encloser {
    pub fn new(is_interval: Vec<bool>) -> Encloser {
        Encloser { is_interval, open: Vec::new(), lets: Vec::new() }
    }

    pub fn is_exact(&self, term: &Term) -> bool {
        !term.mentions(|variable| self.is_interval[variable as usize])
    }

    /// Ends between which the term lies. A divisor is taken not to be 0, which a guard always says.
    pub fn ends(&mut self, term: &Term) -> [Bound; 2] {
        self.term(term).ends
    }

    pub fn end(&self, variable: Variable, side: Side) -> Bound {
        if self.open.contains(&(variable, side)) { Bound::Infinite(side) } else { Bound::End(variable, side) }
    }

    pub fn bind(&mut self, variable: Variable, ends: [Bound; 2]) {
        self.open.retain(|(open, side)| *open != variable || ends[*side as usize] == Bound::Infinite(*side));
        self.lets.push(Let { variable, ends });
    }

    fn shared(&mut self, range: Range) -> Range {
        if range.ends.iter().all(|end| end.weight() <= MOST_REPEATED) {
            return range;
        }
        let variable = self.is_interval.len() as Variable;
        self.is_interval.push(true);
        self.bind(variable, range.ends);
        Range { ends: Side::BOTH.map(|side| Bound::End(variable, side)), ..range }
    }

    fn term(&mut self, term: &Term) -> Range {
        if self.is_exact(term) {
            let is_natural = term.as_constant().is_some_and(|value| value.signum() >= 0);
            return Range::of(Bound::Exact(term.clone()), Bound::Exact(term.clone()), is_natural);
        }
        let (mut ends, mut is_natural) = ([Vec::new(), Vec::new()], true);
        for (monomial, coefficient) in term.summands() {
            let Range { ends: [lower, upper], is_natural: is_part_natural } = self.monomial(monomial);
            let (factor, is_turned) = (coefficient.floor(), coefficient.signum() < 0);
            ends[usize::from(is_turned)].push(lower.scaled(&factor));
            ends[usize::from(!is_turned)].push(upper.scaled(&factor));
            is_natural &= is_part_natural && !is_turned;
        }
        Range { ends: ends.map(Bound::sum), is_natural }
    }

    fn monomial(&mut self, monomial: &Monomial<Atom>) -> Range {
        let mut product = None;
        for same in monomial.atoms().chunk_by(PartialEq::eq) {
            let base = self.atom(&same[0]);
            let factor = self.power(base, &Int::from(same.len() as i64));
            product = Some(match product {
                Some(earlier) => self.product(earlier, factor),
                None => factor,
            });
        }
        product.unwrap_or_else(|| Range::of(Bound::constant(1), Bound::constant(1), true))
    }

    fn product(&mut self, left: Range, right: Range) -> Range {
        if left.is_natural && right.is_natural {
            let ([left_lower, left_upper], [right_lower, right_upper]) = (left.ends, right.ends);
            return Range::of(left_lower.times(right_lower), left_upper.times(right_upper), true);
        }
        let (left, right) = (self.shared(left).ends, self.shared(right).ends);
        let corners =
            || left.iter().flat_map(|first| right.iter().map(move |second| first.clone().times(second.clone())));
        Range { ends: Side::BOTH.map(|side| Bound::extreme(side, corners())), is_natural: false }
    }

    /// To a positive exponent.
    fn power(&mut self, base: Range, exponent: &Int) -> Range {
        let raised =
            |end: Bound| Bound::apply(Operation::Power, vec![end, Bound::Exact(Term::constant(exponent.clone()))]);
        if exponent.is_one() {
            base
        } else if exponent.floor_mod(&2.into()).is_one() || base.ends[0] == base.ends[1] {
            Range { ends: base.ends.map(raised), ..base }
        } else {
            let base = self.shared(base);
            Range::of(raised(base.nearest()), raised(base.farthest()), true)
        }
    }

    fn atom(&mut self, atom: &Atom) -> Range {
        let term = Term::atom(atom.clone());
        match atom {
            _ if self.is_exact(&term) => self.term(&term),
            Atom::Variable(variable) => {
                Range { ends: Side::BOTH.map(|side| self.end(*variable, side)), is_natural: false }
            }
            Atom::Apply(applied) => self.application(applied),
        }
    }

    fn application(&mut self, applied: &Application) -> Range {
        let constant = |position: usize| applied.arguments.get(position).and_then(Term::as_integer);
        let mut ranges: Vec<Range> = applied.arguments.iter().map(|argument| self.term(argument)).collect();
        let extreme =
            |which: Side, side: Side| Bound::extreme(which, ranges.iter().map(|it| it.ends[side as usize].clone()));
        let naturals = ranges.iter().filter(|range| range.is_natural).count();
        let (operation, all_natural) = (applied.operation.clone(), naturals == ranges.len());
        let applying = |arguments: Vec<Bound>| Bound::apply(applied.operation.clone(), arguments);
        match (operation, constant(1)) {
            (Operation::Max, _) if ranges.len() == 2 && (&applied.arguments[0] + &applied.arguments[1]).is_zero() => {
                let inner = self.shared(ranges.remove(0));
                Range::of(inner.nearest(), inner.farthest(), true)
            }
            (Operation::Max, _) => {
                Range { ends: Side::BOTH.map(|side| extreme(Side::Upper, side)), is_natural: naturals > 0 }
            }
            (Operation::Min, _) => {
                Range { ends: Side::BOTH.map(|side| extreme(Side::Lower, side)), is_natural: all_natural }
            }
            (Operation::IfElse(_), _) => {
                Range { ends: Side::BOTH.map(|side| extreme(side, side)), is_natural: all_natural }
            }
            (Operation::Log2, _) => {
                Range { ends: ranges.remove(0).ends.map(|end| applying(vec![end])), is_natural: true }
            }
            (Operation::Bits, _) => {
                let inner = self.shared(ranges.remove(0));
                let longest = Bound::extreme(Side::Upper, inner.ends.clone().map(|end| applying(vec![end])));
                Range::of(applying(vec![inner.nearest()]), longest, true)
            }
            (Operation::Divide, Some(divisor)) if !divisor.is_zero() => {
                let mut ends =
                    ranges.remove(0).ends.map(|end| applying(vec![end, Bound::Exact(applied.arguments[1].clone())]));
                ends.rotate_left(usize::from(divisor.signum() < 0));
                Range { ends, is_natural: all_natural }
            }
            (Operation::Divide, _) => {
                let farthest = self.shared(ranges.remove(0)).farthest();
                Range::of(farthest.clone().negated(), farthest, false)
            }
            (Operation::Modulo, _) => {
                let Range { ends: [lower, upper], is_natural } = ranges.remove(1);
                let inward = |side: Side, end: Bound, step: i64| {
                    Bound::extreme(side, [Bound::constant(0), Bound::sum([end, Bound::constant(step)])])
                };
                Range::of(inward(Side::Lower, lower, 1), inward(Side::Upper, upper, -1), is_natural)
            }
            (Operation::Power, Some(exponent)) if exponent.signum() > 0 => self.power(ranges.remove(0), &exponent),
            (Operation::Power, _) if constant(0).is_some_and(|base| base.signum() > 0) => {
                let ends =
                    ranges.remove(1).ends.map(|end| applying(vec![Bound::Exact(applied.arguments[0].clone()), end]));
                Range { ends, is_natural: true }
            }
            (Operation::Power, _) => {
                let (exponent, base) = (self.shared(ranges.remove(1)), self.shared(ranges.remove(0)));
                let [_, highest] = exponent.ends;
                let farthest =
                    applying(vec![Bound::extreme(Side::Upper, [base.farthest(), Bound::constant(1)]), highest]);
                Range::of(farthest.clone().negated(), farthest, false)
            }
        }
    }
}
