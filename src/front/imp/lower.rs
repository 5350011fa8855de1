//! Lowers syntax trees to facts, resolving local variables and setting the spans aside.

use bumpalo::Bump;
use lasso::{Key, Rodeo, Spur};

use super::items::{parse_expression, parse_file};
use super::lexer::{Lexer, next_formula_token, next_token};
use super::tree::{self, ExpressionKind, StatementKind, Word};
use crate::arith::Int;
use crate::base::diagnostic::{Problem, Span};
use crate::base::name::Name;
use crate::facts::{FileFacts, Function, FunctionKind, ItemBuilder, ItemKind, Node, NodeId, OBSERVED, PlacedItem};

pub fn lower_file(text: &str) -> FileFacts {
    let (arena, mut interner) = (Bump::new(), Rodeo::new());
    let (items, facts) = parse_file(text, &arena, &mut interner);
    let mut lowering = Lowering::new(&mut interner);
    FileFacts { items: items.iter().map(|item| lowering.item(item)).collect(), ..facts }
}

/// An expression, as a nameless function whose body is that expression.
pub fn lower_expression(text: &str) -> Result<PlacedItem, Problem<Span>> {
    lower_alone(text, next_token)
}

/// Likewise, a bound or a contract in any language: a name may be a path, and only connectives and truths are keywords.
pub fn lower_formula(text: &str) -> Result<PlacedItem, Problem<Span>> {
    lower_alone(text, next_formula_token)
}

fn lower_alone(text: &str, lexer: Lexer) -> Result<PlacedItem, Problem<Span>> {
    let (arena, mut interner) = (Bump::new(), Rodeo::new());
    let expression = parse_expression(text, lexer, &arena, &mut interner)?;
    let mut lowering = Lowering::new(&mut interner);
    lowering.facts.push(Node::Label(Name::default()), expression.span);
    let function = Function { body: Some(lowering.expression(&expression)), ..Function::default() };
    Ok(lowering.facts.finish(ItemKind::Function(function), expression.span))
}

struct Lowering {
    /// The text of each interned key, shared by all the file's facts.
    names: Vec<Name>,
    observed: [Spur; OBSERVED.len()],
    /// For each key, the binders in scope under that name, innermost last.
    binders: Vec<Vec<NodeId>>,
    scope: Vec<Spur>,
    facts: ItemBuilder,
}

impl Lowering {
    fn new(interner: &mut Rodeo) -> Lowering {
        let observed = OBSERVED.map(|name| interner.get_or_intern_static(name));
        let names: Vec<Name> = interner.strings().map(Name::from).collect();
        let binders = vec![Vec::new(); names.len()];
        Lowering { names, observed, binders, scope: Vec::new(), facts: ItemBuilder::default() }
    }

    fn name(&self, word: Word) -> Name {
        self.names[word.key.into_usize()].clone()
    }

    /// Numbers a node before the parts that `build` lowers.
    fn parent(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Node) -> NodeId {
        let (reserved, node) = (self.facts.reserve(span), build(self));
        self.facts.fill(reserved, node)
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let built = inside(self);
        for key in self.scope.drain(outer..) {
            self.binders[key.into_usize()].pop();
        }
        built
    }

    fn bind(&mut self, word: Word) -> NodeId {
        let binder = self.facts.push(Node::Binder(self.name(word)), word.span);
        self.binders[word.key.into_usize()].push(binder);
        self.scope.push(word.key);
        binder
    }

    fn type_name(&mut self, word: Word) -> NodeId {
        self.facts.push(Node::TypeName(self.name(word)), word.span)
    }

    fn item(&mut self, item: &tree::Item) -> PlacedItem {
        self.facts.push(Node::Label(self.name(item.name)), item.name.span);
        let kind = match item.kind {
            tree::ItemKind::Type(constructors) => ItemKind::Type(constructors.map(|constructors| {
                let lower = |(name, fields): &(Word, &[Word])| {
                    let label = self.facts.push(Node::Label(self.name(*name)), name.span);
                    (label, fields.iter().map(|field| self.type_name(*field)).collect())
                };
                constructors.iter().map(lower).collect()
            })),
            tree::ItemKind::Function { kind, signature, body } => {
                ItemKind::Function(self.scoped(|lowering| lowering.function(kind, signature, body)))
            }
        };
        self.facts.finish(kind, item.span)
    }

