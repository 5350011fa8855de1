//! A small project in a temporary folder, and the edits that the tests make to it.

use crate::common::Scratch;

const TYPES: &str = "type List = { Nil | Cons(int, List) }
metric len(xs: List) -> int {
  match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) }
}
def count(xs: List) -> int ensures cost <= len(xs) {
  match xs { Nil => return 0 | Cons(_, rest) => return 1 + count(rest) }
}
";

const CALLERS: &str = "def invoice(orders: List) -> int { return subtotal(orders) + 5 }
def subtotal(orders: List) -> int { return total(orders) }
";

/// Three versions of `total`, on which `invoice` and `subtotal` rest.
pub const LINEAR: &str = "def total(xs: List) -> int {
  match xs { Nil => return 0 | Cons(x, rest) => return x + total(rest) }
}
";
pub const QUADRATIC: &str = "def total(xs: List) -> int {
  match xs { Nil => return 0 | Cons(x, rest) => return x * count(rest) + total(rest) }
}
";
pub const ENDLESS: &str = "def total(xs: List) -> int {
  match xs { Nil => return 0 | Cons(x, rest) => return x + total(xs) }
}
";

impl Scratch {
    /// Four functions, with a linear `total` in the file of this name.
    pub fn project(total: &str) -> Scratch {
        let scratch = Scratch::empty();
        scratch.write("list.imp", TYPES).write("invoice.imp", CALLERS).write(total, LINEAR);
        scratch
    }

    pub fn save_baseline(&self) -> &Scratch {
        self.write("baseline.json", self.impadt("analyze --format json").text())
    }
}

/// A file name with every character that some format gives a meaning to.
pub const AWKWARD: &str = "a \"b\", 100%0A 'c' <script>alert(1)<!--`|*[x](y){0}::\n::warning::é.imp";

/// A project in which `total` has turned quadratic since `baseline.json`, in a file named [`AWKWARD`].
pub fn regressed() -> Scratch {
    let scratch = Scratch::project(AWKWARD);
    scratch.save_baseline().write(AWKWARD, QUADRATIC);
    scratch
}

pub fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(&part.as_bytes()[2..]);
    }
    String::from_utf8(bytes).unwrap()
}
