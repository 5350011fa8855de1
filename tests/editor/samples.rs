//! Small programs that several tests edit.

use crate::common::{LISTS, Scratch};

pub const TIDY: &str = "def tidy(xs: List) -> List {
  match xs { Nil => return Nil | Cons(x, rest) => return Cons(x, tidy(rest)) }
}
";

pub const MAIN: &str = "def main(xs: List) -> List { return tidy(xs) }\n";
pub const SPIN: &str = "def spin(n: int) -> int { while n != 0 { n = n - 1 } return 0 }\n";

/// The edit that makes `tidy` quadratic.
pub const WORSE: [&str; 2] = ["tidy(rest)", "copy(tidy(rest))"];
pub const LINEAR: &str = "O(len(xs))";
pub const QUADRATIC: &str = "O(len(xs)^2)";

pub fn lists() -> Scratch {
    Scratch::new(&[("lists.imp", LISTS), ("main.imp", MAIN), ("tidy.imp", TIDY)])
}
