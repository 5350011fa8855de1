//! The seeds of a property test. The library's own tests use this too.

/// How many seeds a test tries: `usual`, or `IMPADT_SEEDS` for a longer search. `IMPADT_FIRST_SEED` says from where.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name: &str| Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first = number("IMPADT_FIRST_SEED").unwrap_or(0);
    first..first + number("IMPADT_SEEDS").unwrap_or(usual)
}
