//! `Debug` for what holds values that the user's code shows, and the builders that such code uses.

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Debug, Formatter};

use crate::iterators::Elements;
use crate::model::*;

// Punctuation and indentation, of which there may be any amount.
fn punctuate(formatter: &mut Formatter) -> fmt::Result {
    super::emit(view(formatter), any())
}

fn show<T: Debug + ?Sized>(value: &T, formatter: &mut Formatter) {
    let _ = value.fmt(formatter);
}

/// Debug::fmt
fn list<C: Listed + Elements<Element = T> + ?Sized, T: Debug>(list: &C, formatter: &mut Formatter) -> fmt::Result {
    let mut rest: Vec<&T> = all(list);
    while len(&rest) > 0 {
        show::<T>(take(&mut rest), formatter);
    }
    punctuate(formatter)
}

macro_rules! maps {
    ($($name:ident $map:ident)*) => {$(
        /// Debug::fmt
        fn $name<K: Debug, V: Debug>(map: &$map<K, V>, formatter: &mut Formatter) -> fmt::Result {
            list::<[(K, V)], (K, V)>(all(map), formatter)
        }
    )*};
}

maps!(hash_map HashMap tree_map BTreeMap);

macro_rules! tuples {
    ($($name:ident($($part:ident $at:tt),*))*) => {$(
        /// Debug::fmt
        fn $name<$($part: Debug),*>(tuple: &($($part,)*), formatter: &mut Formatter) -> fmt::Result {
            $(show(&tuple.$at, formatter);)*
            punctuate(formatter)
        }
    )*};
}

tuples!(pair(A 0, B 1) triple(A 0, B 1, C 2) quadruple(A 0, B 1, C 2, D 3));

// What `#[derive(Debug)]` calls.
macro_rules! derived {
    ($($tuple_key:literal $tuple:ident $struct_key:literal $record:ident($($field:ident)*))*) => {$(
        #[doc = $tuple_key]
        fn $tuple(formatter: &mut Formatter, _: &str, $($field: &dyn Debug),*) -> fmt::Result {
            $(show($field, formatter);)*
            punctuate(formatter)
        }

        #[doc = $struct_key]
        #[allow(clippy::too_many_arguments)]
        fn $record(formatter: &mut Formatter, name: &str, $(_: &str, $field: &dyn Debug),*) -> fmt::Result {
            $tuple(formatter, name, $($field),*)
        }
    )*};
}

derived! {
    "Formatter::debug_tuple_field1_finish" tuple1 "Formatter::debug_struct_field1_finish" struct1(a)
    "Formatter::debug_tuple_field2_finish" tuple2 "Formatter::debug_struct_field2_finish" struct2(a b)
    "Formatter::debug_tuple_field3_finish" tuple3 "Formatter::debug_struct_field3_finish" struct3(a b c)
    "Formatter::debug_tuple_field4_finish" tuple4 "Formatter::debug_struct_field4_finish" struct4(a b c d)
    "Formatter::debug_tuple_field5_finish" tuple5 "Formatter::debug_struct_field5_finish" struct5(a b c d e)
}

/// fmt::{DebugStruct, DebugTuple, DebugList, DebugSet, DebugMap}
struct Builder(char);

// The formatter is forgotten at once, so what is shown may go to any other.
/// Formatter::{debug_list, debug_set, debug_map}
fn start(formatter: &mut Formatter) -> Builder {
    escape(formatter);
    any()
}

/// Formatter::{debug_struct, debug_tuple}
fn start_named(formatter: &mut Formatter, name: &str) -> Builder {
    cost(len(name));
    start(formatter)
}

/// DebugTuple::field, DebugList::entry, DebugSet::entry
fn entry<'a>(builder: &'a mut Builder, value: &dyn Debug) -> &'a mut Builder {
    show(value, any());
    builder
}

/// DebugStruct::field
fn field<'a>(builder: &'a mut Builder, name: &str, value: &dyn Debug) -> &'a mut Builder {
    cost(len(name));
    entry(builder, value)
}

/// DebugMap::entry
fn keyed_entry<'a>(builder: &'a mut Builder, key: &dyn Debug, value: &dyn Debug) -> &'a mut Builder {
    entry(entry(builder, key), value)
}

/// DebugList::entries, DebugSet::entries, DebugMap::entries
fn entries<I: IntoIterator<Item = T>, T: Debug>(builder: &mut Builder, entries: I) -> &mut Builder {
    for entry in entries {
        show(&entry, any());
    }
    builder
}

/// DebugStruct::{finish, finish_non_exhaustive}, DebugTuple::finish, DebugList::finish, DebugSet::finish,
/// DebugMap::finish
fn finish(_: &mut Builder) -> fmt::Result {
    any()
}
