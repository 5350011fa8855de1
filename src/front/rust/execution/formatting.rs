//! `format_args!`, whose form changes between compilers. Its value is the bytes of its own text, and then each argument
//! with its trait, as often as it is shown.

use super::{Machine, Returns, Run, Typed};
use crate::arith::Term;
use crate::base::cost::Resource;
use crate::facts::Range;
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Metric, State, Value};

/// Bytes in a character that pads.
const WIDEST_FILL: i64 = 4;

/// A template, as Rust 1.93 and later encode it.
#[derive(Default)]
struct Template {
    bytes: usize,
    /// The argument of each placeholder, and whether it has options such as a width.
    shown: Vec<(usize, bool)>,
    /// Widths and precisions that are written out.
    padding: usize,
}

fn decode(mut bytes: &[u8]) -> Option<Template> {
    let (mut template, mut next) = (Template::default(), 0);
    let number = |bytes: &mut &[u8], length: usize| {
        Some(bytes.split_off(..length)?.iter().rev().fold(0, |high, low| high << 8 | usize::from(*low)))
    };
    loop {
        match number(&mut bytes, 1)? {
            0 => return bytes.is_empty().then_some(template),
            short @ ..=0x80 => {
                let length = if short == 0x80 { number(&mut bytes, 2)? } else { short };
                template.bytes += bytes.split_off(..length)?.len();
            }
            code @ 0xc0.. => {
                let mut field = |bit: usize, length: usize| {
                    if code & bit == 0 { Some(None) } else { number(&mut bytes, length).map(Some) }
                };
                let (_, width, precision, position) = (field(1, 4)?, field(2, 2)?, field(4, 2)?, field(8, 2)?);
                template.padding +=
                    width.filter(|_| code & 16 == 0).unwrap_or(0) + precision.filter(|_| code & 32 == 0).unwrap_or(0);
                template.shown.push((position.unwrap_or(next), code & 7 != 0));
                next = position.unwrap_or(next) + 1;
            }
            _ => return None,
        }
    }
}

/// `lower_hex` as `LowerHex`.
fn trait_name(method: &str) -> String {
    method
        .split('_')
        .flat_map(|word| word.chars().take(1).map(|it| it.to_ascii_uppercase()).chain(word.chars().skip(1)))
        .collect()
}

impl Machine<'_, '_> {
    /// A constructor of `Arguments` or `Argument`.
    pub(super) fn format_part(&mut self, state: &mut State, key: &str, arguments: &[Typed]) -> Option<Value> {
        let size = |position: usize, metric: Metric| match &arguments.get(position)?.0 {
            Value::Summary(summary) => summary.sizes.get(&metric).cloned(),
            _ => None,
        };
        let given = match arguments.get(1) {
            Some((Value::Record(_, given), _)) => given.to_vec(),
            _ => Vec::new(),
        };
        // A width that is an argument stands among the others as a plain number.
        let widths: Term = given
            .iter()
            .filter_map(|it| if let Value::Number(width, _) = it { Some(width.clone()) } else { None })
            .sum();
        let is_given = matches!(arguments.get(1), None | Some((Value::Record(..), _)));
        let (bytes, padding, shown) = match key.split_once("::")? {
            ("Argument", "from_usize") => return Some(arguments.first()?.0.clone()),
            ("Argument", "none") => return Some(Value::unit()),
            ("Argument", method) => {
                let ((value, ty), of_trait) =
                    (arguments.first()?, Type::standard(&trait_name(method.strip_prefix("new_")?), []));
                return Some(Value::Record(
                    Type::new(Head::Qualified, [ty.argument(0), of_trait]),
                    [value.clone()].into(),
                ));
            }
            _ if !is_given => return None,
            (_, "from_str" | "from_str_nonconst") => (size(0, Metric::Length), Term::zero(), Vec::new()),
            (_, "new_const" | "new_v1") => (size(0, Metric::SumLength), Term::zero(), given),
            // Its placeholders are not read, so each may show any argument.
            (_, "new_v1_formatted") => {
                let count = usize::try_from(size(2, Metric::Length)?.as_integer()?.to_i64()?).ok()?;
                let times = if count <= given.len() && given.len() == 1 { 1 } else { count };
                (None, self.choose(state, Range::Natural), std::iter::repeat_n(given, times).flatten().collect())
            }
            (_, "new") => {
                let identity = size(0, Metric::Identity)?;
                let Template { bytes, shown, padding } =
                    decode(&self.literals.iter().rfind(|(it, _)| *it == identity)?.1)?;
                let pieces =
                    shown.iter().map(|(position, _)| given.get(*position).cloned()).collect::<Option<Vec<Value>>>()?;
                // Options reach each element of a collection, so only those of a simple value tell its length.
                let is_simple = |piece: &Value| {
                    piece.own_type().is_some_and(|it| {
                        ["Number", "Float", "Text"]
                            .iter()
                            .any(|marker| self.program.has_marker(&it.argument(0), marker))
                    })
                };
                let is_measured =
                    shown.iter().zip(&pieces).all(|((_, has_options), piece)| !has_options || is_simple(piece));
                let padding = widths.scaled(&(shown.len() as i64).into()).plus(padding as i64);
                let padding =
                    if is_measured || widths.is_zero() { padding } else { self.choose(state, Range::Natural) };
                (is_measured.then(|| padding.scaled(&WIDEST_FILL.into()).plus(bytes as i64)), padding, pieces)
            }
            _ => return None,
        };
        let (work, bytes) = (
            if widths.is_zero() { Term::zero() } else { padding },
            bytes.unwrap_or_else(|| self.choose(state, Range::Natural)),
        );
        let pieces = shown.into_iter().filter(|piece| !matches!(piece, Value::Number(..)));
        Some(Value::Record(Type::unit(), [bytes, work].map(Value::natural).into_iter().chain(pieces).collect()))
    }

    /// Formats each argument, and gives the bytes of the text around them.
    pub(super) fn format_arguments(
        &mut self,
        state: State,
        arguments: &Value,
        formatter: &Typed,
        outcome: &Type,
    ) -> Run<Returns> {
        let unknown = |this: &Self| this.refusal("it formats arguments that are not known here");
        let Value::Record(_, parts) = arguments else { return Err(unknown(self)) };
        let [bytes, Value::Number(work, _), pieces @ ..] = &parts[..] else { return Err(unknown(self)) };
        self.spend(&state, Resource::Calls, work.clone());
        let mut path = Some(state);
        for piece in pieces {
            let (Value::Record(method, value), Some(state)) = (piece, path.take()) else { return Err(unknown(self)) };
            let (subject, of_trait) = (method.argument(0), method.argument(1));
            let arguments = vec![(value[0].clone(), subject.behind(Head::Shared)), formatter.clone()];
            let returns =
                self.call_method(state.clone(), (&subject, of_trait.standard_name(), "fmt"), arguments, outcome)?;
            path = self.merged(returns.into_iter().map(|(state, _)| state).collect())?;
            if path.is_none() {
                break;
            }
        }
        Ok(Vec::from_iter(path.map(|state| (state, bytes.clone()))))
    }
}
