//! Cuts that link the products to the actions.
//!
//! Give each variable of a clique of the pair graph a sign, and let `L` be the signed sum of their
//! actions. `L` is an integer, so `(L - t)(L - t - 1) >= 0` for each integer `t`, and that is linear
//! in the actions and products. Two variables give McCormick's inequalities, three the triangle
//! inequalities, and more the clique and cut inequalities (Padberg, "The boolean quadric polytope",
//! 1989). A clique of conflicts gives "at most one invests".
//!
//! If `L` has the mean `t + f` at a point, the cut says that its variance is at least `f (1 - f)`.
//! So the separator grows cliques greedily towards a low variance.

use super::matrix::{Entry, Expression, Matrix};
use super::pairs::{Pair, PairGraph};
use super::pdhg::Iterate;
use super::program::Program;
use super::tuning::{cuts::*, *};
use crate::runtime::{RunControl, Stopped, Technique};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// For the pair `(u, v)`, the sign of `v` and the threshold of the cuts `uv >= u + v - 1`, `uv <= v` and
/// `uv <= u`.
const MCCORMICK_CUTS: [(i32, i32); 3] = [(1, 1), (-1, 0), (-1, -1)];

/// A variable of a clique, with its sign.
type Member = (u32, i32);

/// A variable that is adjacent to all members of the clique.
struct Candidate {
    variable: u32,
    /// Its covariance with the signed sum of the members.
    covariance: f32,
}

#[derive(Default)]
pub(super) struct CutPool {
    /// The hashes of the cuts. A collision only loses a cut.
    hashes: FxHashSet<u64>,
    expression: Expression,
    /// The variable at which the next separation starts.
    next_seed: usize,
}

impl CutPool {
    /// Adds McCormick's inequalities for every product that has a column.
    pub fn new(program: &mut Program, control: &RunControl) -> Result<Self, Stopped> {
        let (mut pool, Program { pairs, matrix, .. }) = (Self::default(), program);
        let products = pairs.iter().filter(|(_, pair)| pair.column().is_some());
        for (index, (variable, pair)) in products.enumerate() {
            control.check_periodically(index)?;
            for (sign, threshold) in MCCORMICK_CUTS {
                pool.add(&[(variable, 1), (pair.other, sign)], threshold, pairs, matrix);
            }
        }
        Ok(pool)
    }

    /// The approximate memory that `new` adds to `program`.
    pub fn estimate_initial_bytes(program: &Program) -> usize {
        let product_count = program.gains.len() - program.pairs.adjacency.len();
        product_count * MCCORMICK_CUTS.len() * (BYTES_PER_ROW + 2 * BYTES_PER_NONZERO)
    }

    /// Replaces the inactive cuts by some that `iterate` violates: all on two variables, and larger ones
    /// for up to `max_ticks`.
    pub fn update(
        &mut self,
        program: &mut Program,
        iterate: &mut Iterate,
        max_ticks: f64,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        if program.pairs.adjacency.total() == 0 {
            return Ok(());
        }
        self.remove_inactive(program, iterate);
        let (row_count, point) = (program.matrix.row_count(), &iterate.point);
        let separate = || self.separate_cliques(program, point, max_ticks as usize, control);
        control.techniques.run_if_enabled(Technique::PairCuts, separate).transpose()?;
        control
            .techniques
            .record_success(Technique::PairCuts, program.matrix.row_count() - row_count);
        let Program { pairs, matrix, .. } = program;
        for (index, (variable, pair)) in pairs.iter().enumerate() {
            control.check_periodically(index)?;
            let ([u, v], product) =
                ([variable, pair.other].map(|v| point[v as usize]), pair.value(point));
            let violations = [u + v - 1.0 - product, product - v, product - u];
            for ((sign, threshold), violation) in MCCORMICK_CUTS.into_iter().zip(violations) {
                if violation > MIN_PAIR_VIOLATION {
                    self.add(&[(variable, 1), (pair.other, sign)], threshold, pairs, matrix);
                }
            }
        }
        control.add_ticks(TICKS_PER_ROW * pairs.adjacency.total())
    }

    /// Removes the cuts that are slack and have the multiplier 0.
    fn remove_inactive(&mut self, program: &mut Program, iterate: &mut Iterate) {
        let (old, mut kept_count) = (std::mem::take(&mut program.matrix), 0);
        for row in 0..old.row_count() {
            if row >= program.first_cut
                && iterate.multipliers[row] == 0.0
                && old.evaluate(row, &iterate.point) > MAX_SLACK
            {
                self.hashes.remove(&hash_row(&old.rows[row]));
            } else {
                program.matrix.push_copy(&old, row);
                iterate.multipliers[kept_count] = iterate.multipliers[row];
                kept_count += 1;
            }
        }
        iterate.multipliers.truncate(kept_count);
    }

