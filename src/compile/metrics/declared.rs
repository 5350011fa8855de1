//! Checks the declared metrics, and derives the constructor relations of the catamorphic ones.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::Draft;
use super::{Metric, Origin, Problems};
use crate::arith::{Term, Variable};
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::{METRIC_WEIGHT, METRICS};
use crate::base::name::Name;
use crate::compile::rules::catamorphic::{self, Breach, MeasuresField, Offence, Target};
use crate::compile::rules::term_arena::{TermArena, Yield};
use crate::compile::rules::{MetricId, Slot, TypeId, constructors};
use crate::compile::typing::{Definition, Meaning, Scope, Typing, check};
use crate::facts::{Builtin, Function, ITEM_NODE, Item, Node, NodeId};

/// A metric with no type error.
struct Candidate<'a> {
    item: &'a Item,
    function: &'a Function,
    body: NodeId,
    ty: TypeId,
    typing: Typing,
    targets: BTreeMap<NodeId, Target>,
}

/// The metrics that `partial` names are left out, like those with errors.
pub fn add(drafts: &mut [Draft], items: &[&Item], scope: &dyn Scope, partial: &Problems) -> Problems {
    let mut problems = partial.clone();
    let mut candidates: Vec<Option<Candidate>> =
        items.iter().map(|item| candidate(item, items, drafts, scope, &mut problems)).collect();
    let mut counts = vec![0; drafts.len()];
    for slot in &mut candidates {
        let is_surplus = |found: &mut Candidate| {
            counts[found.ty] += 1;
            counts[found.ty] > METRICS
        };
        if let Some(surplus) = slot.take_if(is_surplus) {
            let message = format!("a type has at most {METRICS} metrics");
            problems.push((surplus.item.name.clone(), Problem::new(Code::Limit, ITEM_NODE, message)));
        }
    }
    for (slot, item) in candidates.iter_mut().zip(items) {
        slot.take_if(|_| partial.iter().any(|(name, _)| *name == item.name));
    }
    // Each further round has one candidate fewer, so this ends.
    loop {
        let (offences, measured) = find_offences(&candidates);
        for Offence(metric, node, breach) in offences {
            problems.push((items[metric].name.clone(), describe(items[metric], node, breach)));
            candidates[metric] = None;
        }
        let Err(too_large) = define(drafts, &candidates, &measured) else { break };
        let message = format!("the value of this metric has more than {METRIC_WEIGHT} parts, or a huge constant");
        problems.push((items[too_large].name.clone(), Problem::new(Code::Limit, ITEM_NODE, message)));
        candidates[too_large] = None;
    }
    problems.sort();
    problems
}

fn candidate<'a>(
    item: &'a Item,
    all: &[&Item],
    drafts: &[Draft],
    scope: &dyn Scope,
    problems: &mut Problems,
) -> Option<Candidate<'a>> {
    let typing = check(item, scope);
    problems.extend(typing.problems.iter().map(|problem| (item.name.clone(), problem.clone())));
    let function = item.function().filter(|_| !typing.has_errors())?;
    let ty = drafts.iter().position(|draft| draft.name == *typing.of(function.parameters[0].0) && !draft.is_broken)?;
    let target = |name: &Name| match scope.meaning(name) {
        Some(Meaning::Builtin(builtin)) => Target::Builtin(builtin),
        Some(Meaning::Defined(Definition::Constructor { .. })) => Target::Constructor,
        _ => all.iter().position(|metric| metric.name == *name).map_or(Target::Function, Target::Metric),
    };
    let applications = item.rows().filter(|(_, fact)| matches!(fact, Node::Apply { .. }));
    let targets = applications.map(|(node, _)| (node, target(&item.name_at(node)))).collect();
    Some(Candidate { item, function, body: function.body?, ty, typing, targets })
}

fn find_offences(candidates: &[Option<Candidate>]) -> (Vec<Offence>, Vec<MeasuresField>) {
    let mut program = catamorphic::Program::new();
    for (metric, candidate) in candidates.iter().enumerate() {
        let Some(candidate) = candidate else {
            program.extend([catamorphic::Faulty(metric)]);
            continue;
        };
        let rows = || candidate.item.within(candidate.body);
        let is_structured =
            |node: &NodeId| !candidate.typing.of(*node).is_empty() && !candidate.typing.of(*node).is_int();
        program.extend(rows().map(|(node, fact)| catamorphic::Fact(metric, node, fact)));
        program.extend(
            rows().map(|(node, _)| node).filter(is_structured).map(|node| catamorphic::Structured(metric, node)),
        );
        program.extend(candidate.targets.iter().map(|(node, target)| catamorphic::Refers(metric, *node, *target)));
        program.extend([catamorphic::Parameter(metric, candidate.function.parameters[0].0)]);
    }
    let (offences, measured) = program.run();
    (offences.into_iter().collect(), measured.into_iter().collect())
}

