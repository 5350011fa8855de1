//! Reading from bytes in memory.

use std::io::{self, Read};

use crate::model::*;

// Gives the buffer any bytes.
pub fn scramble(buffer: &mut [u8]) {
    let bytes = part::<String, Vec<u8>>(&empty(), len(buffer));
    overwrite(view(buffer), bytes);
}

/// Read::read
fn read(source: &mut &[u8], buffer: &mut [u8]) -> io::Result<usize> {
    let count = smaller(len(*source), len(buffer));
    cost(count);
    scramble(buffer);
    *source = part(*source, len(*source) - count);
    Ok(count)
}

// How much a failure consumes is not promised.
/// Read::read_exact
fn read_all(source: &mut &[u8], buffer: &mut [u8]) -> io::Result<()> {
    if len(buffer) <= len(*source) {
        forget(read(source, buffer));
        return Ok(());
    }
    scramble(buffer);
    *source = part(*source, up_to(len(*source)));
    Err(any())
}

/// Read::read
fn pass_read<R: Read + ?Sized>(reader: &mut &mut R, buffer: &mut [u8]) -> io::Result<usize> {
    R::read(reader, buffer)
}

/// Read::read_exact
fn pass_read_all<R: Read + ?Sized>(reader: &mut &mut R, buffer: &mut [u8]) -> io::Result<()> {
    R::read_exact(reader, buffer)
}
