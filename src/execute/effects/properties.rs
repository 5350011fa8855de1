//! Concrete runs lie within the abstract outcomes, and those within each interval mode in order, on generated programs.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::interval::Interval;
use super::{Budget, Halted, System, outcomes};
use crate::arith::{Int, Variable};
use crate::base::cost::{CostModel, Resource};
use crate::compile::operator::{Linear, Procedure};
use crate::compile::typing::{Definition, Scope};
use crate::engine::project::Project;
use crate::engine::workspace::{Options, Workspace};
use crate::execute::interpret::{Environment, Interpreter, Run, Seeded, Value};
use crate::execute::recurrences::{Composition, evaluate};
use crate::export::abstraction::Abstraction;
use crate::properties::generator::{Program, Recipe};
use crate::properties::{analysed, seeds};
use crate::{Severity, export};

type Outcomes = BTreeSet<Vec<Int>>;

/// Each size of a value, and whether it is primary. The generator's metrics allow every choice to be 1.
fn all_sizes(project: &Project, value: &Value) -> Vec<(Int, bool)> {
    let Some(Definition::Constructor { ty, .. }) = value.constructor().and_then(|name| project.value(name)) else {
        return vec![(value.as_int().unwrap().clone(), true)];
    };
    let model = &project.models()[ty];
    let constructor = model.constructors.iter().find(|it| Some(&it.name) == value.constructor()).unwrap();
    let fields: Vec<(Int, bool)> = value.fields().iter().flat_map(|field| all_sizes(project, field)).collect();
    let point = |variable: Variable| Some(fields.get(variable as usize).map_or(Int::ONE, |(size, _)| size.clone()));
    let sizes = constructor.sizes.iter().map(|size| size.evaluate(&point).unwrap().floor());
    sizes.zip(model.metrics.iter().map(|metric| metric.is_primary)).collect()
}

fn sizes(project: &Project, values: &[Value]) -> Vec<Int> {
    let all = values.iter().flat_map(|value| all_sizes(project, value));
    all.filter_map(|(size, is_primary)| is_primary.then_some(size)).collect()
}

/// The result, unless a limit was reached; and whether nothing can be missing from it.
fn within_limits<T>(evaluation: impl FnOnce(&mut Budget) -> Halted<T>) -> Option<(T, bool)> {
    let mut budget = Budget::new(4_000);
    budget.range = Some(-1..=1);
    evaluation(&mut budget).ok().map(|result| (result, !budget.has_drawn))
}

fn listed(system: &System, arguments: &[Int]) -> Option<(Outcomes, bool)> {
    within_limits(|budget| Ok((*outcomes(system, (0, arguments.to_vec()), budget)?).clone()))
}

fn hull(outcomes: &Outcomes) -> Option<Vec<Interval>> {
    let boxes = outcomes.iter().map(|outcome| outcome.iter().cloned().map(Interval::point).collect::<Vec<_>>());
    boxes.reduce(|first, second| first.iter().zip(&second).map(|(first, second)| first.hull(second)).collect())
}

fn is_within(inner: &Option<Vec<Interval>>, outer: &Option<Vec<Interval>>) -> bool {
    let pairs =
        |outer: &Vec<Interval>| inner.iter().flatten().zip(outer).all(|(inner, outer)| inner.hull(outer) == *outer);
    inner.is_none() || outer.as_ref().is_some_and(pairs)
}

/// Counts the links that were checked, and those that were strict.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn count(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    fn assert_at_least(&self, wanted: &[(&str, usize)]) {
        println!("{:#?}", self.0);
        wanted.iter().for_each(|(what, least)| assert!(self.0.get(*what) >= Some(least), "too few of {what}"));
    }
}

/// Calls `check` with each small run that returns, and with a description of it.
fn each_run(count: u64, mut check: impl FnMut(&Workspace, &Run, &str)) {
    for seed in seeds(count) {
        let (program, rng) = (Program::new(Recipe::from_seed(seed)), &mut Rng::with_seed(seed));
        let cost = ["calls+ticks", "ticks", "calls+allocs", "calls+arith"][seed as usize % 4].parse().unwrap();
        let workspace = analysed(&program.text(), Options { cost, solves: false, ..Options::default() });
        let interpreter = Interpreter::new(workspace.project());
        for call in program.calls(rng) {
            let mut choices = Seeded::new(rng.u64(..));
            let run =
                interpreter.evaluate(&interpreter.read_call(&call).unwrap(), &mut Environment::new(40, &mut choices));
            if run.outcome.as_ref().is_ok_and(|result| result.size() < 60.into()) {
                check(&workspace, &run, &format!("seed {seed}, cost {cost}: {call} in\n{}", program.text()));
            }
        }
    }
}

/// A run's argument sizes, and its outcome with these counters.
fn observed(workspace: &Workspace, run: &Run, counters: &[String]) -> (Vec<Int>, Vec<Int>) {
    let model = |name: &String| name.parse().unwrap_or(workspace.options().cost);
    let mut outcome = sizes(workspace.project(), run.outcome.as_ref().map(std::slice::from_ref).unwrap());
    outcome.extend(counters.iter().map(|name| run.meter.cost(model(name))));
    (sizes(workspace.project(), &run.arguments), outcome)
}

