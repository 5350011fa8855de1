//! Recurrences as text, and as rows for queries.

use std::fmt::Write as _;

use super::cases::{Case, Subject};
use super::{Composition, Piece, Qualifier, Recurrence, measure_name, of_operator};
use crate::arith::{Formula, Operation};
use crate::compile::operator::Operator;
use crate::execute::effects::Choice;
use crate::execute::effects::interval::{Bound, Condition, Let, Side};
use crate::execute::labels::{Labels, listed};

fn suffix(side: Side) -> &'static str {
    ["lb", "ub"][side as usize]
}

pub fn infinity(side: Side) -> &'static str {
    ["-inf", "+inf"][side as usize]
}

pub fn side_name(subject: Subject) -> &'static str {
    subject.map_or("guard", |(_, side)| ["lower", "upper"][side as usize])
}

/// The value where no case applies.
pub fn nothing(subject: Subject) -> &'static str {
    subject.map_or("false", |(_, side)| infinity(side.opposite()))
}

/// Writes the parts of one piece.
pub struct PieceText {
    pub labels: Labels,
    /// For a variable that stands for a callee's measure: that function's name, and its arguments.
    called: Vec<Option<(String, String)>>,
    condition: String,
    pub qualifiers: Vec<String>,
}

impl PieceText {
    /// `all` holds the procedures of the same function.
    fn new(piece: &Piece, recurrence: &Recurrence, all: &[Recurrence]) -> PieceText {
        let mut labels = Labels::of(&piece.variables);
        labels.0.extend((1..=piece.slots - piece.variables.len()).map(|number| format!("#{number}")));
        let mut text =
            PieceText { labels, called: vec![None; piece.slots], condition: String::new(), qualifiers: Vec::new() };
        let (condition, qualifiers) = piece.condition();
        text.condition = text.formula(condition);
        for qualifier in qualifiers {
            let written = text.qualifier(qualifier, piece, recurrence, all);
            text.qualifiers.push(written);
        }
        text
    }

    /// Empty for a formula that always holds.
    fn formula(&self, formula: &Formula) -> String {
        if *formula == Formula::True { String::new() } else { self.labels.formula(formula) }
    }

    fn choice(&self, choice: &Choice, connective: &str, end: &str) -> String {
        let variables = listed(self.labels.names(choice.variables.clone()));
        match self.formula(&choice.condition()) {
            condition if condition.is_empty() => format!("any {variables}"),
            condition => format!("{variables} {connective}{condition}{end}"),
        }
    }

    fn interval(&self, ends: &[Bound; 2]) -> String {
        format!("[{}, {}]", self.bound(&ends[0]), self.bound(&ends[1]))
    }

    fn binding(&self, binding: &Let) -> String {
        format!("let {} = {}", self.labels.name(binding.variable), self.interval(&binding.ends))
    }

    fn qualifier(
        &mut self,
        qualifier: &Qualifier,
        piece: &Piece,
        recurrence: &Recurrence,
        all: &[Recurrence],
    ) -> String {
        match qualifier {
            Qualifier::Test(formula) => self.formula(formula),
            Qualifier::Define(variable, term) => {
                format!("let {} = {}", self.labels.name(*variable), self.labels.term(term))
            }
            Qualifier::Choose(choice) => self.choice(choice, "with ", ""),
            Qualifier::Hull(choice) => self.choice(choice, "in hull(", ")"),
            Qualifier::Each(variable) => {
                let ends = Side::BOTH.map(|side| Bound::End(*variable, side));
                format!("{} in {}", self.labels.name(*variable), self.interval(&ends))
            }
            Qualifier::Let(binding) => self.binding(binding),
            Qualifier::Possible(condition) => self.possibility(condition),
            // Later `let`s change what the arguments read, so the call cannot be written where it is used.
            Qualifier::Call { callee, arguments, measures } if recurrence.composition == Composition::Transfer => {
                let arguments = listed(arguments.iter().map(|ends| self.interval(ends)));
                format!("let {} = {callee}({arguments})", listed(self.labels.names(measures.clone())))
            }
            Qualifier::Call { callee, arguments, measures } => {
                let arguments = listed(arguments.iter().map(|[point, _]| self.bound(point)));
                let counters = &recurrence.measures[recurrence.measures.len() - recurrence.counters..];
                let names = match all.iter().find(|other| other.name == *callee) {
                    Some(other) => other.measures.clone(),
                    None => {
                        let results = &piece.variables[measures.start as usize..measures.end as usize - counters.len()];
                        let results = results.iter().map(|size| measure_name("result", size));
                        results.chain(counters.iter().cloned()).collect()
                    }
                };
                for (variable, name) in measures.clone().zip(names) {
                    self.called[variable as usize] = Some((format!("{callee}.{name}"), arguments.clone()));
                }
                format!("{callee}.returns({arguments})")
            }
        }
    }

