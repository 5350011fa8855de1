//! `format!`, `write!` and `print!`.

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Debug, Display, Formatter, Write as _};
use std::io::{self, Write as _};
use std::num::{NonZero, Wrapping};

fn tick(_: usize) {}

// It costs nothing if the specs and the real library both keep to the limit.
fn at_most(value: usize, limit: usize) {
    tick(value.saturating_sub(limit));
}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

struct Shown(usize);

impl Display for Shown {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        tick(1);
        let _ = (formatter.alternate(), formatter.width(), formatter.precision(), formatter.fill());
        let _ = (formatter.sign_plus(), formatter.sign_minus(), formatter.sign_aware_zero_pad());
        formatter.write_str("<")?;
        formatter.pad("é")?;
        formatter.write_char('é')?;
        write!(formatter, "{}>", self.0)
    }
}

impl Debug for Shown {
    fn fmt(&self, _: &mut Formatter) -> fmt::Result {
        tick(1);
        Ok(())
    }
}

#[derive(Debug)]
enum Derived {
    Tuple1(Shown),
    Tuple2(Shown, u8),
    Tuple3(Shown, u8, u8),
    Tuple4(Shown, u8, u8, u8),
    Tuple5(Shown, u8, u8, u8, Shown),
    Struct1 { a: Shown },
    Struct2 { a: Shown, b: u8 },
    Struct3 { a: Shown, b: u8, c: u8 },
    Struct4 { a: Shown, b: u8, c: u8, d: u8 },
    Struct5 { a: Shown, b: u8, c: u8, d: u8, e: Shown },
}

struct Built;

impl Debug for Built {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        let shown = Shown(0);
        formatter.debug_struct("A").field("a", &shown).finish()?;
        formatter.debug_struct("A").finish_non_exhaustive()?;
        formatter.debug_tuple("A").field(&shown).finish()?;
        formatter.debug_list().entry(&shown).entries([&shown]).finish()?;
        formatter.debug_set().entry(&shown).entries([&shown]).finish()?;
        formatter.debug_map().entry(&shown, &shown).entries([(&shown, &shown)]).finish()
    }
}

// bounded
pub fn texts(text: &str, string: String) {
    tick(format!("<{text}|{string}|{text}>").len());
}

// bounded
pub fn quoted(text: &str) {
    tick(format!("{text:?}{:?}", "\u{7f}\u{1f}").len());
}

// bounded
pub fn padded(text: &str, width: u8) {
    tick(format!("{text:é>0$}", width as usize).len());
}

// bound: 0
pub fn numbers(a: i8, b: i64) {
    at_most(format!("{a:+}").len(), 5);
    at_most(b.to_string().len(), 24);
    at_most(format!("{a:#x?}").len(), 5);
    at_most(format!("{a:+#b}").len(), 11);
    at_most(format!("{a:o}{a:x}{a:X}").len(), 33);
    at_most(i128::MIN.to_string().len(), 45);
}

// bound: 0
pub fn others(x: f64, flag: bool, letter: char) {
    at_most(format!("{}", -5e-324).len(), 330);
    at_most(format!("{x:?}{x:e}{x:E}").len(), 990);
    at_most(format!("{flag}{letter}").len(), 9);
    at_most(format!("{:?}", '\u{10ffff}').len(), 12);
    at_most("x".parse::<u8>().unwrap_err().to_string().len(), 100);
}

// bounded
pub fn own(n: usize) {
    tick(Shown(n).to_string().len());
}

// bound: 4
pub fn forwarded(n: usize) {
    format!("{} {} {:?} {}", &&Shown(n), &mut Shown(n), Box::new(Shown(n)), format_args!("{}", Shown(n)));
}

// bound: 0
pub fn plain(rows: Vec<Vec<u8>>, pair: (u8, Option<String>)) {
    format!("{rows:?} {pair:#?}");
}

// no bound
pub fn plain_length(rows: Vec<u8>) {
    tick(format!("{rows:#?}").len());
}

// bound: 3
pub fn held(n: usize) {
    format!("{:?}", ([Shown(n), Shown(n)], Shown(n)));
}

