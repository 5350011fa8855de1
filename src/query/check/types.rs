//! Infers whether each column holds numbers or symbols, by unification.

use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use crate::arith::Comparison;
use crate::base::diagnostic::Code;
use crate::base::graph::UnionFind;
use crate::base::name::Name;
use crate::query::syntax::tree::{Atom, Checked, Expression, Form, Function, Literal, Place, Rule, Type, refuse};

/// A member of [`Types::classes`].
type Class = usize;
type Scope = FxHashMap<Name, Class>;

/// The classes of the two types, which stay the roots of their trees.
const ROOTS: [Type; 2] = [Type::Number, Type::Symbol];

pub struct Types<'a> {
    catalogue: &'a Catalogue,
    classes: UnionFind,
    columns: Vec<Vec<Class>>,
    /// The class of the sides of each comparison, in the order met.
    compared: Vec<Class>,
}

impl<'a> Types<'a> {
    pub fn new(catalogue: &'a Catalogue) -> Self {
        let mut types = Types { catalogue, classes: UnionFind::default(), columns: Vec::new(), compared: Vec::new() };
        ROOTS.iter().for_each(|_| _ = types.classes.fresh());
        for relation in &catalogue.relations {
            let classes = relation
                .columns
                .iter()
                .map(|(_, known)| known.map_or_else(|| types.classes.fresh(), |known| known as Class));
            let classes = classes.collect();
            types.columns.push(classes);
        }
        types
    }

    /// Gives a column this type, unless it has one.
    pub fn suggest(&mut self, relation: usize, column: usize, suggested: Type) {
        let root = self.classes.root(self.columns[relation][column]);
        if root >= ROOTS.len() {
            self.classes.attach(root, suggested as Class);
        }
    }

    /// A class that nothing constrains has no rows, so either type will do.
    fn resolve(&mut self, class: Class) -> Type {
        ROOTS.get(self.classes.root(class)).copied().unwrap_or(Type::Number)
    }

    pub fn of_relation(&mut self, relation: usize) -> Vec<Type> {
        self.columns[relation].clone().into_iter().map(|class| self.resolve(class)).collect()
    }

    fn unify(&mut self, wanted: Class, found: Class, place: Place, holder: impl Fn() -> String) -> Checked<()> {
        let (wanted, found) = (self.classes.root(wanted), self.classes.root(found));
        if wanted != found && wanted.max(found) < ROOTS.len() {
            let message = format!("this is a {}, but {} a {}", ROOTS[found].name(), holder(), ROOTS[wanted].name());
            return refuse(Code::TypeMismatch, place, message);
        }
        self.classes.attach(wanted.max(found), wanted.min(found));
        Ok(())
    }

    pub fn rule(&mut self, rule: &Rule) -> Checked<()> {
        let mut scope = Scope::default();
        self.body(&rule.body, &mut scope)?;
        self.atom(&rule.head, &mut scope)
    }

    fn body(&mut self, body: &[Literal], scope: &mut Scope) -> Checked<()> {
        // Atoms go first, so that an error points at the misuse of a variable and not at its source.
        for literal in body {
            if let Literal::Holds(atom) = literal {
                self.atom(atom, scope)?;
            }
        }
        for literal in body {
            match literal {
                Literal::Holds(_) => {}
                Literal::Lacks(atom) => self.atom(atom, scope)?,
                Literal::Compare(_, left, right) => {
                    let (wanted, found) = (self.expression(left, scope)?, self.expression(right, scope)?);
                    self.compared.push(wanted);
                    self.unify(wanted, found, right.place, || "its place needs".to_owned())?;
                }
                Literal::Aggregate(aggregate) => {
                    let shared = scope.iter().filter(|(name, _)| aggregate.keys.contains(name));
                    let mut inner: Scope = shared.map(|(name, class)| (name.clone(), *class)).collect();
                    self.body(&aggregate.body, &mut inner)?;
                    self.typed(&aggregate.value, Type::Number, &mut inner)?;
                    self.typed(&aggregate.result.variable(), Type::Number, scope)?;
                }
            }
        }
        Ok(())
    }

    fn atom(&mut self, atom: &Atom, scope: &mut Scope) -> Checked<()> {
        let relation = self.catalogue.index(atom);
        let columns = &self.catalogue.relations[relation].columns;
        for (at, argument) in atom.arguments.iter().enumerate() {
            let found = self.expression(argument, scope)?;
            let holder = || format!("the column `{}` of `{}` holds", columns[at].0, atom.relation.name);
            self.unify(self.columns[relation][at], found, argument.place, holder)?;
        }
        Ok(())
    }

    fn typed(&mut self, expression: &Expression, wanted: Type, scope: &mut Scope) -> Checked<()> {
        let found = self.expression(expression, scope)?;
        self.unify(wanted as Class, found, expression.place, || "its place needs".to_owned())
    }

    fn expression(&mut self, expression: &Expression, scope: &mut Scope) -> Checked<Class> {
        Ok(match &expression.form {
            Form::Any => self.classes.fresh(),
            Form::Variable(name) => *scope.entry(name.clone()).or_insert_with(|| self.classes.fresh()),
            Form::Number(_) => Type::Number as Class,
            Form::Symbol(_) => Type::Symbol as Class,
            Form::Apply(function, arguments) => {
                let (parameters, result) = function.signature();
                for (argument, wanted) in arguments.iter().zip(parameters) {
                    self.typed(argument, *wanted, scope)?;
                }
                result as Class
            }
        })
    }

    /// Rewrites `<` on symbols to compare their texts, since their numbers are in no order.
    /// The rules are those that were typed, in the same order.
    pub fn order_symbols(mut self, rules: &mut [Rule]) {
        self.compared.reverse();
        rules.iter_mut().for_each(|rule| self.order_symbols_in(&mut rule.body));
    }

    fn order_symbols_in(&mut self, body: &mut [Literal]) {
        for literal in body {
            match literal {
                Literal::Compare(comparison, left, right) => {
                    let is_text = self.compared.pop().is_some_and(|class| self.resolve(class) == Type::Symbol);
                    if is_text && !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
                        left.form = Form::Apply(Function::Order, vec![left.clone(), right.clone()]);
                        right.form = Form::Number(0);
                    }
                }
                Literal::Aggregate(aggregate) => self.order_symbols_in(&mut aggregate.body),
                _ => {}
            }
        }
    }
}
