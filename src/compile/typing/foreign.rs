//! Hints for the names of Rust's types and values, which ImpADT lacks.

use crate::facts::Node;

pub fn foreign_name_hint(unknown: &Node) -> Option<&'static str> {
    let name: &str = unknown.name()?;
    let is_integer = name.strip_prefix(['i', 'u']).is_some_and(|width| width == "size" || width.parse::<u8>().is_ok());
    Some(match (unknown, name) {
        (Node::TypeName(_), "bool") => "use `int` with 0 and 1, or declare `type Bool = { False | True }`",
        (Node::TypeName(_), "f32" | "f64" | "char") => "the one built-in type is `int`",
        (Node::TypeName(_), _) if is_integer => {
            "the one integer type is `int`; `requires n >= 0` excludes negative ones"
        }
        (Node::TypeName(_), "String" | "str" | "Vec") => {
            "declare a list, such as `type List = { Nil | Cons(int, List) }`"
        }
        (Node::TypeName(_), "Option") | (_, "Some" | "None") => "declare `type Option = { None | Some(int) }`",
        (_, "as") => "there are no casts, since `int` is unbounded",
        _ => return None,
    })
}
