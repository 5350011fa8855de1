//! Rust's values as the translation sees them, and the memory that holds them.
//!
//! A number is exact, and so is a length. Every other size is only known to be no less than the true one. A shared
//! reference is a copy of what it points to, which cannot change meanwhile. A `&mut` is an address.

mod alignment;
mod atoms;
mod collections;
mod join;
mod memory;
mod sizes;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use self::alignment::TANGLED;
pub use self::atoms::{Layout, Naming};
pub use self::collections::Access;
pub use self::join::{Joined, Joining};
pub use self::sizes::Metric;
use super::graph::{Declared, Exit, Graph, Node, Point, Role, Step};
use super::program::Program;
use super::types::Type;
use crate::arith::{Formula, Operation, Term, Variable};
use crate::base::name::Name;
use crate::facts::Range;

pub type Fields = Rc<[Value]>;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// It is not there on this path.
    #[default]
    Unset,
    /// Nothing is known of it.
    Any,
    Number(Term, Range),
    /// A struct, a tuple, a closure or a `Box`.
    Record(Type, Fields),
    /// An enum: its discriminant, and the fields of each variant that it may be.
    Choice(Type, Term, Rc<[Option<Fields>]>),
    Summary(Rc<Summary>),
    Pointer(Rc<Address>),
}

/// A collection, or a struct or enum that is known by its sizes alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub ty: Type,
    pub sizes: BTreeMap<Metric, Term>,
}

pub type CellId = u32;

#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub cell: CellId,
    /// The variant and the field at each step.
    pub path: Vec<(usize, usize)>,
    pub ty: Type,
}

/// A local, what a parameter points to, or a part of another value that is lent out.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub value: Value,
    pub ty: Type,
    pub link: Link,
    /// Whether it stays, even if no pointer leads to it.
    pub is_rooted: bool,
}

/// What else a write to a cell changes.
#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    None,
    /// It is one element of this collection.
    Element(Rc<Address>),
    /// It is some of the elements.
    Slice(Rc<Address>),
    /// It is what the pointer at `holder` points to, which lies in one of these places.
    Alias {
        holder: Rc<Address>,
        origins: Rc<[Origin]>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    pub address: Address,
    /// Whether it may be all of that place, and not only something within.
    pub may_be_whole: bool,
}

/// A part of a summary that was looked at, by its identity and the variant or index; or the name of a term, by it and -1.
type Seen = ((Term, Term), Fields);

/// One path, as far as it has come.
#[derive(Clone, Default)]
pub struct State {
    pub at: Point,
    pub cells: BTreeMap<CellId, Cell>,
    known: Vec<Formula>,
    seen: Vec<Seen>,
}

/// Builds one function's graph, and does to values what needs no MIR.
pub struct Builder<'a> {
    pub program: &'a Program<'a>,
    pub graph: Graph,
    /// The variable that stands for each const parameter.
    pub constants: BTreeMap<Name, Term>,
    /// The node before each loop that is being run, outermost first.
    pub loops: Vec<Point>,
    /// For each variable, how many of those it is defined within.
    depths: Vec<usize>,
    /// What each variable of [`Builder::computed`] names.
    named: BTreeMap<Variable, Term>,
    next_cell: CellId,
    has_aliases: bool,
    /// Whether some pointer could not be followed, so that the graph is not to be believed.
    pub is_tangled: bool,
}

/// How many conditions, and parts that were looked at, a path remembers.
const REMEMBERED: usize = 32;
/// A heavier term is named.
const HEAVIEST: usize = 12;

impl Value {
    pub fn unit() -> Value {
        Value::Record(Type::unit(), Rc::new([]))
    }

    pub fn natural(term: Term) -> Value {
        Value::Number(term, Range::Natural)
    }

    pub fn flag(condition: Formula) -> Value {
        let cases = vec![Term::constant(1), Term::zero()];
        Value::Number(Term::apply(Operation::IfElse(condition), cases), Range::Flag)
    }

    pub fn pointer(address: Address) -> Value {
        Value::Pointer(Rc::new(address))
    }

    /// Each pointer that it holds directly.
    pub fn pointers(&self, found: &mut Vec<Rc<Address>>) {
        match self {
            Value::Record(_, fields) => fields.iter().for_each(|field| field.pointers(found)),
            Value::Choice(_, _, variants) => {
                variants.iter().flatten().flat_map(|it| it.iter()).for_each(|it| it.pointers(found))
            }
            Value::Pointer(address) => found.push(address.clone()),
            _ => {}
        }
    }

