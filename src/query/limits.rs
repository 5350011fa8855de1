//! The limits on queries. `docs/reference/queries.md` lists them for users.

/// Depth of nested groups and expressions; each operator of a chain is a level.
pub const NESTING: usize = 200;
/// Literals in one rule, over all the alternatives that its `;` multiply out to.
pub const LITERALS: usize = 1_000;
/// Rules in one query. Facts do not count.
pub const RULES: usize = 5_000;
/// Columns of a relation.
pub const COLUMNS: usize = 100;
/// Rows in a relation, or in a step of a rule.
pub const ROWS: usize = 25_000_000;
/// Rounds of a recursion that computes new values. Any other recursion ends by itself.
pub const ROUNDS: u64 = 100_000 / TEST_DISCOUNT as u64;
/// Rows that a recursion which computes new values may derive in one revision, repeats included.
pub const DERIVATIONS: usize = 10_000_000 / TEST_DISCOUNT;
/// Bytes in a symbol that `cat` makes.
pub const SYMBOL_BYTES: usize = 4_096;

/// Unit tests meet the limits on recursion sooner, since reaching the real ones takes seconds.
const TEST_DISCOUNT: usize = if cfg!(test) { 50 } else { 1 };
