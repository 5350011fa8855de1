//! Which variables a function's cost can depend on.
//!
//! Leaving out a variable, with every test and assumption that names it, only adds runs. So any choice here is sound,
//! and the aim is the fewest variables that still give the bound.

use std::collections::BTreeSet;

use super::{Exit, Graph, Loop, Node, Point, Role, Step};
use crate::arith::{Formula, Operation, Term, Variable};
use crate::facts::Range;

/// A test that is not needed to end a loop is kept only while no loop carries more variables than this.
const WIDEST: usize = 9;
/// How many such tests are weighed for one function.
const MOST_WEIGHED: usize = 200;

/// A branch whose sides differ in what they cost, or a check that may panic.
pub struct Test {
    pub at: Point,
    pub condition: Formula,
    pub is_check: bool,
    /// Whether it decides if a loop goes on, or a function calls itself.
    pub is_decisive: bool,
}

pub struct Relevance<'a> {
    graph: &'a Graph,
    /// For each variable, those that its value comes from or is limited by.
    sources: Vec<Vec<Variable>>,
    /// The sums of worklists that limit it, which matter only if they pay for the rounds.
    sums: Vec<Vec<Variable>>,
    inputs: BTreeSet<Variable>,
    /// Products, remainders by a variable, and the numbers that calls give. They are dear to follow, and seldom help.
    dear: BTreeSet<Variable>,
    loops: Vec<&'a Loop>,
    pub is_relevant: Vec<bool>,
    weighed: usize,
}

impl Loop {
    fn holds(&self, point: Point) -> bool {
        (self.body..self.end).contains(&point)
    }

    fn carries(&self, variable: Variable) -> bool {
        self.carried.iter().any(|(own, _)| *own == variable)
    }
}

