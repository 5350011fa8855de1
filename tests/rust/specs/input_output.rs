//! Errors, readers, files, the clock and addresses.

use std::error::Error;
use std::fmt::{self, Display};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

// The specs must leave this open.
fn doubt(holds: bool) {
    if !holds {
        tick(1);
    }
}

#[derive(Debug)]
struct Plain;

#[derive(Debug)]
struct Dropped;

impl Drop for Dropped {
    fn drop(&mut self) {
        tick(1);
    }
}

macro_rules! errors {
    ($($name:ident)*) => {$(
        impl Display for $name {
            fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
                Ok(())
            }
        }
    )*};
}

errors!(Plain Dropped);

impl Error for Plain {}

impl Error for Dropped {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        tick(10);
        None
    }
}

struct Converted;

impl From<Converted> for Box<dyn Error + Send + Sync> {
    fn from(_: Converted) -> Self {
        tick(100);
        Box::new(Dropped)
    }
}

// bound: 1
pub fn matched_kind() {
    if let ErrorKind::Interrupted = io::Error::from(ErrorKind::Interrupted).kind() {
        tick(1);
    }
}

// bound: 3
pub fn matched_constants() {
    doubt(!matches!(ErrorKind::Other, ErrorKind::Other));
    doubt(!matches!(ErrorKind::UnexpectedEof, ErrorKind::UnexpectedEof));
    doubt(matches!(ErrorKind::Interrupted, ErrorKind::TimedOut));
}

// bound: 2
pub fn compared_kinds(text: &str) {
    let kind = io::Error::new(ErrorKind::WouldBlock, text).kind();
    doubt(kind != ErrorKind::WouldBlock);
    doubt(kind == ErrorKind::Interrupted);
}

// bounded
pub fn made(text: String) {
    let _ = (io::Error::last_os_error().raw_os_error(), io::Error::from_raw_os_error(2), io::Error::other(text));
    tick(io::Error::other(Plain).kind().to_string().len());
}

// no bound
pub fn with_a_drop() {
    io::Error::other(Dropped);
}

// bound: 101
pub fn with_a_conversion() {
    io::Error::other(Converted);
}

// bounded
pub fn provided() {
    claim!(Plain.source().is_none(), Plain.cause().is_none());
    tick(Plain.description().len());
}

// bound: 11
pub fn cause_is_source() {
    Dropped.cause();
}

// bound: 0
pub fn read(mut source: &[u8], buffer: &mut [u8]) {
    let (before, room) = (source.len(), buffer.len());
    let count = source.read(buffer).unwrap();
    claim!(count == before.min(room), source.len() + count == before, buffer.len() == room);
}

// bounded
pub fn read_exactly(mut source: &[u8]) {
    while source.read_exact(&mut [0; 2]).is_ok() {
        tick(1);
    }
}

// bound: 2
pub fn read_through_references(mut source: &[u8]) {
    let (mut first, mut second) = ([0], [0]);
    let _ = (Read::read(&mut &mut source, &mut first), Read::read_exact(&mut &mut source, &mut second));
    doubt(first[0] == 0);
    doubt(second[0] == 0);
}

// bound: 0
pub fn looked_up() -> io::Result<()> {
    let path = Path::new(".");
    let _ = (path.exists(), path.is_dir(), path.is_file(), fs::symlink_metadata(path)?.file_type().is_symlink());
    let metadata = fs::metadata(path)?;
    let _ = (metadata.len(), metadata.is_dir(), metadata.modified());
    Ok(())
}

// bounded
pub fn read_from_a_file() -> io::Result<()> {
    let (mut file, mut buffer) = (File::open("Cargo.toml")?, [0; 4]);
    tick(file.read(&mut buffer)?);
    doubt(buffer[0] == 0);
    file.metadata()?;
    file.read_exact(&mut buffer)
}

// It is private, so it is analysed and not run.
// growth: O(1)
fn written_to_a_file(path: &Path) -> io::Result<()> {
    let mut file = File::create(path)?;
    tick(file.write(b"abc")?);
    file.write_all(b"abc")?;
    writeln!(file, "{}", 1)?;
    file.flush()
}

// bound: 2
pub fn clock(seconds: u8) {
    let (span, mut time, mut instant) = (Duration::from_secs(seconds.into()), SystemTime::now(), Instant::now());
    let (start, first) = (time, instant);
    time += span;
    instant += span;
    doubt(time == start);
    doubt(instant == first);
    let _ = (UNIX_EPOCH + span, Duration::ZERO + span);
    let _ = ((time + span).duration_since(UNIX_EPOCH), time.elapsed(), SystemTime::UNIX_EPOCH < time - span);
    let _ = (start.duration_since(time).map_err(|error| error.duration()), format!("{span:?} {time:?}"));
}

// bound: 60
pub fn addresses(text: &str, a: u8, b: u16) {
    let (short, long) = (Ipv4Addr::new(a, 255, 255, 255), Ipv6Addr::new(b, b, b, b, b, b, b, b));
    tick(short.to_string().len() + long.to_string().len());
    let _ = (Ipv4Addr::from(short.octets()), Ipv4Addr::from(u32::from(short)), text.parse::<Ipv4Addr>());
    let _ = (Ipv6Addr::from(long.segments()), Ipv6Addr::from(u128::from(long)), text.parse::<Ipv6Addr>());
    let _ = IpAddr::V4(short) == IpAddr::V6(long);
}
