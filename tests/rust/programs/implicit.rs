//! Calls that the source does not spell out: `Drop`, `Clone`, `Ord`, `Deref`, `From` and `Display`.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::ops::Deref;

fn tick(_: usize) {}

pub struct Connection(u32);

impl Drop for Connection {
    fn drop(&mut self) {
        tick(1);
    }
}

// growth: O(len(pool))
pub fn close_idle(pool: &mut Vec<Connection>) {
    pool.retain(|connection| connection.0 > 0);
}

// growth: O(sumlen(pools))
pub fn count_pools(pools: Vec<Vec<Connection>>) -> usize {
    pools.len()
}

// growth: O(attempts)
pub fn reconnect(current: &mut Option<Connection>, attempts: u32) {
    for attempt in 0..attempts {
        *current = Some(Connection(attempt));
    }
}

pub struct Buffered {
    pending: Vec<u8>,
}

impl Drop for Buffered {
    fn drop(&mut self) {
        self.pending.iter().for_each(|_| tick(1));
    }
}

// growth: O(len(header) + len(body))
pub fn write_both(header: &[u8], body: &[u8]) {
    let mut file = Buffered { pending: header.to_vec() };
    file.pending.extend_from_slice(body);
}

pub struct Sprite(u8);

impl Clone for Sprite {
    fn clone(&self) -> Sprite {
        tick(1);
        Sprite(self.0)
    }
}

#[derive(Clone)]
pub struct Scene {
    sprites: Vec<Sprite>,
}

// growth: O(len(scene.sprites) * frames)
pub fn still_film(scene: Scene, frames: usize) -> Vec<Scene> {
    vec![scene; frames]
}

#[derive(PartialEq, Eq)]
pub struct Caseless(String);

impl Ord for Caseless {
    fn cmp(&self, other: &Self) -> Ordering {
        let lower = |byte: u8| {
            tick(1);
            byte.to_ascii_lowercase()
        };
        self.0.bytes().map(lower).cmp(other.0.bytes().map(|byte| byte.to_ascii_lowercase()))
    }
}

impl PartialOrd for Caseless {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

// growth: O(sumlen(names))
pub fn names_before(names: &[Caseless], limit: &Caseless) -> usize {
    names.iter().filter(|name| *name < limit).count()
}

pub struct Audited(Vec<u32>);

impl Deref for Audited {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        tick(1);
        &self.0
    }
}

// growth: O(len(ledger.0))
pub fn audited_sum(ledger: &Audited) -> u32 {
    let mut sum = 0;
    for at in 0..ledger.len() {
        sum += ledger[at];
    }
    sum
}

pub struct Report(usize);

impl From<Vec<u8>> for Report {
    fn from(evidence: Vec<u8>) -> Report {
        Report(evidence.iter().inspect(|_| tick(1)).count())
    }
}

// growth: O(len(input))
pub fn validate(input: &[u8]) -> Result<(), Report> {
    if input.contains(&0) {
        Err(input.to_vec())?;
    }
    Ok(())
}

pub struct Stars(usize);

impl Display for Stars {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        (0..self.0).try_for_each(|_| {
            tick(1);
            out.write_str("*")
        })
    }
}

// growth: O(rating.0)
pub fn review(rating: &Stars) -> String {
    format!("rated {rating}")
}
