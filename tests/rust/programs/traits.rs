//! Generics and traits, whose real code counts where the type is known.

use std::ops::Add;

fn tick(_: usize) {}

trait Encode {
    fn encode(&self, out: &mut Vec<u8>);

    fn encoded(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.encode(&mut out);
        out
    }
}

impl Encode for u8 {
    fn encode(&self, out: &mut Vec<u8>) {
        tick(1);
        out.push(*self);
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        (self.len() as u8).encode(out);
        for item in self {
            item.encode(out);
        }
    }
}

impl<A: Encode, B: Encode> Encode for (A, B) {
    fn encode(&self, out: &mut Vec<u8>) {
        self.0.encode(out);
        self.1.encode(out);
    }
}

// growth: O(len(message.1))
pub fn encode_message(message: &(u8, Vec<u8>)) -> Vec<u8> {
    message.encoded()
}

// growth: O(len(table) + sumlen(table))
pub fn encode_table(table: &Vec<Vec<u8>>) -> Vec<u8> {
    table.encoded()
}

trait Cipher {
    const ROUNDS: usize;
    fn round(block: u32) -> u32;
}

struct Toy;

impl Cipher for Toy {
    const ROUNDS: usize = 12;

    fn round(block: u32) -> u32 {
        tick(1);
        block.rotate_left(5) ^ 0x9e37
    }
}

fn encrypt<C: Cipher>(blocks: &mut [u32]) {
    for block in blocks {
        for _ in 0..C::ROUNDS {
            *block = C::round(*block);
        }
    }
}

// growth: O(len(blocks))
pub fn encrypt_with_toy(blocks: &mut [u32]) {
    encrypt::<Toy>(blocks);
}

#[derive(Clone, Copy, Default)]
pub struct Money(i64);

impl Add for Money {
    type Output = Money;

    fn add(self, other: Money) -> Money {
        tick(1);
        Money(self.0 + other.0)
    }
}

fn total<T: Add<Output = T> + Default>(items: impl IntoIterator<Item = T>) -> T {
    let mut total = T::default();
    for item in items {
        total = total + item;
    }
    total
}

// growth: O(len(owed) + len(paid))
pub fn turnover(owed: Vec<Money>, paid: &[Money]) -> Money {
    total(owed) + total(paid.iter().copied())
}

trait Log {
    fn record(&self, line: &str);
}

struct Quiet;
struct Verbose;

impl Log for Quiet {
    fn record(&self, _: &str) {
        tick(1);
    }
}

impl Log for Verbose {
    fn record(&self, line: &str) {
        tick(line.len());
    }
}

// growth: O(len(line))
pub fn log(line: &str, is_verbose: bool) {
    let log: &dyn Log = if is_verbose { &Verbose } else { &Quiet };
    log.record(line);
}
