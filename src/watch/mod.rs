//! Follows a folder of sources as it changes.