    pub fn map_terms(&self, image: &dyn Fn(&Term) -> Term) -> Value {
        let all = |fields: &Fields| fields.iter().map(|field| field.map_terms(image)).collect();
        match self {
            Value::Number(term, range) => Value::Number(image(term), *range),
            Value::Record(ty, fields) => Value::Record(ty.clone(), all(fields)),
            Value::Choice(ty, tag, variants) => {
                Value::Choice(ty.clone(), image(tag), variants.iter().map(|it| it.as_ref().map(all)).collect())
            }
            Value::Summary(summary) => {
                let sizes = summary.sizes.iter().map(|(metric, size)| (*metric, image(size))).collect();
                Value::Summary(Rc::new(Summary { ty: summary.ty.clone(), sizes }))
            }
            _ => self.clone(),
        }
    }

    /// The type of a struct, enum, closure or function, which tells what a `dyn` is.
    pub fn own_type(&self) -> Option<&Type> {
        match self {
            Value::Record(ty, _) | Value::Choice(ty, ..) => Some(ty),
            Value::Summary(summary) => Some(&summary.ty),
            _ => None,
        }
    }

    pub fn has_pointers(&self) -> bool {
        let mut found = Vec::new();
        self.pointers(&mut found);
        !found.is_empty()
    }
}

/// The condition that a flag stands for.
pub fn truth(flag: &Term) -> Formula {
    match flag.as_application() {
        Some(applied)
            if let Operation::IfElse(condition) = &applied.operation
                && applied.arguments[0].plus(-1).is_zero()
                && applied.arguments[1].is_zero() =>
        {
            condition.clone()
        }
        _ => Formula::non_negative(&flag.plus(-1)),
    }
}

/// Equality with the end of a range is an inequality, whose negation has no cases.
pub fn equality(left: &Term, right: &Term, range: Range) -> Formula {
    match range {
        _ if left.degree() == 0 && right.degree() > 0 => equality(right, left, range),
        Range::Flag if right.is_zero() => truth(left).negated(),
        Range::Flag if right.plus(-1).is_zero() => truth(left),
        Range::Natural if right.is_zero() => Formula::at_most(left, right),
        _ => Formula::equal(left, right),
    }
}

impl Address {
    pub fn within(&self, variant: usize, field: usize, ty: Type) -> Address {
        Address { cell: self.cell, path: [&self.path[..], &[(variant, field)]].concat(), ty }
    }

    pub fn holds(&self, other: &Address) -> bool {
        self.cell == other.cell && other.path.starts_with(&self.path)
    }
}

impl State {
    pub fn root(&mut self, address: &Address) {
        self.cells.entry(address.cell).and_modify(|cell| cell.is_rooted = true);
    }

    fn remember(&mut self, key: (Term, Term), fields: Fields) {
        self.seen.drain(..self.seen.len().saturating_sub(REMEMBERED));
        self.seen.push((key, fields));
    }

    fn recall(&self, key: &(Term, Term)) -> Option<Fields> {
        self.seen.iter().find(|(known, _)| known == key).map(|(_, fields)| fields.clone())
    }

    fn learn(&mut self, condition: &Formula) {
        self.known.drain(..self.known.len().saturating_sub(REMEMBERED));
        self.known.extend(condition.conjuncts().iter().cloned());
    }
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program<'a>) -> Builder<'a> {
        let graph = Graph { nodes: vec![Node::default()], variables: Vec::new() };
        Builder {
            program,
            graph,
            constants: BTreeMap::new(),
            loops: Vec::new(),
            depths: Vec::new(),
            named: BTreeMap::new(),
            next_cell: 0,
            has_aliases: false,
            is_tangled: false,
        }
    }

    pub fn variable(&mut self, range: Range) -> Variable {
        self.graph.variables.push(Declared { range, chosen_at: None, role: Role::None });
        self.depths.push(self.loops.len());
        self.graph.variables.len() as Variable - 1
    }

    /// Any number in a range.
    pub fn choose(&mut self, state: &State, range: Range) -> Term {
        let variable = self.variable(range);
        self.graph.variables[variable as usize].chosen_at = Some(state.at);
        Term::variable(variable)
    }

    /// Any number up to each of these.
    pub fn at_most(&mut self, state: &State, range: Range, limits: &[Term]) -> Term {
        let chosen = self.choose(state, range);
        limits.iter().for_each(|limit| self.emit(state, Step::Limit(chosen.clone(), limit.clone())));
        chosen
    }

    pub fn emit(&mut self, state: &State, step: Step) {
        let steps = &mut self.graph.nodes[state.at].steps;
        // A limit is known as soon as the last check has passed, and then also covers what was spent since.
        let is_earlier = |other: &&Step| matches!((&step, other), (Step::Limit(..), Step::Spend { .. }));
        steps.insert(steps.len() - steps.iter().rev().take_while(is_earlier).count(), step);
    }

    pub fn define(&mut self, state: &State, term: Term, range: Range) -> Variable {
        let variable = self.variable(range);
        self.emit(state, Step::Define(variable, term));
        variable
    }

    /// The term itself, or a variable for it if it is heavy. Otherwise terms could double at each statement.
    pub fn light(&mut self, state: &State, term: Term, range: Range) -> Term {
        if term.weight() > HEAVIEST { Term::variable(self.define(state, term, range)) } else { term }
    }

