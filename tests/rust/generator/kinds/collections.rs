//! The standard collections, of integers.

use super::{Kind, LENGTH};

pub const LIST: Kind = Kind {
    name: "list",
    ty: "Vec<usize>",
    fields: &[],
    values: &[
        "Vec::new()",
        "vec![#number; #number]",
        "vec![#number, #small]",
        "$list.to_vec()",
        "#iterator.collect()",
        "$LIST.split_off($LIST.len() / 2)",
        "[&$list[..], &$list2[..]].concat()",
        "$grid.concat()",
        "$GRID.pop().unwrap_or_default()",
        "padded($list.to_vec(), #number)",
    ],
    changes: &[
        "$LIST.push(#number);",
        "$LIST.push(#number);",
        "$LIST.push($LIST.len());",
        "$LIST.pop();",
        "$LIST.insert(0, #number);",
        "if !$LIST.is_empty() { $LIST.swap_remove(0); }",
        "$LIST.truncate(#number);",
        "$LIST.resize(#number, #number);",
        "$LIST.extend_from_slice(&$list2);",
        "$LIST.append(&mut $LIST2);",
        "$LIST.retain(|x| { tick(1); x % 3 != 0 });",
        "$LIST.retain_mut(|x| { *x += 2; *x > 3 });",
        "$LIST.dedup();",
        "$LIST.sort_unstable();",
        "$LIST.fill(#number);",
        "$LIST.drain(..$LIST.len() / 2);",
        "$LIST.splice(..0, [#number, 1]);",
        "if let Some(x) = $LIST.first_mut() { *x += #number; }",
        "$LIST[0] = #number;",
        "double(&mut $LIST);",
        "transfer(&mut $LIST, &mut $LIST2);",
        "push_down(&mut $LIST, #number);",
        "$LIST = padded(std::mem::take(&mut $LIST), #number);",
        "divide(&$list);",
    ],
    observations: &[
        LENGTH,
        LENGTH,
        "tick($it.len());",
        "for &x in $it.iter() { tick(x); }",
        "tick($it.last().map_or(0, |x| *x));",
    ],
};

pub const GRID: Kind = Kind {
    name: "grid",
    ty: "Vec<Vec<usize>>",
    fields: &[],
    values: &[
        "vec![vec![0; #number]; #number]",
        "vec![$list.to_vec(); #small]",
        "$grid.to_vec()",
        "$list.chunks(#small).map(<[usize]>::to_vec).collect()",
        "#iterator.map(|x| vec![1; x % 8]).collect()",
    ],
    changes: &[
        "$GRID.push($list.to_vec());",
        "$GRID.push(std::mem::take(&mut $LIST));",
        "$GRID.pop();",
        "$GRID[0].push(#number);",
        "$GRID.resize(#number, vec![1, 2]);",
        "$GRID.extend($grid2.iter().cloned());",
        "$GRID.iter_mut().for_each(|row| row.push(1));",
        "$GRID.retain(|row| { tick(row.len()); !row.is_empty() });",
        "if let Some(row) = $GRID.last_mut() { std::mem::swap(row, &mut $LIST); }",
        "if let Some(mut row) = $GRID.pop() { $GRID[0].append(&mut row); }",
        "if let Some(row) = $GRID.first().cloned() { $GRID.fill(row); }",
        "last_row(&mut $GRID).extend_from_slice(&$list);",
    ],
    observations: &[
        LENGTH,
        "for row in $it.iter() { tick(row.len()); }",
        "tick($it.first().map_or(0, |row| row.len()));",
    ],
};

pub const TEXT: Kind = Kind {
    name: "text",
    ty: "String",
    fields: &[],
    values: &[
        "String::from(\"a b\")",
        "$text.to_string()",
        "\"ab\".repeat(#number)",
        "#number.to_string()",
        "$text.chars().rev().collect()",
    ],
    changes: &[
        "$TEXT.push('a');",
        "$TEXT.push('\\u{20ac}');",
        "$TEXT.push(#number as u8 as char);",
        "$TEXT.push_str(&$text2);",
        "$TEXT += \", \";",
        "$TEXT.pop();",
        "$TEXT.retain(|letter| { tick(1); letter != ' ' });",
        "$TEXT = $TEXT.trim().to_owned();",
        "$TEXT = $TEXT.replace('a', \"bcd\");",
        "$TEXT = $TEXT.replace(\"\", \"-\");",
        "$TEXT = $TEXT.to_lowercase();",
        "$TEXT = format!(\"{}:{}\", &$TEXT, #number);",
        "$TEXT = $TEXT.split(' ').collect::<Vec<&str>>().join(\", \");",
        "$LIST.extend($text.bytes().map(usize::from));",
    ],
    observations: &["for _ in $it.chars() { tick(1); }", "tick($it.len());", "for _ in $it.split(' ') { tick(1); }"],
};

