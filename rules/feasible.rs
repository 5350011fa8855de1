//! Feasible sizes: how low each linear form of a type's metrics can be, and which residues it can have.
//!
//! A form such as `nodes - height` has, on each constructor, a value built from forms of the fields. The
//! rules follow those definitions over finitely many levels and residues, so they end. A level is only ever
//! rounded down, so the lowest level that a form reaches is a lower bound on it.

use crepe::crepe;

/// A quantity: a form of some type, or a part of a form's definition.
pub type Quantity = usize;

/// A lower bound; `None` is minus infinity.
pub type Level = Option<i64>;

/// The levels that the analysis tells apart, ascending.
#[derive(PartialEq, Eq, Hash)]
pub struct Ladder(pub Vec<i64>);

impl Ladder {
    fn below(&self, level: Level) -> Level {
        let level = level?;
        self.0[..self.0.partition_point(|rung| *rung <= level)].last().copied()
    }
}

pub const MODULI: [i64; 4] = [2, 3, 4, 5];

crepe! {
    @input pub struct Levels<'a>(pub &'a Ladder);
    // The quantity is this constant.
    @input pub struct Constant(pub Quantity, pub i64);
    // Nothing is known of the quantity but this lower bound.
    @input pub struct Opaque(pub Quantity, pub Level);
    // The first quantity may be the second: one constructor of a form, or one side of a `min` or an `if`.
    @input pub struct MayBe(pub Quantity, pub Quantity);
    // The first quantity is the greater of the other two.
    @input pub struct Greater(pub Quantity, pub Quantity, pub Quantity);
    // The first quantity equals the second, and is at least the third.
    @input pub struct Supported(pub Quantity, pub Quantity, pub Quantity);
    @input pub struct Sum(pub Quantity, pub Quantity, pub Quantity);
    @input pub struct Product(pub Quantity, pub Quantity, pub Quantity);
    // The first quantity is this positive multiple of the second.
    @input pub struct Multiple(pub Quantity, pub i64, pub Quantity);

    // The quantity may be as low as this level.
    @output pub struct Low(pub Quantity, pub Level);
    // Divided by this modulus, the quantity may leave this remainder.
    @output pub struct Residue(pub Quantity, pub i64, pub i64);

    Low(quantity, Some(value)) <- Constant(quantity, value);
    Low(quantity, level) <- Opaque(quantity, level);
    Low(quantity, ladder.below(level)) <- Low(case, level), MayBe(quantity, case), Levels(ladder);
    Low(quantity, first.max(second)) <- Greater(quantity, left, right), Low(left, first), Low(right, second);
    Low(quantity, first.max(second)) <- Supported(quantity, value, floor), Low(value, first), Low(floor, second);
    Low(quantity, ladder.below(first.zip(second).and_then(|(first, second)| first.checked_add(second)))) <-
        Sum(quantity, left, right), Low(left, first), Low(right, second), Levels(ladder);
    Low(quantity, level.and_then(|level| level.checked_mul(factor))) <-
        Low(part, level), Multiple(quantity, factor, part);
    // A product has a lower bound only if neither factor can be negative.
    Low(quantity, ladder.below(first.zip(second).filter(|(a, b)| *a.min(b) >= 0).map(|(a, b)| a.saturating_mul(b)))) <-
        Product(quantity, left, right), Low(left, first), Low(right, second), Levels(ladder);

    Residue(quantity, modulus, value.rem_euclid(modulus)) <- Constant(quantity, value), for modulus in MODULI;
    Residue(quantity, modulus, residue) <- Opaque(quantity, _), for modulus in MODULI, for residue in 0..modulus;
    Residue(quantity, modulus, residue) <- Residue(case, modulus, residue), MayBe(quantity, case);
    Residue(quantity, modulus, residue) <- Residue(left, modulus, residue), Greater(quantity, left, _);
    Residue(quantity, modulus, residue) <- Residue(right, modulus, residue), Greater(quantity, _, right);
    Residue(quantity, modulus, residue) <- Residue(value, modulus, residue), Supported(quantity, value, _);
    Residue(quantity, modulus, (first + second) % modulus) <-
        Sum(quantity, left, right), Residue(left, modulus, first), Residue(right, modulus, second);
    Residue(quantity, modulus, first * second % modulus) <-
        Product(quantity, left, right), Residue(left, modulus, first), Residue(right, modulus, second);
    Residue(quantity, modulus, factor % modulus * residue % modulus) <-
        Residue(part, modulus, residue), Multiple(quantity, factor, part);
}

pub use self::Crepe as Program;
