//! What the search's tactics did, in words.

use crate::search::{Reached, Usage};

fn cap_text(Reached { limit, on, times }: &Reached) -> String {
    format!(
        "the cap of {limit} {on}, reached {}",
        if *times == 1 { "once".to_owned() } else { format!("{times} times") }
    )
}

/// A line for each cap that was reached.
pub fn caps(tactics: &[Usage]) -> String {
    tactics.iter().flat_map(|it| it.caps.iter().map(|cap| format!("{}: {}\n", it.tactic, cap_text(cap)))).collect()
}

/// A row for each tactic that ran, with its caps below it.
pub fn table(tactics: &[Usage]) -> String {
    let mut text = format!("{:<18}{:>8}{:>14}\n", "tactic", "runs", "work");
    for Usage { tactic, runs, work, caps } in tactics {
        text += &format!("{tactic:<18}{runs:>8}{work:>14}\n");
        text.extend(caps.iter().map(|cap| format!("  {}\n", cap_text(cap))));
    }
    text
}
