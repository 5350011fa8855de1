//! Interval arithmetic and narrowing on random terms, against trying every point.

use fastrand::Rng;

use super::{Encloser, Extended, Interval, Let};
use crate::arith::{Comparison, Formula, Int, Operation, Term};

fn term(depth: usize, rng: &mut Rng) -> Term {
    let mut part = || term(depth.saturating_sub(1), rng);
    let parts = if depth == 0 { Vec::new() } else { vec![part(), part()] };
    let odd = |term: &Term| (term + term).plus(1);
    match (&parts[..], rng.usize(..12)) {
        ([], choice) if choice < 4 => Term::constant(rng.i64(-3..4)),
        ([], choice) => Term::variable(choice as u32 % 2),
        ([left, right], 0 | 1) => left + right,
        ([left, right], 2) => left - right,
        ([left, right], 3 | 4) => left * right,
        ([left, _], 5) => left.maximum(&-left),
        ([left, _], 6) => Term::apply(if rng.bool() { Operation::Bits } else { Operation::Log2 }, vec![left.clone()]),
        ([left, right], 7) => Term::apply(Operation::Divide, vec![left.clone(), odd(right)]),
        ([left, right], 8) => Term::apply(Operation::Modulo, vec![left.clone(), odd(right)]),
        ([left, _], 9) => Term::apply(Operation::Power, vec![left.clone(), term(0, rng)]),
        (_, 10) => Term::apply(Operation::IfElse(formula(0, rng)), parts),
        _ => Term::apply(if rng.bool() { Operation::Max } else { Operation::Min }, parts),
    }
}

fn formula(depth: usize, rng: &mut Rng) -> Formula {
    let comparison = [Comparison::Less, Comparison::AtLeast, Comparison::Equal, Comparison::Unequal][rng.usize(..4)];
    let first = Formula::compare(&term(depth, rng), comparison, &term(depth / 2, rng));
    match rng.usize(..if depth == 0 { 1 } else { 4 }) {
        2 => Formula::all([first, formula(depth - 1, rng)]),
        3 => Formula::any([first, formula(depth - 1, rng)]),
        _ => first,
    }
}

/// Two intervals, some of whose ends are infinite, and points within them.
fn boxed_points(rng: &mut Rng) -> (Vec<Interval>, Vec<[Int; 2]>) {
    let [first, second] = [(); 2].map(|()| rng.i64(-6..4)).map(|lower| lower..=lower + rng.i64(0..6));
    let points = first.clone().flat_map(|x| second.clone().map(move |y| [x.into(), y.into()])).collect();
    let mut end =
        |value: i64, infinite: Extended| if rng.usize(..6) == 0 { infinite } else { Extended::Finite(value.into()) };
    let intervals =
        [first, second].map(|it| Interval([end(*it.start(), Extended::Least), end(*it.end(), Extended::Greatest)]));
    (intervals.into(), points)
}

/// The intervals after the `let`s; `None` if one is empty.
fn after(encloser: &Encloser, mut intervals: Vec<Interval>) -> Option<Vec<Interval>> {
    intervals.resize(encloser.is_interval.len(), Interval::ALL);
    for Let { variable, ends } in &encloser.lets {
        let interval =
            Interval([0, 1].map(|side| ends[side].evaluate(&intervals).unwrap_or(Interval::ALL.0[side].clone())));
        intervals[*variable as usize] = Some(interval).filter(|interval| !interval.is_empty())?;
    }
    Some(intervals)
}

fn holds(interval: &Interval, value: &Int) -> bool {
    interval.hull(&Interval::point(value.clone())) == *interval
}

#[test]
fn the_ends_of_a_term_enclose_its_values() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..3_000 {
        let (term, (intervals, points), mut encloser) = (term(3, rng), boxed_points(rng), Encloser::new(vec![true; 2]));
        let ends = encloser.ends(&term);
        let intervals = after(&encloser, intervals).expect("no shared interval is empty");
        let range = Interval(ends.map(|end| end.evaluate(&intervals).unwrap()));
        for point in points {
            let value = term.evaluate(&|variable| Some(point[variable as usize].clone())).unwrap().floor();
            assert!(holds(&range, &value), "{term:?} is {value} at {point:?}, outside {range:?}");
        }
    }
}

#[test]
fn narrowing_keeps_every_solution() {
    let (rng, mut narrowed) = (&mut Rng::with_seed(2), 0);
    for _ in 0..3_000 {
        let (formula, (intervals, points), mut encloser) =
            (formula(2, rng), boxed_points(rng), Encloser::new(vec![true; 2]));
        encloser.narrow(&formula);
        let possibility = encloser.possibility(&formula);
        let left = after(&encloser, intervals.clone()).filter(|left| possibility.evaluate(left) != Some(false));
        narrowed += usize::from(left.as_ref().is_none_or(|left| left[..2] != intervals));
        for point in points.iter().filter(|point| formula.evaluate(&|it| Some(point[it as usize].clone())).unwrap()) {
            let is_kept = left
                .as_ref()
                .is_some_and(|left| left.iter().zip(point).all(|(interval, value)| holds(interval, value)));
            assert!(is_kept, "{formula:?} holds at {point:?}, but narrows {intervals:?} to {left:?}");
        }
    }
    assert!(narrowed > 1_000, "only {narrowed} boxes were narrowed");
}
