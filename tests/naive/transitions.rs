//! The steps of an integer transition system.

use std::collections::{BTreeSet, HashMap};

use super::Tree;

/// A location, with the values of its variables.
pub type State = (String, Vec<i128>);

type Values<'s> = HashMap<&'s str, i128>;

pub struct System {
    pub entry: String,
    pub arity: usize,
    rules: HashMap<String, Vec<Tree>>,
}

impl System {
    pub fn read(text: &str) -> System {
        let statements = Tree::read_all(text);
        let all = |head: &'static str| statements.iter().filter(move |statement| statement.head == head);
        let entry = all("entrypoint").next().unwrap().parts[0].head.clone();
        let arity = all("fun").find(|it| it.parts[0].head == entry).unwrap().parts[1].parts.len().saturating_sub(1);
        let mut rules: HashMap<String, Vec<Tree>> = HashMap::new();
        all("rule").for_each(|rule| rules.entry(rule.parts[0].head.clone()).or_default().push(rule.clone()));
        System { entry, arity, rules }
    }

    /// The steps from a state, with their costs. `choose` gives the tuples to try for so many open variables of a
    /// rule, free or quantified. `None` if it gives up, or a number overflows.
    pub fn steps(
        &self,
        state: &State,
        choose: &mut dyn FnMut(usize) -> Option<Vec<Vec<i128>>>,
    ) -> Option<Vec<(State, u64)>> {
        let mut steps = BTreeSet::new();
        for rule in self.rules.get(&state.0).into_iter().flatten() {
            let (left, right, guard) = (&rule.parts[0], &rule.parts[1], rule.attribute(":guard"));
            let mut values: Values =
                left.parts.iter().map(|it| it.head.as_str()).zip(state.1.iter().copied()).collect();
            let mut open = BTreeSet::new();
            right.parts.iter().chain(guard).for_each(|term| variables(term, &mut open));
            open.retain(|name| !values.contains_key(name));
            for chosen in choose(open.len())? {
                values.extend(open.iter().copied().zip(chosen));
                if guard.map_or(Some(1), |guard| value(guard, &values))? == 1 {
                    let next = right.parts.iter().map(|term| value(term, &values)).collect::<Option<_>>()?;
                    steps.insert(((right.head.clone(), next), rule.cost()));
                }
            }
        }
        Some(steps.into_iter().collect())
    }

    /// The cost of the dearest run in which open variables lie within `reach` of 0; `None` if one does not end, or
    /// it takes more than `work` to tell.
    pub fn longest(&self, start: &[i128], reach: i128, mut work: usize) -> Option<u64> {
        let mut every_tuple = |count: usize| {
            work = work.checked_sub((2 * reach as usize + 1).checked_pow(count as u32)?)?;
            let extend = |tuple: Vec<i128>| (-reach..=reach).map(move |last| [&tuple[..], &[last]].concat());
            Some((0..count).fold(vec![Vec::new()], |tuples, _| tuples.into_iter().flat_map(extend).collect()))
        };
        self.longest_from((self.entry.clone(), start.to_vec()), &mut every_tuple, &mut HashMap::new())
    }

    fn longest_from(
        &self,
        state: State,
        choose: &mut dyn FnMut(usize) -> Option<Vec<Vec<i128>>>,
        known: &mut HashMap<State, Option<u64>>,
    ) -> Option<u64> {
        if let Some(known) = known.get(&state) {
            return *known;
        }
        known.insert(state.clone(), None);
        let mut longest = 0;
        for (next, cost) in self.steps(&state, choose)? {
            longest = longest.max(cost + self.longest_from(next, choose, known)?);
        }
        known.insert(state, Some(longest));
        Some(longest)
    }
}

fn variables<'s>(term: &'s Tree, found: &mut BTreeSet<&'s str>) {
    if term.parts.is_empty() && term.head.parse::<i128>().is_err() && !["true", "false"].contains(&term.head.as_str()) {
        found.insert(&term.head);
    }
    term.parts.iter().skip(usize::from(term.head == "exists")).for_each(|part| variables(part, found));
}

/// Truth is 1 or 0. An `exists` is taken to be outside any negation and to shadow nothing, as in the database.
fn value(term: &Tree, values: &Values) -> Option<i128> {
    let parts = term.parts.iter().skip(usize::from(term.head == "exists")).map(|part| value(part, values));
    let parts: Vec<i128> = parts.collect::<Option<_>>()?;
    let chain = |holds: fn(&i128, &i128) -> bool| Some(parts.is_sorted_by(holds).into());
    match (term.head.as_str(), &parts[..]) {
        ("true" | "false", []) => Some((term.head == "true").into()),
        (name, []) => values.get(name).copied().or_else(|| name.parse().ok()),
        ("exists", [body]) => Some(*body),
        ("-", [only]) => only.checked_neg(),
        ("-", [first, rest @ ..]) => rest.iter().try_fold(*first, |left, right| left.checked_sub(*right)),
        ("+", _) => parts.iter().try_fold(0i128, |left, right| left.checked_add(*right)),
        ("*" | "and", _) => parts.iter().try_fold(1i128, |left, right| left.checked_mul(*right)),
        ("or", _) => parts.iter().max().copied(),
        ("not", [only]) => Some(1 - only),
        ("=>", [premise, conclusion]) => Some((premise <= conclusion).into()),
        ("abs", [only]) => only.checked_abs(),
        ("div", [left, right]) => left.checked_div_euclid(*right),
        ("mod", [left, right]) => left.checked_rem_euclid(*right),
        ("ite", [condition, then, otherwise]) => Some(if *condition == 1 { *then } else { *otherwise }),
        ("distinct", _) => Some((parts.iter().collect::<BTreeSet<_>>().len() == parts.len()).into()),
        ("=", _) => chain(i128::eq),
        ("<", _) => chain(i128::lt),
        ("<=", _) => chain(i128::le),
        (">", _) => chain(i128::gt),
        (">=", _) => chain(i128::ge),
        _ => panic!("{term} is not in the theory"),
    }
}
