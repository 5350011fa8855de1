//! An incremental cost analyser for ImpADT.

mod ari;
mod arith;
mod cost;
mod diagnostic;
mod facts;
mod files;
mod interpret;
mod limits;
mod metrics;
mod name;
mod operator;
mod query;
#[path = "../rules/mod.rs"]
mod rules;
mod syntax;
mod typing;
