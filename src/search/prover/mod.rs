//! Finds the derivations that the checker asks for. Nothing here is trusted.

mod branch;
mod focus;
mod leaves;
mod products;
mod projection;
mod refutation;
mod saturation;

pub use branch::Branch;
pub use focus::{Focus, variables_of};
pub use leaves::Splitting;
pub use products::{Membership, Products};
pub use refutation::derive;
