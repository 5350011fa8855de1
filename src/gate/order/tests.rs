//! The decision against numeric evaluation at large sizes, on seeded random terms.

use fastrand::Rng;

use super::*;
use crate::arith::{Int, Notation, Operation};

const SIZES: usize = 3;

fn size(rng: &mut Rng) -> Term {
    Term::variable(rng.u32(..SIZES as u32))
}

fn polynomial_factor(rng: &mut Rng) -> Term {
    match rng.u8(..10) {
        0 => Term::constant(rng.i64(1..4)),
        1 => Term::apply(Operation::Log2, vec![size(rng)]),
        2 => size(rng).maximum(&size(rng)),
        3 => Term::apply(Operation::Min, vec![size(rng), size(rng)]),
        4 => (&size(rng) - &size(rng)).positive_part(),
        5 => Term::apply(Operation::Divide, vec![size(rng), Term::constant(2)]),
        _ => size(rng),
    }
}

fn exponential_factor(rng: &mut Rng) -> Term {
    let exponent = match rng.u8(..6) {
        0 => Term::apply(Operation::Divide, vec![size(rng), Term::constant(2)]),
        1 => &size(rng) + &size(rng),
        2 => size(rng).plus(-1).positive_part(),
        3 => size(rng),
        _ => return size(rng),
    };
    Term::apply(Operation::Power, vec![Term::constant(rng.i64(2..5)), exponent])
}

/// Two sums that often share a summand, as two versions of one function do, and sometimes a constraint.
fn question(rng: &mut Rng, factor: fn(&mut Rng) -> Term, degree: usize) -> ([Term; 2], Feasible) {
    let product = |rng: &mut Rng| (0..rng.usize(1..=degree)).fold(Term::constant(1), |all, _| &all * &factor(rng));
    let shared = if rng.bool() { product(rng) } else { Term::zero() };
    let terms = [1, 3].map(|most| (0..rng.usize(1..=most)).fold(shared.clone(), |sum, _| &sum + &product(rng)));
    let mut constraints: Vec<Formula> =
        (0..SIZES as u32).map(|it| Formula::non_negative(&Term::variable(it))).collect();
    constraints.extend((rng.u8(..3) == 0).then(|| Formula::at_most(&size(rng), &size(rng))));
    (terms, Feasible { constraints, ceilings: Vec::new() })
}

fn power_of_two(bits: i64) -> Int {
    Int::from(2).power(&bits.into(), 1 << 20).unwrap()
}

/// `lesser / (greater + 1)` at feasible sizes.
fn ratio([lesser, greater]: &[Term; 2], feasible: &Feasible, sizes: &[Int]) -> Option<Rational> {
    let point = |size: Variable| Some(sizes.get(size as usize).cloned().unwrap_or(Int::ZERO));
    let is_named = |part: &&Formula| part.variables().iter().all(|it| (*it as usize) < sizes.len());
    feasible.constraints.iter().filter(is_named).all(|part| part.evaluate(&point) == Some(true)).then_some(())?;
    Some(&lesser.evaluate(&point)? / &greater.plus(1).evaluate(&point)?)
}

/// `curves` gives the values that each size may take at a step, and `along` the n of a witness at a step.
fn agrees(factor: fn(&mut Rng) -> Term, degree: usize, curves: fn(i64) -> Vec<Int>, along: fn(i64) -> Int) {
    let (mut within, mut beyond, mut undecided) = (0, 0, 0);
    for seed in 0..150 {
        let (terms, feasible) = question(&mut Rng::with_seed(seed), factor, degree);
        let texts = terms.each_ref().map(|term| Notation(&|size| format!("x{size}")).term(term));
        match compare(&terms[0], &terms[1], &feasible, None) {
            Order::Within => {
                let (near, far) = (curves(1), curves(10));
                for family in 0..near.len().pow(SIZES as u32) {
                    let at = |values: &[Int]| {
                        let of_size = |size: u32| values[family / values.len().pow(size) % values.len()].clone();
                        ratio(&terms, &feasible, &(0..SIZES as u32).map(of_size).collect::<Vec<Int>>())
                    };
                    if let Some((near, far)) = at(&near).zip(at(&far)) {
                        assert!(far <= &near.max(Rational::ONE) * &3.into(), "seed {seed}, family {family}: {texts:?}");
                    }
                }
                within += 1;
            }
            Order::Beyond(Witness { sizes, .. }) => {
                let (bearing, _) = feasible.around(&terms[0], &terms[1]);
                let [near, far] = [1, 10].map(|step| {
                    let sizes = sizes.iter().map(|size| size.evaluate(&|_| Some(along(step))).unwrap().floor());
                    ratio(&terms, &bearing, &sizes.collect::<Vec<Int>>()).expect("a witness is feasible")
                });
                assert!(far > &near * &Rational::new(5.into(), 4.into()), "seed {seed}: {texts:?}");
                beyond += 1;
            }
            Order::Undecided => undecided += 1,
        }
    }
    assert!(within >= 30 && beyond >= 30 && undecided <= 8, "{within} within, {beyond} beyond, {undecided} undecided");
}

#[test]
fn polynomials_and_logarithms_agree_with_evaluation() {
    let curves = |step: i64| {
        let bits = 40 * step;
        vec![Int::ZERO, Int::from(2), bits.into(), power_of_two(bits), power_of_two(2 * bits), power_of_two(3 * bits)]
    };
    agrees(polynomial_factor, 3, curves, |step| power_of_two(40 * step));
}

#[test]
fn exponentials_agree_with_evaluation() {
    let curves = |step: i64| [0, 2, 20 * step, 40 * step, 60 * step].map(Int::from).to_vec();
    agrees(exponential_factor, 2, curves, |step| (4 * step).into());
}
