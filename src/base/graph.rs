//! Strongly connected components, and disjoint sets.

/// A union-find forest over the numbers from 0.
#[derive(Default)]
pub struct UnionFind(Vec<usize>);

impl UnionFind {
    /// The next number, in a set of its own.
    pub fn fresh(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Joins the sets of two roots, under the second.
    pub fn attach(&mut self, root: usize, to: usize) {
        self.0[root] = to;
    }
}

/// Tarjan's algorithm, with an explicit stack. A component comes after every other that it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let (mut order, mut lowest) = (vec![UNSEEN; successors.len()], vec![UNSEEN; successors.len()]);
    let (mut found, mut open, mut seen) = (Vec::new(), Vec::new(), 0);
    let mut walk: Vec<(usize, usize)> = Vec::new();
    for root in 0..successors.len() {
        walk.extend((order[root] == UNSEEN).then_some((root, 0)));
        while let Some((node, edge)) = walk.pop() {
            if order[node] == UNSEEN {
                seen += 1;
                (order[node], lowest[node]) = (seen, seen);
                open.push(node);
            }
            match successors[node].get(edge) {
                Some(&next) if order[next] == UNSEEN => walk.extend([(node, edge), (next, 0)]),
                Some(&next) => {
                    lowest[node] = lowest[node].min(lowest[next]);
                    walk.push((node, edge + 1));
                }
                None if lowest[node] == order[node] => {
                    let mut members = open.split_off(open.iter().rposition(|member| *member == node).unwrap_or(0));
                    members.iter().for_each(|member| lowest[*member] = DONE);
                    members.sort_unstable();
                    found.push(members);
                }
                None => {}
            }
        }
    }
    found
}
