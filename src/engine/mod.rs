//! Keeps the analysis current as the sources change. The workspace is the way in.

pub mod cache;
pub mod cluster;
pub mod dataflow;
pub mod project;
pub mod workspace;
