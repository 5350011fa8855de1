//! Why a call goes nowhere.

use crate::facts::Obstacle;
use crate::front::rust::types::Type;

#[derive(Clone, Debug)]
pub struct Miss {
    pub obstacle: Obstacle,
    pub reason: String,
}

/// The parts of the standard library that no spec can describe, by a word of their paths.
const BEYOND_SPECS: [(Obstacle, &str, &str); 3] = [
    (
        Obstacle::Unsafe,
        "works on raw memory",
        "ptr NonNull MaybeUninit UnsafeCell Layout alloc intrinsics arch x86 x86_64 aarch64 const set_len as_mut_ptr \
         from_raw into_raw from_raw_parts from_raw_parts_mut as_bytes_mut as_mut_vec transmute_copy zeroed",
    ),
    (
        Obstacle::Concurrent,
        "depends on what other threads or tasks do",
        "thread LocalKey Thread JoinHandle Scope Mutex RwLock Condvar Barrier Once OnceLock LazyLock mpsc Sender SyncSender \
         Receiver Future IntoFuture Waker Context Pin",
    ),
    (
        Obstacle::Outside,
        "depends on the world outside the program",
        "fs File Stdin stdin BufRead Read ReadDir env process Command Child TcpStream TcpListener UdpSocket",
    ),
];

impl Miss {
    pub fn new(obstacle: Obstacle, reason: String) -> Miss {
        Miss { obstacle, reason }
    }

    /// A function of the standard library.
    pub fn unspecified(name: &str) -> Miss {
        let words = Vec::from_iter(name.split(|it: char| !it.is_alphanumeric() && it != '_'));
        match BEYOND_SPECS.iter().find(|(.., known)| known.split(' ').any(|word| words.contains(&word))) {
            Some((obstacle, why, _)) => Miss::new(*obstacle, format!("`{name}` {why}, and has no spec")),
            None => Miss::new(Obstacle::NoSpec, format!("`{name}` has no spec")),
        }
    }

    pub fn unresolved(path: &Type) -> Miss {
        format!("impadt cannot tell which function `{path}` is").into()
    }

    pub fn is_of_library(&self) -> bool {
        self.obstacle != Obstacle::Unread
    }
}

impl From<String> for Miss {
    fn from(reason: String) -> Miss {
        Miss::new(Obstacle::Unread, reason)
    }
}

impl From<&str> for Miss {
    fn from(reason: &str) -> Miss {
        reason.to_owned().into()
    }
}
