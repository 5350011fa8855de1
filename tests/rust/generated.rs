//! No run of a generated function passes its bound, and enough of them get one.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs;

use tempfile::TempDir;

use crate::analysis::{Cost, Costs, analyse};
use crate::common::seeds;
use crate::runner::Runner;
use crate::{generator, oracle};

const LEAST_PERCENT_BOUNDED: usize = 70;
const REASONS_SHOWN: usize = 12;

#[derive(Default)]
struct Tally {
    functions: usize,
    bounded: usize,
    /// How often each reason was given. Numbers are masked, so that its line does not set it apart.
    reasons: BTreeMap<String, usize>,
}

impl Tally {
    fn add(&mut self, costs: &Costs) {
        for cost in generator::function_names().filter_map(|name| costs.get(&name)) {
            self.functions += 1;
            match cost {
                Cost::Bounded { .. } => self.bounded += 1,
                Cost::Unbounded { reason } => *self.reasons.entry(masked(reason)).or_default() += 1,
            }
        }
    }

    fn print(&self) {
        println!("{} of {} generated functions got a bound", self.bounded, self.functions);
        let mut reasons = Vec::from_iter(&self.reasons);
        reasons.sort_by_key(|(_, count)| Reverse(**count));
        reasons.iter().take(REASONS_SHOWN).for_each(|(reason, count)| println!("{count:>6}  {reason}"));
    }
}

fn masked(reason: &str) -> String {
    let pieces: Vec<&str> = reason.split(|it: char| it.is_ascii_digit()).filter(|piece| !piece.is_empty()).collect();
    pieces.join("#")
}

#[test]
fn bounds_hold() {
    let (runner, mut folder) = (Runner::new(), TempDir::with_prefix("impadt-generated-").unwrap());
    let (mut tally, mut failed) = (Tally::default(), Vec::new());
    for seed in seeds(3) {
        let (text, file) = (generator::program(seed), folder.path().join(format!("seed_{seed}.rs")));
        fs::write(&file, &text).unwrap();
        let costs = analyse(&file).inspect(|costs| tally.add(costs));
        let failures = costs.and_then(|costs| oracle::failures(&runner, &text, &costs, seed));
        let failures = failures.unwrap_or_else(|error| vec![error]);
        if failures.is_empty() {
            fs::remove_file(file).unwrap();
        } else {
            // A long search goes on, and may be interrupted, so each finding is told at once.
            println!("seed {seed}, saved as {}:\n{}", file.display(), failures.join("\n"));
            folder.disable_cleanup(true);
            failed.push(seed);
        }
    }
    tally.print();
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert!(tally.bounded * 100 >= tally.functions * LEAST_PERCENT_BOUNDED, "too few functions got a bound");
}
