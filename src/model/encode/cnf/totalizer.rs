//! Totalizer encoding (Bailleux and Boufkhad, "Efficient CNF encoding of Boolean cardinality
//! constraints", 2003). Only the outputs that are needed are built.
//!
//! A binary tree splits the inputs. A node has at least `k` true inputs if and only if, for some `i`,
//! its left child has at least `i` and its right child at least `k - i`.

use super::formula::{Cnf, ForbiddenInterval, Literal};
use super::tuning::ADDER_EQUIVALENT_DEPTH;
use rustc_hash::FxHashMap;

/// Estimates by how much the totalizer exceeds an adder network in size. It grows with the number of
/// inputs times the number of counts that it must distinguish.
pub(super) fn excess_size(inputs: usize, intervals: &[ForbiddenInterval]) -> usize {
    let edges =
        intervals.iter().flat_map(|interval| [*interval.counts.start(), interval.counts.end() + 1]);
    let depth = edges.map(|count| count.min(inputs + 1 - count)).max().unwrap_or(0);
    inputs * depth.saturating_sub(ADDER_EQUIVALENT_DEPTH)
}

pub(super) fn forbid(cnf: &mut Cnf, inputs: &[Literal], intervals: &[ForbiddenInterval]) {
    let mut counter = Totalizer { cnf, inputs, outputs: FxHashMap::default() };
    for interval in intervals {
        let reached = counter.at_least(0, inputs.len(), *interval.counts.start());
        let passed = counter.at_least(0, inputs.len(), interval.counts.end() + 1);
        let escapes = reached.map(|literal| -literal).into_iter().chain(passed);
        counter.cnf.add(interval.unless.iter().copied().chain(escapes));
    }
}

struct Totalizer<'a> {
    cnf: &'a mut Cnf,
    inputs: &'a [Literal],
    outputs: FxHashMap<(usize, usize, usize), Literal>,
}

impl Totalizer<'_> {
    /// The literal for "at least `count` of the inputs `start..start + size` are true", or `None` if
    /// that is constant. A constant occurs only as a false literal, so callers omit it from their
    /// clauses.
    fn at_least(&mut self, start: usize, size: usize, count: usize) -> Option<Literal> {
        if count == 0 || count > size {
            return None;
        }
        if size == 1 {
            return Some(self.inputs[start]);
        }
        if let Some(&output) = self.outputs.get(&(start, size, count)) {
            return Some(output);
        }
        let output = self.cnf.new_variable();
        self.outputs.insert((start, size, count), output);
        let (left, right) = (size / 2, size - size / 2);
        for i in count.saturating_sub(right)..=count.min(left) {
            let parts =
                [self.at_least(start, left, i), self.at_least(start + left, right, count - i)];
            self.cnf.add(parts.into_iter().flatten().map(|part| -part).chain([output]));
        }
        for i in (count - 1).saturating_sub(right)..=(count - 1).min(left) {
            let parts =
                [self.at_least(start, left, i + 1), self.at_least(start + left, right, count - i)];
            self.cnf.add(parts.into_iter().flatten().chain([-output]));
        }
        Some(output)
    }
}
