//! Applies the lemmas that may help a goal and need no case split.

use super::{Branch, Focus};
use crate::arith::{Int, Operation, Term};
use crate::base::budget::Cap;
use crate::proof::{Lemma, Rule, Symbol};

/// A lemma can bring in symbols or enable another; few chains are longer than this.
const ROUNDS: Cap = Cap(3, "rounds of lemmas in one case");
/// The most symbols of one kind that are compared in pairs.
const COMPARED: Cap = Cap(24, "terms that one is compared with");
/// The steps between two powers that are tried, best first.
const POWER_STEPS: [i8; 6] = [3, 2, 1, 0, -1, -2];

fn are_comparable(first: &Operation, second: &Operation) -> bool {
    first == second || [first, second].iter().all(|it| matches!(it, Operation::Log2 | Operation::Bits))
}

impl Branch<'_> {
    fn symbol(&self, position: usize) -> &Symbol {
        &self.sequent.symbols()[position]
    }

    fn use_rule(&mut self, position: usize, rule: Rule) -> bool {
        self.apply(Lemma::About(position, rule))
    }

    /// Applies the first of the rules that holds, unless an earlier one has been applied.
    fn use_best(&mut self, position: usize, rules: impl IntoIterator<Item = Rule>) -> bool {
        for rule in rules {
            if self.applied.contains(&Lemma::About(position, rule.clone())) {
                break;
            }
            if self.use_rule(position, rule) {
                return true;
            }
        }
        false
    }

    /// Replaces each `max` and `min` whose arguments are ordered by the one that it attains.
    pub fn resolve(&mut self, focus: &mut Focus) {
        for position in focus.symbols(&self.sequent) {
            let Symbol { meaning, value, .. } = self.symbol(position);
            if matches!(meaning.operation, Operation::Max | Operation::Min) && !meaning.arguments.contains(value) {
                self.use_best(position, (0..meaning.arguments.len()).rev().map(Rule::Attains));
            }
        }
        focus.refresh(&mut self.sequent);
    }

    pub fn saturate(&mut self, focus: &mut Focus) {
        focus.refresh(&mut self.sequent);
        if self.sequent.symbols().is_empty() {
            return;
        }
        for _ in self.budget.first(ROUNDS, 0..) {
            self.resolve(focus);
            let (symbols, before) = (focus.symbols(&self.sequent), self.inferences.len());
            symbols.iter().for_each(|position| self.describe(*position, &symbols, focus));
            for position in &symbols {
                let operation = self.symbol(*position).meaning.operation.clone();
                let is_peer = |other: &usize| are_comparable(&self.symbol(*other).meaning.operation, &operation);
                let peers = symbols.iter().copied().filter(|other| other != position && is_peer(other));
                let peers: Vec<usize> = self.budget.first(COMPARED, peers).collect();
                focus.refresh(&mut self.sequent);
                self.compare(*position, &peers, focus);
            }
            let is_plain = |it: &usize| matches!(self.symbol(*it).meaning.operation, Operation::Max | Operation::Min);
            if self.inferences.len() == before || symbols.iter().all(is_plain) || self.budget.is_spent() {
                break;
            }
        }
        focus.refresh(&mut self.sequent);
    }

    /// The lemmas on one symbol.
    fn describe(&mut self, position: usize, symbols: &[usize], focus: &Focus) {
        let Symbol { meaning, value, own_facts } = self.symbol(position).clone();
        let is_constant = |argument: usize| meaning.arguments[argument].degree() == 0;
        match meaning.operation {
            // A divisor may have become a constant since the symbol was named.
            Operation::Divide | Operation::Modulo if !is_constant(1) || own_facts.is_empty() => {
                (0..5).for_each(|range| _ = self.use_rule(position, Rule::Range(range)))
            }
            // The quotient's own range is only rational; rounding it helps templates, whose goals cannot be rounded.
            Operation::Divide => _ = self.use_first_fact([value.plus(-1), value]),
            Operation::Power if !is_constant(0) => {
                (0..3).for_each(|range| _ = self.use_rule(position, Rule::Range(range)))
            }
            Operation::Power | Operation::Log2 | Operation::Bits if value.degree() > 0 => {
                let argument = &meaning.arguments[meaning.arguments.len() - 1];
                self.limit_by_constants(position, argument, &meaning.operation);
                let has_power = symbols.iter().any(|other| self.symbol(*other).meaning.operation == Operation::Power);
                let is_from_magnitude = |other: &usize| self.applied.contains(&Lemma::About(*other, Rule::Magnitude));
                let is_rival = |it: &usize| *it != position && self.symbol(*it).meaning.operation == meaning.operation;
                let side = if meaning.operation == Operation::Power { -1 } else { 1 };
                let wants_magnitude = match meaning.operation {
                    Operation::Bits => has_power && argument.as_atom().is_some(),
                    _ if focus.doubts.is_empty() || symbols.iter().any(|it| is_rival(it) || is_from_magnitude(it)) => {
                        false
                    }
                    _ => focus.wants_bound(&self.sequent, self.symbol(position), side),
                };
                if wants_magnitude {
                    self.use_rule(position, Rule::Magnitude);
                }
                if meaning.operation == Operation::Bits && focus.wants_bound(&self.sequent, self.symbol(position), 1) {
                    self.use_rule(position, Rule::Parts);
                }
            }
            _ => {}
        }
    }

    fn use_first_fact(&mut self, terms: [Term; 2]) -> bool {
        terms.into_iter().any(|term| self.sequent.facts().contains(&term) || self.apply(Lemma::Keep(term)))
    }

    fn limit_by_constants(&mut self, position: usize, argument: &Term, operation: &Operation) {
        /// Constants past this would make huge powers.
        const FARTHEST: i64 = 256;
        if !argument.is_integral() {
            return;
        }
        let is_near = |limit: &Int| *operation != Operation::Power || *limit <= Int::from(FARTHEST);
        if let Some(depth) = self.ceiling(&-argument, &Int::from(-FARTHEST)).filter(|it| it.signum() < 0) {
            self.use_rule(position, Rule::AtLeast(-&depth));
        }
        let ceiling = self.ceiling(argument, &Int::ZERO).filter(is_near);
        let has_two_sides = *operation == Operation::Bits && ceiling.is_some();
        let depth = if has_two_sides { self.ceiling(&-argument, &Int::ZERO) } else { Some(Int::ZERO) };
        if let Some((ceiling, depth)) = ceiling.zip(depth) {
            self.use_rule(position, Rule::AtMost(ceiling.max(depth)));
        }
    }

    /// The lemmas that put one symbol below others of its kind.
    fn compare(&mut self, position: usize, peers: &[usize], focus: &Focus) {
        let symbol = self.symbol(position).clone();
        match symbol.meaning.operation {
            Operation::Max if focus.wants_cases(&self.sequent, &symbol) => {
                let values = peers.iter().map(|peer| self.symbol(*peer).value.clone());
                let raised = self.budget.first(COMPARED, focus.raised.iter().filter(|term| term.degree() == 1));
                let supports: Vec<Term> = values.chain(raised.cloned()).chain([Term::zero()]).collect();
                for (number, support) in supports.iter().enumerate() {
                    let helps = |peer: &Symbol| {
                        !focus.wants_cases(&self.sequent, peer) || focus.wants_bound(&self.sequent, peer, -1)
                    };
                    let is_new = !supports[..number].contains(support) && *support != symbol.value;
                    if is_new && peers.get(number).is_none_or(|peer| helps(self.symbol(*peer))) {
                        self.put_below(position, support);
                    }
                }
            }
            Operation::Min if focus.wants_cases(&self.sequent, &symbol) => {
                for peer in peers {
                    let value = self.symbol(*peer).value.clone();
                    self.use_best(position, [1, 0, -1].map(|lead| Rule::Within(value.plus(lead))));
                }
            }
            Operation::Log2 | Operation::Bits if focus.wants_bound(&self.sequent, &symbol, 1) => {
                peers
                    .iter()
                    .for_each(|peer| _ = self.use_best(position, [1, 0, -1].map(|steps| Rule::Below(*peer, steps))));
            }
            Operation::Divide if symbol.meaning.arguments[1].degree() > 0 => {
                for peer in peers {
                    if self.symbol(*peer).meaning.arguments[1] == symbol.meaning.arguments[1] {
                        self.use_best(position, [1, 0, -1].map(|steps| Rule::Below(*peer, steps)));
                    }
                }
            }
            Operation::Power => {
                for peer in peers {
                    if !self.use_rule(position, Rule::Follows(*peer)) {
                        self.use_best(position, POWER_STEPS.map(|steps| Rule::Below(*peer, steps)));
                    }
                }
            }
            _ => {}
        }
    }

    /// Bounds a `max` by a term plus the least constant that linear reasoning allows.
    fn put_below(&mut self, position: usize, support: &Term) {
        /// A fall by more than this is rarely needed, and each step costs a round.
        const DEEPEST: i64 = -1_000;
        let mut lead = Int::from(DEEPEST);
        for argument in self.symbol(position).meaning.arguments.clone().iter().rev() {
            let Some(ceiling) = self.ceiling(&(argument - support), &lead) else { return };
            lead = ceiling;
        }
        self.use_rule(position, Rule::Within(support + &Term::constant(lead)));
    }

    /// Whether saturation has bounded this `max` or `min` from the side that its own facts leave open.
    pub(super) fn is_enclosed(&self, position: usize) -> bool {
        self.applied.iter().any(|lemma| matches!(lemma, Lemma::About(about, Rule::Within(_)) if *about == position))
    }
}
