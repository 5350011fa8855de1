//! Searching and sorting. A tick is a comparison or a move.

fn tick(_: usize) {}

// growth: O(len(items)^2)
pub fn selection_sort(items: &mut [i32]) {
    for start in 0..items.len() {
        let mut least = start;
        for other in start + 1..items.len() {
            tick(1);
            if items[other] < items[least] {
                least = other;
            }
        }
        items.swap(start, least);
    }
}

// growth: O(len(items)^2)
pub fn bubble_sort(items: &mut [i32]) {
    let mut unsorted = items.len();
    while unsorted > 1 {
        let mut last_swap = 0;
        for at in 1..unsorted {
            tick(1);
            if items[at - 1] > items[at] {
                items.swap(at - 1, at);
                last_swap = at;
            }
        }
        unsorted = last_swap;
    }
}

// growth: O(len(items) + maxval(items))
pub fn counting_sort(items: &[usize]) -> Vec<usize> {
    let greatest = items.iter().copied().max().unwrap_or(0);
    let mut counts = vec![0; greatest + 1];
    for &item in items {
        tick(1);
        counts[item] += 1;
    }
    let mut sorted = Vec::new();
    for (item, &count) in counts.iter().enumerate() {
        tick(1);
        sorted.resize(sorted.len() + count, item);
    }
    sorted
}

// growth: O(log2(len(sorted)))
pub fn lower_bound(sorted: &[i32], target: i32) -> usize {
    let (mut first, mut count) = (0, sorted.len());
    while count > 0 {
        tick(1);
        let half = count / 2;
        if sorted[first + half] < target {
            first += half + 1;
            count -= half + 1;
        } else {
            count = half;
        }
    }
    first
}

// growth: O(log2(len(sorted)))
pub fn holds(sorted: &[i32], target: i32) -> bool {
    if sorted.is_empty() {
        return false;
    }
    tick(1);
    let middle = sorted.len() / 2;
    sorted[middle] == target
        || holds(if target < sorted[middle] { &sorted[..middle] } else { &sorted[middle + 1..] }, target)
}

// growth: O(log2(number))
pub fn square_root(number: u64) -> u64 {
    let (mut low, mut high) = (0, number + 1);
    while high - low > 1 {
        tick(1);
        let middle = (low + high) / 2;
        if middle * middle <= number {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

// growth: O(len(queries) * log2(len(sorted)))
pub fn ranks(sorted: &[i32], queries: &[i32]) -> Vec<usize> {
    queries.iter().map(|&query| lower_bound(sorted, query)).collect()
}

// growth: O(len(items))
pub fn extremes(items: &[i32]) -> Option<(i32, i32)> {
    match items.len() {
        0 => None,
        1 => Some((items[0], items[0])),
        length => {
            let (front, back) = items.split_at(length / 2);
            let (front, back) = (extremes(front)?, extremes(back)?);
            tick(2);
            Some((front.0.min(back.0), front.1.max(back.1)))
        }
    }
}

// growth: O(len(signal) * log2(len(signal)))
pub fn hadamard(signal: &mut [i64]) {
    if signal.len() < 2 {
        return;
    }
    let (low, high) = signal.split_at_mut(signal.len() / 2);
    hadamard(low);
    hadamard(high);
    for (a, b) in low.iter_mut().zip(high) {
        tick(1);
        (*a, *b) = (*a + *b, *a - *b);
    }
}

// growth: O(len(items) * log2(len(items)))
pub fn count_inversions(items: &mut [i32]) -> usize {
    let (length, middle) = (items.len(), items.len() / 2);
    if length <= 1 {
        return 0;
    }
    let mut inversions = count_inversions(&mut items[..middle]) + count_inversions(&mut items[middle..]);
    let (mut merged, mut left, mut right) = (Vec::with_capacity(length), 0, middle);
    for _ in 0..length {
        tick(1);
        if right == length || left < middle && items[left] <= items[right] {
            merged.push(items[left]);
            left += 1;
        } else {
            merged.push(items[right]);
            right += 1;
            inversions += middle - left;
        }
    }
    items.copy_from_slice(&merged);
    inversions
}

// growth: O(len(items) * log2(len(items)))
pub fn sorted_by_merging(mut items: Vec<i32>) -> Vec<i32> {
    if items.len() <= 1 {
        return items;
    }
    let back = items.split_off(items.len() / 2);
    let mut front = sorted_by_merging(items).into_iter().peekable();
    let mut back = sorted_by_merging(back).into_iter().peekable();
    let mut merged = Vec::new();
    while let (Some(a), Some(b)) = (front.peek(), back.peek()) {
        tick(1);
        merged.extend(if a <= b { front.next() } else { back.next() });
    }
    merged.extend(front.chain(back));
    merged
}

// growth: O(len(items)^2)
pub fn sorted_by_pivots(mut items: Vec<i32>) -> Vec<i32> {
    let Some(pivot) = items.pop() else { return items };
    let (small, large): (Vec<i32>, Vec<i32>) = items.into_iter().partition(|&item| {
        tick(1);
        item < pivot
    });
    let mut sorted = sorted_by_pivots(small);
    sorted.push(pivot);
    sorted.append(&mut sorted_by_pivots(large));
    sorted
}

// growth: O(len(items)^2)
pub fn quickselect(items: &mut [i32], rank: usize) -> Option<i32> {
    let (&mut pivot, rest) = items.split_first_mut()?;
    let mut smaller = 0;
    for at in 0..rest.len() {
        tick(1);
        if rest[at] < pivot {
            rest.swap(at, smaller);
            smaller += 1;
        }
    }
    match rank.checked_sub(smaller) {
        None => quickselect(&mut rest[..smaller], rank),
        Some(0) => Some(pivot),
        Some(beyond) => quickselect(&mut rest[smaller..], beyond - 1),
    }
}

fn sift_down(heap: &mut [i32], mut parent: usize) {
    while 2 * parent + 1 < heap.len() {
        tick(1);
        let mut child = 2 * parent + 1;
        if child + 1 < heap.len() && heap[child] < heap[child + 1] {
            child += 1;
        }
        if heap[parent] >= heap[child] {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}

// growth: O(len(items) * log2(len(items)))
pub fn heapsort(items: &mut [i32]) {
    for parent in (0..items.len() / 2).rev() {
        sift_down(items, parent);
    }
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(&mut items[..end], 0);
    }
}
