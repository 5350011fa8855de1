//! Claims on generated programs, true and false: no run breaks a proved one, and each counterexample does what it says.

use fastrand::Rng;

use super::bounds::verify_saved_proofs;
use super::kernels::expand;
use super::seeds;
use super::subject::{FUEL, Heading, SIDE_FUEL, Subject, Tally};
use crate::base::cost::{CostModel, Resource};
use crate::engine::workspace::{ClaimReport, FunctionReport, Verdict};
use crate::execute::interpret::{Audit, Environment, Interpreter, Run, Seeded, Value, call_text};

/// More than any run takes that the search for counterexamples makes.
const REPLAY_FUEL: u64 = 1_200_000;

/// A claim, and whether it speaks of every moment.
type Claim = (String, bool);

/// Claims near the inferred bounds, on either side of the truth, and claims made up from nothing.
fn claims(heading: &Heading, report: &FunctionReport, rng: &mut Rng) -> Vec<Claim> {
    let size = |(name, ty): (&str, &str)| if ty == "int" { name.to_owned() } else { format!("size({name})") };
    let input = format!("[{}]", heading.typed().map(size).collect::<Vec<String>>().join("~"));
    let output = size(("result", heading.result));
    let linear = format!("[~~2 * ~3 * ][{input}~{input} * {input}] + [$small~9]");
    let mut patterns = vec![
        (format!("[cost~cost~calls~ticks~allocs] <= {linear}"), true),
        (format!("{input} < $small or cost <= {linear}"), true),
        (format!("cost [>=~=] [0~{linear}]"), false),
        (format!("{output} [<=~>=~=~!=] [0~{linear}]"), false),
        (format!("{output} % 2 = [0~1~{input} % 2]"), false),
        (format!("[false~cost + {output} <= {linear}]"), false),
    ];
    let uppers = report.cost.upper.iter().chain(report.cost.conditional.iter().map(|bound| &bound.upper));
    patterns.extend(uppers.flat_map(|upper| vec![(format!("cost [<=~<] {upper}"), true); 3]));
    patterns.extend(report.cost.lower.iter().map(|lower| (format!("cost [>=~>] {lower}"), false)));
    for bounds in &report.result {
        patterns.extend(bounds.upper.iter().map(|upper| (format!("{} [<=~<] {upper}", bounds.measure), false)));
        patterns.extend(bounds.lower.iter().map(|lower| (format!("{} [>=~>] {lower}", bounds.measure), false)));
    }
    rng.shuffle(&mut patterns);
    // A run cannot say what a metric that makes choices comes to.
    let usable = patterns.into_iter().filter(|(pattern, _)| !pattern.contains("guess"));
    usable.take(2).map(|(pattern, is_lasting)| (expand(&pattern, 0, rng), is_lasting)).collect()
}

struct Judge<'a> {
    subject: &'a Subject,
    interpreter: Interpreter<'a>,
}

impl Judge<'_> {
    fn run(&self, heading: &Heading, arguments: &[Value], seed: u64, fuel: u64) -> (Run, Audit) {
        let (mut choices, mut audit) = (Seeded::new(seed), Audit::new(SIDE_FUEL));
        let mut environment = Environment { audit: Some(&mut audit), ..Environment::new(fuel, &mut choices) };
        (self.interpreter.call(&heading.name, arguments, &mut environment), audit)
    }

    fn breaks(&self, run: &Run, position: usize, is_lasting: bool) -> bool {
        let models = [self.subject.cost].into_iter().chain(Resource::ALL.map(CostModel::only));
        let peaks = models.map(|model| run.meter.at_peak(model)).filter(|_| is_lasting);
        let mut moments = peaks.chain(run.outcome.is_ok().then(|| run.meter.totals()));
        moments.any(|moment| {
            self.interpreter.meets_ensures(run, position, moment, self.subject.cost, SIDE_FUEL) == Some(false)
        })
    }

    /// Replays a counterexample from its text, as `run --call` does.
    fn replay(&self, heading: &Heading, claim: &ClaimReport, is_enough: impl Fn(&Run, &Audit) -> bool) {
        let (call, reason) = (claim.counterexample.as_ref().unwrap(), claim.reason.as_ref().unwrap());
        let seed = reason.split_once("--seed ").map_or(0, |(_, rest)| rest.split('`').next().unwrap().parse().unwrap());
        let call = self.interpreter.read_call(call).unwrap();
        let arguments =
            self.interpreter.evaluate(&call, &mut Environment::new(SIDE_FUEL, &mut Seeded::new(0))).arguments;
        let shows = |fuel: u64| {
            let (run, audit) = self.run(heading, &arguments, seed, fuel);
            is_enough(&run, &audit)
        };
        let is_allowed = self.interpreter.meets_requires(&heading.name, &arguments, SIDE_FUEL) == Some(true);
        if !is_allowed || ![SIDE_FUEL, REPLAY_FUEL].into_iter().any(shows) {
            self.subject.fail(&format!("a counterexample is not one: {claim:?}"));
        }
    }

    fn ensures(
        &self,
        heading: &Heading,
        runs: &[(Run, Audit)],
        position: usize,
        is_lasting: bool,
        claim: &ClaimReport,
    ) {
        // An equation on cost is a ceiling too, so a run that only passes it for a moment refutes it.
        let may_last = is_lasting || claim.text.starts_with("cost");
        match claim.verdict {
            Verdict::Refuted => self.replay(heading, claim, |run, _| self.breaks(run, position, may_last)),
            Verdict::Proved => {
                runs.iter().filter(|(run, _)| self.breaks(run, position, is_lasting)).for_each(|(run, _)| {
                    self.subject.fail(&format!("{} breaks {claim:?}", call_text(&run.function, &run.arguments, 400)));
                })
            }
            Verdict::Unknown => {}
        }
    }

    /// The first call of a run that misses a `requires` is one whose claim is there, and is not proved.
    fn requires(&self, run: &Run, audit: &Audit) {
        let Some(breach) = audit.breaches.first() else { return };
        let decisions = self.subject.workspace.findings(&breach.place.function).unwrap().certificate.decisions.clone();
        if !decisions.iter().any(|decision| decision.node == breach.place.node && decision.doubt.is_some()) {
            let [outer, inner] = [(&run.function, &run.arguments), (&breach.callee, &breach.arguments)]
                .map(|(function, arguments)| call_text(function, arguments, 400));
            self.subject.fail(&format!("{outer} calls {inner}, and nothing warns of it"));
        }
    }
}

