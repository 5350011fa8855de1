//! The checks that need `../shared`, Z3 or a browser.

mod bounds;
mod compilation;
mod effects;
mod gate;
mod problems;
