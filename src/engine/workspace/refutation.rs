//! Looks for a run that breaks a claim. The inputs, the choices and the amount of work are the same every time.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::Workspace;
use crate::arith::{Formula, Int, Variable};
use crate::base::name::Name;
use crate::compile::metrics::{Metric, Origin};
use crate::compile::operator::{ClaimKind, Operator};
use crate::engine::project::{Kind, Site};
use crate::execute::interpret::{
    Audit, Breach, Environment, Interpreter, Place, Run, Seeded, Stop, Style, Totals, Value, call_text,
};
use crate::facts::{Arithmetic, Node};
use crate::proof::{Decision, Subject};

/// The inputs tried: first the smallest, then those made of the function's constants, then ever larger random ones.
const SMALLEST: usize = 200;
const FROM_CONSTANTS: usize = 100;
const RANDOM_SIZES: [usize; 10] = [3, 4, 6, 8, 12, 16, 24, 40, 70, 130];
const OF_EACH_SIZE: usize = 12;
/// The functions from which a call in a private one is sought.
const ENTRIES: usize = 4;
/// A run that makes choices is tried with this many values of `--seed`.
const SEEDS: u64 = 16;
/// Fuel for all the runs on one claim, for one of them, and for the one that is given a second chance to pass a bound.
const FUEL: u64 = 500_000;
const RUN_FUEL: u64 = 4_000;
const LONG_RUN_FUEL: u64 = 1_200_000;
/// Bytes of one argument of a counterexample, which must fit on a command line, and of a value in a reason.
const LONGEST_ARGUMENT: usize = 10_000;
const LONGEST_SHOWN: usize = 80;

pub struct Counterexample {
    pub call: String,
    /// What the run does.
    pub reason: String,
}

/// What a run should break.
enum Aim {
    /// The `ensures` at this position.
    Claim(usize),
    /// The `requires` of the callee at this place.
    Call(Place),
}

struct Refuter<'a> {
    workspace: &'a Workspace,
    interpreter: Interpreter<'a>,
    /// Of the function in which runs start.
    operator: Operator,
    aim: Aim,
    /// The parts of the claim that speak of every moment, and not only of the return.
    ceilings: Vec<Formula>,
    fuel: u64,
    deadline: Option<Instant>,
}

/// How one run went.
enum Trial {
    Breaks(Counterexample),
    Holds { has_chosen: bool, is_unfinished: bool },
}

impl Workspace {
    pub(super) fn refute(&self, site: &Site, decision: &Decision) -> Option<Counterexample> {
        (!self.engine.shared.is_over(Duration::ZERO)).then_some(())?;
        self.entries(site).iter().find_map(|entry| {
            let operator = self.operator(entry.name())?;
            let aim = match decision.subject {
                Subject::Requires(_) => Aim::Call(Place { function: site.name().clone(), node: decision.node }),
                Subject::Ensures(claim) => Aim::Claim(claim),
            };
            let ceilings = match aim {
                Aim::Claim(claim) => match &operator.claims.get(claim)?.kind {
                    // No single run contradicts a growth rate.
                    ClaimKind::Grows { .. } => return None,
                    ClaimKind::Holds(formula) => operator.function().ceilings_in(formula),
                    ClaimKind::Opaque => Vec::new(),
                },
                Aim::Call(_) => Vec::new(),
            };
            let (interpreter, deadline) = (Interpreter::new(&self.project), self.engine.shared.deadline());
            Refuter { workspace: self, interpreter, operator, aim, ceilings, fuel: FUEL, deadline }.search(entry)
        })
    }

    /// Where the runs start that a function's claims speak of. A private one without an `ensures` runs only as it is called.
    fn entries(&self, site: &Site) -> Vec<Site> {
        let is_entry = |site: &Site| {
            site.item().kind == Kind::Public || site.facts().function().is_some_and(|it| !it.ensures.is_empty())
        };
        if is_entry(site) {
            return vec![site.clone()];
        }
        let group = |site: &Site| self.project.placement(site.name()).map(|placement| placement.group);
        let own = group(site);
        self.project.functions().filter(|other| group(other) == own && is_entry(other)).take(ENTRIES).collect()
    }
}

