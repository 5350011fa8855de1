//! Translates a left-linear constructor system under innermost rewriting: a function for each defined symbol.

mod free_loops;
mod matching;
mod rules;
mod sorts;
mod write;

use matching::Decision;
use rules::System;
use sorts::Sorts;

use super::Read;
use super::problem::Statements;
use super::text::Text;

/// Rounds of one fixpoint. Each has a sound answer to fall back on, which keeps the translation linear in time.
const ROUNDS: usize = 200;

pub fn translate(statements: &Statements) -> Read<Text> {
    let system = System::read(statements)?;
    let mut sorts = Sorts::infer(&system);
    let may_loop = free_loops::may_loop_for_free(&system);
    let decide = |(function, may_loop)| Decision::of(&system.functions[function], may_loop);
    let decisions: Vec<Decision> = may_loop.into_iter().enumerate().map(decide).collect::<Read<_>>()?;
    spread_stuck(&decisions, &mut sorts);
    sorts.inhabit(|sorts| spread_stuck(&decisions, sorts));
    let text = Text::new(statements.heading, Some("rewriting is innermost: arguments are evaluated before a call"));
    Ok(write::program(&system, &sorts.merged(), &decisions, text))
}

/// Gives `Stuck` to the result of each function that can get stuck, which can leave other functions stuck in turn.
fn spread_stuck(decisions: &[Decision], sorts: &mut Sorts) {
    let settled = settle(|| {
        let mut changed = false;
        for (function, decision) in decisions.iter().enumerate() {
            let (mut parameters, result) = sorts.signatures[function].clone();
            if !sorts.all[result].has_stuck && decision.can_stick(sorts, &mut parameters) {
                (sorts.all[result].has_stuck, changed) = (true, true);
            }
        }
        changed
    });
    sorts.all.iter_mut().for_each(|sort| sort.has_stuck |= !settled);
}

/// Repeats a round until it changes nothing; `false` if that takes more than [`ROUNDS`].
fn settle(mut round: impl FnMut() -> bool) -> bool {
    (0..ROUNDS).any(|_| !round())
}