    /// The same, and a product or the like is named before each loop that does not change it. The loop is then linear.
    pub fn computed(&mut self, state: &mut State, term: Term, range: Range) -> Term {
        if term.is_affine() {
            return self.light(state, term, range);
        }
        let key = (term.clone(), Term::constant(-1));
        if let Some(known) = state.recall(&key) {
            return self.term(state, &known[0], range);
        }
        let variable = self.define_early(state, term.clone(), range);
        self.named.insert(variable, term);
        let variable = Term::variable(variable);
        state.remember(key, Rc::new([Value::Number(variable.clone(), range)]));
        variable
    }

    /// The term that a variable names, or else the term itself.
    pub fn unnamed<'t>(&'t self, term: &'t Term) -> &'t Term {
        term.as_variable().and_then(|variable| self.named.get(&variable)).unwrap_or(term)
    }

    fn define_early(&mut self, state: &State, term: Term, range: Range) -> Variable {
        // A remainder is defined only once its divisor has been checked.
        let is_total = !term.applies(|operation| *operation == Operation::Modulo);
        let depth = term.variables().iter().map(|variable| self.depths[*variable as usize]).max().unwrap_or(0);
        let Some(before) = self.loops.get(depth).copied().filter(|_| is_total) else {
            return self.define(state, term, range);
        };
        let variable = self.variable(if self.graph.is_natural(&term) { Range::Natural } else { Range::Signed });
        self.depths[variable as usize] = depth;
        self.graph.nodes[before].steps.push(Step::Define(variable, term));
        variable
    }

    /// Whether a condition holds, if that is plain.
    pub fn decide(&self, state: &State, condition: &Formula) -> Option<bool> {
        let is_plain = |part: &Formula| {
            state.known.contains(part) || matches!(part, Formula::NonNegative(term) if self.graph.is_natural(term))
        };
        let holds = |formula: &Formula| formula.conjuncts().iter().all(is_plain);
        if holds(condition) { Some(true) } else { holds(&condition.negated()).then_some(false) }
    }

    /// Gives each flag from this cell on its value, if the path has tested it.
    pub fn decide_flags(&self, state: &mut State, first: CellId) {
        let decided = state.cells.range(first..).filter_map(|(id, cell)| match &cell.value {
            Value::Number(flag, Range::Flag) if flag.degree() > 0 => Some((*id, self.decide(state, &truth(flag))?)),
            _ => None,
        });
        for (id, holds) in Vec::from_iter(decided) {
            state.cells.entry(id).and_modify(|cell| cell.value = Value::flag(holds.into()));
        }
    }

    /// Whether the path goes on.
    pub fn assume(&mut self, state: &mut State, condition: &Formula) -> bool {
        self.decide(state, condition).unwrap_or_else(|| {
            condition.conjuncts().iter().for_each(|part| self.emit(state, Step::Assume(part.clone())));
            state.learn(condition);
            true
        })
    }

    pub fn new_node(&mut self) -> Point {
        self.graph.nodes.push(Node::default());
        self.graph.nodes.len() - 1
    }

    /// The path where a condition holds, and the one where it fails.
    pub fn branch(&mut self, state: State, condition: &Formula) -> [Option<State>; 2] {
        match self.decide(&state, condition) {
            Some(true) => [Some(state), None],
            Some(false) => [None, Some(state)],
            None => {
                let (then, otherwise) = (self.new_node(), self.new_node());
                self.graph.nodes[state.at].exit = Exit::Branch(condition.clone(), then, otherwise);
                let (mut holds, mut fails) = (State { at: then, ..state.clone() }, State { at: otherwise, ..state });
                holds.learn(condition);
                fails.learn(&condition.negated());
                [Some(holds), Some(fails)]
            }
        }
    }

    /// The first of this many new numbers for cells.
    pub fn reserve_cells(&mut self, count: usize) -> CellId {
        self.next_cell += count as CellId;
        self.next_cell - count as CellId
    }

    pub fn new_cell(&mut self, state: &mut State, value: Value, ty: &Type, link: Link) -> Address {
        let cell = self.reserve_cells(1);
        state.cells.insert(cell, Cell { value, ty: ty.clone(), link, is_rooted: false });
        Address { cell, path: Vec::new(), ty: ty.clone() }
    }

    /// A cell that stays until it is removed.
    pub fn rooted(&mut self, state: &mut State, value: Value, ty: &Type) -> Address {
        let address = self.new_cell(state, value, ty, Link::None);
        state.root(&address);
        address
    }

    /// A number's term. A value that is not known to be one may be any.
    pub fn term(&mut self, state: &State, value: &Value, range: Range) -> Term {
        if let Value::Number(term, _) = value { term.clone() } else { self.choose(state, range) }
    }
}
