//! Concrete values. They share their parts and may be very deep, so nothing here recurses.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::arith::Int;
use crate::base::name::Name;

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Data(Rc<Data>),
}

/// A constructor with its fields.
pub struct Data {
    constructor: Name,
    fields: Vec<Value>,
    /// Sharing can make the size exponential in the memory used, so it is kept and never counted.
    size: Int,
    depth: i64,
}

impl Value {
    pub fn construct(constructor: Name, fields: Vec<Value>) -> Value {
        let own = Int::from(i64::from(!fields.is_empty()));
        let size = fields.iter().fold(own, |size, field| &size + &field.size());
        let depth = fields.iter().map(|field| field.depth() + 1).max().unwrap_or(0);
        Value::Data(Rc::new(Data { constructor, fields, size, depth }))
    }

    pub fn as_int(&self) -> Option<&Int> {
        match self {
            Value::Int(value) => Some(value),
            Value::Data(_) => None,
        }
    }

    pub fn constructor(&self) -> Option<&Name> {
        self.as_data().map(|data| &data.constructor)
    }

    pub fn fields(&self) -> &[Value] {
        self.as_data().map_or(&[], |data| &data.fields)
    }

    /// The language's `size`: the number of constructors that have fields.
    pub fn size(&self) -> Int {
        self.as_data().map_or(Int::ZERO, |data| data.size.clone())
    }

    /// The language's `depth`: how deeply those nest.
    pub fn depth(&self) -> i64 {
        self.as_data().map_or(0, |data| data.depth)
    }

    /// The value as an expression, which stops with `…` once it passes `most` bytes.
    pub fn abridged(&self, most: usize) -> String {
        let mut text = String::new();
        // The fields still to write of each open constructor.
        let mut open: Vec<&[Value]> = Vec::new();
        let mut next = Some(self);
        while let Some(value) = next.take() {
            if text.len() > most {
                text.push('…');
                break;
            }
            match value {
                Value::Int(value) => text += &value.to_string(),
                Value::Data(data) => text += &data.constructor,
            }
            let mut separator = ", ";
            if !value.fields().is_empty() {
                open.push(value.fields());
                separator = "(";
            }
            while next.is_none()
                && let Some(fields) = open.pop()
            {
                text += if fields.is_empty() { ")" } else { separator };
                next = fields.first();
                open.extend(fields.get(1..));
            }
        }
        text
    }

    /// The machine holds the truth of a condition as 0 or 1.
    pub(super) fn is_true(&self) -> bool {
        self.as_int().is_some_and(Int::is_one)
    }

    fn as_data(&self) -> Option<&Data> {
        match self {
            Value::Int(_) => None,
            Value::Data(data) => Some(data),
        }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::Int(value.into())
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.fields);
        while let Some(value) = orphans.pop() {
            if let Value::Data(shared) = value
                && let Some(mut data) = Rc::into_inner(shared)
            {
                orphans.append(&mut data.fields);
            }
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let (mut pending, mut seen) = (vec![(self, other)], FxHashSet::default());
        while let Some(pair) = pending.pop() {
            match pair {
                (Value::Int(left), Value::Int(right)) if left == right => {}
                (Value::Data(left), Value::Data(right)) if left.constructor == right.constructor => {
                    if !Rc::ptr_eq(left, right) && seen.insert((Rc::as_ptr(left), Rc::as_ptr(right))) {
                        pending.extend(left.fields.iter().zip(&right.fields));
                    }
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Value {}

/// With a precision, as in `{:.80}`, the value is [`Value::abridged`].
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.abridged(formatter.precision().unwrap_or(usize::MAX)))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{self:.2000}")
    }
}
