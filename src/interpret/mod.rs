//! Runs programs on concrete values.
