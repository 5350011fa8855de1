//! Input as people really save it, input past the limits, and damaged files, through the binary.

#[path = "../common/mod.rs"]
pub mod common;
#[path = "../damage/mod.rs"]
mod damage;
#[cfg(unix)]
mod files;
mod forms;
#[cfg(target_os = "linux")]
mod limits;
mod mistakes;
mod saved;
