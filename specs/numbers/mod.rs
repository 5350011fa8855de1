//! Integers, floats, characters and time.

mod clock;
mod integers;
mod open;
mod operators;
mod wrappers;

use crate::model::*;

// An integer of any type, or a reference to one, in a type to compute with.
pub fn signed<T>(number: T) -> i128 {
    view(number)
}

// The same for one that is not negative.
pub fn natural<T>(number: T) -> usize {
    view(number)
}

// The bytes of a character.
pub fn width(letter: char) -> usize {
    if natural(letter) < 128 { 1 } else { 1 + up_to(3) }
}
