//! The sets of sizes that are tried as the ones that grow.

/// The sets of `0..count` that are not empty, smallest first. Past `most` members, only each one alone.
pub fn subsets(count: usize, most: usize) -> Vec<Vec<usize>> {
    if count > most {
        return (0..count).map(|member| vec![member]).collect();
    }
    let members = |set: usize| (0..count).filter(|member| set >> member & 1 == 1).collect();
    let mut sets: Vec<Vec<usize>> = (1..1 << count).map(members).collect();
    sets.sort_by_key(Vec::len);
    sets
}
