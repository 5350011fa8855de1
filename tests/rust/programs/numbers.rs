//! Loops and recursions that arithmetic ends.

fn tick(_: usize) {}

// growth: O(log2(number))
pub fn digit_sum(mut number: u64) -> u64 {
    let mut sum = 0;
    while number > 0 {
        tick(1);
        sum += number % 10;
        number /= 10;
    }
    sum
}

// growth: O(log2(denominator))
pub fn continued_fraction(numerator: u64, denominator: u64) -> Vec<u64> {
    if denominator == 0 {
        return Vec::new();
    }
    tick(1);
    let mut terms = continued_fraction(denominator, numerator % denominator);
    terms.push(numerator / denominator);
    terms
}

// growth: O(log2(-number) + log2(number))
pub fn decimal_width(mut number: i32) -> usize {
    let mut width = usize::from(number <= 0);
    while number != 0 {
        tick(1);
        number /= 10;
        width += 1;
    }
    width
}

// growth: O(log2(times))
pub fn peasant_product(mut value: u64, mut times: u64) -> u64 {
    let mut product = 0;
    while times != 0 {
        tick(1);
        if times % 2 == 1 {
            product += value;
        }
        value <<= 1;
        times >>= 1;
    }
    product
}

// growth: O(log2(needed))
pub fn capacity_for(needed: usize) -> usize {
    let mut capacity = 1;
    while capacity < needed {
        tick(1);
        capacity *= 2;
    }
    capacity
}

// bounded
pub fn is_prime(number: u64) -> bool {
    let mut divisor = 2;
    while divisor * divisor <= number {
        tick(1);
        if number % divisor == 0 {
            return false;
        }
        divisor += 1;
    }
    number > 1
}

// growth: O(2^disks)
pub fn hanoi(disks: u32, from: u8, to: u8, spare: u8) {
    if disks > 0 {
        hanoi_step(disks, from, to, spare);
    }
}

fn hanoi_step(disks: u32, from: u8, to: u8, spare: u8) {
    tick(1);
    hanoi(disks - 1, from, spare, to);
    hanoi(disks - 1, spare, to, from);
}

// no bound
pub fn collatz_steps(mut number: u64) -> u32 {
    let mut steps = 0;
    while number != 1 {
        tick(1);
        number = if number % 2 == 0 { number / 2 } else { 3 * number + 1 };
        steps += 1;
    }
    steps
}

// Only a run of ones is a remainder.
// bounded
pub fn masked(n: u8) {
    tick(usize::from(n & 1) + usize::from(n & 2) + usize::from(n & 5) + usize::from(n & 7) + usize::from(n & 64));
}

// bounded
pub fn masked_is_zero(n: u8) {
    if n & 4 == 0 {
        tick(usize::from(n));
    }
}

// bounded
pub fn masked_constant() {
    tick(3 & 2);
}
