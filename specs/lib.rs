//! What the standard library costs and returns, as Rust that is analysed and never run. The build compiles this crate
//! to MIR. `docs/internals/rust.md` says how to add a spec.

// No Rust code calls a spec: the translation finds each by its doc comment. A test fails for one that is never reached.
#![allow(dead_code, clippy::ptr_arg, clippy::borrowed_box, clippy::extra_unused_type_parameters, clippy::boxed_local)]

mod adaptors;
mod cells;
mod comparison;
mod consumers;
mod conversion;
mod formatting;
mod iterators;
mod maps;
mod memory;
mod model;
mod numbers;
mod options;
mod passed;
mod pointers;
mod queues;
mod ranges;
mod slices;
mod strings;
mod system;
mod vectors;

// The first spec that fits is taken, so these come last.
mod fallbacks;
