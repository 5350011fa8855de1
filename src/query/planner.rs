//! Checked rules to a plan. Equal nodes are made once, which is how rules come to share arrangements.

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Catalogue, Stratum};
use super::dataflow::plan::{Node, NodeId, Plan, STRATUM_ROUNDS};
use super::dataflow::row::Symbols;
use super::pipe::{Pipe, Table};
use super::syntax::tree::{Aggregate, Atom, Expression, Form, Function, Literal, Place, Rule, Word};
use crate::base::name::Name;

/// The number of the input that holds one row without columns, from which a rule with no atom starts.
pub const UNIT: usize = usize::MAX;

/// The variables that are still needed.
type Live = FxHashSet<Name>;

struct Planner<'a> {
    catalogue: &'a Catalogue,
    symbols: &'a mut Symbols,
    plan: Plan,
    places: Vec<Place>,
    known: FxHashMap<Node, NodeId>,
    relations: FxHashMap<usize, NodeId>,
    /// Of the stratum at hand.
    first_round: u64,
    may_diverge: bool,
    /// Of the rule at hand.
    place: Place,
}

/// The plan for the last of `strata`, and the place in the rules that each node comes from.
/// The rows of relations that are `given` come from outside, as do those of facts.
pub fn plan(
    rules: &[Rule],
    strata: &[Stratum],
    catalogue: &Catalogue,
    is_given: impl Fn(usize) -> bool,
    symbols: &mut Symbols,
) -> (Plan, Vec<Place>) {
    let mut rules_of = vec![Vec::new(); catalogue.relations.len()];
    rules.iter().filter(|rule| !rule.is_fact()).for_each(|rule| rules_of[catalogue.index(&rule.head)].push(rule));
    let (plan, places, known, relations, place) = Default::default();
    let mut planner =
        Planner { catalogue, symbols, plan, places, known, relations, first_round: 0, may_diverge: false, place };
    for stratum in strata {
        planner.stratum(stratum, &rules_of, &is_given);
    }
    (planner.plan, planner.places)
}

