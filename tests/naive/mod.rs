//! Runs ARI problems directly, by their definitions. It shares no code with the translation that it judges.

pub mod rewriting;
pub mod transitions;

/// An s-expression as a head with arguments. A list that starts with a list has the empty head.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tree {
    pub head: String,
    pub parts: Vec<Tree>,
}

impl Tree {
    pub fn new(head: &str, parts: Vec<Tree>) -> Tree {
        Tree { head: head.to_owned(), parts }
    }

    /// The statements of a well-formed file.
    pub fn read_all(text: &str) -> Vec<Tree> {
        let (mut open, mut rest) = (vec![Tree::new("file", Vec::new())], text.trim_start());
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '(' | ')' => 1,
                ';' => rest.find('\n').unwrap_or(rest.len()),
                '|' => rest[1..].find('|').unwrap() + 2,
                _ => rest.find(|next: char| next.is_whitespace() || "()".contains(next)).unwrap_or(rest.len()),
            };
            let (word, innermost) = (rest[..length].trim_matches('|'), open.last_mut().unwrap());
            match first {
                ';' => {}
                '(' => open.push(Tree::default()),
                ')' => {
                    let closed = open.pop().unwrap();
                    open.last_mut().unwrap().parts.push(closed);
                }
                _ if *innermost == Tree::default() => innermost.head = word.to_owned(),
                _ => innermost.parts.push(Tree::new(word, Vec::new())),
            }
            rest = rest[length..].trim_start();
        }
        open.remove(0).parts
    }

    /// The value after a keyword such as `:guard`.
    fn attribute(&self, keyword: &str) -> Option<&Tree> {
        self.parts.iter().skip_while(|part| part.head != keyword).nth(1)
    }

    fn cost(&self) -> u64 {
        self.attribute(":cost").map_or(1, |cost| cost.head.parse().unwrap())
    }
}

impl std::fmt::Display for Tree {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let parts: String = self.parts.iter().map(|part| format!(" {part}")).collect();
        if parts.is_empty() {
            write!(formatter, "|{}|", self.head)
        } else {
            write!(formatter, "(|{}|{parts})", self.head)
        }
    }
}
