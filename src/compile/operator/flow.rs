//! A function's control flow: what follows each statement, and which variables are still needed there.

use std::collections::BTreeSet;

use crate::facts::{Item, Node, NodeId};

pub struct Flow<'a> {
    item: &'a Item,
    /// For each statement, the one that runs once it completes. After a loop's body, that is the loop.
    next: Vec<Option<NodeId>>,
    /// For each statement, the innermost loop around it.
    around: Vec<Option<NodeId>>,
    /// For each binder, the last node that reads or assigns it.
    last_use: Vec<NodeId>,
}

impl<'a> Flow<'a> {
    pub fn new(item: &'a Item, body: NodeId) -> Self {
        let count = item.nodes.len();
        let mut flow = Flow { item, next: vec![None; count], around: vec![None; count], last_use: vec![0; count] };
        // Nodes come before their parts, so each one's entries are final when it is reached.
        for (node, fact) in item.within(body) {
            let (next, around) = (flow.next(node), flow.around[node as usize]);
            let mut link = |part: NodeId, next: Option<NodeId>, around: Option<NodeId>| {
                (flow.next[part as usize], flow.around[part as usize]) = (next, around);
            };
            match fact {
                Node::Block(parts) => {
                    for (at, part) in parts.iter().enumerate() {
                        link(*part, parts.get(at + 1).copied().or(next), around);
                    }
                }
                Node::While { body, .. } => link(*body, Some(node), Some(node)),
                Node::If { .. } | Node::Match { .. } | Node::Arm { .. } => {
                    fact.parts().into_iter().for_each(|part| link(part, next, around));
                }
                Node::Variable(binder) => flow.last_use[*binder as usize] = node,
                _ => {}
            }
        }
        flow
    }

    pub fn next(&self, statement: NodeId) -> Option<NodeId> {
        self.next[statement as usize]
    }

    pub fn is_loop(&self, statement: NodeId) -> bool {
        matches!(self.item[statement], Node::While { .. })
    }

    /// Whether the loop can only be left at its end, so that it can be a procedure with outputs of its own.
    pub fn is_closed(&self, the_loop: NodeId) -> bool {
        self.item.within(the_loop).all(|(_, fact)| !matches!(fact, Node::Return(_)))
    }

    /// The variables from outside a loop that it reads or assigns.
    pub fn used_by(&self, the_loop: NodeId) -> BTreeSet<NodeId> {
        let binders = self.item.within(the_loop).filter_map(|(node, _)| self.binder_at(node));
        binders.filter(|binder| *binder < the_loop).collect()
    }

    pub fn binder_at(&self, node: NodeId) -> Option<NodeId> {
        if let Node::Variable(binder) = self.item[node] { Some(binder) } else { None }
    }

    /// The variables from outside a loop that it assigns.
    pub fn assigned_by(&self, the_loop: NodeId) -> BTreeSet<NodeId> {
        let target = |(_, fact): (NodeId, &Node)| {
            if let Node::Assign { target, .. } = fact { self.binder_at(*target) } else { None }
        };
        self.item.within(the_loop).filter_map(target).filter(|binder| *binder < the_loop).collect()
    }

    /// Those of them that may be needed after it.
    pub fn changed_by(&self, the_loop: NodeId) -> Vec<NodeId> {
        let (end, around) = (self.item.last_within(the_loop), self.around[the_loop as usize]);
        let is_needed =
            |binder: &NodeId| self.last_use[*binder as usize] > end || around.is_some_and(|outer| *binder < outer);
        self.assigned_by(the_loop).into_iter().filter(is_needed).collect()
    }

    /// The variables in scope at a statement that may be needed from there on.
    pub fn live_at(&self, statement: NodeId) -> BTreeSet<NodeId> {
        let used_later = (0..statement).filter(|binder| self.last_use[*binder as usize] >= statement);
        let loops = std::iter::successors(self.around[statement as usize], |inner| self.around[*inner as usize]);
        used_later.chain(loops.flat_map(|outer| self.used_by(outer))).collect()
    }
}