impl Planner<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.plan.nodes.push(node.clone());
            self.places.push(self.place);
            self.places.len() - 1
        })
    }

    fn distinct(&mut self, rows: NodeId) -> NodeId {
        self.add(Node::Distinct { rows, may_diverge: self.may_diverge })
    }

    fn stratum(&mut self, stratum: &Stratum, rules_of: &[Vec<&Rule>], is_given: impl Fn(usize) -> bool) {
        let mut rules = stratum.relations.iter().flat_map(|relation| &rules_of[*relation]);
        self.may_diverge = stratum.is_recursive && rules.any(|rule| makes_values(rule));
        for relation in stratum.relations.iter().filter(|_| stratum.is_recursive) {
            let earlier = self.add(Node::Loop(*relation));
            self.relations.insert(*relation, earlier);
        }
        let mut results = Vec::new();
        for relation in stratum.relations.iter().copied() {
            self.place = self.catalogue.relations[relation].place;
            let mut parts: Vec<(NodeId, bool)> = rules_of[relation].iter().map(|rule| self.rule(rule)).collect();
            parts.extend(is_given(relation).then(|| (self.add(Node::Input(relation)), false)));
            let blamed = rules_of[relation].iter().rfind(|rule| makes_values(rule));
            self.place = blamed.map_or(self.place, |rule| rule.head.relation.place);
            results.push(match parts[..] {
                [(rows, true)] if !stratum.is_recursive => rows,
                [(rows, _)] => self.distinct(rows),
                _ => {
                    let union = self.add(Node::Union(parts.into_iter().map(|(rows, _)| rows).collect()));
                    self.distinct(union)
                }
            });
        }
        self.first_round += STRATUM_ROUNDS;
        for (relation, mut result) in stratum.relations.iter().zip(results) {
            if stratum.is_recursive {
                self.plan.loops.push((self.relations[relation], result));
                result = self.add(Node::Delay(result, self.first_round));
            }
            self.relations.insert(*relation, result);
            self.plan.answers = result;
        }
    }

    /// The rows that a rule derives, and whether they are known to be distinct.
    fn rule(&mut self, rule: &Rule) -> (NodeId, bool) {
        self.place = rule.head.relation.place;
        let head = names(rule.head.variables());
        let unit = self.unit();
        let pipe = self.body(Pipe::from_table(unit), &rule.body, &head);
        // A rule that only filters or reorders one relation needs no table of its own.
        let is_plain = |argument: &Expression| !matches!(argument.form, Form::Any | Form::Apply(..));
        let keeps_all = |atom: &Atom| atom.arguments.iter().all(is_plain) && names(atom.variables()) == head;
        let is_distinct = matches!(&rule.body[..], [Literal::Holds(atom)] if keeps_all(atom) && keeps_all(&rule.head));
        (self.finish(pipe, &rule.head.arguments), is_distinct)
    }

    fn unit(&mut self) -> Table {
        Table { node: self.add(Node::Input(UNIT)), variables: Vec::new() }
    }

    fn body(&mut self, mut pipe: Pipe, body: &[Literal], results: &Live) -> Pipe {
        let mut live_after = vec![results.clone()];
        for literal in body.iter().skip(1).rev() {
            live_after.push(&live_after[live_after.len() - 1] | &names(literal.variables()));
        }
        for (literal, live) in body.iter().zip(live_after.iter().rev()) {
            pipe = match literal {
                Literal::Holds(atom) => {
                    let rows = self.scan(atom);
                    self.join(pipe, rows, live)
                }
                Literal::Lacks(atom) => self.exclude(pipe, atom, live),
                Literal::Aggregate(aggregate) => self.aggregate(pipe, aggregate, live),
                Literal::Compare(_, value, Expression { form: Form::Apply(Function::Range, ends), .. }) => {
                    self.range(pipe, value, ends, &(live | &names(literal.variables())))
                }
                Literal::Compare(comparison, left, right) => {
                    let mut pipe = self.fit_for([left, right], pipe);
                    pipe.compare(*comparison, left, right, self.symbols);
                    pipe
                }
            };
        }
        pipe
    }

    /// A join runs on any worker, but texts are only on the first, so a step that needs them gets its own node.
    fn fit_for<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>, pipe: Pipe) -> Pipe {
        let uses_text = |part: &Expression| matches!(part.form, Form::Apply(function, _) if function.uses_text());
        if !pipe.is_join() || !expressions.into_iter().flat_map(Expression::parts).any(uses_text) {
            return pipe;
        }
        let variables: Vec<Name> = pipe.variables().cloned().collect();
        Pipe::from_table(Table { node: self.project(pipe, &variables), variables })
    }

    fn scan(&mut self, atom: &Atom) -> Pipe {
        Pipe::from_atom(self.relations[&self.catalogue.index(atom)], &atom.arguments, self.symbols)
    }

    fn finish(&mut self, pipe: Pipe, results: &[Expression]) -> NodeId {
        let mut pipe = self.fit_for(results, pipe);
        let output: Vec<usize> = results.iter().map(|result| pipe.evaluate(result, self.symbols)).collect();
        match pipe.untouched() {
            Some((rows, width)) if output.iter().copied().eq(0..width) => rows,
            _ => self.add(pipe.into_node(output)),
        }
    }

    fn project(&mut self, pipe: Pipe, variables: &[Name]) -> NodeId {
        self.finish(pipe, &self.expressions(variables))
    }

    fn expressions(&self, variables: &[Name]) -> Vec<Expression> {
        variables.iter().map(|name| Word { name: name.clone(), place: self.place }.variable()).collect()
    }

    /// The distinct values of the pipe's variables that are `live`.
    fn table(&mut self, pipe: Pipe, live: &Live) -> Table {
        let variables: Vec<Name> = pipe.variables().filter(|name| live.contains(*name)).cloned().collect();
        let source = pipe.untouched().map(|(rows, _)| rows);
        let rows = self.project(pipe, &variables);
        Table { node: if source == Some(rows) { rows } else { self.distinct(rows) }, variables }
    }

    fn join(&mut self, left: Pipe, right: Pipe, live: &Live) -> Pipe {
        if left.untouched() == Some((self.unit().node, 0)) {
            return right;
        }
        let shared = right.variables().filter(|name| left.register_of(name).is_some());
        let live: Live = shared.chain(live).cloned().collect();
        let (left, right) = (self.table(left, &live), self.table(right, &live));
        let key: Vec<Name> = right.variables.iter().filter(|name| left.variables.contains(name)).cloned().collect();
        let ((left, left_rest), (right, right_rest)) = (self.arrange(left, &key), self.arrange(right, &key));
        Pipe::from_join(left, right, [key, left_rest, right_rest])
    }

    /// An index of a table, and the variables of its values.
    fn arrange(&mut self, Table { node, variables }: Table, key: &[Name]) -> (NodeId, Vec<Name>) {
        let rest: Vec<Name> = variables.iter().filter(|name| !key.contains(name)).cloned().collect();
        let column = |name: &Name| variables.iter().position(|variable| variable == name);
        let columns = |names: &[Name]| names.iter().filter_map(column).collect();
        (self.add(Node::Arrange { rows: node, key: columns(key), value: columns(&rest) }), rest)
    }

    /// All rows, less those that match the atom.
    fn exclude(&mut self, pipe: Pipe, atom: &Atom, live: &Live) -> Pipe {
        let live = live | &names(atom.variables());
        let (all, unwanted) = (self.table(pipe, &live), self.scan(atom));
        let unwanted = self.table(unwanted, &live);
        let matches = self.join(Pipe::from_table(all.clone()), Pipe::from_table(unwanted), &live);
        let matches = self.project(matches, &all.variables);
        let removed = self.add(Node::Negate(matches));
        let rest = self.add(Node::Union(vec![all.node, removed]));
        Pipe::from_table(Table { node: self.add(Node::Delay(rest, self.first_round)), variables: all.variables })
    }

    /// Binds `value` to each number of a range, or tests it if it is bound.
    fn range(&mut self, pipe: Pipe, value: &Expression, ends: &[Expression], live: &Live) -> Pipe {
        let table = self.table(pipe, live);
        let (mut variables, each) = (table.variables.clone(), Word { name: "#range".into(), place: self.place });
        let rows = self.finish(Pipe::from_table(table), &[self.expressions(&variables), ends.to_vec()].concat());
        let node = self.add(Node::Range { rows, width: variables.len(), has_step: ends.len() > 2 });
        variables.push(each.name.clone());
        let mut pipe = Pipe::from_table(Table { node, variables });
        pipe.compare(crate::arith::Comparison::Equal, value, &each.variable(), self.symbols);
        pipe
    }

    /// Runs the aggregate's body from each value of its keys that the rule has reached.
    fn aggregate(&mut self, pipe: Pipe, aggregate: &Aggregate, live: &Live) -> Pipe {
        let Aggregate { fold, result, value, body, keys } = aggregate;
        let keys: Live = keys.iter().cloned().collect();
        // An equation may have bound the result already, and then the join below tests it.
        let outer = self.table(pipe, &(&(live | &keys) | &names([result.clone()])));
        let groups = if keys.is_empty() { self.unit() } else { self.table(Pipe::from_table(outer.clone()), &keys) };
        // Every variable stays live, since each way of satisfying the body counts.
        let all = &keys | &names(body.iter().flat_map(Literal::variables));
        let ways = self.body(Pipe::from_table(groups.clone()), body, &all);
        let ways = Pipe::from_table(self.table(ways, &all));
        let values = self.finish(ways, &[self.expressions(&groups.variables), vec![value.clone()]].concat());
        let width = groups.variables.len();
        let values = self.add(Node::Delay(values, self.first_round));
        let delayed = self.add(Node::Delay(groups.node, self.first_round));
        let node = self.add(Node::Aggregate { groups: delayed, values, width, fold: *fold });
        let folded = Table { node, variables: [groups.variables, vec![result.name.clone()]].concat() };
        self.join(Pipe::from_table(outer), Pipe::from_table(folded), live)
    }
}

fn names(words: impl IntoIterator<Item = Word>) -> Live {
    words.into_iter().map(|word| word.name).collect()
}

/// Whether a rule may derive a value that is in none of the rows that it reads.
fn makes_values(rule: &Rule) -> bool {
    let computes = |literal: &Literal| match literal {
        Literal::Compare(comparison, left, right) => {
            *comparison == crate::arith::Comparison::Equal && (left.computes() || right.computes())
        }
        literal => matches!(literal, Literal::Aggregate(_)),
    };
    rule.head.arguments.iter().any(Expression::computes) || rule.body.iter().any(computes)
}
