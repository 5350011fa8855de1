//! Chunks, windows and separated pieces of slices.

fn tick(_: usize) {}

fn same(left: usize, right: usize) {
    if left != right {
        tick(1);
    }
}

// bounded
pub fn chunks(v: &[u8], size: usize) {
    for _ in v.chunks(size) {
        tick(1);
    }
}

// bound: len(v)
pub fn chunk_lengths(v: &[u8], size: usize) {
    for chunk in v.chunks(size) {
        tick(chunk.len());
    }
}

// bounded
pub fn short_chunks(v: &[u8]) {
    for chunk in v.rchunks(3).rev() {
        tick(3 - chunk.len());
    }
}

// bounded
pub fn counts(v: &mut [u8]) {
    tick(v.chunks(3).len() + v.rchunks_mut(3).len());
}

// bounded
pub fn counts_from_above(v: &[u8]) {
    tick(v.len() - v.chunks(3).len());
}

// bound: 0
pub fn whole_counts(v: &mut [u8]) {
    let n = v.len();
    same(v.chunks_exact(3).len(), n / 3);
    same(v.rchunks_exact_mut(3).len(), n / 3);
}

// bounded
pub fn window_count(v: &[u8]) {
    tick(v.windows(2).len());
}

// bound: 0
pub fn remainders(v: &mut [u8]) {
    let n = v.len();
    same(v.chunks_exact(3).remainder().len(), n % 3);
    same(v.rchunks_exact(3).remainder().len(), n % 3);
    same(v.chunks_exact_mut(3).into_remainder().len(), n % 3);
}

// bound: 0
pub fn whole_chunks(v: &mut [u8], size: usize) {
    for chunk in v.chunks_exact(size) {
        same(chunk.len(), size);
    }
    for chunk in v.chunks_exact_mut(size) {
        same(chunk.len(), size);
    }
}

// bound: len(v)
pub fn lent_lengths(v: &mut [u8], size: usize) {
    for chunk in v.chunks_mut(size) {
        tick(chunk.len());
    }
}

// bounded
pub fn written(v: &mut [usize], x: usize) {
    for chunk in v.chunks_mut(2) {
        chunk[0] = x;
    }
    tick(v[0]);
}

// bounded
pub fn windows(v: &[u8], size: usize) {
    for window in v.windows(size) {
        tick(1);
        same(window.len(), size);
    }
}

// bounded
pub fn separated(v: &[bool]) {
    for piece in v.split(|x| *x) {
        tick(piece.len() + 1);
    }
}

// bounded
pub fn separated_tests(v: &[bool]) {
    for _ in v.rsplit(|x| {
        tick(1);
        *x
    }) {}
}

// bounded
pub fn few(v: &[bool], n: u8) {
    for piece in v.splitn(n as usize, |x| *x) {
        tick(piece.len() + 1);
    }
}

// bounded
pub fn few_from_the_end(v: &[bool]) {
    for piece in v.rsplitn(2, |x| *x) {
        tick(piece.len() + 1);
    }
}

// bounded
pub fn inclusive(v: &[bool]) {
    for piece in v
        .split_inclusive(|x| {
            tick(1);
            *x
        })
        .rev()
    {
        tick(piece.len());
    }
}

// bounded
pub fn runs(v: &[bool]) {
    for run in v.chunk_by(|a, b| {
        tick(1);
        a == b
    }) {
        tick(run.len());
    }
}

// bound: 0
pub fn hinted(v: &[bool]) {
    let _ = (v.split(|x| *x).size_hint(), v.chunk_by(|a, b| a == b).size_hint());
}

// bounded
pub fn split_and_lent(numbers: &mut [u8]) {
    let is_gap = |number: &u8| {
        tick(1);
        number % 2 == 0
    };
    numbers.split_mut(is_gap).for_each(|piece| tick(1 + piece.len()));
}

// no bound
pub fn split_and_written(n: usize) {
    let mut numbers = [0, 0];
    numbers.split_mut(|_| false).for_each(|piece| piece[0] = n.wrapping_mul(n));
    tick(numbers[0]);
}