#[test]
fn no_run_breaks_a_proved_claim_and_each_counterexample_is_one() {
    let mut tally = Tally::default();
    for plain in seeds(9).map(Subject::generate) {
        let (rng, mut items, mut made) = (&mut Rng::with_seed(plain.seed), plain.items.clone(), Vec::new());
        for (heading, report) in plain.functions() {
            let own = claims(&heading, &report, rng);
            let written: String = own.iter().map(|(text, _)| format!(" ensures {text}")).collect();
            let item =
                items.iter_mut().find(|item| Heading::of(item).is_some_and(|it| it.name == heading.name)).unwrap();
            item.insert_str(item.find(" {").unwrap(), &written);
            made.push(own);
        }
        let subject = Subject::of(plain.seed, items);
        let judge = Judge { subject: &subject, interpreter: Interpreter::new(subject.workspace.project()) };
        for ((heading, _), own) in subject.functions().iter().zip(made) {
            let inputs = subject.inputs(&judge.interpreter, heading);
            let runs: Vec<(Run, Audit)> =
                (0..).zip(&inputs).map(|(seed, it)| judge.run(heading, it, seed, FUEL)).collect();
            runs.iter().for_each(|(run, audit)| judge.requires(run, audit));
            let reports = subject.workspace.claims_of(subject.workspace.project().site(&heading.name).unwrap());
            let (calls, ensured): (Vec<_>, Vec<_>) =
                reports.iter().partition(|it| it.text.contains("meets the requires"));
            assert_eq!(ensured.len(), own.len(), "seed {}", subject.seed);
            for (position, (claim, (_, is_lasting))) in ensured.into_iter().zip(own).enumerate() {
                judge.ensures(heading, &runs, position, is_lasting, claim);
            }
            for claim in calls.iter().filter(|claim| claim.verdict == Verdict::Refuted) {
                judge.replay(heading, claim, |_, audit| !audit.breaches.is_empty());
            }
            for claim in &reports {
                tally.note(["claims proved", "claims refuted", "claims unknown"][claim.verdict as usize], true);
            }
        }
        verify_saved_proofs(&subject);
    }
    tally.print();
    let [proved, refuted, unknown] = ["claims proved", "claims refuted", "claims unknown"].map(|what| tally.of(what));
    assert!(proved + refuted + unknown < 30 || proved.min(refuted) > unknown, "too few claims are decided");
}

/// The checker knows its own `growth` by sight. Twice that is the same claim, which the prover must derive.
#[test]
fn each_growth_is_proved_when_it_is_pasted() {
    let mut tally = Tally::default();
    for plain in seeds(9).map(Subject::generate) {
        let mut items = plain.items.clone();
        for (heading, report) in plain.functions() {
            let Some(growth) = report.cost.growth.filter(|growth| !growth.contains("guess")) else { continue };
            let item =
                items.iter_mut().find(|item| Heading::of(item).is_some_and(|it| it.name == heading.name)).unwrap();
            let claims = format!(" ensures cost <= {growth} ensures cost <= O(2 * {})", &growth[1..]);
            item.insert_str(item.find(" {").unwrap(), &claims);
        }
        let subject = Subject::of(plain.seed, items);
        for claim in subject.workspace.claims().iter().filter(|claim| claim.text.contains("<= O(")) {
            let is_doubled = claim.text.contains("O(2 * (");
            if !is_doubled && claim.verdict != Verdict::Proved {
                subject.fail(&format!("`{}` is not proved", claim.text));
            }
            tally.note("growths", is_doubled);
            tally.note("growths that the prover derives", is_doubled && claim.verdict == Verdict::Proved);
        }
    }
    tally.print();
    assert!(tally.of("growths that the prover derives") * 10 >= tally.of("growths") * 9);
}
