//! Translates an integer transition system: a function for each location, and a path through it for each rule.

mod theory;

use theory::RuleScope;

use super::names::{Initial, Names};
use super::problem::{Statements, Symbol, WrittenRule};
use super::sexp::Sexp;
use super::text::Text;
use super::{Read, check_arity, malformed, unsupported};

/// Conjuncts in one `assume`, since each is a level of nesting.
const LONGEST_GUARD: usize = 200;

struct Location<'s> {
    name: String,
    arity: usize,
    rules: Vec<&'s WrittenRule<'s>>,
}

struct System<'s> {
    statements: &'s Statements<'s>,
    locations: Vec<Location<'s>>,
}

pub fn translate(statements: &Statements) -> Read<Text> {
    let mut system = System { statements, locations: Vec::new() };
    let mut names = Names::default();
    for (written, sort) in &statements.declarations {
        let name = names.fresh(written, Initial::AsWritten);
        system.locations.push(Location { name, arity: arity(sort)?, rules: Vec::new() });
    }
    for rule in &statements.rules {
        let (source, _) = system.state(rule.left)?;
        system.locations[source].rules.push(rule);
    }
    let missing = || malformed(statements.heading, "this system has no start").with_hint("add `(entrypoint NAME)`");
    let entry = system.location(statements.entry.ok_or_else(missing)?)?;
    let mut text = Text::new(statements.heading, None);
    text.line("// An integer transition system. Its steps are counted in `ticks`.");
    for location in [entry].into_iter().chain((0..system.locations.len()).filter(|other| *other != entry)) {
        system.write(location, if location == entry { "def" } else { "private def" }, &mut text)?;
    }
    Ok(text)
}

fn arity(sort: &Sexp) -> Read<usize> {
    match sort.application()? {
        ("Int", []) => Ok(0),
        ("->", sorts @ [_, ..]) if sorts.iter().all(|sort| sort.name() == Some("Int")) => Ok(sorts.len() - 1),
        _ => Err(unsupported(sort.span, "a location must have the sort `(-> Int … Int)`")),
    }
}

impl<'s> System<'s> {
    fn location(&self, term: &Sexp) -> Read<Symbol> {
        let (name, _) = term.application()?;
        self.statements.symbols.get(name).copied().ok_or_else(|| {
            unsupported(term.span, format!("`{}` is no declared location", name.escape_debug()))
                .with_hint("a rule of a transition system leads from one location to one location")
        })
    }

    /// A location with its arguments.
    fn state(&self, term: &'s Sexp<'s>) -> Read<(Symbol, &'s [Sexp<'s>])> {
        let (location, (name, arguments)) = (self.location(term)?, term.application()?);
        check_arity(term.span, name, self.locations[location].arity, arguments.len())?;
        Ok((location, arguments))
    }

    fn write(&self, symbol: Symbol, keyword: &str, text: &mut Text) -> Read<()> {
        let Location { name, arity, rules } = &self.locations[symbol];
        let first = rules.first().map(|rule| self.state(rule.left)).transpose()?.map_or(&[][..], |(_, found)| found);
        let mut names = Names::default();
        let written = |position: usize| first.get(position).and_then(Sexp::name).unwrap_or("x");
        let parameters: Vec<String> = (0..*arity).map(|at| names.fresh(written(at), Initial::AsWritten)).collect();
        let declared: Vec<String> = parameters.iter().map(|name| format!("{name}: int")).collect();
        let (written, sort) = self.statements.declarations[symbol];
        let place = rules.first().map_or(sort.span, |rule| rule.left.span);
        text.open_function(keyword, name, (written, place), &declared, "int");
        for (position, rule) in rules.iter().enumerate() {
            text.open_alternative(position, rules.len());
            self.write_rule(rule, &parameters, RuleScope::new(self.statements, &mut names), text)?;
            text.close_alternative(position, rules.len());
        }
        if rules.is_empty() {
            text.step(None, 0, "0");
        }
        text.close();
        Ok(())
    }

    fn write_rule(
        &self,
        rule: &WrittenRule<'s>,
        parameters: &[String],
        mut scope: RuleScope<'s, '_>,
        text: &mut Text,
    ) -> Read<()> {
        scope.match_left(self.state(rule.left)?.1, parameters)?;
        rule.guard.into_iter().try_for_each(|guard| scope.require(guard))?;
        let (target, arguments) = self.state(rule.right)?;
        let arguments: Vec<String> = arguments.iter().map(|it| scope.argument(it)).collect::<Read<_>>()?;
        let (bindings, conjuncts) = scope.finish();
        bindings.iter().for_each(|(name, value)| text.line(&format!("let {name} = {value}")));
        conjuncts.chunks(LONGEST_GUARD).for_each(|guard| text.line(&format!("assume({})", guard.join(" and "))));
        text.step(Some(rule.span), rule.cost, &format!("{}({})", self.locations[target].name, arguments.join(", ")));
        Ok(())
    }
}
