//! `format!`, `write!` and `print!`, and where their text goes.

mod structures;
mod values;

use std::fmt::{self, Arguments, Display};
use std::io;

use crate::model::*;

/// fmt::Formatter
pub struct Formatter {
    // No more bytes have been written.
    _written: usize,
}

mod declared {
    /// fmt::Error
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Error;

    /// fmt::Alignment
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    enum Alignment {
        Left,
        Right,
        Center,
    }

    /// fmt::Result
    type Formatted = Result<(), Error>;

    /// io::Result
    type Transferred<T> = Result<T, std::io::Error>;

    /// io::{Stdout, Stderr, StdoutLock, StderrLock}
    pub struct Stream(char);
}

use declared::Stream;

// Writes at most this many bytes, at no cost.
pub fn emit(formatter: &mut Formatter, bytes: usize) -> fmt::Result {
    formatter._written += bytes;
    any()
}

/// Formatter::{write_str, pad}, Write::write_str
fn write_text(formatter: &mut Formatter, text: &str) -> fmt::Result {
    cost(len(text));
    emit(formatter, len(text))
}

/// Write::write_char
fn write_letter(formatter: &mut Formatter, _: char) -> fmt::Result {
    emit(formatter, 4)
}

// The provided method.
/// Write::write_char
fn write_own_letter<W: Own + Declared + fmt::Write>(writer: &mut W, letter: char) -> fmt::Result {
    writer.write_str(part::<String, _>(&empty(), crate::numbers::width(letter)))
}

/// Formatter::pad_integral
fn write_digits(formatter: &mut Formatter, _: bool, prefix: &str, digits: &str) -> fmt::Result {
    cost(len(prefix) + len(digits));
    emit(formatter, 1 + len(prefix) + len(digits))
}

/// Formatter::write_fmt, Write::write_fmt
fn write_arguments(formatter: &mut Formatter, arguments: Arguments) -> fmt::Result {
    let bytes = format_arguments::<fmt::Result>(arguments, view(&mut *formatter));
    emit(formatter, bytes)
}

/// Display::fmt, Debug::fmt
fn show_arguments(arguments: &Arguments, formatter: &mut Formatter) -> fmt::Result {
    write_arguments(formatter, *arguments)
}

/// Formatter::{align, alternate, width, precision, fill, sign_plus, sign_minus, sign_aware_zero_pad}
fn option<R>(_: &Formatter) -> R {
    any()
}

/// fmt::format
pub fn format(arguments: Arguments) -> String {
    let mut formatter = Formatter { _written: 0 };
    let bytes = format_arguments::<fmt::Result>(arguments, view(&mut formatter));
    text_up_to(formatter._written + bytes)
}

/// ToString::to_string
fn lent_to_string<T: Text + Display + ?Sized>(text: &&mut T) -> String {
    to_string::<T>(text)
}

/// ToString::to_string
fn to_string<T: Display + ?Sized>(value: &T) -> String {
    if is_text::<T>() {
        cost(len(value));
        return all(value);
    }
    let mut formatter = Formatter { _written: 0 };
    let _ = value.fmt(view(&mut formatter));
    text_up_to(formatter._written)
}

/// io::{_print, _eprint}
fn print(arguments: Arguments) {
    system_call();
    format(arguments);
}

/// Write::write_str
fn append_text(string: &mut String, text: &str) -> fmt::Result {
    string.push_str(text);
    Ok(())
}

/// Write::write_char
fn append_letter(string: &mut String, letter: char) -> fmt::Result {
    string.push(letter);
    Ok(())
}

/// Write::write_fmt
fn append_arguments(string: &mut String, arguments: Arguments) -> fmt::Result {
    amortised();
    append(string, &format(arguments), 1);
    any()
}

/// Write::write_all
fn append_bytes(bytes: &mut Vec<u8>, more: &[u8]) -> io::Result<()> {
    amortised();
    cost(len(more));
    append(bytes, more, 1);
    Ok(())
}

/// Write::write
fn append_and_count(bytes: &mut Vec<u8>, more: &[u8]) -> io::Result<usize> {
    forget(append_bytes(bytes, more));
    Ok(len(more))
}

// An error that is not the writer's is a panic.
/// Write::write_fmt
fn append_arguments_as_bytes(bytes: &mut Vec<u8>, arguments: Arguments) -> io::Result<()> {
    amortised();
    append(bytes, &all::<_, Vec<u8>>(&format(arguments)), 1);
    Ok(())
}

/// Write::flush
fn flush_bytes(_: &mut Vec<u8>) -> io::Result<()> {
    Ok(())
}

macro_rules! forwarded {
    ($($key:literal $name:ident $of:ident::$method:ident($($value:ident: $ty:ty)?) -> $result:ty;)*) => {$(
        #[doc = $key]
        fn $name<W: $of::Write + ?Sized>(writer: &mut &mut W $(, $value: $ty)?) -> $result {
            W::$method(writer $(, $value)?)
        }
    )*};
}

forwarded! {
    "Write::write_str" pass_text fmt::write_str(text: &str) -> fmt::Result;
    "Write::write_char" pass_letter fmt::write_char(letter: char) -> fmt::Result;
    "Write::write_fmt" pass_arguments fmt::write_fmt(arguments: Arguments) -> fmt::Result;
    "Write::write_fmt" pass_arguments_as_bytes io::write_fmt(arguments: Arguments) -> io::Result<()>;
    "Write::write_all" pass_bytes io::write_all(bytes: &[u8]) -> io::Result<()>;
    "Write::flush" pass_flush io::flush() -> io::Result<()>;
}

/// io::{stdout, stderr}
fn stream() -> Stream {
    any()
}

/// Stdout::lock, Stderr::lock
fn lock(_: &Stream) -> Stream {
    any()
}

/// Write::write_fmt
fn print_to(_: &mut Stream, arguments: Arguments) -> io::Result<()> {
    print(arguments);
    any()
}

/// Write::write_all
fn print_bytes(_: &mut Stream, bytes: &[u8]) -> io::Result<()> {
    system_call();
    cost(len(bytes));
    any()
}

/// Write::write
fn print_some(stream: &mut Stream, bytes: &[u8]) -> io::Result<usize> {
    print_bytes(stream, bytes).map(|()| up_to(len(bytes)))
}

// The bytes were paid for when they were written.
/// Write::flush
fn flush(_: &mut Stream) -> io::Result<()> {
    system_call();
    any()
}
