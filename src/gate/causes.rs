//! Traces a regression along the calls to the function whose edit brought it about.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::engine::workspace::FunctionReport;

/// How a function's findings compare with the baseline's. Each implies those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    None,
    /// Its bounds on cost or result differ. A larger result makes callers dearer at no cost of its own.
    Differs,
    Worse,
}

#[derive(Clone, Copy)]
pub struct Evidence {
    /// `None` if the baseline has no digest to tell by.
    pub is_edited: Option<bool>,
    pub sign: Sign,
}

/// The way from a function to a suspect, which may be itself.
#[derive(Clone, Copy)]
pub struct Trail {
    pub suspect: usize,
    /// The first function on the way, and how many calls it takes.
    pub callee: usize,
    pub calls: usize,
}

/// Functions are known by their positions.
pub struct Causes {
    evidence: Vec<Evidence>,
    callees: Vec<Vec<usize>>,
    /// Each function's trail among the functions that show a sign, for the signs from the strongest down.
    trails: [Vec<Option<Trail>>; 3],
}

impl Causes {
    pub fn new(functions: &[FunctionReport], evidence: Vec<Evidence>) -> Causes {
        let positions: FxHashMap<&str, usize> = functions.iter().map(|function| &*function.name).zip(0..).collect();
        let (mut callees, mut callers) = (vec![Vec::new(); functions.len()], vec![Vec::new(); functions.len()]);
        for (caller, function) in functions.iter().enumerate() {
            for callee in function.calls.iter().filter_map(|name| positions.get(&**name)).filter(|it| **it != caller) {
                callees[caller].push(*callee);
                callers[*callee].push(caller);
            }
        }
        let mut causes = Causes { evidence, callees, trails: Default::default() };
        causes.trails = [Sign::Worse, Sign::Differs, Sign::None].map(|sign| causes.spread(sign, &callers));
        causes
    }

    /// One breadth-first search from all suspects toward their callers, so a long chain of regressions stays linear.
    fn spread(&self, sign: Sign, callers: &[Vec<usize>]) -> Vec<Option<Trail>> {
        let shows = |function: usize| self.evidence[function].sign >= sign;
        // With no digest, the suspect is a changed function whose callees are not.
        let is_deepest = |function: usize| sign > Sign::None && !self.callees[function].iter().any(|it| shows(*it));
        let is_suspect = |at: &usize| shows(*at) && self.evidence[*at].is_edited.unwrap_or_else(|| is_deepest(*at));
        let suspects = (0..callers.len()).filter(is_suspect);
        let mut pending: VecDeque<(usize, Trail)> =
            suspects.map(|suspect| (suspect, Trail { suspect, callee: suspect, calls: 0 })).collect();
        let mut trails = vec![None; callers.len()];
        while let Some((function, trail)) = pending.pop_front() {
            if trails[function].is_none() {
                trails[function] = Some(trail);
                let longer = Trail { callee: function, calls: trail.calls + 1, ..trail };
                pending.extend(callers[function].iter().filter(|caller| shows(**caller)).map(|it| (*it, longer)));
            }
        }
        trails
    }

    pub fn is_edited(&self, function: usize) -> Option<bool> {
        self.evidence[function].is_edited
    }

    /// The nearest other suspect with the strongest sign. A function that was edited itself needs no other cause,
    /// so for it only a callee that got worse counts.
    pub fn trail(&self, function: usize) -> Option<Trail> {
        let signs = if self.is_edited(function) == Some(true) { 1 } else { self.trails.len() };
        self.trails[..signs].iter().find_map(|trails| {
            let through =
                |callee: &usize| trails[*callee].map(|on| Trail { callee: *callee, calls: on.calls + 1, ..on });
            let found = self.callees[function].iter().filter_map(through);
            found.filter(|trail| trail.suspect != function).min_by_key(|trail| trail.calls)
        })
    }
}
