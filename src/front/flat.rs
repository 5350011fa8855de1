//! For tests of the back end: translated functions, written as ImpADT in a `.flat` file.
//!
//! | Written | Stands for |
//! | --- | --- |
//! | the type `nat_hiddenlen`, `unit` | a flat type, by its quantities: `num`, `nat`, `flag` or a metric |
//! | the variable `self__items_2` | `self.items` |
//! | the function `a__b`, `a_copy` | `a::b`, and a hidden copy of `a` |
//! | `tuple(a, b)`, `part1(r)`, `tick(n)` | `Tuple`, `Part` and `Spend` |
//! | `assume(break)`, `assume(continue)`, `assume(leave)` | `Leave` of the loop, its body, or the `if true` block |
//! | `assume(unknown)` | `Unknown` |

use super::{FrontEnd, imp};
use crate::base::name::Name;
use crate::facts::{FileFacts, Item, Node, NodeId, PlacedItem, Quantity, Range, flat_type};

pub const FRONT_END: FrontEnd = FrontEnd { extension: "flat", read, to_imp: |_| None, ..imp::FRONT_END };

fn read(text: &str) -> FileFacts {
    let mut facts = imp::lower_file(text);
    for PlacedItem { item, places, .. } in &mut facts.items {
        item.nodes = item.rows().map(|(node, _)| translated(item, node)).collect();
        item.name = item.name_at(0);
        places.display_name = item.name.strip_suffix("_copy").map(Name::from);
        places.is_hidden = places.display_name.is_some();
        let binders = item.function().into_iter().flat_map(|function| &function.parameters);
        let root = |binder: NodeId| item.name_at(binder).split('.').next().unwrap_or_default().into();
        let mut roots: Vec<(Name, Name)> = binders.map(|(binder, _)| (root(*binder), "T".into())).collect();
        roots.dedup();
        places.parameters = Some(roots);
    }
    facts
}

fn translated(item: &Item, node: NodeId) -> Node {
    let function = |name: &Name| Name::from(name.replace("__", "::"));
    let mut around = (0..node).rev().filter(|outer| item.last_within(*outer) >= node);
    let mut the_loop = around.clone().filter(|outer| matches!(item[*outer], Node::While { .. }));
    match &item[node] {
        Node::Label(name) => Node::Label(function(name)),
        Node::TypeName(name) if !name.is_int() => {
            Node::TypeName(flat_type(&Vec::from_iter(name.split('_').filter(|it| *it != "unit").map(quantity))))
        }
        Node::Binder(name) => Node::Binder(name.trim_end_matches("_2").replace("__", ".").into()),
        Node::Tick(amount) => Node::Spend { amount: *amount, operation: "calls `Vec::remove`".into() },
        Node::Apply { name, arguments } => match (&**name, name.strip_prefix("part")) {
            ("tuple", _) => Node::Tuple(arguments.clone()),
            (_, Some(position)) => Node::Part(arguments[0], position.parse().unwrap()),
            ("break" | "continue" | "leave" | "unknown", _) => Node::Boolean(false),
            _ => Node::Apply { name: function(name), arguments: arguments.clone() },
        },
        Node::Assume(word) => match &*item.name_at(*word) {
            "break" => Node::Leave(the_loop.next().unwrap()),
            "continue" => Node::Leave(item[the_loop.next().unwrap()].parts()[1]),
            "leave" => Node::Leave(around.find(|block| item[block - 1] == Node::Boolean(true)).unwrap()),
            "unknown" => Node::Unknown("it calls through a pointer".into()),
            _ => Node::Assume(*word),
        },
        other => other.clone(),
    }
}

fn quantity(word: &str) -> Quantity {
    let (metric, range) = match word.trim_start_matches("hidden") {
        "num" => ("", Range::Signed),
        "nat" => ("", Range::Natural),
        "flag" => ("", Range::Flag),
        metric => (metric, Range::Natural),
    };
    Quantity { metric: metric.into(), range, is_hidden: word.starts_with("hidden") }
}