    /// Grows a clique from each correlated pair that no new cut contains. The next call continues
    /// where this one reaches a limit.
    fn separate_cliques(
        &mut self,
        program: &mut Program,
        point: &[f32],
        max_ticks: usize,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let Program { pairs, matrix, .. } = program;
        let max_nonzeros = matrix.rows.total() * 3 / 2 + EXTRA_NONZEROS;
        // The pairs that a new cut contains, by their positions in the adjacency lists.
        let mut is_covered = vec![false; pairs.adjacency.total()];
        let (variable_count, mut ticks) = (pairs.adjacency.len(), 0);
        let mut search =
            CliqueSearch { pairs, point, members: Vec::new(), candidates: Vec::new(), ticks: 0 };
        for _ in 0..variable_count {
            if ticks > max_ticks || matrix.rows.total() > max_nonzeros {
                break;
            }
            self.next_seed = (self.next_seed + 1) % variable_count;
            let seed = self.next_seed;
            for (position, pair) in pairs.adjacency.span(seed).zip(&pairs.adjacency[seed]) {
                let covariance = pair.value(point) - point[seed] * point[pair.other as usize];
                if is_covered[position]
                    || covariance.abs() < MIN_COVARIANCE
                    || !is_seed(pairs, seed as u32, pair.other)
                {
                    continue;
                }
                let Some(threshold) = search.grow(seed as u32, pair.other) else { continue };
                self.add(&search.members, threshold, pairs, matrix);
                for (index, &(u, _)) in search.members.iter().enumerate() {
                    for &(v, _) in &search.members[..index] {
                        let [seed, other] = if is_seed(pairs, u, v) { [u, v] } else { [v, u] };
                        is_covered[pairs.position(seed, other)] = true;
                    }
                }
                search.ticks += TICKS_PER_CANDIDATE * search.members.len().pow(2);
            }
            ticks += search.ticks;
            control.add_ticks(std::mem::take(&mut search.ticks))?;
        }
        Ok(())
    }

    /// Adds the cut `(L - threshold)(L - threshold - 1) / 2 >= 0`, unless it exists.
    fn add(&mut self, members: &[Member], threshold: i32, pairs: &PairGraph, matrix: &mut Matrix) {
        let cut = &mut self.expression;
        cut.clear();
        cut.offset = threshold * (threshold + 1) / 2;
        for (index, &(variable, sign)) in members.iter().enumerate() {
            cut.push(variable, if sign > 0 { -threshold } else { threshold + 1 });
            for &(other, other_sign) in &members[..index] {
                let product = pairs.get(variable, other).column();
                product.inspect(|&product| cut.push(product, sign * other_sign));
            }
        }
        cut.entries.sort_unstable_by_key(|entry| entry.index);
        if !cut.is_nonnegative() && self.hashes.insert(hash_row(&cut.entries)) {
            matrix.push(cut);
        }
    }
}

/// Whether a clique grows from `variable` rather than from `other`, since it has fewer candidates.
fn is_seed(pairs: &PairGraph, variable: u32, other: u32) -> bool {
    let rank = |variable: u32| (pairs.adjacency[variable as usize].len(), variable);
    rank(variable) < rank(other)
}

fn hash_row(entries: &[Entry]) -> u64 {
    FxBuildHasher.hash_one(entries)
}

struct CliqueSearch<'a> {
    pairs: &'a PairGraph,
    point: &'a [f32],
    members: Vec<Member>,
    candidates: Vec<Candidate>,
    ticks: usize,
}

impl CliqueSearch<'_> {
    /// Grows `members` from a pair. Returns the threshold of their cut, if it is violated.
    fn grow(&mut self, first: u32, second: u32) -> Option<i32> {
        let point = self.point;
        let variance_of =
            |variable: u32| point[variable as usize] * (1.0 - point[variable as usize]);
        self.members.clear();
        self.members.push((first, 1));
        let (mut mean, mut variance) = (point[first as usize], variance_of(first));
        self.candidates.clear();
        for pair in &self.pairs.adjacency[first as usize] {
            if pair.other == second || variance_of(pair.other) > MIN_VARIANCE {
                let covariance = pair.value(point) - mean * point[pair.other as usize];
                self.candidates.push(Candidate { variable: pair.other, covariance });
            }
        }
        let mut next = self.candidates.iter().find(|candidate| candidate.variable == second);
        // The efficacy, the size and the threshold of the best cut so far.
        let mut best = (MIN_EFFICACY, 0, 0);
        while let Some(&Candidate { variable, covariance }) = next {
            let (sign, value) = (if covariance > 0.0 { -1 } else { 1 }, point[variable as usize]);
            self.members.push((variable, sign));
            mean += sign as f32 * value;
            variance += variance_of(variable) - 2.0 * covariance.abs();
            let (size, fraction) = (self.members.len(), mean - mean.floor());
            let efficacy = (fraction * (1.0 - fraction) - variance) / size as f32;
            if efficacy > best.0 && size > 2 {
                best = (efficacy, size, mean.floor() as i32);
            }
            self.ticks += TICKS_PER_CANDIDATE * self.candidates.len();
            let mut pairs = &self.pairs.adjacency[variable as usize];
            let is_hub = pairs.len() > MAX_MERGED_LENGTH_RATIO * self.candidates.len();
            self.candidates.retain_mut(|candidate| {
                let is_before = |pair: &Pair| pair.other < candidate.variable;
                pairs = match is_hub {
                    true => &pairs[pairs.partition_point(is_before)..],
                    false => &pairs[pairs.iter().take_while(|pair| is_before(pair)).count()..],
                };
                let pair = pairs.first().filter(|pair| pair.other == candidate.variable);
                let independent = value * point[candidate.variable as usize];
                pair.map(|pair| {
                    candidate.covariance += sign as f32 * (pair.value(point) - independent)
                })
                .is_some()
            });
            let decrease = |candidate: &Candidate| {
                2.0 * candidate.covariance.abs() - variance_of(candidate.variable)
            };
            next = self.candidates.iter().max_by(|a, b| decrease(a).total_cmp(&decrease(b)));
            next = next.filter(|&next| size < 3 || size < MAX_CLIQUE_SIZE && decrease(next) > 0.0);
        }
        self.members.truncate(best.1);
        (best.1 > 0).then_some(best.2)
    }
}
