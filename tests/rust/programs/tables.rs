//! Matrices, and the tables of dynamic programming.

fn tick(_: usize) {}

// growth: O(sumlen(matrix))
pub fn times_vector(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    let mut product = Vec::new();
    for row in matrix {
        let mut sum = 0.0;
        for column in 0..row.len() {
            tick(1);
            sum += row[column] * vector.get(column).unwrap_or(&0.0);
        }
        product.push(sum);
    }
    product
}

// growth: O(len(grid) * maxlen(grid))
pub fn padded_columns(grid: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let width = grid.iter().map(Vec::len).max().unwrap_or(0);
    let mut columns = vec![Vec::new(); width];
    for row in grid {
        for (at, column) in columns.iter_mut().enumerate() {
            tick(1);
            column.push(row.get(at).copied().unwrap_or(0));
        }
    }
    columns
}

// growth: O(len(distances)^3)
pub fn floyd_warshall(distances: &mut [Vec<u32>]) {
    let towns = distances.len();
    for via in 0..towns {
        for from in 0..towns {
            for to in 0..towns {
                tick(1);
                distances[from][to] = distances[from][to].min(distances[from][via].saturating_add(distances[via][to]));
            }
        }
    }
}

// growth: O(len(items) * capacity + len(items))
pub fn knapsack(items: &[(usize, u64)], capacity: usize) -> u64 {
    let mut best = vec![0; capacity + 1];
    for &(weight, value) in items {
        for room in (weight..=capacity).rev() {
            tick(1);
            best[room] = best[room].max(best[room - weight] + value);
        }
    }
    best[capacity]
}

// growth: O(len(old) * len(new))
pub fn common_subsequence(old: &str, new: &str) -> usize {
    let mut previous = vec![0; new.len() + 1];
    for a in old.bytes() {
        let mut current = vec![0];
        for (at, b) in new.bytes().enumerate() {
            tick(1);
            current.push(if a == b { previous[at] + 1 } else { current[at].max(previous[at + 1]) });
        }
        previous = current;
    }
    previous[new.len()]
}

// growth: O(len(sizes)^3)
pub fn matrix_chain(sizes: &[u64]) -> u64 {
    let count = sizes.len();
    let mut cheapest = vec![vec![0; count]; count];
    for span in 2..count {
        for first in 0..count - span {
            let last = first + span;
            cheapest[first][last] = u64::MAX;
            for split in first + 1..last {
                tick(1);
                let cost = cheapest[first][split] + cheapest[split][last] + sizes[first] * sizes[split] * sizes[last];
                cheapest[first][last] = cheapest[first][last].min(cost);
            }
        }
    }
    cheapest.first().map_or(0, |row| row[count - 1])
}

// growth: O(width * height)
pub fn lattice_paths(width: usize, height: usize) -> u64 {
    let mut table = vec![vec![1u64; width]; height];
    for row in table.iter_mut() {
        let mut sum: u64 = 0;
        for cell in row.iter_mut() {
            tick(1);
            sum = sum.wrapping_add(*cell);
            *cell = sum;
        }
    }
    table.last().and_then(|row| row.last()).copied().unwrap_or(0)
}

// bounded
pub fn one_column(table: &[Vec<String>], column: usize) {
    for row in table {
        tick(row[column].len());
    }
}
