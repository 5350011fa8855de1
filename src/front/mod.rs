//! From sources to facts.

pub mod ari;
pub mod files;
pub mod imp;
