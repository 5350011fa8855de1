//! An input without its type, and the atoms that measure it.

use std::fmt::{self, Display, Formatter};

pub enum Value {
    Integer(i128),
    /// A `bool`, a `char` or a float, which no atom measures.
    Scalar(String),
    Text(String),
    Collection(Vec<Value>),
    /// A struct or a tuple, whose fields have paths.
    Record(Vec<(&'static str, Value)>),
    /// A variant of an enum, whose fields have none.
    Variant(&'static str, Vec<Value>),
    Boxed(Box<Value>),
}

impl Value {
    /// Adds `ATOM=NUMBER` for every atom of this path, and of the paths that extend it.
    pub fn measure(&self, path: &str, atoms: &mut Vec<String>) {
        let unboxed = self.unboxed();
        let lengths = unboxed.inner_lengths();
        atoms.extend(unboxed.length().map(|length| format!("len({path})={length}")));
        atoms.extend([
            format!("sumlen({path})={}", lengths.iter().sum::<usize>()),
            format!("maxlen({path})={}", lengths.iter().max().unwrap_or(&0)),
            format!("maxval({path})={}", self.greatest_integer().unwrap_or(0)),
            format!("size({path})={}", self.boxes()),
            format!("depth({path})={}", self.depth()),
            format!("nodes({path})={}", self.elements() + self.boxes()),
        ]);
        match unboxed {
            Value::Integer(integer) => atoms.push(format!("{path}={integer}")),
            Value::Record(fields) => {
                fields.iter().for_each(|(name, field)| field.measure(&format!("{path}.{name}"), atoms));
            }
            _ => {}
        }
    }

    fn unboxed(&self) -> &Value {
        if let Value::Boxed(content) = self { content.unboxed() } else { self }
    }

    fn parts(&self) -> Vec<&Value> {
        match self {
            Value::Integer(_) | Value::Scalar(_) | Value::Text(_) => Vec::new(),
            Value::Collection(parts) | Value::Variant(_, parts) => parts.iter().collect(),
            Value::Record(fields) => fields.iter().map(|(_, field)| field).collect(),
            Value::Boxed(content) => vec![content],
        }
    }

    fn length(&self) -> Option<usize> {
        match self {
            Value::Text(text) => Some(text.len()),
            Value::Collection(elements) => Some(elements.len()),
            _ => None,
        }
    }

    /// The lengths of the nearest collections strictly inside.
    fn inner_lengths(&self) -> Vec<usize> {
        let nearest = |part: &Value| part.length().map_or_else(|| part.inner_lengths(), |length| vec![length]);
        self.parts().into_iter().flat_map(nearest).collect()
    }

    /// At any depth, so it may be negative. The elements of a string are its bytes.
    fn greatest_integer(&self) -> Option<i128> {
        match self {
            Value::Integer(integer) => Some(*integer),
            Value::Text(text) => text.bytes().max().map(i128::from),
            _ => self.parts().into_iter().filter_map(Value::greatest_integer).max(),
        }
    }

    fn elements(&self) -> usize {
        self.length().unwrap_or(0) + self.parts().into_iter().map(Value::elements).sum::<usize>()
    }

    fn boxes(&self) -> usize {
        usize::from(matches!(self, Value::Boxed(_))) + self.parts().into_iter().map(Value::boxes).sum::<usize>()
    }

    fn depth(&self) -> usize {
        usize::from(matches!(self, Value::Boxed(_))) + self.parts().into_iter().map(Value::depth).max().unwrap_or(0)
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (name, open, close) = match self {
            Value::Integer(integer) => return write!(out, "{integer}"),
            Value::Scalar(text) => return write!(out, "{text}"),
            Value::Text(text) => return write!(out, "{text:?}"),
            Value::Variant(name, fields) if fields.is_empty() => return write!(out, "{name}"),
            Value::Variant(name, _) => (*name, '(', ')'),
            Value::Collection(_) => ("", '[', ']'),
            Value::Record(_) => ("", '(', ')'),
            Value::Boxed(_) => ("Box", '(', ')'),
        };
        write!(out, "{name}{open}")?;
        for (position, part) in self.parts().into_iter().enumerate() {
            write!(out, "{}{part}", if position == 0 { "" } else { ", " })?;
        }
        write!(out, "{close}")
    }
}
