//! Seeded inputs of a given size: random ones, and the regular ones that worst cases tend to be.

pub struct Inputs {
    size: usize,
    seed: u64,
    state: u64,
}

impl Inputs {
    pub fn new(size: usize, seed: u64) -> Inputs {
        Inputs { size, seed, state: seed << 32 | size as u64 }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit.max(1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// The size itself for half of the seeds, so that two inputs are often equally long.
    fn length(&mut self) -> usize {
        if self.seed.is_multiple_of(2) { self.size } else { self.below(self.size + 1) }
    }

    pub fn numbers(&mut self) -> Vec<usize> {
        let (length, shape) = (self.length(), self.seed / 2 % 6);
        let number = |at: usize| match shape {
            0 => at,
            1 => length - at,
            2 => 7,
            3 => at.min(length - at),
            4 => self.below(2),
            _ => self.below(4 * length),
        };
        (0..length).map(number).collect()
    }

    pub fn bytes(&mut self) -> Vec<u8> {
        self.numbers().into_iter().map(|number| number as u8).collect()
    }

    /// One piece repeated, two in turn, or any in any order.
    pub fn text(&mut self, pieces: &[&str]) -> String {
        let (length, shape, pair) = (self.length(), self.seed / 2 % 3, [self.pick(pieces), self.pick(pieces)]);
        let piece = |at: usize| match shape {
            0 => pair[0],
            1 => pair[at % 2],
            _ => self.pick(pieces),
        };
        (0..length).map(piece).collect()
    }
}
