//! Chains of adaptors, closures as arguments, and iterators written by hand.

fn tick(_: usize) {}

// growth: O(min(len(old), len(new)))
pub fn common_prefix(old: &str, new: &str) -> usize {
    old.chars()
        .zip(new.chars())
        .take_while(|(a, b)| {
            tick(1);
            a == b
        })
        .count()
}

// growth: O(min(len(rows), size))
pub fn page(rows: &[u32], number: usize, size: usize) -> Vec<String> {
    rows.iter()
        .skip(number * size)
        .take(size)
        .map(|row| {
            tick(1);
            row.to_string()
        })
        .collect()
}

// growth: O(len(deposits) + len(withdrawals))
pub fn lowest_balance(deposits: &[i64], withdrawals: &[i64]) -> Option<i64> {
    let changes = deposits.iter().copied().chain(withdrawals.iter().map(|amount| -amount));
    changes
        .scan(0, |balance, change| {
            tick(1);
            *balance += change;
            Some(*balance)
        })
        .min()
}

// growth: O(len(candidates) * len(taken))
pub fn free_names(candidates: &[u32], taken: &[u32]) -> Vec<u32> {
    candidates
        .iter()
        .copied()
        .filter(|candidate| {
            !taken.iter().any(|name| {
                tick(1);
                name == candidate
            })
        })
        .collect()
}

// growth: O(teams^2)
pub fn fixtures(teams: usize) -> Vec<(usize, usize)> {
    (0..teams).flat_map(|home| (home + 1..teams).map(move |away| (home, away))).inspect(|_| tick(1)).collect()
}

// growth: O(sumlen(words))
pub fn vowels(words: &[String]) -> usize {
    words
        .iter()
        .flat_map(|word| word.chars())
        .filter(|letter| {
            tick(1);
            "aeiou".contains(*letter)
        })
        .count()
}

// growth: O(len(runs) * maxval(runs))
pub fn decode(runs: &[(char, usize)]) -> String {
    runs.iter().flat_map(|&(letter, count)| std::iter::repeat(letter).take(count)).inspect(|_| tick(1)).collect()
}

fn for_each_pair<T>(items: &[T], mut visit: impl FnMut(&T, &T)) {
    for (at, first) in items.iter().enumerate() {
        for second in &items[at + 1..] {
            visit(first, second);
        }
    }
}

// growth: O(len(balls)^2)
pub fn collisions(balls: &[(i32, i32)]) -> usize {
    let mut collisions = 0;
    for_each_pair(balls, |a, b| {
        tick(1);
        collisions += usize::from(a == b);
    });
    collisions
}

fn iterate<T, F>(start: T, rounds: u32, step: F) -> T
where
    F: Fn(T) -> T,
{
    (0..rounds).fold(start, |value, _| step(value))
}

// growth: O(len(coefficients) * rounds)
pub fn fixed_point(coefficients: &[f64], rounds: u32) -> f64 {
    iterate(0.0, rounds, |x| {
        coefficients.iter().fold(0.0, |sum, coefficient| {
            tick(1);
            sum * x + coefficient
        })
    })
}

struct Digits(u64);

impl Iterator for Digits {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        (self.0 > 0).then(|| {
            tick(1);
            let digit = self.0 % 10;
            self.0 /= 10;
            digit
        })
    }
}

// growth: O(log2(card))
pub fn luhn(card: u64) -> bool {
    let weighted = Digits(card).enumerate().map(|(at, digit)| if at % 2 == 1 { digit * 2 % 9 } else { digit });
    weighted.sum::<u64>() % 10 == 0
}

struct Runs<'a> {
    rest: &'a [u8],
}

impl<'a> Iterator for Runs<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let first = self.rest.first()?;
        let mut length = 1;
        while length < self.rest.len() && self.rest[length] == *first {
            tick(1);
            length += 1;
        }
        let (run, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some(run)
    }
}

// growth: O(len(bytes))
pub fn longest_run(bytes: &[u8]) -> usize {
    let mut longest = 0;
    for run in (Runs { rest: bytes }) {
        tick(1);
        longest = longest.max(run.len());
    }
    longest
}

struct Noise(u32);

impl Iterator for Noise {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        tick(1);
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        Some(self.0)
    }
}

// growth: O(count)
pub fn samples(seed: u32, count: usize) -> Vec<u32> {
    Noise(seed).skip(3).take(count).collect()
}

fn evens(limit: u32) -> impl Iterator<Item = u32> {
    (0..limit).filter(|number| {
        tick(1);
        number % 2 == 0
    })
}

// growth: O(limit)
pub fn sum_of_even_squares(limit: u32) -> u64 {
    evens(limit).map(|number| u64::from(number).pow(2)).sum()
}