fn describe(item: &Item, node: NodeId, breach: Breach) -> Problem<NodeId> {
    let used = item.name_at(node);
    let what = match breach {
        Breach::MeasuresNonField => format!("it takes `{used}` of something other than a field of its argument"),
        Breach::MatchesNonParameter => "it matches something other than its argument".to_owned(),
        Breach::CallsFunction => format!("it calls the function `{used}`"),
        Breach::Constructs => format!("it builds a value with `{used}`"),
        Breach::Loops => "it has a loop".to_owned(),
        Breach::Flips => "it flips a coin".to_owned(),
        Breach::ReassignsValue => "it assigns to a variable that is not an `int`".to_owned(),
        Breach::MayDivideByZero => "it divides by something other than a literal that is not 0".to_owned(),
        Breach::UsesRejectedMetric => format!("it uses `{used}`, which has an error"),
    };
    Problem::new(Code::NotCatamorphic, node, format!("`{}` is not catamorphic: {what}", item.name)).with_hint(
        "a metric matches its argument, and does arithmetic on the integer fields and on metrics of the others",
    )
}

/// Fills the drafts with the candidates' constructor relations, or names a metric whose terms grew too large.
fn define(drafts: &mut [Draft], candidates: &[Option<Candidate>], measured: &[MeasuresField]) -> Result<(), MetricId> {
    let accepted = || candidates.iter().enumerate().filter_map(|(metric, found)| Some((metric, found.as_ref()?)));
    let mut positions: BTreeMap<MetricId, usize> = BTreeMap::new();
    drafts.iter_mut().for_each(|draft| draft.declared = 0);
    for (metric, candidate) in accepted() {
        positions.insert(metric, drafts[candidate.ty].declared);
        drafts[candidate.ty].declared += 1;
    }
    let arena = TermArena::default();
    let mut program = constructors::Program::new();
    program.extend([constructors::Tools(&arena)]);
    accepted().for_each(|(metric, candidate)| feed(&mut program, metric, candidate, &drafts[candidate.ty]));
    for MeasuresField(metric, node, field) in measured {
        let Some(candidate) = &candidates[*metric] else { continue };
        let measured_type = candidate.typing.of(candidate.item[*node].parts()[0]);
        let declared = drafts.iter().find(|draft| draft.name == *measured_type).map(|draft| draft.declared);
        // `size` and `depth` follow the declared metrics. An integer has neither, which the checker has seen to.
        let position = match candidate.targets[node] {
            Target::Metric(used) => positions.get(&used).copied(),
            target => declared.map(|declared| declared + usize::from(target == Target::Builtin(Builtin::Depth))),
        };
        program.extend(position.map(|position| constructors::FieldSize(*metric, *node, *field, position)));
    }
    let (defined,) = program.run();
    let defined: BTreeMap<(MetricId, usize), Yield> =
        defined.into_iter().map(|fact| ((fact.0, fact.1), fact.2)).collect();
    let is_whole =
        |metric: MetricId, ty: TypeId| (0..drafts[ty].cases.len()).all(|case| defined.contains_key(&(metric, case)));
    if let Some((metric, _)) = accepted().find(|(metric, candidate)| !is_whole(*metric, candidate.ty)) {
        return Err(metric);
    }
    for (metric, candidate) in accepted() {
        let draft = &mut drafts[candidate.ty];
        draft.metrics.push(Metric::new(candidate.item.name.clone(), Origin::Declared));
        for (position, case) in draft.cases.iter_mut().enumerate() {
            let Yield { value, domain } = defined[&(metric, position)];
            let used: BTreeSet<Variable> = value.variables().into_iter().chain(domain.variables()).collect();
            let choices: Vec<Variable> =
                used.into_iter().filter(|variable| matches!(Slot::of(*variable), Slot::Choice(_))).collect();
            let renumbered = |variable: Variable| match choices.binary_search(&variable) {
                Ok(choice) => Slot::Choice(case.choices + choice).term(),
                Err(_) => Term::variable(variable),
            };
            case.sizes.push(value.substitute(&renumbered));
            case.conditions.push(domain.substitute(&renumbered));
            case.choices += choices.len();
        }
    }
    Ok(())
}

fn feed<'a>(program: &mut constructors::Program<'a>, metric: MetricId, candidate: &Candidate<'a>, draft: &Draft) {
    let item = candidate.item;
    program.extend(item.within(candidate.body).map(|(node, fact)| constructors::Fact(metric, node, fact)));
    program.extend((0..draft.cases.len()).map(|case| constructors::Body(metric, candidate.body, case)));
    for (node, fact) in item.within(candidate.body) {
        match (fact, candidate.targets.get(&node)) {
            (_, Some(Target::Builtin(Builtin::Size | Builtin::Depth))) => {}
            (_, Some(Target::Builtin(builtin))) => program.extend([constructors::Computes(metric, node, *builtin)]),
            (Node::Match { arms, .. }, _) => {
                let arms: BTreeMap<Option<&Name>, NodeId> = arms.iter().map(|arm| (item[*arm].name(), *arm)).collect();
                for (position, case) in draft.cases.iter().enumerate() {
                    let arm = arms.get(&Some(&case.name)).or(arms.get(&None));
                    program.extend(arm.map(|arm| constructors::Selects(metric, node, position, *arm)));
                }
            }
            _ => {}
        }
    }
}
