//! Every lemma is evaluated on a grid of integers, against the definitions of the operations.

use super::*;
use crate::arith::Atom;

fn applications() -> Vec<Application> {
    let [x, y] = [0, 1].map(Term::variable);
    let constant = |value: i64| Term::constant(value);
    let unary = [x.clone(), y.clone(), &x + &y, (&x * &y), x.scaled(&3.into()).plus(-1), -&x];
    let binary = [
        [&x, &y],
        [&y, &x],
        [&x, &constant(3)],
        [&x, &constant(-2)],
        [&constant(2), &x],
        [&constant(2), &y],
        [&constant(1), &y],
        [&x, &y.plus(-1)],
        [&x, &x.plus(2)],
    ]
    .map(|pair| pair.map(Term::clone).to_vec());
    let condition = Operation::IfElse(Formula::at_most(&x, &constant(1)));
    let mut all = Vec::new();
    for operation in [Operation::Bits, Operation::Log2] {
        all.extend(
            unary
                .iter()
                .map(|argument| Application { operation: operation.clone(), arguments: vec![argument.clone()] }),
        );
    }
    for operation in [Operation::Max, Operation::Min, Operation::Divide, Operation::Modulo, Operation::Power, condition]
    {
        all.extend(
            binary.iter().map(|arguments| Application { operation: operation.clone(), arguments: arguments.clone() }),
        );
    }
    all
}

fn value(application: &Application) -> Term {
    Term::atom(Atom::Apply(application.clone().into()))
}

/// How many points met the premises.
fn check(premises: &[Term], conclusion: &Formula, what: &dyn std::fmt::Debug) -> usize {
    let points = (-9..=9).flat_map(|x| (-9..=9).map(move |y| [x, y]));
    let holds =
        |formula: &Formula, point: [i64; 2]| formula.evaluate(&|variable| Some(point[variable as usize].into()));
    let premises = at_least_zero(premises.iter().cloned());
    let met = points.filter(|point| holds(&premises, *point) == Some(true));
    met.inspect(|point| assert_eq!(holds(conclusion, *point), Some(true), "{what:?} at {point:?}")).count()
}

#[test]
fn plain_facts_always_hold() {
    for application in applications() {
        assert!(check(&[], &at_least_zero(application.plain_facts(&value(&application))), &application) > 0);
        if let Some(simpler) = application.simplified() {
            check(&[], &Formula::equal(&simpler, &value(&application)), &application);
        }
    }
}

#[test]
fn every_rule_holds_and_applies_somewhere() {
    let mut rules = vec![
        Rule::Cases,
        Rule::Attains(0),
        Rule::Attains(1),
        Rule::Within(Term::variable(1).plus(1)),
        Rule::Parts,
        Rule::Magnitude,
        Rule::Follows(0),
    ];
    rules.extend((0..5).map(Rule::Range));
    rules.extend((-2..=2).map(|steps| Rule::Below(0, steps)));
    rules.extend(
        [-3, 0, 1, 2, 5].into_iter().flat_map(|limit| [Rule::AtMost(limit.into()), Rule::AtLeast(limit.into())]),
    );
    let all = applications();
    for rule in rules {
        let mut met = 0;
        for first in &all {
            let others =
                if matches!(rule, Rule::Below(..) | Rule::Follows(_)) { &all[..] } else { std::slice::from_ref(first) };
            for second in others {
                if let Some((premises, conclusion)) = rule.instance((first, &value(first)), (second, &value(second))) {
                    met += check(&premises, &conclusion, &(&rule, first, second));
                }
            }
        }
        assert!(met > 0, "{rule:?} never applied");
    }
}

#[test]
fn a_quotient_falls_by_one_for_each_divisor_that_its_dividend_loses() {
    let [x, y] = [0, 1].map(Term::variable);
    let over = |dividend: &Term, divisor: &Term| Application {
        operation: Operation::Divide,
        arguments: vec![dividend.clone(), divisor.clone()],
    };
    let instance = |steps: i8, low: &Application, high: &Application| {
        Rule::Below(0, steps).instance((low, &value(low)), (high, &value(high)))
    };
    let dividends = [x.clone(), x.plus(3), &x - &y, (&x + &y).plus(-1), -&x].map(|dividend| over(&dividend, &y));
    for steps in -2..=2 {
        let pairs = dividends.iter().flat_map(|low| dividends.iter().map(move |high| (low, high)));
        let met = pairs.map(|(low, high)| {
            let (premises, conclusion) = instance(steps, low, high).unwrap();
            check(&premises, &conclusion, &(steps, low, high))
        });
        assert!(met.sum::<usize>() > 0);
    }
    assert!(instance(0, &over(&x, &y), &over(&x, &y.plus(1))).is_none());
}
