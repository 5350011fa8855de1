//! `SystemTime`. Its own methods are in `open.rs`.

use std::time::{Duration, Instant};

use crate::model::*;

/// time::SystemTime
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct SystemTime {
    _state: char,
}

/// Add::add, Sub::sub
fn moved(_: SystemTime, _: Duration) -> SystemTime {
    any()
}

/// AddAssign::add_assign, SubAssign::sub_assign
fn move_time(time: &mut SystemTime, _: Duration) {
    *time = any();
}

/// AddAssign::add_assign, SubAssign::sub_assign
fn move_instant(instant: &mut Instant, _: Duration) {
    *instant = any();
}

/// time::UNIX_EPOCH, SystemTime::UNIX_EPOCH
fn epoch() -> SystemTime {
    any()
}

/// Duration::{ZERO, MAX}
fn constant_duration() -> Duration {
    any()
}
