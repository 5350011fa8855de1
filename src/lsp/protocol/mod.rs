//! The protocol's own matters: frames, addresses, positions, and what a client can do.

mod client;
mod frames;
mod text;
mod uri;

pub use client::{Abilities, Client, Refusal};
pub use frames::{Incoming, read};
pub use text::{Encoding, Text};
pub use uri::{path_of, uri_of};
