//! The limits on input, all far above real use. `docs/reference/limits.md` lists them for users.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Bytes in one input file.
pub const FILE_BYTES: usize = 64 << 20;
/// Bytes in a file of saved proofs.
pub const PROOF_FILE_BYTES: usize = 1 << 30;
/// Depth of nested statements and expressions; each operator of a chain such as `a + b + c` is a level.
pub const NESTING: usize = 1_000;
/// Bits in a constant, written or computed from constants.
pub const CONSTANT_BITS: usize = 16_384;
/// Bits in an integer that `run` computes.
pub const RUN_INTEGER_BITS: usize = 1 << 24;
/// The highest constant exponent that is multiplied out.
pub const EXPANDED_POWER: i64 = 12;
/// Atoms in a term before the operator names it with a variable.
pub const TERM_WEIGHT: usize = 48;
/// The degree of a polynomial that one stretch of code computes from its variables.
pub const DEGREE: usize = 256;
/// Atoms in the value of one arm of a metric.
pub const METRIC_WEIGHT: usize = 2_000;
/// Constructors of one type.
pub const CONSTRUCTORS: usize = 2_000;
/// Fields of one constructor.
pub const FIELDS: usize = 250;
/// Declared metrics of one type.
pub const METRICS: usize = 64;
/// Paths through one condition or expression.
pub const PATHS: usize = 4_096;
/// Clauses of one procedure after a proof has unfolded calls in it.
pub const UNFOLDED_CLAUSES: usize = 1_024;
/// Choices of a clause for each side of each coin, in a proof of one procedure's expected cost.
pub const AVERAGES: usize = 512;
/// Factors of one product in a proof.
pub const PRODUCT_FACTORS: usize = 64;
/// Summands of one product in a proof, before like ones are collected.
pub const PRODUCT_SUMMANDS: usize = 1 << 16;
/// The work that the search may spend on one recursive group, in operations on exact numbers.
pub const GROUP_WORK: usize = 150_000_000;
/// The same where all its functions are hurried.
pub const HURRIED_WORK: usize = 16_000_000;
/// Stack for the threads that recurse over input of the greatest [`NESTING`]. Untouched pages cost nothing.
pub const STACK_BYTES: usize = 128 << 20;
/// Errors and warnings that are reported of one file.
pub const FILE_DIAGNOSTICS: usize = 100;

thread_local!(static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) });

/// Why a thread did not start, in users' terms.
pub fn no_thread(error: std::io::Error) -> String {
    let each = STACK_BYTES >> 20;
    format!(
        "out of memory or threads ({error}); each worker reserves {each} MiB, so raise the limit or use fewer --workers"
    )
}

/// Starts `job` on a thread with a stack of [`STACK_BYTES`].
pub fn spawn_large<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, String> {
    let marked = || {
        HAS_LARGE_STACK.set(true);
        job()
    };
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, marked).map_err(no_thread)
}

/// Runs `job` on a stack of [`STACK_BYTES`], whatever the caller's own is.
pub fn with_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> Result<T, String> {
    if HAS_LARGE_STACK.get() {
        return Ok(job());
    }
    std::thread::scope(|scope| Ok(spawn_large(scope, job)?.join().unwrap_or_else(|panic| resume_unwind(panic))))
}
