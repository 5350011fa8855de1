//! Sizes that are fixed when the code is compiled, and code that macros write.

fn tick(_: usize) {}

fn dot<const N: usize>(left: &[i32; N], right: &[i32; N]) -> i32 {
    (0..N)
        .map(|at| {
            tick(1);
            left[at] * right[at]
        })
        .sum()
}

// growth: O(len(points))
pub fn project(points: &[[i32; 3]], axis: [i32; 3]) -> Vec<i32> {
    points.iter().map(|point| dot(point, &axis)).collect()
}

fn identity<const N: usize>() -> [[u8; N]; N] {
    std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            tick(1);
            u8::from(row == column)
        })
    })
}

// growth: O(1)
pub fn identity_of_four() -> [[u8; 4]; 4] {
    identity()
}

pub struct Ring<const CAPACITY: usize> {
    slots: [u32; CAPACITY],
    next: usize,
}

impl<const CAPACITY: usize> Ring<CAPACITY> {
    fn average_after(&mut self, sample: u32) -> u32 {
        self.slots[self.next % CAPACITY] = sample;
        self.next += 1;
        self.slots.iter().inspect(|_| tick(1)).sum::<u32>() / CAPACITY as u32
    }
}

// growth: O(len(samples))
pub fn smooth(ring: &mut Ring<5>, samples: &[u32]) -> Vec<u32> {
    samples.iter().map(|&sample| ring.average_after(sample)).collect()
}

macro_rules! for_grid {
    ($x:ident < $width:expr, $y:ident < $height:expr => $body:block) => {
        for $y in 0..$height {
            for $x in 0..$width {
                $body
            }
        }
    };
}

// growth: O(width * height)
pub fn gradient(width: u32, height: u32) -> Vec<u32> {
    let mut pixels = Vec::new();
    for_grid!(x < width, y < height => {
        tick(1);
        pixels.push(x + y);
    });
    pixels
}

trait Ones {
    fn ones(self) -> u32;
}

macro_rules! ones_for {
    ($($unsigned:ty),*) => {$(
        impl Ones for $unsigned {
            fn ones(self) -> u32 {
                let (mut rest, mut ones) = (self, 0);
                while rest > 0 {
                    tick(1);
                    ones += (rest & 1) as u32;
                    rest /= 2;
                }
                ones
            }
        }
    )*};
}

ones_for!(u8, u64);

// growth: O(log2(flags) + log2(mask))
pub fn ones_in_both(flags: u8, mask: u64) -> u32 {
    flags.ones() + mask.ones()
}

macro_rules! scan {
    ($($items:expr),*) => {{
        let mut limit = 0;
        $(for _ in $items {
            tick(1);
            limit += 1;
        })*
        limit
    }};
}

/// The macro's `limit` is another variable than the parameter.
// growth: O(len(items) + limit)
pub fn hygienic(items: &[u8], limit: usize) -> usize {
    scan!(items, 0..limit)
}
