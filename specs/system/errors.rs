//! `io::Error`, and the provided methods of `Error`.

use std::error;
use std::fmt;

use crate::formatting::{Formatter, emit};
use crate::model::*;

// It has no `Debug` and no `Display`, which would run those of a payload that is not known.
/// io::Error
pub struct Error {
    _state: char,
}

// Whoever made it may have put in a value of any type.
impl Drop for Error {
    fn drop(&mut self) {
        crate::passed::passed_in();
    }
}

// The real discriminants differ between compilers. Only a literal is read, so this leaves them all open.
const OPEN: isize = 0;

/// io::ErrorKind
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum ErrorKind {
    NotFound = OPEN,
    PermissionDenied,
    ConnectionRefused,
    ConnectionReset,
    HostUnreachable,
    NetworkUnreachable,
    ConnectionAborted,
    NotConnected,
    AddrInUse,
    AddrNotAvailable,
    NetworkDown,
    BrokenPipe,
    AlreadyExists,
    WouldBlock,
    NotADirectory,
    IsADirectory,
    DirectoryNotEmpty,
    ReadOnlyFilesystem,
    StaleNetworkFileHandle,
    InvalidInput,
    InvalidData,
    TimedOut,
    WriteZero,
    StorageFull,
    NotSeekable,
    QuotaExceeded,
    FileTooLarge,
    ResourceBusy,
    ExecutableFileBusy,
    Deadlock,
    CrossesDevices,
    TooManyLinks,
    InvalidFilename,
    ArgumentListTooLong,
    Interrupted,
    Unsupported,
    UnexpectedEof,
    OutOfMemory,
    Other,
}

/// Display::fmt
fn show_kind(_: &ErrorKind, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, 100)
}

/// From::from
fn of_kind(_: ErrorKind) -> Error {
    any()
}

/// Error::{kind, raw_os_error}
fn read<R>(_: &Error) -> R {
    any()
}

/// Error::other
fn other<E: Into<Box<dyn error::Error + Send + Sync>>>(payload: E) -> Error {
    if is_text::<E>() {
        cost(len(&payload));
    } else if needs_drop::<E>() {
        unspecified();
    } else {
        // The user's `From` may box something else, whose drop is paid for now. A panic in it must not end the path.
        let boxed = payload.into();
        if any() {
            forget(boxed);
        }
    }
    any()
}

/// Error::new
fn new<E: Into<Box<dyn error::Error + Send + Sync>>>(_: ErrorKind, payload: E) -> Error {
    other(payload)
}

/// Error::description
fn description<E: Own + Declared>(_: &E) -> &str {
    text_up_to(100)
}

/// Error::source
fn source<E: Own + Declared, R>(_: &E) -> Option<R> {
    None
}

/// Error::cause
fn cause<E: Own + Declared + error::Error>(error: &E) -> Option<&dyn error::Error> {
    error.source()
}