// bound: 2
pub fn mapped(n: usize) {
    format!("{:?} {:?}", HashMap::from([(1, Shown(n))]), BTreeMap::from([(1, Shown(n))]));
}

// bounded
pub fn derived(n: usize) {
    format!("{:?} {:?}", Derived::Tuple5(Shown(n), 0, 0, 0, Shown(n)), Some(Shown(n)));
}

// bound: 2
pub fn derived_variants(n: usize) {
    let value = match n % 10 {
        0 => Derived::Tuple1(Shown(n)),
        1 => Derived::Tuple2(Shown(n), 0),
        2 => Derived::Tuple3(Shown(n), 0, 0),
        3 => Derived::Tuple4(Shown(n), 0, 0, 0),
        4 => Derived::Tuple5(Shown(n), 0, 0, 0, Shown(n)),
        5 => Derived::Struct1 { a: Shown(n) },
        6 => Derived::Struct2 { a: Shown(n), b: 0 },
        7 => Derived::Struct3 { a: Shown(n), b: 0, c: 0 },
        8 => Derived::Struct4 { a: Shown(n), b: 0, c: 0, d: 0 },
        _ => Derived::Struct5 { a: Shown(n), b: 0, c: 0, d: 0, e: Shown(n) },
    };
    format!("{value:#?}");
}

// bound: 5
pub fn tuples(n: usize) {
    format!("{:?} {:?}", (Shown(n), 0, &mut Shown(n)), (Shown(n), 0, Shown(n), Shown(n)));
}

// bounded
pub fn arguments(text: &str, n: usize) {
    tick(format_args!("{text}: {}", Shown(n)).to_string().len());
}

// bound: 0
pub fn wrapped_numbers(a: u8) {
    at_most(Wrapping(a).to_string().len(), 5);
    if let Some(number) = NonZero::new(a) {
        at_most(number.to_string().len(), 5);
    }
}

// bound: 10
pub fn built() {
    format!("{Built:?}");
}

// bounded
pub fn to_string(text: &str) {
    let mut string = String::new();
    let _ = (string.write_str(text), string.write_char('é'), writeln!(string, "{text}"));
    tick(string.len());
}

// bounded
pub fn to_bytes(text: &str) -> io::Result<()> {
    let mut bytes = Vec::new();
    bytes.write_all(text.as_bytes())?;
    claim!(bytes.write(b"ab")? == 2, bytes.len() == text.len() + 2);
    writeln!(bytes, "{text}")?;
    tick(bytes.len());
    bytes.flush()
}

// bound: 0
pub fn printed() -> io::Result<()> {
    let nothing = "";
    print!("{nothing}");
    eprint!("{nothing}");
    write!(io::stdout().lock(), "{nothing}")?;
    io::stderr().lock().write_all(b"")?;
    io::stdout().write(b"")?;
    io::stdout().flush()
}

// bounded
pub fn through_references(text: &str) -> io::Result<()> {
    let (mut string, mut bytes) = (String::new(), Vec::new());
    let _ = fmt::Write::write_str(&mut &mut string, text);
    let _ = fmt::Write::write_char(&mut &mut string, 'a');
    let _ = fmt::Write::write_fmt(&mut &mut string, format_args!("{text}"));
    io::Write::write_all(&mut &mut bytes, text.as_bytes())?;
    io::Write::write_fmt(&mut &mut bytes, format_args!("{text}"))?;
    tick(string.len() + bytes.len());
    io::Write::flush(&mut &mut bytes)
}

struct Digits<'a>(&'a str);

impl Display for Digits<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        if let Some(fmt::Alignment::Center) = formatter.align() {
            tick(1);
        }
        formatter.pad_integral(false, "0x", self.0)
    }
}

// bounded
pub fn digits(text: &str) {
    tick(Digits(text).to_string().len());
    format!("{:^#}", Digits(text));
}

struct Sink;

impl fmt::Write for Sink {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        tick(text.len());
        Ok(())
    }
}

// bound: 4
pub fn letter_to_own_writer(letter: char) {
    let _ = (Sink.write_char(letter), format_args!("{letter}").as_str());
}

// bound: 0
pub fn lent_string(mut text: String) {
    let length = text.len();
    claim!(ToString::to_string(&&mut text).len() == length);
}
