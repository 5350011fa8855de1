//! An incremental cost analyser for ImpADT.

mod ari;
mod arith;
mod cost;
mod diagnostic;
mod facts;
mod files;
mod interpret;
mod limits;
mod name;
mod query;
mod syntax;
mod typing;