pub const QUEUE: Kind = Kind {
    name: "queue",
    ty: "VecDeque<usize>",
    fields: &[],
    values: &["VecDeque::from($list.to_vec())", "#iterator.collect()"],
    changes: &[
        "$QUEUE.push_back(#number);",
        "$QUEUE.push_front(#number);",
        "$QUEUE.pop_back();",
        "$QUEUE.extend(#iterator);",
        "$QUEUE.append(&mut $QUEUE2);",
        "if let Some(x) = $QUEUE.pop_front() { $QUEUE.push_back(x + 1); }",
        "while $QUEUE.len() > $int { tick(1); $QUEUE.pop_front(); }",
    ],
    observations: &[LENGTH, "tick($it.front().map_or(0, |x| *x));"],
};

pub const MAP: Kind = Kind {
    name: "map",
    ty: "BTreeMap<usize, usize>",
    fields: &[],
    values: &["BTreeMap::new()", "#iterator.enumerate().collect()"],
    changes: &[
        "$MAP.insert(#number, #number);",
        "$MAP.remove(&#number);",
        "$MAP.pop_first();",
        "*$MAP.entry(#number).or_insert(0) += 1;",
        "$MAP.entry(#number).and_modify(|x| *x *= 2).or_insert_with(|| { tick(1); 9 });",
        "$MAP.retain(|_, x| { tick(1); *x += 1; *x > 2 });",
        "$MAP.append(&mut $MAP2);",
        "for &x in $list.iter() { tick(1); *$MAP.entry(x).or_default() += 1; }",
    ],
    observations: &[LENGTH, "for &x in $it.values() { tick(x); }"],
};

pub const TABLE: Kind = Kind {
    name: "table",
    ty: "HashMap<usize, Vec<usize>>",
    fields: &[],
    values: &["HashMap::new()", "$grid.iter().cloned().enumerate().collect()"],
    changes: &[
        "$TABLE.entry(#number).or_default().push(#number);",
        "$TABLE.insert(#number, $list.to_vec());",
        "if let Some(row) = $TABLE.remove(&#number) { $LIST = row; }",
        "if let Some(row) = $TABLE.get_mut(&#number) { row.append(&mut $LIST); }",
        "for &x in $list.iter() { tick(1); $TABLE.entry(x % 3).or_default().push(x); }",
    ],
    observations: &[LENGTH, "for row in $it.values() { tick(row.len()); }", "tick($it.get(&0).map_or(0, Vec::len));"],
};

pub const SET: Kind = Kind {
    name: "set",
    ty: "HashSet<usize>",
    fields: &[],
    values: &["HashSet::new()", "#iterator.collect()"],
    changes: &[
        "$SET.insert(#number);",
        "$SET.remove(&#number);",
        "$SET.extend(#iterator);",
        "if $SET.insert(#number) { tick(1); } else { $LIST.push(0); }",
        "if !$SET.remove(&#number) { $LIST.push(0); }",
        "$LIST.extend($SET.drain());",
    ],
    observations: &[LENGTH],
};

pub const HEAP: Kind = Kind {
    name: "heap",
    ty: "BinaryHeap<usize>",
    fields: &[],
    values: &["BinaryHeap::from($list.to_vec())", "#iterator.collect()"],
    changes: &[
        "$HEAP.push(#number);",
        "$HEAP.pop();",
        "$HEAP.extend(#iterator);",
        "if let Some(mut top) = $HEAP.peek_mut() { *top += 5; };",
        "$LIST = std::mem::take(&mut $HEAP).into_sorted_vec();",
    ],
    observations: &[LENGTH, "tick($it.peek().map_or(0, |x| *x));"],
};