#[test]
fn runs_lie_within_outcomes_and_those_within_each_composition_in_order() {
    let mut tally = Tally::default();
    each_run(120, |workspace, run, context| {
        let (system, counters) = Abstraction::plain(workspace).system(&run.function).unwrap();
        let (arguments, outcome) = observed(workspace, run, &counters);
        let mut chain = vec![("run".to_owned(), hull(&[outcome.clone()].into()), true)];
        if let Some((found, is_complete)) = listed(&system, &arguments) {
            assert!(found.contains(&outcome) || !is_complete, "{outcome:?} is not in {found:?} for {context}");
            chain.push(("outcomes".to_owned(), hull(&found), is_complete));
        }
        for composition in [Composition::Best, Composition::Monadic, Composition::Transfer] {
            let bounds = within_limits(|budget| evaluate(&system, (0, arguments.clone()), composition, budget));
            chain.extend(bounds.map(|(bounds, is_complete)| (format!("{composition:?}"), bounds, is_complete)));
        }
        for (position, (name, outer, _)) in chain.iter().enumerate().filter(|(_, (.., is_complete))| *is_complete) {
            for (inner_name, inner, is_complete) in &chain[..position] {
                assert!(is_within(inner, outer), "{inner_name} {inner:?} passes {name} {outer:?} for {context}");
                tally.count(format!("{inner_name} within {name}"));
                if *is_complete && inner != outer {
                    tally.count(format!("{inner_name} less than {name}"));
                    let has_calls =
                        system.relations.len() > 1 || system.relations[0].plans.iter().any(|it| it.calls().count() > 0);
                    assert!(
                        has_calls || (&**inner_name, &**name) != ("outcomes", "Best"),
                        "{outer:?} is not best for {context}"
                    );
                }
            }
        }
    });
    tally.assert_at_least(&[
        ("run within outcomes", 100),
        ("outcomes within Best", 100),
        ("Best within Monadic", 100),
        ("Monadic within Transfer", 100),
        ("Monadic less than Transfer", 10),
    ]);
}

#[test]
fn a_run_is_an_outcome_at_its_number_of_steps_with_each_resource_counted() {
    let mut tally = Tally::default();
    each_run(60, |workspace, run, context| {
        let (system, counters) =
            Abstraction { workspace, counts_all: true, counts_down: true }.system(&run.function).unwrap();
        let (mut arguments, outcome) = observed(workspace, run, &counters);
        let steps = run.meter.cost(CostModel::only(Resource::Calls));
        arguments.push(steps.clone());
        if let Some((found, is_complete)) = listed(&system, &arguments) {
            assert!(found.contains(&outcome) || !is_complete, "{outcome:?} is not in {found:?} for {context}");
            assert!(found.iter().all(|other| other[outcome.len() - Resource::ALL.len()] == steps), "{context}");
            tally.count(if is_complete { "complete" } else { "drawn" });
        }
    });
    tally.assert_at_least(&[("complete", 30)]);
}

#[test]
fn the_linear_domain_is_linear_and_keeps_every_run() {
    let mut tally = Tally::default();
    each_run(60, |workspace, run, context| {
        let abstraction = Abstraction::plain(workspace);
        let mut names: Vec<_> = workspace.project().functions().map(|site| site.name().clone()).collect();
        names.sort_by_key(|name| *name != run.function);
        let operators = names.iter().map(|name| abstraction.operator_over::<Linear>(name).unwrap());
        let procedures: Vec<Procedure> = operators.flat_map(|operator| operator.procedures).collect();
        for clause in procedures.iter().flat_map(|procedure| &procedure.clauses) {
            let arguments = clause.calls().flat_map(|call| &call.arguments);
            assert!(
                arguments.chain(clause.outputs.iter().flatten()).chain([&clause.total(0)]).all(|it| it.is_affine())
            );
            clause.guards().for_each(|(_, guard)| guard.each_term(&mut |term| assert!(term.is_affine(), "{context}")));
        }
        let counters = abstraction.system(&run.function).unwrap().1;
        let (system, (arguments, outcome)) =
            (System::new(&procedures, counters.len()), observed(workspace, run, &counters));
        if let Some((found, true)) = listed(&system, &arguments) {
            assert!(found.contains(&outcome), "{outcome:?} is not in {found:?} for {context}");
            tally.count("outcomes");
        }
        if let Some((bounds, _)) =
            within_limits(|budget| evaluate(&system, (0, arguments), Composition::Transfer, budget))
        {
            assert!(is_within(&hull(&[outcome].into()), &bounds), "{context}");
            tally.count("intervals");
        }
    });
    tally.assert_at_least(&[("outcomes", 30), ("intervals", 60)]);
}

#[test]
fn the_abstract_program_is_accepted_again() {
    for seed in seeds(60) {
        let options = || Options { solves: false, ..Options::default() };
        let (original, mut written) = (analysed(&Program::new(Recipe::from_seed(seed)).text(), options()), Vec::new());
        export::program::write(
            Abstraction { counts_down: seed % 3 == 0, ..Abstraction::plain(&original) },
            &mut written,
        )
        .unwrap();
        let text = String::from_utf8(written).unwrap();
        let again = analysed(&text, options());
        let errors: Vec<_> = again.diagnostics().into_iter().filter(|it| it.severity == Severity::Error).collect();
        assert!(errors.is_empty(), "seed {seed}: {errors:?} in\n{text}");
        assert!(again.project().functions().count() >= original.project().functions().count());
    }
}
