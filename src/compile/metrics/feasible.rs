//! Runs `rules/feasible.rs` on a group's forms, and writes what it derives as formulas.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::Draft;
use super::quantities::Quantities;
use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::compile::rules::feasible::{Ladder, Level, Levels, Low, MODULI, Quantity, Residue};

/// Levels kept at each end of the constants in the metrics. Their pairs are the work of each sum.
const LEVELS_FROM_CONSTANTS: usize = 6;

pub fn add(drafts: &mut [Draft]) {
    let mut quantities = Quantities::new(drafts);
    let mut asked: Vec<Vec<(Term, Quantity)>> = Vec::new();
    for (ty, draft) in drafts.iter().enumerate() {
        let metrics =
            (0..draft.metrics.len() as Variable).map(Term::variable).flat_map(|metric| [metric.clone(), -&metric]);
        let others = draft.forms.iter().map(|form| (form - &Term::constant(form.constant_part())).primitive());
        let forms = metrics.chain(others).filter(|form| !form.is_zero());
        asked.push(forms.map(|form| (form.clone(), quantities.form(ty, &form))).collect());
    }
    quantities.define_forms();
    let constants = &quantities.constants;
    let ends = constants.iter().take(LEVELS_FROM_CONSTANTS).chain(constants.iter().rev().take(LEVELS_FROM_CONSTANTS));
    let ladder = Ladder(ends.copied().chain(-2..=2).collect::<BTreeSet<i64>>().into_iter().collect());
    let mut program = quantities.program;
    program.extend([Levels(&ladder)]);
    let (lows, residues) = program.run_with_hasher::<rustc_hash::FxBuildHasher>();
    let mut lowest: BTreeMap<Quantity, Level> = BTreeMap::new();
    for Low(quantity, level) in lows {
        lowest.entry(quantity).and_modify(|known| *known = level.min(*known)).or_insert(level);
    }
    for (draft, forms) in drafts.iter_mut().zip(asked) {
        if !draft.is_inhabited() {
            draft.feasible = vec![Formula::False];
            continue;
        }
        for (form, quantity) in forms {
            let bound =
                lowest.get(&quantity).copied().flatten().map(|level| Formula::at_most(&Term::constant(level), &form));
            let is_new = |bound: &Formula| {
                // A metric's own range is always stated, since it reads better than what implies it.
                form.summands().len() == 1 && !draft.feasible.contains(bound)
                    || !is_contradictory(draft.feasible.iter().chain([&bound.negated()]))
            };
            let bound = bound.filter(is_new);
            draft.feasible.extend(bound);
            let only_residue = |modulus: i64| {
                let mut possible =
                    (0..modulus).filter(|residue| residues.contains(&Residue(quantity, modulus, *residue)));
                possible.next().filter(|_| possible.next().is_none()).map(|residue| (modulus, residue))
            };
            let congruence = MODULI.into_iter().rev().find_map(only_residue).filter(|_| form.as_variable().is_some());
            draft.parity.extend(
                congruence.map(|(modulus, residue)| Formula::equal(&form.modulo(modulus), &Term::constant(residue))),
            );
        }
    }
}
