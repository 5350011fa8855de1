//! Loops of every kind, over integers and slices.

fn tick(_: usize) {}

// growth: O(len(rows) * len(banned))
pub fn first_clean(rows: &[u32], banned: &[u32]) -> Option<u32> {
    'rows: for &row in rows {
        tick(1);
        for &ban in banned {
            tick(1);
            if row == ban {
                continue 'rows;
            }
        }
        if row > 100 {
            return Some(row);
        }
    }
    None
}

// growth: O(limit^3)
pub fn pythagorean_triple(limit: u32, perimeter: u32) -> Option<(u32, u32, u32)> {
    let mut found = None;
    'search: for a in 1..limit {
        for b in a..limit {
            for c in b..limit {
                tick(1);
                if a + b + c == perimeter && a * a + b * b == c * c {
                    found = Some((a, b, c));
                    break 'search;
                }
            }
        }
    }
    found
}

// growth: O(len(readings))
pub fn verdict(readings: &[i32]) -> &'static str {
    'checks: {
        for &reading in readings {
            tick(1);
            if reading < 0 {
                break 'checks "negative";
            }
        }
        "fine"
    }
}

// growth: O(len(packet))
pub fn count_records(packet: &[u8]) -> usize {
    let (mut offset, mut records) = (0, 0);
    while offset < packet.len() {
        tick(1);
        offset += 1 + usize::from(packet[offset]);
        records += 1;
    }
    records
}

// growth: O(len(heights))
pub fn widest_container(heights: &[u32]) -> u64 {
    if heights.is_empty() {
        return 0;
    }
    let (mut left, mut right, mut best) = (0, heights.len() - 1, 0);
    while left < right {
        tick(1);
        best = best.max((right - left) as u64 * u64::from(heights[left].min(heights[right])));
        if heights[left] < heights[right] {
            left += 1;
        } else {
            right -= 1;
        }
    }
    best
}

// growth: O(len(costs))
pub fn longest_affordable_run(costs: &[u32], budget: u32) -> usize {
    let (mut start, mut spent, mut best) = (0, 0, 0);
    for end in 0..costs.len() {
        tick(1);
        spent += costs[end];
        while spent > budget && start <= end {
            tick(1);
            spent -= costs[start];
            start += 1;
        }
        best = best.max(end + 1 - start);
    }
    best
}

// growth: O(attempts)
pub fn retry(attempts: u32, succeeds_at: u32) -> Result<u32, u32> {
    let mut made = 0;
    loop {
        if made == attempts {
            break Err(made);
        }
        tick(1);
        made += 1;
        if made == succeeds_at {
            break Ok(made);
        }
    }
}

// growth: O(len(pixels))
pub fn opaque_pixels(pixels: &[u8]) -> usize {
    let mut opaque = 0;
    for alpha in (3..pixels.len()).step_by(4) {
        tick(1);
        opaque += usize::from(pixels[alpha] == 255);
    }
    opaque
}

// growth: O(top - bottom)
pub fn scale_marks(bottom: i32, top: i32) -> Vec<i32> {
    let mut marks = Vec::new();
    for mark in (bottom..=top).rev().step_by(5) {
        tick(1);
        marks.push(mark);
    }
    marks
}

// growth: O(rows^2)
pub fn pascal_row(rows: usize) -> Vec<u64> {
    let mut row = vec![1u64; rows + 1];
    for level in 2..=rows {
        for at in (1..level).rev() {
            tick(1);
            row[at] = row[at].wrapping_add(row[at - 1]);
        }
    }
    row
}

// growth: O(radius^2)
pub fn lattice_points(radius: u16) -> u64 {
    let (radius, mut inside) = (i64::from(radius), 0);
    for x in -radius..=radius {
        for y in -radius..=radius {
            tick(1);
            inside += u64::from(x * x + y * y <= radius * radius);
        }
    }
    inside
}

// growth: O(len(prices))
pub fn peaks(prices: &[i64]) -> usize {
    let mut peaks = 0;
    for three in prices.windows(3) {
        tick(1);
        peaks += usize::from(three[0] < three[1] && three[1] > three[2]);
    }
    peaks
}

// growth: O(min(len(haystack)^2, len(haystack) * len(needle)))
pub fn occurrences(haystack: &[u8], needle: &[u8]) -> usize {
    let matches = |window: &&[u8]| {
        window.iter().zip(needle).all(|(have, want)| {
            tick(1);
            have == want
        })
    };
    haystack.windows(needle.len()).filter(matches).count()
}

// growth: O(len(items))
pub fn reverse_groups(items: &mut [i32], group: usize) {
    for chunk in items.chunks_mut(group) {
        for at in 0..chunk.len() / 2 {
            tick(1);
            chunk.swap(at, chunk.len() - 1 - at);
        }
    }
}

// growth: O(len(bytes))
pub fn sum_of_words(bytes: &[u8]) -> u32 {
    let words = bytes.chunks_exact(2);
    let mut sum = 0;
    for &odd in words.remainder() {
        tick(1);
        sum += u32::from(odd);
    }
    for word in words {
        tick(1);
        sum += u32::from(u16::from_be_bytes([word[0], word[1]]));
    }
    sum
}

// growth: O(len(items))
pub fn is_ascending(mut items: &[i32]) -> bool {
    while let [first, rest @ ..] = items {
        tick(1);
        if rest.first().is_some_and(|second| first > second) {
            return false;
        }
        items = rest;
    }
    true
}

// growth: O(len(items))
pub fn alternating_sum(items: &[i64]) -> i64 {
    tick(1);
    match items {
        [] => 0,
        [only] => *only,
        [plus, minus, rest @ ..] => plus - minus + alternating_sum(rest),
    }
}
