//! IP addresses. Those of their methods that only give a number are in `numbers/open.rs`.

use std::fmt;

use crate::formatting::{Formatter, emit};
use crate::model::*;

macro_rules! addresses {
    ($($module:ident $name:ident $bits:ty, $longest:literal;)*) => {$(
        #[doc = concat!("net::", stringify!($name))]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        struct $name {
            _state: char,
        }

        mod $module {
            use super::*;

            /// From::from
            fn from_bits(_: $bits) -> $name {
                any()
            }

            /// From::from
            fn from_parts<T: Integer, const N: usize>(_: [T; N]) -> $name {
                any()
            }

            /// From::from
            fn to_bits(_: $name) -> $bits {
                any()
            }

            /// FromStr::from_str
            fn read<E>(text: &str) -> Result<$name, E> {
                cost(len(text));
                any()
            }

            /// Display::fmt
            fn show(_: &$name, formatter: &mut Formatter) -> fmt::Result {
                emit(formatter, $longest)
            }
        }
    )*};
}

addresses!(short Ipv4Addr u32, 15; long Ipv6Addr u128, 45;);

/// net::IpAddr
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum IpAddr {
    V4(Ipv4Addr),
    V6(Ipv6Addr),
}

/// Ipv4Addr::new
fn of_octets(_: u8, _: u8, _: u8, _: u8) -> Ipv4Addr {
    any()
}

/// Ipv6Addr::new
#[allow(clippy::too_many_arguments)]
fn of_segments(_: u16, _: u16, _: u16, _: u16, _: u16, _: u16, _: u16, _: u16) -> Ipv6Addr {
    any()
}
