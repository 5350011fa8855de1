//! Sorts a file's statements into declarations and rules, as both kinds of problem have them.

use rustc_hash::FxHashMap;

use super::sexp::Sexp;
use super::{Read, malformed, unsupported};
use crate::base::diagnostic::{Code, Problem, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Rewriting,
    Transitions,
}

/// A declared name, by its position among the declarations.
pub type Symbol = usize;

pub struct Statements<'s> {
    pub format: Format,
    /// The place of `(format …)`.
    pub heading: Span,
    /// Each name, with its arity or its sort.
    pub declarations: Vec<(&'s str, &'s Sexp<'s>)>,
    pub symbols: FxHashMap<&'s str, Symbol>,
    pub entry: Option<&'s Sexp<'s>>,
    pub rules: Vec<WrittenRule<'s>>,
}

pub struct WrittenRule<'s> {
    /// From its left side to its right side.
    pub span: Span,
    pub left: &'s Sexp<'s>,
    pub right: &'s Sexp<'s>,
    pub guard: Option<&'s Sexp<'s>>,
    pub cost: u64,
}

impl<'s> Statements<'s> {
    pub fn read(forms: &'s [Sexp<'s>]) -> Read<Statements<'s>> {
        let mut forms = forms.iter().filter(|form| !matches!(form.application(), Ok(("meta-info", _))));
        let heading = forms.next();
        let (format, heading) = (format(heading)?, heading.map(|form| form.span).unwrap_or_default());
        let (declarations, symbols, rules) = Default::default();
        let mut statements = Statements { format, heading, declarations, symbols, entry: None, rules };
        forms.try_for_each(|form| statements.add(form))?;
        Ok(statements)
    }

    fn add(&mut self, form: &'s Sexp<'s>) -> Read<()> {
        let has_integers = self.format == Format::Transitions;
        let expected = |shape: &str| Err(malformed(form.span, format!("expected `{shape}`")));
        match form.application()? {
            ("fun", [name, declared]) => {
                let text = name.name().ok_or_else(|| malformed(name.span, "expected a name"))?;
                if self.symbols.insert(text, self.declarations.len()).is_some() {
                    let message = format!("`{}` is declared twice", text.escape_debug());
                    return Err(Problem::new(Code::Duplicate, name.span, message));
                }
                self.declarations.push((text, declared));
            }
            ("fun", _) => {
                return expected(if has_integers { "(fun NAME (-> Int … Int))" } else { "(fun NAME ARITY)" });
            }
            ("rule", [left, right, attributes @ ..]) => self.rules.push(self.rule(left, right, attributes)?),
            ("rule", _) => return expected("(rule LEFT RIGHT)"),
            ("theory", [theory]) if has_integers && theory.name() == Some("Ints") => {}
            ("theory", _) => return Err(unsupported(form.span, "the only theory is `Ints`, under `(format LCTRS)`")),
            ("entrypoint", [entry]) if has_integers && self.entry.is_none() => self.entry = Some(entry),
            ("entrypoint", _) => {
                return Err(unsupported(form.span, "only a transition system has an entry point, and it has one"));
            }
            (other, _) => {
                let problem = unsupported(form.span, format!("`{}` is no supported statement", other.escape_debug()));
                return Err(problem.with_hint("the statements are `format`, `theory`, `fun`, `entrypoint` and `rule`"));
            }
        }
        Ok(())
    }

    fn rule(&self, left: &'s Sexp<'s>, right: &'s Sexp<'s>, attributes: &'s [Sexp<'s>]) -> Read<WrittenRule<'s>> {
        let (mut guard, mut cost) = (None, None);
        for attribute in attributes.chunks(2) {
            let place = attribute[0].span;
            let (Some(key), Some(value)) = (attribute[0].keyword(), attribute.get(1)) else {
                return Err(malformed(place, "expected an attribute and its value, such as `:cost 0`"));
            };
            let earlier = match key {
                "guard" if self.format == Format::Transitions => guard.replace(value),
                "cost" => cost.replace(value),
                _ => return Err(unsupported(place, format!("`:{}` is not supported here", key.escape_debug()))),
            };
            if earlier.is_some() {
                return Err(Problem::new(Code::Duplicate, place, format!("this rule has `:{key}` twice")));
            }
        }
        let natural = |cost: &Sexp| {
            let value = cost.integer()?.and_then(|digits| digits.parse().ok());
            value.ok_or_else(|| unsupported(cost.span, "a cost must be a natural number below 2^64"))
        };
        Ok(WrittenRule { span: left.span.to(right.span), left, right, guard, cost: cost.map_or(Ok(1), natural)? })
    }
}

fn format(heading: Option<&Sexp>) -> Read<Format> {
    let place = heading.map(|form| form.span).unwrap_or_default();
    match heading.map(Sexp::application) {
        Some(Ok(("format", [name]))) if name.name() == Some("TRS") => Ok(Format::Rewriting),
        Some(Ok(("format", [name, options @ ..]))) if name.name() == Some("LCTRS") && is_version(options) => {
            Ok(Format::Transitions)
        }
        Some(Ok(("format", _))) => Err(unsupported(place, "this format is not supported")
            .with_hint("the formats are `(format TRS)` and `(format LCTRS)`")),
        _ => Err(malformed(place, "expected `(format TRS)` or `(format LCTRS)` first")),
    }
}

fn is_version(options: &[Sexp]) -> bool {
    options.iter().step_by(2).all(|key| key.keyword() == Some("smtlib"))
}
