//! Splits the relations into strata, each of which negates and aggregates only earlier ones.

use super::Catalogue;
use crate::base::diagnostic::{Code, Problem};
use crate::base::graph::components;
use crate::query::syntax::tree::{Checked, Literal, Rule};

/// Relations that are defined together.
pub struct Stratum {
    pub relations: Vec<usize>,
    pub is_recursive: bool,
}

/// The strata that `goal` needs, in an order in which they can be evaluated. All rules are checked.
pub fn stratify(rules: &[Rule], catalogue: &Catalogue, goal: usize) -> Checked<Vec<Stratum>> {
    let uses =
        || rules.iter().flat_map(|rule| rule.body.iter().flat_map(Literal::atoms).map(|used| (&rule.head, used)));
    let mut reads = vec![Vec::new(); catalogue.relations.len()];
    for (head, (atom, _)) in uses() {
        reads[catalogue.index(head)].push(catalogue.index(atom));
    }
    let groups = components(&reads);
    let mut group_of = vec![0; reads.len()];
    for (at, group) in groups.iter().enumerate() {
        group.iter().for_each(|relation| group_of[*relation] = at);
    }
    for (head, (atom, must_be_complete)) in uses() {
        if must_be_complete && group_of[catalogue.index(head)] == group_of[catalogue.index(atom)] {
            let (used, defined) = (&atom.relation.name, &head.relation.name);
            let message = format!("`{used}` is negated or aggregated here, but depends on this rule for `{defined}`");
            let problem = Problem::new(Code::Unstratified, atom.relation.place, message);
            return Err(Box::new(problem.with_hint("negation and aggregates must be stratified: never on a cycle")));
        }
    }
    let mut is_needed = vec![false; groups.len()];
    is_needed[group_of[goal]] = true;
    for (at, group) in groups.iter().enumerate().rev() {
        for read in group.iter().flat_map(|relation| &reads[*relation]) {
            is_needed[group_of[*read]] |= is_needed[at];
        }
    }
    let stratum = |relations: Vec<usize>| {
        let is_recursive = relations.len() > 1 || reads[relations[0]].contains(&relations[0]);
        Stratum { relations, is_recursive }
    };
    Ok(groups.into_iter().zip(is_needed).filter(|(_, is_needed)| *is_needed).map(|(group, _)| stratum(group)).collect())
}
