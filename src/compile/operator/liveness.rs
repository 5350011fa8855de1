//! Strong liveness: the variables on which a test, a charge, a call or the result may still depend.
//!
//! It serves translated functions, whose loops are all closed. Saved proofs number the inputs that [`Flow`] alone gives
//! to the procedures of an ImpADT function, so those stay.

use std::collections::BTreeSet;

use super::Source;
use super::flow::Flow;
use crate::facts::{Node, NodeId};

type Variables = BTreeSet<NodeId>;

pub struct Liveness {
    /// For each statement, what its procedure needs from there on. For a loop, that is what one round needs.
    needed: Vec<Variables>,
    /// For each loop, the variables that it assigns and that are needed after it.
    given: Vec<Variables>,
    /// The assignments that nothing needs, and that have no effect.
    is_idle: Vec<bool>,
}

impl Liveness {
    pub fn new(source: Source, flow: &Flow, body: NodeId) -> Liveness {
        let (item, count) = (source.item, source.item.nodes.len());
        let empty = vec![Variables::new(); count];
        let mut liveness = Liveness { needed: empty.clone(), given: empty, is_idle: vec![false; count] };
        // The sets only grow, so the sweeps end. Only a round of a loop leads backwards, so they are few.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for statement in (body..=item.last_within(body)).rev() {
                let needed = liveness.before(source, flow, statement);
                has_grown |= needed.len() > liveness.needed[statement as usize].len();
                liveness.needed[statement as usize] = needed;
                if let Node::While { .. } = item[statement] {
                    let given = &flow.assigned_by(statement) & &liveness.after(flow, statement);
                    has_grown |= given.len() > liveness.given[statement as usize].len();
                    liveness.given[statement as usize] = given;
                }
            }
        }
        liveness
    }

    pub fn needed_at(&self, statement: NodeId) -> Vec<NodeId> {
        self.needed[statement as usize].iter().copied().collect()
    }

    pub fn given_by(&self, the_loop: NodeId) -> Vec<NodeId> {
        self.given[the_loop as usize].iter().copied().collect()
    }

    pub fn is_idle(&self, statement: NodeId) -> bool {
        self.is_idle[statement as usize]
    }

    /// What is needed on the way into a statement. What only the code after a loop needs stays with the loop's caller.
    fn entering(&self, flow: &Flow, statement: NodeId) -> Variables {
        let (mut needed, mut at) = (self.needed[statement as usize].clone(), statement);
        let mut replaced = Variables::new();
        while let (true, Some(next)) = (flow.is_loop(at), flow.next(at)) {
            replaced.extend(&self.given[at as usize]);
            needed.extend(self.needed[next as usize].difference(&replaced));
            if next < at {
                break;
            }
            at = next;
        }
        needed
    }

    /// What is needed once a statement completes.
    fn after(&self, flow: &Flow, statement: NodeId) -> Variables {
        match flow.next(statement) {
            Some(the_loop) if the_loop < statement => self.needed[the_loop as usize].clone(),
            Some(next) => self.entering(flow, next),
            None => Variables::new(),
        }
    }

    fn before(&mut self, source: Source, flow: &Flow, statement: NodeId) -> Variables {
        let item = source.item;
        let with = |mut needed: Variables, expression: NodeId| {
            needed.extend(item.within(expression).filter_map(|(node, _)| flow.binder_at(node)));
            needed
        };
        let mut assignment = |binder: NodeId, value: NodeId| {
            let mut needed = self.after(flow, statement);
            let is_idle = !needed.remove(&binder) && !item.within(value).any(|(part, _)| source.has_effect(part));
            self.is_idle[statement as usize] = is_idle;
            if is_idle { needed } else { with(needed, value) }
        };
        match item[statement] {
            Node::Let { binder, value, .. } => assignment(binder, value),
            Node::Assign { target, value } => assignment(flow.binder_at(target).unwrap_or(target), value),
            Node::Block(ref parts) if !parts.is_empty() => self.entering(flow, parts[0]),
            Node::If { condition, then, otherwise } => {
                with(&self.entering(flow, then) | &self.entering(flow, otherwise), condition)
            }
            Node::While { condition, body } if item[condition] == Node::Boolean(true) => self.entering(flow, body),
            Node::While { condition, body } => {
                with(&self.entering(flow, body) | &self.given[statement as usize], condition)
            }
            Node::Leave(target) if flow.is_loop(target) => self.given[target as usize].clone(),
            Node::Leave(target) => self.after(flow, target),
            Node::Return(value) => with(Variables::new(), value),
            Node::Assume(condition) if item[condition] == Node::Boolean(false) => Variables::new(),
            Node::Assume(read) | Node::Tick(read) | Node::Spend { amount: read, .. } => {
                with(self.after(flow, statement), read)
            }
            Node::Block(_) | Node::Unknown(_) => self.after(flow, statement),
            _ => Variables::new(),
        }
    }
}
