//! Stacks and queues, whose pops are paid for by pushes.

use std::collections::VecDeque;

fn tick(_: usize) {}

// growth: O(len(points))
pub fn lower_hull(points: &[(i64, i64)]) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for &point in points {
        while hull.len() >= 2 {
            tick(1);
            let (a, b) = (hull[hull.len() - 2], hull[hull.len() - 1]);
            if (b.0 - a.0) * (point.1 - a.1) > (b.1 - a.1) * (point.0 - a.0) {
                break;
            }
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

// growth: O(len(infix))
pub fn postfix(infix: &str) -> String {
    let (mut output, mut operators) = (String::new(), Vec::new());
    for symbol in infix.chars() {
        match symbol {
            '(' | '*' | '+' => operators.push(symbol),
            ')' => {
                while let Some(operator) = operators.pop() {
                    tick(1);
                    if operator == '(' {
                        break;
                    }
                    output.push(operator);
                }
            }
            operand => output.push(operand),
        }
    }
    while let Some(operator) = operators.pop() {
        tick(1);
        output.push(operator);
    }
    output
}

pub struct Folder {
    bytes: u64,
    children: Vec<Folder>,
}

// growth: O(nodes(root))
pub fn disk_usage(root: &Folder) -> u64 {
    let (mut pending, mut bytes) = (vec![root], 0);
    while let Some(folder) = pending.pop() {
        tick(1);
        bytes += folder.bytes;
        pending.extend(&folder.children);
    }
    bytes
}

// growth: O(len(samples))
pub fn sliding_maximum(samples: &[i32], width: usize) -> Vec<i32> {
    let (mut candidates, mut maxima) = (VecDeque::<usize>::new(), Vec::new());
    for (at, &sample) in samples.iter().enumerate() {
        while candidates.back().is_some_and(|&last| samples[last] <= sample) {
            tick(1);
            candidates.pop_back();
        }
        candidates.push_back(at);
        if candidates[0] + width <= at {
            tick(1);
            candidates.pop_front();
        }
        maxima.extend(candidates.front().map(|&first| samples[first]));
    }
    maxima
}

// growth: O(players * skipped + players)
pub fn josephus(players: usize, skipped: usize) -> Option<usize> {
    let mut circle: VecDeque<usize> = (0..players).collect();
    while circle.len() > 1 {
        for _ in 0..skipped {
            tick(1);
            let spared = circle.pop_front()?;
            circle.push_back(spared);
        }
        tick(1);
        circle.pop_front();
    }
    circle.pop_front()
}

// growth: O(len(messages) * maxval(messages))
pub fn deliver(messages: &mut VecDeque<(char, u8)>) -> usize {
    let mut sent = 0;
    while let Some((letter, retries)) = messages.pop_front() {
        tick(1);
        if letter.is_alphabetic() {
            sent += 1;
        } else if retries > 0 {
            messages.push_back((letter, retries - 1));
        }
    }
    sent
}