    fn function(
        &mut self,
        kind: FunctionKind,
        signature: Option<tree::Signature>,
        body: Option<tree::Body>,
    ) -> Function {
        let mut function = Function { kind, ..Function::default() };
        let Some(signature) = signature else { return function };
        function.parameters =
            signature.parameters.iter().map(|(name, ty)| (self.bind(*name), self.type_name(*ty))).collect();
        function.result = Some(self.type_name(signature.result));
        let Some(body) = body else { return function };
        function.requires = self.expressions(body.requires);
        if let Some(first) = body.ensures.first() {
            self.scoped(|lowering| {
                for key in lowering.observed {
                    let shadowed_by = lowering.binders[key.into_usize()].last().copied();
                    function.observed.push(lowering.bind(Word { key, span: first.span }));
                    // A parameter keeps its name, even if that is `cost`.
                    if let Some((parameter, innermost)) = shadowed_by.zip(lowering.binders[key.into_usize()].last_mut())
                    {
                        *innermost = parameter;
                    }
                }
                function.ensures = lowering.expressions(body.ensures);
            });
        }
        function.body = Some(self.block(body.block));
        function
    }

    fn block(&mut self, block: tree::Block) -> NodeId {
        self.parent(block.span, |lowering| {
            lowering
                .scoped(|lowering| Node::Block(block.statements.iter().map(|part| lowering.statement(part)).collect()))
        })
    }

    fn statement(&mut self, statement: &tree::Statement) -> NodeId {
        self.parent(statement.span, |this| match statement.kind {
            StatementKind::Let { name, declared, value } => {
                let (declared, value) = (declared.map(|ty| this.type_name(ty)), this.expression(value));
                Node::Let { binder: this.bind(name), declared, value }
            }
            StatementKind::Assign { name, value } => {
                Node::Assign { target: this.facts.push(this.bare_name(name), name.span), value: this.expression(value) }
            }
            StatementKind::If { condition, then, otherwise } => Node::If {
                condition: this.expression(condition),
                then: this.block(then),
                otherwise: this.block(otherwise),
            },
            StatementKind::While { condition, body } => {
                Node::While { condition: this.expression(condition), body: this.block(body) }
            }
            StatementKind::Match { subject, arms } => {
                Node::Match { subject: this.expression(subject), arms: arms.iter().map(|arm| this.arm(arm)).collect() }
            }
            StatementKind::Return(value) => Node::Return(this.expression(value)),
            StatementKind::Assume(condition) => Node::Assume(this.expression(condition)),
            StatementKind::Tick(amount) => Node::Tick(this.expression(amount)),
        })
    }

    fn arm(&mut self, arm: &tree::Arm) -> NodeId {
        self.parent(arm.constructor.span, |lowering| {
            lowering.scoped(|this| Node::Arm {
                constructor: Some(this.name(arm.constructor)).filter(|name| &**name != "_"),
                binders: arm.binders.iter().map(|binder| this.bind(*binder)).collect(),
                body: this.block(arm.body),
            })
        })
    }

    fn bare_name(&self, word: Word) -> Node {
        match self.binders[word.key.into_usize()].last() {
            Some(binder) => Node::Variable(*binder),
            None => Node::Apply { name: self.name(word), arguments: Vec::new() },
        }
    }

    fn expressions(&mut self, expressions: &[tree::Expression]) -> Vec<NodeId> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn expression(&mut self, expression: &tree::Expression) -> NodeId {
        self.parent(expression.span, |this| match expression.kind {
            ExpressionKind::Integer(digits) => {
                Node::Integer(digits.parse::<Int>().expect("the lexer took only digits"))
            }
            ExpressionKind::Boolean(truth) => Node::Boolean(truth),
            ExpressionKind::Name(word) => this.bare_name(word),
            ExpressionKind::Apply(word, arguments) => {
                Node::Apply { name: this.name(word), arguments: this.expressions(arguments) }
            }
            ExpressionKind::Top(declared) => Node::Top(declared.map(|ty| this.type_name(ty))),
            ExpressionKind::Negate(inner) => Node::Negate(this.expression(inner)),
            ExpressionKind::Not(inner) => Node::Not(this.expression(inner)),
            ExpressionKind::Arithmetic(operator, [left, right]) => {
                Node::Arithmetic(operator, this.expression(left), this.expression(right))
            }
            ExpressionKind::Compare(comparison, [left, right]) => {
                Node::Compare(comparison, this.expression(left), this.expression(right))
            }
            ExpressionKind::And([left, right]) => Node::And(this.expression(left), this.expression(right)),
            ExpressionKind::Or([left, right]) => Node::Or(this.expression(left), this.expression(right)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_has_paths_and_few_keywords() {
        let nodes = |text: &str| lower_formula(text).unwrap().item.nodes;
        assert_eq!(nodes("!(top != 0) && skip < 1 || true"), nodes("not (top != 0) and skip < 1 or true"));
        assert_eq!(nodes("len(self.pair.0)")[2], Node::Apply { name: "self.pair.0".into(), arguments: Vec::new() });
        assert!(lower_formula("self.").is_err() && lower_expression("self.items").is_err());
    }
}
