//! The straight-line program that a rule runs on each row, or on each pair that a join matches.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::row::{Row, Symbols, Value};
use crate::arith::Comparison;
use crate::query::limits::SYMBOL_BYTES;
use crate::query::syntax::tree::Function;

/// The registers start as the columns of the input, and each step but a test adds one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Action {
    /// The width of each input row: one for a map; the key and the two values for a join.
    pub widths: Vec<usize>,
    pub steps: Vec<Step>,
    pub output: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Step {
    Constant(Value),
    Apply(Function, Vec<usize>),
    Test(Comparison, usize, usize),
}

/// Why a function gave no value.
enum Stop {
    /// As for a division by zero: the rule derives nothing here.
    Undefined,
    TooLarge,
}

impl Action {
    pub fn applies(&self, sought: impl Fn(Function) -> bool) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Apply(function, _) if sought(*function)))
    }

    /// The action as a function from input rows, for the plan's node of this number.
    pub fn runner(&self, node: usize, symbols: &Arc<Mutex<Symbols>>) -> impl FnMut(&[&Row]) -> Option<Row> + use<> {
        let (action, symbols, mut registers) = (self.clone(), symbols.clone(), Vec::new());
        move |rows| {
            registers.clear();
            for (row, width) in rows.iter().zip(&action.widths) {
                registers.extend(row.values(*width));
            }
            for step in &action.steps {
                match step {
                    Step::Constant(value) => registers.push(*value),
                    Step::Test(test, left, right) => {
                        test.holds(registers[*left].cmp(&registers[*right])).then_some(())?
                    }
                    Step::Apply(function, arguments) => {
                        match apply(*function, |at| registers[arguments[at]], &symbols) {
                            Ok(value) => registers.push(value),
                            Err(Stop::Undefined) => return None,
                            Err(Stop::TooLarge) => return Some(Row::Overflow(node as u32)),
                        }
                    }
                }
            }
            Some(Row::new(action.output.iter().map(|register| registers[*register])))
        }
    }
}

/// Division rounds toward zero, as in Soufflé.
fn apply(function: Function, argument: impl Fn(usize) -> Value, symbols: &Mutex<Symbols>) -> Result<Value, Stop> {
    if function.uses_text() {
        return apply_to_text(function, argument, &mut symbols.lock().expect("no holder of the symbols panics"));
    }
    let (left, right) = (argument(0), argument(1));
    let value = match function {
        Function::Add => left.checked_add(right),
        Function::Subtract => left.checked_sub(right),
        Function::Multiply => left.checked_mul(right),
        Function::Divide | Function::Remainder if right == 0 => return Err(Stop::Undefined),
        Function::Divide => left.checked_div(right),
        Function::Remainder => Some(left.checked_rem(right).unwrap_or(0)),
        Function::Power if right < 0 => return Err(Stop::Undefined),
        // Past 64, only 0, 1 and -1 have a power that fits, and for them only the parity matters.
        Function::Power => left.checked_pow(right.min(64 + right % 2) as u32),
        Function::Min => Some(left.min(right)),
        _ => Some(left.max(right)),
    };
    value.ok_or(Stop::TooLarge)
}

fn apply_to_text(function: Function, argument: impl Fn(usize) -> Value, symbols: &mut Symbols) -> Result<Value, Stop> {
    if function == Function::Match {
        return symbols.matches(argument(0), argument(1)).map(Value::from).ok_or(Stop::Undefined);
    }
    let text = |at| symbols.text(argument(at));
    let count = |at| usize::try_from(argument(at)).map_err(|_| Stop::Undefined);
    let made = match function {
        Function::Strlen => return Ok(text(0).chars().count() as Value),
        Function::ToNumber => return text(0).parse().map_err(|_| Stop::Undefined),
        Function::Contains => return Ok(text(1).contains(text(0)).into()),
        Function::Order => return Ok(text(0).cmp(text(1)) as Value),
        Function::Substr => text(0).chars().skip(count(1)?).take(count(2)?).collect(),
        Function::ToString => argument(0).to_string(),
        _ if text(0).len() + text(1).len() > SYMBOL_BYTES => return Err(Stop::TooLarge),
        _ => [text(0), text(1)].concat(),
    };
    Ok(symbols.intern(&made))
}