    fn possibility(&self, condition: &Condition) -> String {
        let joined = |parts: &[Condition], connective: &str| {
            format!("({})", parts.iter().map(|part| self.possibility(part)).collect::<Vec<String>>().join(connective))
        };
        match condition {
            Condition::AtMost(smaller, larger) => format!("{} <= {}", self.bound(smaller), self.bound(larger)),
            Condition::All(parts) | Condition::Any(parts) if parts.is_empty() => {
                (*condition == Condition::TRUE).to_string()
            }
            Condition::All(parts) => joined(parts, " and "),
            Condition::Any(parts) => joined(parts, " or "),
        }
    }

    fn operand(&self, bound: &Bound) -> String {
        let is_bare = match bound {
            Bound::Exact(term) => {
                term.as_variable().is_some() || term.as_integer().is_some_and(|value| value.signum() >= 0)
            }
            Bound::Apply(operation, _) => matches!(operation, Operation::Bits | Operation::Log2),
            other => matches!(other, Bound::End(..) | Bound::Extreme(..) | Bound::When(..)),
        };
        if is_bare { self.bound(bound) } else { format!("({})", self.bound(bound)) }
    }

    fn bound(&self, bound: &Bound) -> String {
        let applied =
            |name: &str, parts: &[Bound]| format!("{name}({})", listed(parts.iter().map(|part| self.bound(part))));
        let infix = |symbol: &str, parts: &[Bound]| {
            parts.iter().map(|part| self.operand(part)).collect::<Vec<String>>().join(symbol)
        };
        match bound {
            Bound::End(variable, side) => match &self.called[*variable as usize] {
                Some((function, arguments)) => format!("{function}.{}({arguments})", suffix(*side)),
                None => format!("{}.{}", self.labels.name(*variable), suffix(*side)),
            },
            Bound::Product(parts) => match parts[0].as_integer().filter(|factor| factor.signum() < 0) {
                Some(factor) if factor.abs().is_one() => format!("-{}", infix(" * ", &parts[1..])),
                Some(factor) => format!("{factor} * {}", infix(" * ", &parts[1..])),
                None => infix(" * ", parts),
            },
            Bound::Apply(Operation::Divide, parts) => infix(" / ", parts),
            Bound::Apply(Operation::Power, parts) => infix("^", parts),
            Bound::Apply(Operation::Bits, parts) => applied("bits", parts),
            Bound::Apply(_, parts) => applied("log2", parts),
            Bound::Extreme(side, parts) => applied(["min", "max"][*side as usize], parts),
            Bound::Sum(parts) => parts[1..].iter().fold(self.bound(&parts[0]), |sum, part| {
                let part = self.bound(part);
                match part.strip_prefix('-') {
                    Some(subtracted) => sum + " - " + subtracted,
                    None => sum + " + " + &part,
                }
            }),
            Bound::When(condition, inner, side) => {
                format!("ite({}, {}, {})", self.possibility(condition), self.bound(inner), infinity(*side))
            }
            Bound::Exact(term) => self.labels.term(term),
            Bound::Infinite(side) => infinity(*side).to_owned(),
        }
    }

