//! `emit --to chc`.

use std::io::{self, Write};

use crate::workspace::Workspace;

pub fn write(_workspace: &Workspace, _output: &mut dyn Write) -> io::Result<()> {
    Err(io::Error::other("this form is not built yet"))
}
