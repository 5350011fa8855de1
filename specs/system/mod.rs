//! Paths, files, their errors, and addresses on a network.

mod addresses;
mod components;
mod errors;
mod files;
pub mod paths;
mod readers;
