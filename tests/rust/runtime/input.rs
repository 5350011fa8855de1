//! How to make and describe an input of each standard type.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::Hash;
use std::num::Wrapping;
use std::ops::Range;
use std::rc::Rc;

use crate::{Maker, Value};

pub trait Input: Sized {
    /// Whether an `Option` of it is a link in a list or a tree.
    const IS_BOX: bool = false;

    fn make(maker: &mut Maker) -> Self;
    fn value(&self) -> Value;
}

/// One row for each type: its parameters, how to make it, and what it is as a `Value`.
macro_rules! inputs {
    ($([$($generics:tt)*] $type:ty: |$maker:pat_param| $make:expr, |$this:pat_param| $value:expr;)*) => {$(
        impl<$($generics)*> Input for $type {
            fn make($maker: &mut Maker) -> Self {
                $make
            }

            fn value(&self) -> Value {
                let $this = self;
                $value
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        inputs! {
            [] $type: |maker| maker.integer(Self::MIN as i128, Self::MAX.try_into().unwrap_or(i128::MAX)) as Self,
                |it| Value::Integer(*it as i128);
        }
    )*};
}

macro_rules! tuples {
    ($(($($type:ident $position:tt),*))*) => {$(
        inputs! {
            [$($type: Input),*] ($($type,)*): |maker| ($($type::make(maker),)*),
                |it| Value::Record(vec![$((stringify!($position), it.$position.value())),*]);
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
tuples!((A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

inputs! {
    [] (): |_| (), |_| Value::Record(Vec::new());
    [] bool: |maker| u32::make(maker) % 2 == 1, |it| Value::Scalar(it.to_string());
    [] char: |maker| maker.character(), |it| Value::Scalar(format!("{it:?}"));
    [] f64: |maker| float(maker), |it| Value::Scalar(format!("{it:?}"));
    [] f32: |maker| float(maker) as f32, |it| Value::Scalar(format!("{it:?}"));
    [] String: |maker| elements::<char>(maker).collect(), |it| Value::Text(it.clone());

    [T: Input, const N: usize] [T; N]: |maker| std::array::from_fn(|_| T::make(maker)), |it| collection(it);
    [T: Input] Vec<T>: |maker| elements(maker).collect(), |it| collection(it);
    [T: Input] VecDeque<T>: |maker| elements(maker).collect(), |it| collection(it);
    [T: Input] LinkedList<T>: |maker| elements(maker).collect(), |it| collection(it);
    [T: Input + Ord] BinaryHeap<T>: |maker| elements(maker).collect(), |it| collection(it);
    [T: Input + Ord] BTreeSet<T>: |maker| elements(maker).collect(), |it| collection(it);
    [T: Input + Hash + Eq] HashSet<T>: |maker| elements(maker).collect(), |it| collection(it);
    [K: Input + Ord, V: Input] BTreeMap<K, V>: |maker| elements(maker).collect(), |it| map(it);
    [K: Input + Hash + Eq, V: Input] HashMap<K, V>: |maker| elements(maker).collect(), |it| map(it);

    // A reference is leaked, so that it can stand anywhere in a type.
    [T: Input] &T: |maker| Box::leak(Box::new(T::make(maker))), |it| T::value(it);
    [T: Input] &mut T: |maker| Box::leak(Box::new(T::make(maker))), |it| T::value(it);
    [T: Input] &[T]: |maker| Vec::make(maker).leak(), |it| collection(it.iter());
    [T: Input] &mut [T]: |maker| Vec::make(maker).leak(), |it| collection(it.iter());
    [] &str: |maker| String::make(maker).leak(), |it| Value::Text(it.to_string());
    [T: Input] Box<[T]>: |maker| Vec::make(maker).into(), |it| Value::Boxed(Box::new(collection(it.iter())));
    [] Box<str>: |maker| String::make(maker).into(), |it| Value::Boxed(Box::new(Value::Text(it.to_string())));

    [T: Input] Rc<T>: |maker| Rc::new(T::make(maker)), |it| T::value(it);
    [T: Input + Copy] Cell<T>: |maker| Cell::new(T::make(maker)), |it| it.get().value();
    [T: Input] RefCell<T>: |maker| RefCell::new(T::make(maker)), |it| T::value(&it.borrow());
    [T: Input] Reverse<T>: |maker| Reverse(T::make(maker)), |it| Value::Record(vec![("0", it.0.value())]);
    [T: Input] Wrapping<T>: |maker| Wrapping(T::make(maker)), |it| Value::Record(vec![("0", it.0.value())]);
    [T: Input] Range<T>: |maker| T::make(maker)..T::make(maker),
        |it| Value::Record(vec![("start", it.start.value()), ("end", it.end.value())]);
    [T: Input] Option<T>: |maker| (maker.variant(&[false, T::IS_BOX]) == 1).then(|| T::make(maker)),
        |it| it.as_ref().map_or(Value::Variant("None", Vec::new()), |some| variant("Some", some));
    [T: Input, E: Input] Result<T, E>: |maker| Option::make(maker).ok_or_else(|| E::make(maker)),
        |it| it.as_ref().map_or_else(|error| variant("Err", error), |ok| variant("Ok", ok));
}

impl<T: Input> Input for Box<T> {
    const IS_BOX: bool = true;

    fn make(maker: &mut Maker) -> Self {
        maker.boxed(T::make)
    }

    fn value(&self) -> Value {
        Value::Boxed(Box::new(T::value(self)))
    }
}

fn float(maker: &mut Maker) -> f64 {
    match maker.below(40) {
        0 => f64::NAN,
        1 => f64::INFINITY,
        _ => f64::from(i32::make(maker)) / 2.0,
    }
}

fn elements<T: Input>(maker: &mut Maker) -> std::vec::IntoIter<T> {
    let mut elements = Vec::new();
    maker.fill(&mut |maker| elements.push(T::make(maker)));
    elements.into_iter()
}

fn variant<T: Input>(name: &'static str, content: &T) -> Value {
    Value::Variant(name, vec![content.value()])
}

fn collection<'a, T: Input + 'a>(elements: impl IntoIterator<Item = &'a T>) -> Value {
    Value::Collection(elements.into_iter().map(T::value).collect())
}

fn map<'a, K: Input + 'a, V: Input + 'a>(entries: impl IntoIterator<Item = (&'a K, &'a V)>) -> Value {
    let entry = |(key, value): (&K, &V)| Value::Record(vec![("0", key.value()), ("1", value.value())]);
    Value::Collection(entries.into_iter().map(entry).collect())
}
