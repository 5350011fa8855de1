//! Reads `match(pattern, text)` as a test, unless the query has a relation of that name.

use crate::base::diagnostic::Code;
use crate::query::dataflow::row::whole_pattern;
use crate::query::syntax::tree::{Atom, Checked, Form, Function, Literal, refuse};

pub const MATCH: &str = "match";

pub fn make_tests(body: &mut [Literal]) -> Checked<()> {
    for literal in body {
        match literal {
            Literal::Holds(atom) if *atom.relation.name == *MATCH => *literal = test(atom, true)?,
            Literal::Lacks(atom) if *atom.relation.name == *MATCH => *literal = test(atom, false)?,
            Literal::Aggregate(aggregate) => make_tests(&mut aggregate.body)?,
            _ => {}
        }
    }
    Ok(())
}

fn test(Atom { relation, arguments }: &Atom, holds: bool) -> Checked<Literal> {
    let [pattern, _] = &arguments[..] else {
        return refuse(Code::Arity, relation.place, "`match` takes a pattern and a symbol");
    };
    if let Form::Symbol(text) = &pattern.form
        && let Err(error) = whole_pattern(text)
    {
        return refuse(Code::Syntax, pattern.place, format!("this is not a regular expression: {error}"));
    }
    Ok(Literal::truth(Form::Apply(Function::Match, arguments.clone()), holds, relation.place))
}
