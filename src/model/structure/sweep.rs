//! Vertex orders from graph traversals.

use super::Csr;
use super::tuning::SWEEP_PASSES;
use crate::runtime::RunControl;

/// A depth-first order. In a forest, each vertex is directly followed by all its descendants.
pub(crate) fn depth_first<'a>(size: usize, neighbours: impl Fn(usize) -> &'a [u32]) -> Vec<u32> {
    let (mut is_seen, mut order, mut stack) =
        (vec![false; size], Vec::with_capacity(size), Vec::new());
    let mut is_new = |vertex: &u32| !std::mem::replace(&mut is_seen[*vertex as usize], true);
    for root in 0..size as u32 {
        stack.extend(Some(root).filter(&mut is_new));
        while let Some(vertex) = stack.pop() {
            order.push(vertex);
            stack.extend(neighbours(vertex as usize).iter().rev().copied().filter(&mut is_new));
        }
    }
    order
}

/// Each component in reverse breadth-first order from a pseudo-peripheral vertex. No edge skips a
/// level, so a bag lies within two levels (Cuthill and McKee, "Reducing the bandwidth of sparse
/// symmetric matrices", 1969). On grids and other meshes this has a lower width than the greedy
/// orders.
pub(crate) fn sweep(graph: &Csr) -> Vec<u32> {
    let mut visits = vec![0u8; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    for first in 0..graph.len() as u32 {
        if visits[first as usize] > 0 {
            continue;
        }
        let start = order.len();
        order.push(first);
        for visit in 1..=SWEEP_PASSES {
            let peripheral = order[order.len() - 1];
            order.truncate(start);
            order.push(peripheral);
            visits[peripheral as usize] = visit;
            let mut next = start;
            while let Some(&vertex) = order.get(next) {
                let is_new =
                    |&&v: &&u32| std::mem::replace(&mut visits[v as usize], visit) != visit;
                order.extend(graph[vertex as usize].iter().filter(is_new));
                next += 1;
            }
        }
    }
    order.reverse();
    order
}

/// The width of `order`, or `None` if it is at least `limit` or `control` terminates.
pub(super) fn width_below(
    graph: &Csr,
    order: &[u32],
    limit: usize,
    control: &RunControl,
) -> Option<usize> {
    let position = positions(order);
    let mut inherited = vec![Vec::new(); order.len()];
    let mut width = 0;
    for (&vertex, index) in order.iter().zip(0..) {
        control.check_periodically(index as usize).ok()?;
        let mut later = std::mem::take(&mut inherited[index as usize]);
        later.extend(graph[vertex as usize].iter().map(|&v| position[v as usize]));
        later.retain(|&other| other > index);
        later.sort_unstable();
        later.dedup();
        width = width.max(later.len());
        if width >= limit {
            return None;
        }
        if let Some(&parent) = later.first() {
            inherited[parent as usize].append(&mut later);
        }
    }
    Some(width)
}

/// The inverse permutation of `order`.
pub(crate) fn positions(order: &[u32]) -> Vec<u32> {
    let mut position = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&vertex, index)| position[vertex as usize] = index);
    position
}
