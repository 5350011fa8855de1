//! A connection that notices when its peer has gone, and keeps that from timely, whose threads would panic.
//!
//! Bytes travel in frames, each after its length. An empty frame is a heartbeat, so silence means a dead peer
//! and not a busy one.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::Halt;

/// The length that says that no more will be sent.
const FAREWELL: u32 = u32::MAX;
const FRAME_BYTES: usize = 1 << 20;

struct Shared {
    stream: TcpStream,
    /// Held while a frame is written. True after the farewell.
    is_closed: Mutex<bool>,
    peer: String,
    halt: Arc<Halt>,
}

pub struct Link {
    shared: Arc<Shared>,
    /// Of the frame being read.
    unread: usize,
}

/// That a peer's stream failed, and why, in users' terms.
pub fn lost(peer: &str, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => format!("lost {peer}: it has stopped answering"),
        io::ErrorKind::UnexpectedEof => format!("lost {peer}: it closed the connection"),
        _ => format!("lost {peer}: {error}"),
    }
}

impl Link {
    /// Raises `halt` when the peer leaves or is lost.
    pub fn new(stream: TcpStream, peer: String, halt: &Arc<Halt>) -> Link {
        let shared = Shared { stream, is_closed: Mutex::new(false), peer, halt: halt.clone() };
        Link { shared: Arc::new(shared), unread: 0 }
    }

    /// Sends heartbeats from now on, often enough for a peer with this much patience.
    pub fn beating(self, patience: Duration) -> Link {
        let shared = Arc::downgrade(&self.shared);
        thread::spawn(move || {
            while shared.upgrade().is_some_and(|shared| shared.send(0, &[])) {
                thread::sleep((patience / 10).min(Duration::from_secs(1)));
            }
        });
        self
    }

    pub fn say_farewell(&self) {
        self.shared.send(FAREWELL, &[]);
    }

    /// Reads like a stream that ends with the farewell, and fails if the peer is lost before it.
    pub fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut stream = &self.shared.stream;
        while self.unread == 0 {
            let mut length = [0; 4];
            stream.read_exact(&mut length)?;
            match u32::from_le_bytes(length) {
                FAREWELL => return Ok(0),
                length => self.unread = length as usize,
            }
        }
        let length = self.unread.min(buffer.len());
        stream.read_exact(&mut buffer[..length])?;
        self.unread -= length;
        Ok(length)
    }
}

impl Shared {
    /// Whether the link is still open.
    fn send(&self, length: u32, bytes: &[u8]) -> bool {
        let Ok(mut is_closed) = self.is_closed.lock() else { return false };
        if !*is_closed {
            let sent = (&self.stream).write_all(&[&length.to_le_bytes(), bytes].concat());
            *is_closed = sent.inspect_err(|error| self.lose(error)).is_err() || length == FAREWELL;
        }
        !*is_closed
    }

    fn lose(&self, error: &io::Error) {
        self.halt.raise(lost(&self.peer, error));
        self.stream.shutdown(Shutdown::Both).ok();
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.receive(buffer) {
            Ok(0) => {
                self.shared.halt.raise(format!("lost {}: it gave up its share of the work", self.shared.peer));
                Ok(0)
            }
            Ok(length) => Ok(length),
            Err(error) => {
                self.shared.lose(&error);
                loop {
                    thread::park();
                }
            }
        }
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let frame = &bytes[..bytes.len().min(FRAME_BYTES)];
        self.shared.send(frame.len() as u32, frame);
        Ok(frame.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(Link { shared: self.shared.clone(), unread: 0 })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.shared.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        self.say_farewell();
        Ok(())
    }
}
