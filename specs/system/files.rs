//! Calls on the file system that move a known number of bytes.

use std::fmt::Arguments;
use std::io;

use super::paths::Path;
use super::readers::scramble;
use crate::model::*;

/// fs::File
struct File {
    _state: char,
}

/// fs::Metadata
#[derive(Clone, Debug)]
struct Metadata {
    _state: char,
}

/// fs::FileType
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct FileType {
    _state: char,
}

/// Path::{exists, try_exists, is_dir, is_file, is_symlink, metadata, symlink_metadata}
fn ask<R>(path: &Path) -> R {
    system_call();
    cost(len(&path.inner));
    any()
}

/// fs::{metadata, symlink_metadata, exists, create_dir, remove_dir, remove_file}, File::{open, create, create_new}
fn at_path<P: AsRef<Path>, R>(path: P) -> R {
    ask(path.as_ref())
}

/// File::metadata
fn describe(_: &File) -> io::Result<Metadata> {
    system_call();
    any()
}

/// Read::read
fn read(file: &mut File, buffer: &mut [u8]) -> io::Result<usize> {
    scramble(buffer);
    write(file, buffer)
}

/// Read::read_exact
fn read_all(file: &mut File, buffer: &mut [u8]) -> io::Result<()> {
    scramble(buffer);
    write_all(file, buffer)
}

/// Write::write
fn write(file: &mut File, bytes: &[u8]) -> io::Result<usize> {
    write_all(file, bytes).map(|()| up_to(len(bytes)))
}

/// Write::write_all
fn write_all(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    cost(len(bytes));
    flush(file)
}

/// Write::write_fmt
fn write_arguments(file: &mut File, arguments: Arguments) -> io::Result<()> {
    crate::formatting::format(arguments);
    flush(file)
}

/// Write::flush
fn flush(_: &mut File) -> io::Result<()> {
    system_call();
    any()
}