impl<'a> Relevance<'a> {
    pub fn new(graph: &'a Graph, inputs: BTreeSet<Variable>) -> Relevance<'a> {
        let (mut sources, loops) = (vec![Vec::new(); graph.variables.len()], Vec::from_iter(graph.loops()));
        let mut sums = sources.clone();
        let is_chosen = |variable: &Variable| graph.declared(*variable).chosen_at.is_some();
        let mut add = |variable: Variable, from: BTreeSet<Variable>| sources[variable as usize].extend(from);
        loops.iter().flat_map(|it| &it.carried).for_each(|(variable, term)| add(*variable, term.variables()));
        for step in graph.steps() {
            match step {
                Step::Define(variable, term) => add(*variable, term.variables()),
                Step::Move(moves) => moves.iter().for_each(|(variable, term)| add(*variable, term.variables())),
                Step::Limit(parts, whole) if whole.mentions(|it| graph.declared(it).role == Role::Sum) => {
                    parts.variables().into_iter().for_each(|it| sums[it as usize].extend(whole.variables()));
                }
                Step::Limit(parts, whole) => {
                    parts.variables().into_iter().filter(is_chosen).for_each(|it| add(it, whole.variables()))
                }
                // What is assumed of a value that was just chosen is part of choosing it, unless it is an index that is checked.
                Step::Assume(condition) => condition
                    .variables()
                    .pop_last()
                    .filter(|it| is_chosen(it) && graph.declared(*it).role != Role::Element)
                    .into_iter()
                    .for_each(|it| add(it, condition.variables())),
                _ => {}
            }
        }
        let is_dear = |term: &Term| {
            term.degree() > 1 || term.applies(|operation| *operation == Operation::Modulo) && term.variables().len() > 1
        };
        let dear = graph.steps().flat_map(|step| match step {
            Step::Define(variable, term) if is_dear(term) => vec![*variable],
            Step::Call { results, .. } => {
                results.iter().copied().filter(|it| graph.declared(*it).range != Range::Flag).collect()
            }
            _ => Vec::new(),
        });
        let dear = dear.collect();
        Relevance { dear, graph, is_relevant: vec![false; sources.len()], sources, sums, inputs, loops, weighed: 0 }
    }

    pub fn has(&self, variable: Variable) -> bool {
        self.is_relevant[variable as usize]
    }

    /// These and their sources, as far as they are new.
    fn closure(&self, variables: impl IntoIterator<Item = Variable>) -> BTreeSet<Variable> {
        let (mut open, mut new) = (Vec::from_iter(variables), BTreeSet::new());
        while let Some(variable) = open.pop() {
            if !self.has(variable) && new.insert(variable) {
                open.extend(&self.sources[variable as usize]);
            }
        }
        new
    }

    /// Whether any was new.
    pub fn add(&mut self, variables: impl IntoIterator<Item = Variable>) -> bool {
        let new = self.closure(variables);
        new.iter().for_each(|variable| self.is_relevant[*variable as usize] = true);
        !new.is_empty()
    }

    fn is_chosen(&self, variable: Variable) -> bool {
        self.graph.declared(variable).chosen_at.is_some()
    }

    /// Whether it compares an element, or another value that may be any, with nothing that changes.
    fn is_blind(&self, condition: &Formula) -> bool {
        let is_element = |it: &Variable| self.is_chosen(*it) && self.graph.declared(*it).role == Role::Element;
        let is_any = |it: Variable| {
            let sources = &self.sources[it as usize];
            self.is_chosen(it) || !self.has(it) && !sources.is_empty() && sources.iter().all(is_element)
        };
        condition.mentions(|it| is_any(it) && !self.has(it))
            && !condition.mentions(|it| !is_any(it) && !self.inputs.contains(&it))
    }

    fn exit_tests<'t>(&self, the_loop: &'t Loop, tests: &'t [Test]) -> impl Iterator<Item = &'t Test> {
        let is_own = |test: &&Test| {
            test.is_decisive && the_loop.holds(test.at) && test.condition.mentions(|it| the_loop.carries(it))
        };
        tests.iter().filter(is_own)
    }

    /// Whether each round moves it by a constant, and in one direction. Of many ways round, some may leave it.
    fn is_counter(&self, the_loop: &Loop, variable: Variable) -> bool {
        let nodes = &self.graph.nodes[the_loop.body..the_loop.end];
        let moves = nodes.iter().flat_map(Node::moves).filter(|(own, _)| *own == variable);
        let steps =
            Vec::from_iter(moves.map(|(_, term)| Some((term - &Term::variable(variable)).as_integer()?.signum())));
        let is_own =
            |at: &Point| self.loops.iter().rfind(|it| it.holds(*at)).is_some_and(|it| it.body == the_loop.body);
        let rounds = (the_loop.body..the_loop.end)
            .filter(|at| matches!(self.graph.nodes[*at].exit, Exit::Continue))
            .filter(is_own)
            .count();
        steps.first().is_some_and(|first| first.is_some() && steps.iter().all(|it| it == first))
            && (steps.len() == rounds || rounds > 2)
    }

    /// Whether it tests a counter.
    fn is_counted(&self, the_loop: &Loop, tests: &[Test]) -> bool {
        let mut tested = self.exit_tests(the_loop, tests).flat_map(|test| test.condition.variables());
        tested.any(|variable| the_loop.carries(variable) && self.is_counter(the_loop, variable))
    }

    /// Whether a loop around a node is kept, and no counter is seen to end it.
    fn is_in_open_loop(&self, at: Point, tests: &[Test]) -> bool {
        let is_kept = |the_loop: &Loop| tests.iter().any(|test| test.is_decisive && the_loop.holds(test.at));
        self.loops.iter().any(|the_loop| the_loop.holds(at) && is_kept(the_loop) && !self.is_counted(the_loop, tests))
    }

    fn is_dear(&self, test: &Test) -> bool {
        self.closure(test.condition.variables()).iter().any(|variable| self.dear.contains(variable))
    }

    /// Whether it is dear, and only a way to leave a loop early that a plainer test of a counter ends anyway.
    fn is_spare(&self, test: &Test, tests: &[Test]) -> bool {
        let counts = |the_loop: &Loop, it: Variable| the_loop.carries(it) && self.is_counter(the_loop, it);
        let innermost = self.loops.iter().rfind(|it| it.holds(test.at));
        innermost.is_some_and(|the_loop| {
            let is_own = |other: &&Test| other.condition.mentions(|it| counts(the_loop, it));
            !is_own(&test)
                && self.is_dear(test)
                && self.exit_tests(the_loop, tests).any(|other| {
                    is_own(&other) && other.at < test.at && matches!(other.condition, Formula::NonNegative(_))
                })
        })
    }

    /// Adds what the tests that end loops and recursions name. Gives whether any was new.
    pub fn add_needed(&mut self, tests: &[Test], is_recursive: bool) -> bool {
        let decisive = tests.iter().filter(|test| {
            test.is_decisive && !self.is_blind(&test.condition) && (is_recursive || !self.is_spare(test, tests))
        });
        let mut needed = Vec::from_iter(decisive.flat_map(|test| test.condition.variables()));
        // A loop that tests none of its own variables can only end by a panic, such as an index out of bounds.
        for the_loop in self.loops.iter().filter(|it| self.exit_tests(it, tests).next().is_none()) {
            let checks = tests
                .iter()
                .filter(|it| it.is_check && the_loop.holds(it.at) && it.condition.mentions(|it| the_loop.carries(it)));
            needed.extend(checks.flat_map(|check| check.condition.variables()));
        }
        // So may one in which an index only rises.
        for the_loop in
            self.loops.iter().filter(|it| self.exit_tests(it, tests).next().is_some() && !self.is_counted(it, tests))
        {
            let is_index = |variable: Variable| the_loop.carries(variable) && self.is_counter(the_loop, variable);
            let checks =
                tests.iter().filter(|it| it.is_check && the_loop.holds(it.at) && it.condition.mentions(is_index));
            needed.extend(
                checks
                    .filter(|it| !it.condition.mentions(|it| self.is_chosen(it)))
                    .flat_map(|it| it.condition.variables()),
            );
        }
        // What goes down a list or a tree tests only which variant it has reached.
        for (at, node) in self.graph.nodes.iter().enumerate() {
            let descents = node.steps.iter().filter_map(|step| match step {
                Step::Limit(parts, whole)
                    if parts.degree() > 0 && parts.constant_part().signum() > 0 && self.is_rising(parts) =>
                {
                    Some(whole)
                }
                _ => None,
            });
            let descents = Vec::from_iter(descents.flat_map(Term::variables).filter(|it| !self.has(*it)));
            if !descents.is_empty() && (is_recursive || self.is_in_open_loop(at, tests)) {
                needed.extend(descents);
            }
        }
        self.add(needed)
    }

    fn is_rising(&self, term: &Term) -> bool {
        term.summands().iter().all(|(_, factor)| factor.signum() > 0)
    }

    /// Whether a worklist around the test may be paid for by one of these variables.
    fn pays(&self, test: &Test, new: &BTreeSet<Variable>, tests: &[Test]) -> bool {
        let is_number = |it: &&Variable| self.is_chosen(**it) && self.graph.declared(**it).range != Range::Flag;
        let pays = |variable: Variable| match self.graph.declared(variable).role {
            Role::None | Role::Peak | Role::Element => false,
            // Only if what is put back comes from what was taken.
            Role::Sum => new.iter().filter(is_number).count() <= 1,
            Role::Unmarked | Role::Distinct => true,
        };
        let mut around = self
            .loops
            .iter()
            .filter(|it| it.holds(test.at) && it.carried.iter().any(|(it, _)| new.contains(it) && pays(*it)));
        around.any(|the_loop| !self.is_counted(the_loop, tests))
    }

    /// Adds what the other tests name, where they seem to help and there is room. Gives whether any was new.
    pub fn add_helpful(&mut self, tests: &[Test], returns_flag: bool, is_recursive: bool) -> bool {
        let mut has_grown = false;
        for test in tests {
            let (known, missing): (Vec<Variable>, Vec<Variable>) =
                test.condition.variables().into_iter().partition(|it| self.has(*it));
            let is_paid = known.iter().flat_map(|it| &self.sums[*it as usize]).all(|it| self.has(*it));
            if missing.is_empty() && is_paid || self.weighed >= MOST_WEIGHED {
                continue;
            }
            let is_computed_flag = |it: &Variable| {
                self.graph.declared(*it).range == Range::Flag && !self.inputs.contains(it) || self.is_selector(*it)
            };
            let is_plain = !test.is_check
                && !missing.is_empty()
                && !missing.iter().any(|it| self.is_chosen(*it))
                && !self.is_blind(&test.condition)
                && (!known.is_empty() || missing.iter().all(is_computed_flag) || self.is_in_open_loop(test.at, tests));
            // A caller's loop may end by what this returns, as with a scanner's `advance`.
            let is_size = |it: &Variable| {
                self.inputs.contains(it)
                    || self.is_chosen(*it)
                        && self.graph.declared(*it).role != Role::Element
                        && !self.sources[*it as usize].is_empty()
            };
            let is_plain = is_plain
                || returns_flag
                    && !test.is_check
                    && !missing.is_empty()
                    && missing.iter().all(is_size)
                    && !self.loops.iter().any(|it| it.holds(test.at));
            let is_plain = is_plain
                && (is_recursive || returns_flag || self.is_in_open_loop(test.at, tests) || !self.is_dear(test));
            let may_pay = || {
                self.loops.iter().any(|it| {
                    it.holds(test.at)
                        && it.carried.iter().any(|(it, _)| {
                            matches!(self.graph.declared(*it).role, Role::Sum | Role::Unmarked | Role::Distinct)
                        })
                })
            };
            let counts_distinct = || missing.iter().any(|it| self.graph.declared(*it).role == Role::Distinct);
            if !is_plain && !(may_pay() && (!test.is_check || counts_distinct())) {
                continue;
            }
            self.weighed += 1;
            let sums = Vec::from_iter(
                test.condition
                    .variables()
                    .into_iter()
                    .flat_map(|it| &self.sums[it as usize])
                    .filter(|_| !is_plain && !test.is_check)
                    .copied(),
            );
            let new = self.closure(missing.into_iter().chain(sums));
            let is_too_wide = |the_loop: &&Loop| {
                let count = |is_counted: &dyn Fn(Variable) -> bool| {
                    the_loop.carried.iter().filter(|(it, _)| is_counted(*it)).count()
                };
                count(&|it| new.contains(&it)) > 0 && count(&|it| self.has(it) || new.contains(&it)) > WIDEST
            };
            if !self.loops.iter().any(is_too_wide) && (is_plain || self.pays(test, &new, tests)) {
                has_grown |= self.add(new);
            }
        }
        has_grown
    }

    /// Whether it only says which path was taken.
    fn is_selector(&self, variable: Variable) -> bool {
        self.sources[variable as usize].is_empty()
            && self.graph.nodes.iter().any(|node| node.joined.contains(&variable))
    }
}
