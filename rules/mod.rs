//! The Crepe programs that derive what types and metrics imply. `src/metrics` feeds them and reads their results.

pub mod catamorphic;
pub mod constructors;
pub mod feasible;
mod slot;
pub mod structure;
pub mod term_arena;

pub use slot::Slot;

/// A type's position in its group.
pub type TypeId = usize;
/// A constructor: its type, and its position among that type's constructors.
pub type ConstructorId = (TypeId, usize);
/// A declared metric's position in its group.
pub type MetricId = usize;
