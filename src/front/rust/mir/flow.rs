//! A body's control flow: an order of its blocks, its loops, and the locals that each block still needs.

use std::collections::BTreeSet;

use super::{Body, Local, Location, Mention, Projection, Rvalue, Statement, Terminator};

pub struct Flow {
    /// For each block, its position in an order in which only the edges back to a loop's head go backward.
    pub rank: Vec<usize>,
    /// For each head of a loop, the loop's blocks.
    pub loops: Vec<Option<BTreeSet<usize>>>,
    /// Whether every run from the block soon panics.
    pub is_doomed: Vec<bool>,
    /// The locals whose value may be read from the start of each block on.
    pub live: Vec<BTreeSet<Local>>,
    /// Whether some `&mut` may point into the local, so that it can be read without being named.
    pub is_lent: Vec<bool>,
}

fn postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut is_seen, mut walk) = (Vec::new(), vec![false; successors.len()], vec![(0, 0)]);
    is_seen[0] = true;
    while let Some((block, done)) = walk.pop() {
        let Some(next) = successors[block].get(done) else {
            order.push(block);
            continue;
        };
        walk.push((block, done + 1));
        walk.extend((!std::mem::replace(&mut is_seen[*next], true)).then_some((*next, 0)));
    }
    order
}

impl Flow {
    /// `None` if a loop can be entered at two places, which no Rust gives.
    pub fn new(body: &mut Body) -> Option<Flow> {
        let successors: Vec<Vec<usize>> = body.blocks.iter().map(|block| block.terminator.successors()).collect();
        let (order, count) = (postorder(&successors), successors.len());
        let (mut rank, mut predecessors) = (vec![usize::MAX; count], vec![Vec::new(); count]);
        for (position, block) in order.iter().rev().enumerate() {
            rank[*block] = position;
            successors[*block].iter().for_each(|next| predecessors[*next].push(*block));
        }
        let (mut loops, mut is_doomed) = (vec![None; count], vec![false; count]);
        for head in order.iter().copied() {
            let ends = !matches!(body.blocks[head].terminator, Terminator::Return | Terminator::Unrecognised(_));
            is_doomed[head] = ends && successors[head].iter().all(|next| is_doomed[*next]);
            let mut open: Vec<usize> =
                predecessors[head].iter().copied().filter(|it| rank[*it] >= rank[head]).collect();
            while let Some(block) = open.pop() {
                (rank[block] >= rank[head]).then_some(())?;
                if loops[head].get_or_insert_with(|| BTreeSet::from([head])).insert(block) {
                    open.extend(&predecessors[block]);
                }
            }
        }
        let mut is_lent = vec![false; body.locals.len()];
        for (statement, _) in body.blocks.iter().flat_map(|block| &block.statements) {
            if let Statement::Assign(_, Rvalue::Borrow { is_mutable: true, place }) = statement {
                let is_reborrow = place.projections.first() == Some(&Projection::Deref)
                    && body.locals[place.local].head == crate::front::rust::types::Head::Mutable;
                is_lent[place.local] |= !is_reborrow;
            }
        }
        Some(Flow { rank, loops, is_doomed, live: liveness(body, &order, &successors), is_lent })
    }

    pub fn has_loops(&self) -> bool {
        self.loops.iter().any(Option::is_some)
    }

    /// The whole of a loop in the source. The jumps to its head have that span, unless a statement's is wider.
    pub fn loop_location<'a>(&self, body: &'a Body, head: usize) -> &'a Location {
        let own = &body.blocks[head].location;
        let jumps = body.blocks.iter().filter(|it| matches!(it.terminator, Terminator::Goto(next) if next == head));
        let around =
            jumps.map(|it| &it.location).filter(|it| it.file == own.file && it.start <= own.start && own.end <= it.end);
        around.max_by_key(|location| location.start).unwrap_or(own)
    }
}

/// Sets only grow, so this ends.
fn liveness(body: &mut Body, postorder: &[usize], successors: &[Vec<usize>]) -> Vec<BTreeSet<Local>> {
    let (mut live, mut overwritten) = (Vec::new(), Vec::new());
    for block in &mut body.blocks {
        let (mut read, mut written) = (BTreeSet::new(), BTreeSet::new());
        block.visit(&mut |mention| match mention {
            Mention::Written(place) if place.projections.is_empty() => drop(written.insert(place.local)),
            Mention::Read(place) | Mention::Written(place) => {
                read.extend(place.locals().filter(|it| !written.contains(it)))
            }
            Mention::Type(_) => {}
        });
        live.push(read);
        overwritten.push(written);
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for block in postorder.iter().copied() {
            let later = successors[block].iter().flat_map(|next| &live[*next]);
            let new: Vec<Local> =
                later.copied().filter(|it| !overwritten[block].contains(it) && !live[block].contains(it)).collect();
            has_grown |= !new.is_empty();
            live[block].extend(new);
        }
    }
    live
}
