//! Parses files into types, metrics and functions.

use bumpalo::Bump;
use lasso::Rodeo;

use super::lexer::{Lexer, next_token};
use super::parser::{Parsed, Parser};
use super::tree::{Body, Expression, FunctionKind, Item, ItemKind, Signature, Word};
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::limits::{CONSTRUCTORS, FIELDS};
use crate::base::name::Name;
use crate::base::tokens::TokenKind;
use crate::facts::FileFacts;

/// Every item whose name could be read, broken or not, and the first syntax error of each.
pub fn parse_file<'a>(text: &'a str, arena: &'a Bump, names: &mut Rodeo) -> (Vec<Item<'a>>, FileFacts) {
    let mut parser = Parser::new(text, next_token, arena, names);
    let (mut items, mut facts) = (Vec::new(), FileFacts::default());
    while parser.peek() != TokenKind::End {
        let (count, has_keyword) = (items.len(), parser.sees_item());
        let Err(problem) = parser.item(&mut items) else { continue };
        facts.problems.push(*problem);
        let is_lost = items.len() == count;
        facts.unread.extend((is_lost && has_keyword).then(Name::default));
        while !parser.sees_item() && parser.peek() != TokenKind::End {
            let is_wanted = is_lost && parser.peek() == TokenKind::Name;
            let skipped = parser.advance();
            facts.unread.extend(is_wanted.then(|| parser.text_of(skipped).into()));
        }
    }
    (items, facts)
}

/// Text that is one expression, such as the argument of `run --call`.
pub fn parse_expression<'a>(
    text: &'a str,
    lexer: Lexer,
    arena: &'a Bump,
    names: &mut Rodeo,
) -> Result<Expression<'a>, Problem<Span>> {
    let mut parser = Parser::new(text, lexer, arena, names);
    let expression = parser.expression().map_err(|problem| *problem)?;
    if parser.peek() == TokenKind::End { Ok(expression) } else { Err(*parser.expected("the end of the expression")) }
}

impl<'a> Parser<'a, '_> {
    /// `private` is a keyword only before `def`, so that it stays usable as a name.
    fn sees_private(&self) -> bool {
        self.text_of(self.here()) == "private" && self.ahead(1).kind == TokenKind::Fixed("def")
    }

    fn sees_item(&self) -> bool {
        matches!(self.peek(), TokenKind::Fixed("type" | "def" | "metric")) || self.sees_private()
    }

    fn item(&mut self, items: &mut Vec<Item<'a>>) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        if !self.sees_item() {
            return Err(self.expected("`type`, `metric` or `def`"));
        }
        let function_kind = match self.peek() {
            TokenKind::Fixed("type") => None,
            TokenKind::Fixed("metric") => Some(FunctionKind::Metric),
            TokenKind::Fixed(_) => Some(FunctionKind::Public),
            _ => Some(FunctionKind::Private),
        };
        let start = self.advance();
        if function_kind == Some(FunctionKind::Private) {
            self.advance();
        }
        let name = self.word("a name")?;
        let (kind, error) = match function_kind {
            None => {
                let constructors = self.constructors();
                (ItemKind::Type(constructors.as_ref().ok().copied()), constructors.err())
            }
            Some(kind) => {
                let signature = self.signature();
                let body = signature.clone().and_then(|_| self.body());
                (ItemKind::Function { kind, signature: signature.ok(), body: body.as_ref().ok().copied() }, body.err())
            }
        };
        items.push(Item { name, span: self.since(start), kind });
        error.map_or(Ok(()), Err)
    }

    fn constructors(&mut self) -> Parsed<&'a [(Word, &'a [Word])]> {
        self.expect("=")?;
        self.expect("{")?;
        let mut constructors = Vec::new();
        while !self.eat("}") {
            self.eat("|");
            let name = self.word("a constructor name")?;
            let fields = self.parenthesised(|parser| parser.word("a type name"))?;
            let refuse = |message: String| Err(Box::new(Problem::new(Code::Limit, name.span, message)));
            if constructors.len() == CONSTRUCTORS {
                return refuse(format!("a type has at most {CONSTRUCTORS} constructors"));
            } else if fields.len() > FIELDS {
                return refuse(format!("a constructor has at most {FIELDS} fields"));
            }
            constructors.push((name, fields));
        }
        Ok(self.arena.alloc_slice_copy(&constructors))
    }

    fn signature(&mut self) -> Parsed<Signature<'a>> {
        let parameters = self.parenthesised(|parser| {
            let name = parser.word_or_blank("a parameter name")?;
            parser.expect(":")?;
            Ok((name, parser.word("a type name")?))
        })?;
        self.expect("->")?;
        Ok(Signature { parameters, result: self.word("a type name")? })
    }

    fn body(&mut self) -> Parsed<Body<'a>> {
        let (mut requires, mut ensures) = (Vec::new(), Vec::new());
        loop {
            if self.eat("requires") {
                requires.push(self.expression()?);
            } else if self.eat("ensures") {
                ensures.push(self.expression()?);
            } else if !self.eat(";") {
                break;
            }
        }
        let (requires, ensures) = (self.arena.alloc_slice_copy(&requires), self.arena.alloc_slice_copy(&ensures));
        let block = self.block()?;
        if matches!(self.peek(), TokenKind::Fixed("return" | "let" | "if" | "else" | "while" | "match" | "tick" | "|"))
        {
            let problem = self.expected("`type`, `metric` or `def`");
            return Err(Box::new(
                problem.with_hint("the function ends just before this, so it may have a `}` too many"),
            ));
        }
        Ok(Body { requires, ensures, block })
    }
}
