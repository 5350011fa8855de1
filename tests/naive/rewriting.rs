//! Innermost rewriting of untyped terms.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Tree;

/// Nested steps before a derivation counts as too long. It needs a large stack.
const DEEPEST: usize = 20_000;

pub struct System {
    pub arities: BTreeMap<String, usize>,
    /// The rules of each defined symbol.
    pub rules: BTreeMap<String, Vec<Tree>>,
}

impl System {
    pub fn read(text: &str) -> System {
        let mut system = System { arities: BTreeMap::new(), rules: BTreeMap::new() };
        for statement in Tree::read_all(text) {
            match (statement.head.as_str(), &statement.parts[..]) {
                ("fun", [name, arity]) => _ = system.arities.insert(name.head.clone(), arity.head.parse().unwrap()),
                ("rule", [left, ..]) => system.rules.entry(left.head.clone()).or_default().push(statement),
                _ => {}
            }
        }
        system
    }

    pub fn constructors(&self) -> Vec<(&str, usize)> {
        let undefined = self.arities.iter().filter(|(name, _)| !self.rules.contains_key(*name));
        undefined.map(|(name, arity)| (name.as_str(), *arity)).collect()
    }

    /// A defined symbol on small constructor terms of any sort, most often an instance of a left-hand side.
    pub fn start_term(&self, rng: &mut fastrand::Rng) -> Option<Tree> {
        let rules = rng.choice(self.rules.values())?;
        let rule = rng.choice(rules)?;
        let arguments = rule.parts[0].parts.iter().map(|pattern| match rng.u8(..8) {
            0 => self.value(2, rng),
            _ => self.instance(pattern, rng),
        });
        Some(Tree::new(&rule.parts[0].head, arguments.collect::<Option<_>>()?))
    }

    fn instance(&self, pattern: &Tree, rng: &mut fastrand::Rng) -> Option<Tree> {
        if !self.arities.contains_key(&pattern.head) {
            return self.value(rng.usize(..4), rng);
        }
        Some(Tree::new(&pattern.head, pattern.parts.iter().map(|it| self.instance(it, rng)).collect::<Option<_>>()?))
    }

    /// A constructor term of at most this height; `None` if there is no constant.
    pub fn value(&self, height: usize, rng: &mut fastrand::Rng) -> Option<Tree> {
        let mut options = self.constructors();
        options.retain(|(_, arity)| height > 0 || *arity == 0);
        let (name, arity) = rng.choice(options)?;
        Some(Tree::new(name, (0..arity).map(|_| self.value(height - 1, rng)).collect::<Option<_>>()?))
    }

    /// The cost of the dearest innermost derivation; `None` if one does not end, or it takes more than `work` to tell.
    pub fn longest(&self, start: &Tree, work: usize) -> Option<u64> {
        let (terms, numbers, known) = Default::default();
        let mut search = Search { system: self, terms, numbers, known, work };
        search.normalise(start, &HashMap::new(), 0)?.values().max().copied()
    }
}

/// Each normal form that can be reached, by its number, with the highest cost of getting there.
type Outcomes = Rc<BTreeMap<usize, u64>>;

struct Search<'s> {
    system: &'s System,
    terms: Vec<(&'s str, Vec<usize>)>,
    numbers: HashMap<(&'s str, Vec<usize>), usize>,
    /// The outcomes of each symbol on normal forms; `None` while they are being worked out.
    known: HashMap<usize, Option<Outcomes>>,
    work: usize,
}

impl<'s> Search<'s> {
    fn normalise(&mut self, term: &'s Tree, bound: &HashMap<&str, usize>, depth: usize) -> Option<Outcomes> {
        if let Some(value) = bound.get(term.head.as_str()) {
            return Some(Rc::new([(*value, 0)].into()));
        }
        let mut tuples = vec![(Vec::new(), 0)];
        for part in &term.parts {
            let outcomes = self.normalise(part, bound, depth + 1)?;
            self.work = self.work.checked_sub(tuples.len() * outcomes.len())?;
            let extended = |(earlier, spent): &(Vec<usize>, u64)| {
                let with =
                    |(value, cost): (&usize, &u64)| ([&earlier[..], &[*value]].concat(), spent.saturating_add(*cost));
                outcomes.iter().map(with).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(extended).collect();
        }
        let mut found = BTreeMap::new();
        for (arguments, spent) in tuples {
            let outcomes = self.at_root(&term.head, arguments, depth)?;
            self.include(&mut found, &outcomes, spent)?;
        }
        Some(Rc::new(found))
    }

    fn at_root(&mut self, head: &'s str, arguments: Vec<usize>, depth: usize) -> Option<Outcomes> {
        let term = *self.numbers.entry((head, arguments.clone())).or_insert_with(|| {
            self.terms.push((head, arguments));
            self.terms.len() - 1
        });
        if let Some(known) = self.known.get(&term) {
            return known.clone();
        }
        self.known.insert(term, None);
        let mut found = BTreeMap::new();
        for rule in self.system.rules.get(head).into_iter().flatten() {
            let mut bound = HashMap::new();
            if self.matches(&rule.parts[0], term, &mut bound) {
                let outcomes = (depth < DEEPEST).then(|| self.normalise(&rule.parts[1], &bound, depth + 1))??;
                self.include(&mut found, &outcomes, rule.cost())?;
            }
        }
        if found.is_empty() {
            found.insert(term, 0);
        }
        self.known.entry(term).insert_entry(Some(Rc::new(found))).get().clone()
    }

    fn include(&mut self, found: &mut BTreeMap<usize, u64>, outcomes: &Outcomes, spent: u64) -> Option<()> {
        self.work = self.work.checked_sub(outcomes.len())?;
        for (value, cost) in outcomes.iter() {
            let highest = found.entry(*value).or_default();
            *highest = spent.saturating_add(*cost).max(*highest);
        }
        Some(())
    }

    fn matches(&self, pattern: &'s Tree, term: usize, bound: &mut HashMap<&'s str, usize>) -> bool {
        if !self.system.arities.contains_key(&pattern.head) {
            return *bound.entry(&pattern.head).or_insert(term) == term;
        }
        let (head, arguments) = &self.terms[term];
        *head == pattern.head && pattern.parts.iter().zip(arguments).all(|(it, part)| self.matches(it, *part, bound))
    }
}
