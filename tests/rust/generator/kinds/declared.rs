//! The kinds made of the prelude's types, some of which tick when they are dropped, cloned or compared.

use super::{INT, Kind, LENGTH, LIST};

pub const GUARDS: Kind = Kind {
    name: "guards",
    ty: "Vec<Guard>",
    fields: &[],
    values: &["vec![Guard(0), Guard(1)]", "vec![Guard(0); #number]", "#iterator.map(Guard).collect()"],
    changes: &[
        "$GUARDS.push(Guard(#number));",
        "$GUARDS.pop();",
        "$GUARDS.clear();",
        "$GUARDS.truncate(#number);",
        "$GUARDS.resize(#number, Guard(0));",
        "$GUARDS.fill(Guard(0));",
        "$GUARDS.retain(|guard| guard.0 % 2 == 0);",
        "$GUARDS.dedup_by_key(|guard| guard.0);",
        "$GUARDS.drain(..$GUARDS.len() / 2);",
        "$GUARDS[0] = Guard(1);",
        "$GUARDS = $guards2.clone();",
        "$GUARDS.clone_from(&$guards2);",
        "$GUARDS.append(&mut $GUARDS2);",
        "$GUARDS.extend(#iterator.map(Guard));",
        "$GUARDS = std::mem::take(&mut $GUARDS).into_iter().skip(#number).take(#number).collect();",
        "std::mem::take(&mut $GUARDS).into_iter().next();",
        "std::mem::forget($GUARDS.pop());",
        "consume(std::mem::take(&mut $GUARDS));",
        "for guard in $GUARDS.iter_mut() { tick(1); *guard = Guard(0); }",
    ],
    observations: &[LENGTH, "drop($it.clone());"],
};

pub const SLOT: Kind = Kind {
    name: "slot",
    ty: "Option<Box<Guard>>",
    fields: &[],
    values: &["Some(Box::new(Guard(0)))", "None", "$GUARDS.pop().map(Box::new)"],
    changes: &[
        "$SLOT = Some(Box::new(Guard(1)));",
        "$SLOT.take();",
        "$SLOT.get_or_insert(Box::new(Guard(2)));",
        "$SLOT = $SLOT.take().or(Some(Box::new(Guard(3))));",
        "$SLOT = $SLOT.take().filter(|guard| guard.0 > 1);",
        "if let Some(guard) = &mut $SLOT { **guard = Guard(4); }",
        "if let Some(guard) = $SLOT.take() { if #condition { consume(*guard); } }",
    ],
    observations: &["if $it.is_some() { tick(5); }", "drop($it.clone());"],
};

pub const KEYS: Kind = Kind {
    name: "keys",
    ty: "Vec<Key>",
    fields: &[],
    values: &["$keys.to_vec()", "vec![Key(1); #number]", "#iterator.map(Key).collect()"],
    changes: &[
        "$KEYS.push(Key(#number));",
        "$KEYS.sort();",
        "$KEYS.sort_unstable_by(|x, y| y.cmp(x));",
        "$KEYS.dedup();",
        "$KEYS.extend_from_slice(&$keys2);",
        "$KEYS.resize(#number, Key(0));",
        "if let Err(at) = $KEYS.binary_search(&Key(#number)) { $KEYS.insert(at, Key(0)); }",
        "$KEYS = std::mem::take(&mut $KEYS).into_iter().collect::<BTreeSet<Key>>().into_iter().collect();",
        "$KEYS = BinaryHeap::from(std::mem::take(&mut $KEYS)).into_sorted_vec();",
        "largest(&$keys);",
        "let _ = $keys == $keys2;",
    ],
    observations: &[LENGTH, "$it.iter().min();", "drop($it.clone());"],
};

pub const CHAIN: Kind = Kind {
    name: "chain",
    ty: "Option<Box<Link>>",
    fields: &[],
    values: &["None", "#iterator.fold(None, |next, value| Some(Box::new(Link { value, next })))"],
    changes: &[
        "$CHAIN = Some(Box::new(Link { value: #number, next: $CHAIN.take() }));",
        "if let Some(link) = $CHAIN.take() { $CHAIN = link.next; }",
        "if let Some(link) = &mut $CHAIN { std::mem::swap(&mut link.next, &mut $CHAIN2); }",
        "*chain_end(&mut $CHAIN) = $CHAIN2.take();",
        "$CHAIN = reversed($CHAIN.take());",
        "$CHAIN = $chain2.clone();",
        "let mut cursor = &mut $CHAIN; while let Some(link) = cursor { tick(1); cursor = &mut link.next; \
         } *cursor = Some(Box::new(Link { value: 0, next: None }));",
        "while let Some(link) = $CHAIN.take() { tick(1); $LIST.push(link.value); $CHAIN = link.next; }",
    ],
    observations: &[
        "chain_length(&$it);",
        "{ let mut cursor = &$it; while let Some(link) = cursor { tick(1); cursor = &link.next; } }",
    ],
};

pub const PAIR: Kind = Kind {
    name: "pair",
    ty: "Pair",
    fields: &[("left", &LIST), ("right", &LIST), ("count", &INT)],
    values: &[
        "Pair { left: $list.to_vec(), right: Vec::new(), count: #number }",
        "Pair { count: #number, ..$pair.clone() }",
    ],
    changes: &[
        "$PAIR.add(#number);",
        "$PAIR.shift();",
        "$PAIR.side(#condition).push(0);",
        "$PAIR = std::mem::take(&mut $PAIR).flipped();",
        "let mut add = || { $PAIR.left.push($PAIR.count); $PAIR.count += 1; }; $PAIR.right.push(0); add(); add();",
    ],
    observations: &["tick($it.left.len());", "tick($it.right.len());", "tick($it.count);"],
};
