//! Reads the rules of a rewriting system, and checks that they form a first-order program.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Span;
use crate::front::ari::problem::{Statements, Symbol, WrittenRule};
use crate::front::ari::sexp::Sexp;
use crate::front::ari::{Read, check_arity, malformed, unsupported};

/// A position in a rule's table of terms. Equal terms have one position.
pub type TermId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head<'s> {
    Variable(&'s str),
    Constructor(Symbol),
    /// By its position among the functions.
    Function(usize),
}

pub struct Term<'s> {
    pub head: Head<'s>,
    pub arguments: Vec<TermId>,
    /// Whether matching binds it, so that the right-hand side need not build it. Ground terms are built anew,
    /// which keeps their sorts apart.
    pub is_at_hand: bool,
    /// Its symbols and variables, written out.
    pub size: usize,
}

pub struct Rule<'s> {
    pub terms: Vec<Term<'s>>,
    pub patterns: Vec<TermId>,
    pub right: TermId,
    pub cost: u64,
    /// Of its left side, and of both sides.
    pub place: Span,
    pub span: Span,
}

/// A defined symbol.
pub struct Function<'s> {
    pub name: &'s str,
    pub arity: usize,
    pub rules: Vec<Rule<'s>>,
}

pub struct System<'s> {
    /// The name of each symbol.
    pub names: Vec<&'s str>,
    pub functions: Vec<Function<'s>>,
}

impl<'s> System<'s> {
    pub fn read(statements: &Statements<'s>) -> Read<System<'s>> {
        let mut symbols: FxHashMap<&str, (Head, usize)> = FxHashMap::default();
        for (symbol, (name, arity)) in statements.declarations.iter().enumerate() {
            let count = arity.integer()?.and_then(|digits| digits.parse().ok());
            let count = count.ok_or_else(|| malformed(arity.span, "expected an arity, such as `2`"))?;
            symbols.insert(name, (Head::Constructor(symbol), count));
        }
        let mut functions = Vec::new();
        for rule in &statements.rules {
            let (name, _) = rule.left.application()?;
            if let Some((head @ Head::Constructor(_), arity)) = symbols.get_mut(name) {
                *head = Head::Function(functions.len());
                functions.push(Function { name, arity: *arity, rules: Vec::new() });
            }
        }
        for rule in &statements.rules {
            let (function, rule) =
                RuleReader { symbols: &symbols, terms: Vec::new(), known: FxHashMap::default() }.rule(rule)?;
            functions[function].rules.push(rule);
        }
        Ok(System { names: statements.declarations.iter().map(|(name, _)| *name).collect(), functions })
    }
}

struct RuleReader<'s, 'r> {
    /// What each declared name is, and its arity.
    symbols: &'r FxHashMap<&'s str, (Head<'s>, usize)>,
    terms: Vec<Term<'s>>,
    known: FxHashMap<(Head<'s>, Vec<TermId>), TermId>,
}

impl<'s> RuleReader<'s, '_> {
    fn rule(mut self, written: &WrittenRule<'s>) -> Read<(usize, Rule<'s>)> {
        let place = written.left.span;
        let (Head::Function(function), arguments) = self.head(written.left)? else {
            return Err(unsupported(place, "the left-hand side of this rule is a variable"));
        };
        let patterns = arguments.iter().map(|argument| self.term(argument, true)).collect::<Read<_>>()?;
        let right = self.term(written.right, false)?;
        Ok((function, Rule { terms: self.terms, patterns, right, cost: written.cost, place, span: written.span }))
    }

    fn head(&self, term: &'s Sexp<'s>) -> Read<(Head<'s>, &'s [Sexp<'s>])> {
        let (name, arguments) = term.application()?;
        match self.symbols.get(name) {
            Some((head, arity)) => check_arity(term.span, name, *arity, arguments.len()).map(|()| (*head, arguments)),
            None if term.list().is_none() => Ok((Head::Variable(name), arguments)),
            None => {
                Err(unsupported(term.span, format!("`{}` is a variable, and is applied here", name.escape_debug()))
                    .with_hint(format!("to make it a symbol, add `(fun NAME {})`", arguments.len())))
            }
        }
    }

    fn term(&mut self, term: &'s Sexp<'s>, is_pattern: bool) -> Read<TermId> {
        let (head, arguments) = self.head(term)?;
        let arguments: Vec<TermId> = arguments.iter().map(|it| self.term(it, is_pattern)).collect::<Read<_>>()?;
        let known = self.known.get(&(head, arguments.clone())).copied();
        let refuse = |message: &str, hint: &str| Err(unsupported(term.span, message).with_hint(hint));
        match (head, is_pattern, known) {
            (Head::Function(_), true, _) => refuse(
                "this pattern holds a symbol that has rules of its own",
                "only constructor systems are supported",
            ),
            (Head::Variable(_), true, Some(_)) => {
                refuse("this variable is on the left-hand side twice", "only left-linear systems are supported")
            }
            (Head::Variable(_), false, None) => {
                refuse("this variable is not on the left-hand side", "a constant is declared with `(fun NAME 0)`")
            }
            (_, _, Some(known)) => Ok(known),
            (_, _, None) => {
                let parts = || arguments.iter().map(|argument| &self.terms[*argument]);
                let is_at_hand = is_pattern && (matches!(head, Head::Variable(_)) || parts().any(|it| it.is_at_hand));
                let size = 1 + parts().map(|part| part.size).sum::<usize>();
                self.known.insert((head, arguments.clone()), self.terms.len());
                self.terms.push(Term { head, arguments, is_at_hand, size });
                Ok(self.terms.len() - 1)
            }
        }
    }
}
