//! Lists and trees of `Box`.

fn tick(_: usize) {}

pub struct Cell {
    value: i32,
    next: Option<Box<Cell>>,
}

pub enum Sequence {
    End,
    Item(i32, Box<Sequence>),
}

pub struct Node {
    key: i32,
    left: Tree,
    right: Tree,
}

pub type Tree = Option<Box<Node>>;

pub enum Formula {
    Constant(bool),
    Not(Box<Formula>),
    And { left: Box<Formula>, right: Box<Formula> },
}

// growth: O(depth(list))
pub fn reverse(mut list: Option<Box<Cell>>) -> Option<Box<Cell>> {
    let mut reversed = None;
    while let Some(mut cell) = list {
        tick(1);
        list = cell.next.take();
        cell.next = reversed;
        reversed = Some(cell);
    }
    reversed
}

// growth: O(depth(list))
pub fn insert_in_order(list: &mut Option<Box<Cell>>, value: i32) {
    let mut place = list;
    while place.as_ref().is_some_and(|cell| cell.value < value) {
        tick(1);
        place = &mut place.as_mut().unwrap().next;
    }
    *place = Some(Box::new(Cell { value, next: place.take() }));
}

// growth: O(len(values)^2)
pub fn ordered_list(values: &[i32]) -> Option<Box<Cell>> {
    let mut list = None;
    for &value in values {
        insert_in_order(&mut list, value);
    }
    list
}

// growth: O(depth(front))
pub fn concatenate(front: Sequence, back: Sequence) -> Sequence {
    match front {
        Sequence::End => back,
        Sequence::Item(item, rest) => {
            tick(1);
            Sequence::Item(item, Box::new(concatenate(*rest, back)))
        }
    }
}

// growth: O(size(tree))
pub fn height(tree: &Tree) -> usize {
    tree.as_ref().map_or(0, |node| {
        tick(1);
        1 + height(&node.left).max(height(&node.right))
    })
}

// growth: O(size(tree))
pub fn mirror(tree: &mut Tree) {
    if let Some(node) = tree {
        tick(1);
        std::mem::swap(&mut node.left, &mut node.right);
        mirror(&mut node.left);
        mirror(&mut node.right);
    }
}

pub fn in_order(tree: &Tree) -> Vec<i32> {
    let (mut keys, mut ancestors, mut current) = (Vec::new(), Vec::new(), tree.as_deref());
    loop {
        while let Some(node) = current {
            tick(1);
            ancestors.push(node);
            current = node.left.as_deref();
        }
        let Some(node) = ancestors.pop() else { return keys };
        keys.push(node.key);
        current = node.right.as_deref();
    }
}

// growth: O(depth(tree))
pub fn floor(mut tree: &Tree, limit: i32) -> Option<i32> {
    let mut best = None;
    while let Some(node) = tree {
        tick(1);
        if node.key <= limit {
            best = Some(node.key);
            tree = &node.right;
        } else {
            tree = &node.left;
        }
    }
    best
}

// growth: O(depth(tree))
pub fn with_key(tree: Tree, key: i32) -> Tree {
    let Some(mut node) = tree else { return Some(Box::new(Node { key, left: None, right: None })) };
    tick(1);
    if key < node.key {
        node.left = with_key(node.left.take(), key);
    } else {
        node.right = with_key(node.right.take(), key);
    }
    Some(node)
}

// growth: O(depth(tree))
pub fn add_key(tree: &mut Tree, key: i32) {
    match tree {
        None => *tree = Some(Box::new(Node { key, left: None, right: None })),
        Some(node) => {
            tick(1);
            add_key(if key < node.key { &mut node.left } else { &mut node.right }, key);
        }
    }
}

// growth: O(len(keys)^2)
pub fn tree_of(keys: &[i32]) -> Tree {
    let mut tree = None;
    for &key in keys {
        add_key(&mut tree, key);
    }
    tree
}

// growth: O(size(formula))
pub fn simplify(formula: Formula) -> Formula {
    tick(1);
    match formula {
        Formula::Not(inner) => match simplify(*inner) {
            Formula::Constant(truth) => Formula::Constant(!truth),
            other => Formula::Not(Box::new(other)),
        },
        Formula::And { left, right } => {
            Formula::And { left: Box::new(simplify(*left)), right: Box::new(simplify(*right)) }
        }
        constant => constant,
    }
}