    pub fn value(&self, case: &Case) -> String {
        let lets: String = case.lets.iter().map(|binding| self.binding(binding) + " in ").collect();
        let value = case.value.map_or_else(|| "true".to_owned(), |value| self.bound(value));
        lets + &value
    }

    pub fn condition_of(&self, case: &Case) -> String {
        case.merged.as_ref().map_or_else(|| self.condition.clone(), |merged| self.formula(merged))
    }
}

/// Writes the parts of one recurrence.
pub struct RecurrenceText<'a> {
    pub recurrence: &'a Recurrence,
    pub pieces: Vec<PieceText>,
    pub inputs: Labels,
    pub domain: Option<String>,
}

impl<'a> RecurrenceText<'a> {
    pub fn new(recurrence: &'a Recurrence, all: &[Recurrence]) -> Self {
        let inputs = Labels::of(&recurrence.inputs);
        RecurrenceText {
            recurrence,
            pieces: recurrence.pieces.iter().map(|piece| PieceText::new(piece, recurrence, all)).collect(),
            domain: (recurrence.domain != Formula::True).then(|| inputs.formula(&recurrence.domain)),
            inputs,
        }
    }

    pub fn measure(&self, subject: Subject) -> &str {
        subject.map_or("returns", |(measure, _)| &self.recurrence.measures[measure])
    }

    pub fn head(&self, subject: Subject) -> String {
        let (dot, end) = subject.map_or(("", ""), |(_, side)| (".", suffix(side)));
        format!("{}.{}{dot}{end}({})", self.recurrence.name, self.measure(subject), self.inputs.0.join(", "))
    }

    /// Writes each case after `separator`, and what a `sup` or `inf` is over after `gap`.
    fn write_cases(&self, subject: Subject, [separator, gap]: [&str; 2], text: &mut String) {
        let nothing = nothing(subject);
        let _ = match &self.domain {
            _ if self.pieces.is_empty() => write!(text, "{separator}{nothing}"),
            Some(domain) => write!(text, "{separator}{nothing}  unless {domain}"),
            None => Ok(()),
        };
        for case in self.recurrence.cases(subject) {
            let (piece, is_ranging) = (&self.pieces[case.piece], self.recurrence.pieces[case.piece].is_ranging());
            let (prefix, mut connective) = match subject {
                _ if !is_ranging => ("", ["  ", "if "]),
                None => ("", [gap, "for some "]),
                Some((_, side)) => (["inf ", "sup "][side as usize], [gap, "over "]),
            };
            text.extend([separator, prefix, &piece.value(&case)]);
            let condition = piece.condition_of(&case);
            for qualifier in [&condition].into_iter().chain(&piece.qualifiers).filter(|it| !it.is_empty()) {
                text.extend(std::mem::replace(&mut connective, [";", " "]));
                text.push_str(qualifier);
            }
        }
    }
}

/// The recurrences of one function's procedures.
pub fn text(all: &[Recurrence]) -> String {
    let mut text = String::new();
    for written in all.iter().map(|recurrence| RecurrenceText::new(recurrence, all)) {
        for subject in written.recurrence.subjects() {
            text.extend([&written.head(subject), " ="]);
            written.write_cases(subject, ["\n  | ", "\n      "], &mut text);
            text.push('\n');
        }
        text.push('\n');
    }
    text
}

/// Each equation of an operator under the best composition: its procedure, measure, side and cases.
pub fn rows(operator: &Operator) -> Vec<[String; 4]> {
    let all = of_operator(operator.clone(), Composition::Best);
    let mut rows = Vec::new();
    for written in all.iter().map(|recurrence| RecurrenceText::new(recurrence, &all)) {
        for subject in written.recurrence.subjects() {
            let mut cases = String::new();
            written.write_cases(subject, [" | ", "  "], &mut cases);
            let equation = format!("{} = {}", written.head(subject), cases.trim_start_matches(" | "));
            let (name, measure) = (written.recurrence.name.to_string(), written.measure(subject).to_owned());
            rows.push([name, measure, side_name(subject).to_owned(), equation]);
        }
    }
    rows
}
