//! Searches that a visited set ends.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};

fn tick(_: usize) {}

// bounded
pub fn components(graph: &[Vec<usize>]) -> usize {
    let (mut visited, mut components) = (vec![false; graph.len()], 0);
    for root in 0..graph.len() {
        components += usize::from(!visited[root]);
        let mut stack = vec![root];
        while let Some(vertex) = stack.pop() {
            tick(1);
            if visited[vertex] {
                continue;
            }
            visited[vertex] = true;
            for &next in &graph[vertex] {
                stack.push(next);
            }
        }
    }
    components
}

// bounded
pub fn breadth_first(graph: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut visited, mut order) = (vec![false; graph.len()], Vec::new());
    let mut queue = VecDeque::from([start]);
    visited[start] = true;
    while let Some(vertex) = queue.pop_front() {
        order.push(vertex);
        for &next in &graph[vertex] {
            tick(1);
            if !visited[next] {
                visited[next] = true;
                queue.push_back(next);
            }
        }
    }
    order
}

fn visit(graph: &[Vec<usize>], vertex: usize, visited: &mut [bool], order: &mut Vec<usize>) {
    tick(1);
    visited[vertex] = true;
    for &next in &graph[vertex] {
        tick(1);
        if !visited[next] {
            visit(graph, next, visited, order);
        }
    }
    order.push(vertex);
}

pub fn postorder(graph: &[Vec<usize>]) -> Vec<usize> {
    let (mut visited, mut order) = (vec![false; graph.len()], Vec::new());
    for root in 0..graph.len() {
        if !visited[root] {
            visit(graph, root, &mut visited, &mut order);
        }
    }
    order
}

// bounded
pub fn reachable(links: &HashMap<u32, Vec<u32>>, start: u32) -> HashSet<u32> {
    let (mut seen, mut stack) = (HashSet::new(), vec![start]);
    while let Some(page) = stack.pop() {
        tick(1);
        if seen.insert(page) {
            if let Some(targets) = links.get(&page) {
                stack.extend(targets);
            }
        }
    }
    seen
}

pub fn degrees_apart(friends: &HashMap<u32, Vec<u32>>, from: u32, to: u32) -> Option<usize> {
    let (mut seen, mut queue) = (HashSet::from([from]), VecDeque::from([(from, 0)]));
    while let Some((person, degrees)) = queue.pop_front() {
        if person == to {
            return Some(degrees);
        }
        for &friend in friends.get(&person).into_iter().flatten() {
            tick(1);
            if seen.insert(friend) {
                queue.push_back((friend, degrees + 1));
            }
        }
    }
    None
}

pub fn load(imports: &[Vec<usize>], module: usize, loaded: &mut HashSet<usize>) {
    if !loaded.insert(module) {
        return;
    }
    for &import in &imports[module] {
        tick(1);
        load(imports, import, loaded);
    }
}

// growth: O(len(permutation))
pub fn cycles(permutation: &[usize]) -> usize {
    let (mut visited, mut cycles) = (vec![false; permutation.len()], 0);
    for start in 0..permutation.len() {
        cycles += usize::from(!visited[start]);
        let mut at = start;
        while !visited[at] {
            tick(1);
            visited[at] = true;
            at = permutation[at];
        }
    }
    cycles
}

// bounded
pub fn dijkstra(roads: &[Vec<(usize, u64)>], start: usize) -> Vec<u64> {
    let (mut settled, mut distances) = (vec![false; roads.len()], vec![u64::MAX; roads.len()]);
    let mut frontier = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, town))) = frontier.pop() {
        tick(1);
        if settled[town] {
            continue;
        }
        settled[town] = true;
        distances[town] = distance;
        for &(next, length) in &roads[town] {
            frontier.push(Reverse((distance + length, next)));
        }
    }
    distances
}

// growth: O(towns * len(roads))
pub fn bellman_ford(towns: usize, roads: &[(usize, usize, i64)]) -> Vec<i64> {
    let mut distances = vec![0; towns];
    for _ in 0..towns {
        let mut has_changed = false;
        for &(from, to, length) in roads {
            tick(1);
            if distances[from] + length < distances[to] {
                distances[to] = distances[from] + length;
                has_changed = true;
            }
        }
        if !has_changed {
            break;
        }
    }
    distances
}