impl Refuter<'_> {
    fn name(&self) -> &Name {
        &self.operator.function().name
    }

    /// Every input is tried with the seed that `run` takes by default, before any is tried with another.
    fn search(&mut self, site: &Site) -> Option<Counterexample> {
        let (mut inputs, mut unfinished) = (self.inputs(site), Vec::new());
        for seed in 0..SEEDS {
            let mut choosing = Vec::new();
            for arguments in inputs {
                if self.fuel == 0 || self.workspace.engine.shared.is_over(Duration::ZERO) {
                    break;
                }
                match self.attempt(&arguments, seed, RUN_FUEL) {
                    Trial::Breaks(found) => return Some(found),
                    Trial::Holds { has_chosen, is_unfinished } => {
                        unfinished.extend(is_unfinished.then(|| (arguments.clone(), seed)));
                        choosing.extend(has_chosen.then_some(arguments));
                    }
                }
            }
            inputs = choosing;
        }
        let (arguments, seed) = unfinished.first().filter(|_| !self.ceilings.is_empty())?;
        if let Trial::Breaks(found) = self.attempt(arguments, *seed, LONG_RUN_FUEL) { Some(found) } else { None }
    }

    fn inputs(&self, site: &Site) -> Vec<Vec<Value>> {
        let types: Vec<Name> = self.operator.parameters.iter().map(|(_, ty)| ty.clone()).collect();
        let (universe, rng) = (self.interpreter.universe(), &mut Rng::with_seed(0));
        let constants = self.constants(site);
        let mut drawn = |size: usize, takes_constants: bool| {
            let style = Style::random(rng);
            let value = |ty: &Name| match rng.choice(&constants).filter(|_| takes_constants && rng.u8(..4) > 0) {
                Some(constant) if ty.is_int() => Some(Value::Int(constant.clone())),
                constant => {
                    let wanted = constant.and_then(|constant| usize::try_from(constant.to_i64()?).ok());
                    let size = if rng.bool() { size } else { rng.usize(..=size) };
                    universe.random(ty, wanted.filter(|wanted| *wanted <= 200).unwrap_or(size), style, rng)
                }
            };
            types.iter().map(value).collect::<Option<Vec<Value>>>()
        };
        let mut inputs = universe.smallest_tuples(&types, SMALLEST);
        let sizes = RANDOM_SIZES.into_iter().flat_map(|size| [(size, false); OF_EACH_SIZE]);
        let mut larger: Vec<Vec<Value>> = [(2, true); FROM_CONSTANTS]
            .into_iter()
            .chain(sizes)
            .filter_map(|(size, takes)| drawn(size, takes))
            .collect();
        let weight = |value: &Value| value.as_int().map_or_else(|| value.size(), Int::abs);
        larger.sort_by_cached_key(|tuple| tuple.iter().fold(Int::ZERO, |sum, value| &sum + &weight(value)));
        larger.dedup();
        // Small inputs that never return must not take all the fuel from the larger ones.
        let later = inputs.split_off(inputs.len().min(SMALLEST / 4));
        let (mut later, mut larger) = (later.into_iter(), larger.into_iter());
        while later.len() + larger.len() > 0 {
            inputs.extend(later.next().into_iter().chain(larger.next()));
        }
        inputs
    }

    /// The integers next to those that the function and its callees hold, since tests change their outcome there.
    fn constants(&self, site: &Site) -> Vec<Int> {
        let project = &self.workspace.project;
        let callees = project.callees(site.name());
        let items = callees.iter().filter_map(|callee| project.site(callee)).chain([site]).map(Site::facts);
        let mut found = BTreeSet::new();
        for node in items.flat_map(|item| item.nodes) {
            if let Node::Integer(value) = node
                && value > Int::from(2)
            {
                found.extend([&value - &Int::ONE, &value + &Int::ONE, -&value, value]);
            }
        }
        found.into_iter().collect()
    }

    fn attempt(&mut self, arguments: &[Value], seed: u64, fuel: u64) -> Trial {
        let mut left = RUN_FUEL;
        let is_allowed = self.interpreter.test_requires(self.name(), arguments, &mut left) == Some(true);
        self.fuel = self.fuel.saturating_sub(RUN_FUEL - left);
        if !is_allowed {
            return Trial::Holds { has_chosen: false, is_unfinished: false };
        }
        let (mut choices, mut audit) = (Seeded::new(seed), Audit::new(RUN_FUEL));
        let audited = matches!(self.aim, Aim::Call(_)).then_some(&mut audit);
        let mut environment =
            Environment { audit: audited, deadline: self.deadline, ..Environment::new(fuel, &mut choices) };
        let run = self.interpreter.call(self.name(), arguments, &mut environment);
        self.fuel = self.fuel.saturating_sub(1 + (fuel - environment.fuel) + (RUN_FUEL - audit.fuel));
        let reason = match &self.aim {
            Aim::Claim(claim) => self.broken_ensures(&run, *claim),
            Aim::Call(place) => self.broken_requires(&audit, place),
        };
        let call = reason.as_ref().map(|_| call_text(self.name(), arguments, LONGEST_ARGUMENT));
        match reason.zip(call.filter(|call| !call.contains('…'))) {
            Some((reason, call)) if seed == 0 => Trial::Breaks(Counterexample { call, reason }),
            Some((reason, call)) => {
                Trial::Breaks(Counterexample { call, reason: format!("with `--seed {seed}`, {reason}") })
            }
            None => {
                let is_unfinished = matches!(run.outcome, Err(Stop::OutOfFuel));
                Trial::Holds { has_chosen: choices != Seeded::new(seed), is_unfinished }
            }
        }
    }

    /// Once a function has been entered against its own `requires`, what its calls do is not their fault.
    fn broken_requires(&self, audit: &Audit, place: &Place) -> Option<String> {
        let excuses = |breach: &Breach| breach.callee == place.function || breach.callee == *self.name();
        let first = audit.breaches.iter().find(|breach| breach.place == *place || excuses(breach));
        let breach = first.filter(|breach| breach.place == *place)?;
        Some(format!("the run calls `{}`", call_text(&breach.callee, &breach.arguments, LONGEST_SHOWN)))
    }

    /// The cost at a moment, and then each resource that the claim names.
    fn spending(&self, claim: usize, moment: &Totals) -> String {
        let is_named = |counter: Variable| matches!(&self.operator.claims[claim].kind, ClaimKind::Holds(formula) if formula.mentions(|it| it == counter));
        let resources = (self.operator.function().first_counter()..).zip(&self.operator.counters).skip(1);
        let named =
            resources.filter(|(counter, _)| is_named(*counter)).map(|(_, it)| format!(", {it} {}", moment.cost(*it)));
        format!("{}{}", moment.cost(self.workspace.options.cost), named.collect::<String>())
    }

    fn broken_ensures(&self, run: &Run, claim: usize) -> Option<String> {
        let model = self.workspace.options.cost;
        if let Ok(result) = &run.outcome
            && self.interpreter.meets_ensures(run, claim, run.meter.totals(), model, RUN_FUEL) == Some(false)
        {
            let (result, spent) = (result.abridged(LONGEST_SHOWN), self.spending(claim, run.meter.totals()));
            return Some(format!("the run returns `{result}` at cost {spent}"));
        }
        let first_counter = self.operator.function().first_counter();
        let outputs = self.operator.function().inputs.len() as Variable..first_counter;
        let needs_result = matches!(&self.operator.claims[claim].kind, ClaimKind::Holds(formula) if formula.mentions(|it| outputs.contains(&it)));
        let peak = self.operator.counters.iter().map(|counter| run.meter.at_peak(*counter)).find(|moment| {
            let point = |variable: Variable| match variable.checked_sub(first_counter) {
                Some(counter) => Some(moment.cost(*self.operator.counters.get(counter as usize)?)),
                None => self.input_size(&run.arguments, variable),
            };
            // Simplifying can take the result or a division by zero out of a claim, so its text has the last word.
            let is_confirmed = || self.interpreter.meets_ensures(run, claim, moment, model, RUN_FUEL) == Some(false);
            self.ceilings.iter().any(|ceiling| ceiling.evaluate(&point) == Some(false))
                && (needs_result && !self.may_divide_by_zero(claim) || is_confirmed())
        })?;
        let ending = match &run.outcome {
            Ok(_) => "before negative ticks lower it".to_owned(),
            Err(stop @ Stop::CutOff(..)) => format!("and then stops because {stop}"),
            Err(_) => "and has not returned by then".to_owned(),
        };
        Some(format!("the run reaches cost {}, {ending}", self.spending(claim, peak)))
    }

    /// A claim has no value there, so it is not false either.
    fn may_divide_by_zero(&self, claim: usize) -> bool {
        let Some(item) = self.workspace.project.site(self.name()).map(Site::facts) else { return true };
        item.within(self.operator.claims[claim].node).any(|(_, node)| {
            matches!(node, Node::Arithmetic(Arithmetic::Divide | Arithmetic::Modulo, _, divisor)
                if !matches!(&item[*divisor], Node::Integer(value) if !value.is_zero()))
        })
    }

    /// `None` for a size that takes a choice or too much fuel.
    fn input_size(&self, arguments: &[Value], input: Variable) -> Option<Int> {
        let mut owners = self.operator.parameter_inputs(self.workspace.project.models());
        let value = arguments.get(owners.position(|(_, inputs)| inputs.contains(&input))?)?;
        let Metric { name, origin, .. } = &self.operator.function().inputs.get(input as usize)?.metric;
        match origin {
            Origin::Integer => value.as_int().cloned(),
            Origin::Builtin if &**name == "size" => Some(value.size()),
            Origin::Builtin => Some(value.depth().into()),
            Origin::Declared => self.interpreter.measure(name, value, RUN_FUEL),
            Origin::Inferred | Origin::Tag => None,
        }
    }
}
