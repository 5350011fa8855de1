//! Holds rates against their definition, by evaluating them beside their bounds at ever larger sizes.

use fastrand::Rng;

use super::*;
use crate::arith::{Int, Notation};
use crate::properties::seeds;

const FLOORS: [Floor; 4] = [Floor::None, Floor::Zero, Floor::One, Floor::Two];

fn text(term: &Term) -> String {
    Notation(&|size| ["a", "b", "c"][size as usize].to_owned()).term(term)
}

fn random_term(depth: usize, rng: &mut Rng) -> Term {
    if depth == 0 {
        return if rng.u8(..4) > 0 { Term::variable(rng.u32(..3)) } else { Term::constant(rng.i64(-2..4)) };
    }
    let [first, second] = [(); 2].map(|()| random_term(depth - 1 - rng.usize(..2).min(depth - 1), rng));
    match rng.u8(..18) {
        0..4 => &first + &second,
        4 => &first - &second,
        5..9 => &first * &second,
        9 => first.positive_part(),
        10 => first.maximum(&-&first),
        11 => first.bits(),
        12 | 13 => first.log2(),
        14 => Term::apply(Operation::Power, vec![Term::constant(rng.i64(1..4)), random_term(depth.min(2) - 1, rng)]),
        _ => {
            let operation = rng.choice([Operation::Max, Operation::Min, Operation::Divide, Operation::Modulo]).unwrap();
            Term::apply(operation, vec![first, second])
        }
    }
}

/// Each size stays small, or grows as the scale, its square or its logarithm.
fn family(floors: &[Floor; 3], rng: &mut Rng) -> impl Fn(&Int, Variable) -> Option<Int> + use<> {
    let shapes =
        floors.map(|floor| (rng.usize(..7), floor == Floor::None && rng.bool(), i64::from(floor == Floor::One)));
    move |scale, size| {
        let (shape, is_negative, least) = shapes[size as usize];
        let value = match shape {
            0..3 => Int::from(least + shape as i64),
            3 | 4 => scale.clone(),
            5 => scale * scale,
            _ => Int::from(scale.bits() as i64),
        };
        Some(if is_negative { -&value } else { value })
    }
}

#[test]
fn no_bound_outgrows_its_rate() {
    let power = |exponent: i64| Int::from(2).power(&Int::from(exponent), 1 << 12).unwrap();
    let (early, late) = ([2, 3, 6, 12, 24].map(Int::from), [Int::from(60), power(2_000)]);
    let mut compared = 0;
    for seed in seeds(1_500) {
        let rng = &mut Rng::with_seed(seed);
        let (bound, floors) = (random_term(3, rng), [(); 3].map(|()| rng.choice(FLOORS).unwrap()));
        let rate = Rates(&|size| floors[size as usize]).of(&bound);
        let claimed = raised(&rate, &(0..3).filter(|size| floors[*size as usize] == Floor::Two).collect());
        for sizes in (0..12).map(|_| family(&floors, rng)) {
            let ratio = |scale: &Int| {
                let value = |term: &Term| term.evaluate(&|size| sizes(scale, size));
                Some(&value(&bound)? / &value(&claimed.positive_part().plus(1))?)
            };
            let settled = early.iter().chain([&power(30)]).filter_map(ratio).fold(Rational::from(8), Rational::max);
            for ratio in late.iter().filter_map(ratio) {
                assert!(
                    ratio <= &settled * &8.into(),
                    "seed {seed}: {} is not O({}) with {floors:?}",
                    text(&bound),
                    text(&rate)
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 1_000);
}

#[test]
fn a_rate_keeps_only_what_it_needs() {
    let [a, b] = [0, 1].map(Term::variable);
    let (product, clipped) = (&a * &b, &a.positive_part() * &b.positive_part());
    let cases = [
        (Term::constant(7), Floor::None, "1"),
        (&(&a * &a) - &a, Floor::Zero, "a^2"),
        (&(&a * &a) - &a, Floor::None, "a^2"),
        (&product + &a, Floor::Two, "a * b"),
        (&product + &a, Floor::Zero, "a * b + a"),
        (clipped.clone(), Floor::None, "a * b"),
        (&clipped + &a.positive_part(), Floor::None, "max(0, a) * max(0, b) + max(0, a)"),
        ((&a - &b).plus(3).positive_part().scaled(&2.into()), Floor::Zero, "a - b"),
        (&(&a * &a.plus(1).log2()) + &a, Floor::Zero, "a * log2(a)"),
        (&Term::apply(Operation::Power, vec![Term::constant(2), a.plus(1)]) + &(&a * &a), Floor::Zero, "2^a"),
    ];
    for (bound, floor, expected) in cases {
        assert_eq!(text(&Rates(&|_| floor).of(&bound)), expected, "for {} from {floor:?}", text(&bound));
    }
}
