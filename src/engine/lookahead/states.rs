//! Precomputed states of all factors, with their implications and tightness.
//!
//! A state is the owner's action, if assigned, and the numbers of counted variables that are 1 and
//! 0. An assignment moves the state index by a fixed stride.

use super::tuning::{DECAY, MAX_DISCOUNTED, MAX_STATES, MIN_PROBABILITY};
use crate::model::factors::{Factor, Score, Unweighted};
use crate::model::structure::Csr;

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    /// `-log2` of the probability of satisfying the factor, discounted by its free variables.
    pub tightness: f32,
    pub is_violated: bool,
    /// The action forced on the owner, and on all free counted variables.
    pub forces: [Option<bool>; 2],
}

pub(super) struct StateTable {
    pub all: Vec<State>,
    /// The first state of each factor.
    pub starts: Vec<u32>,
    /// For each variable, its factors.
    pub strides: Csr<Stride>,
}

/// How far each action of a variable moves the state of one factor.
#[derive(Clone, Copy, Default)]
pub(super) struct Stride {
    pub factor: u32,
    pub by_action: [u32; 2],
}

/// A summary of the completions of a factor's partial assignment.
#[derive(Clone, Copy)]
struct Completions {
    /// For each action of the owner, whether a feasible entry is reachable.
    rows: [bool; 2],
    /// The probability of a feasible entry if the free variables are uniformly random.
    probability: f32,
}

impl StateTable {
    /// Returns `None` if there would be more than `MAX_STATES`.
    pub fn new(model: Unweighted<i64>) -> Option<Self> {
        let model = model.model();
        let size = |factor: &Factor<i64>| 3 * (factor.counted.len() + 1).saturating_pow(2);
        if model.factors.iter().map(size).sum::<usize>() > MAX_STATES {
            return None;
        }
        let (mut all, mut starts) = (Vec::new(), Vec::new());
        for factor in &model.factors {
            starts.push(all.len() as u32);
            let owners: &[_] = match factor.owner {
                Some(_) => &[None, Some(false), Some(true)],
                None => &[Some(false)],
            };
            owners.iter().for_each(|&owner| all.extend(build_states(factor, owner)));
        }
        let strides = model.factors.iter().zip(0..).flat_map(|(factor, index)| {
            let width = factor.counted.len() as u32 + 1;
            let stride = move |by_action| Stride { factor: index, by_action };
            let owner = factor
                .owner
                .map(|v| (v, stride([1, 2].map(|plane_index| plane_index * width * width))));
            factor.counted.iter().map(move |&v| (v, stride([1, width]))).chain(owner)
        });
        Some(Self { all, starts, strides: Csr::grouped(model.variables.len(), strides) })
    }
}

/// The states for one value of `owner`, indexed by `investors * width + abstainers`.
fn build_states(factor: &Factor<i64>, owner: Option<bool>) -> Vec<State> {
    let width = factor.counted.len() + 1;
    let mut states = vec![State::default(); width * width];
    let allowed = |count: usize| {
        let rows = [false, true]
            .map(|action| owner != Some(!action) && !factor.row(action)[count].is_forbidden());
        let feasible_rows = f32::from(u8::from(rows[0]) + u8::from(rows[1]));
        Completions {
            rows,
            probability: if owner.is_none() { feasible_rows / 2.0 } else { feasible_rows },
        }
    };
    // By the number of investors so far, with more variables free in each round.
    let mut completions: Vec<Completions> = (0..width).map(allowed).collect();
    for free in 0..width {
        for investing in 0..width - free {
            let mut forced_on_counted = None;
            if free > 0 {
                let [low, high] = [completions[investing], completions[investing + 1]];
                // `low` spans all the counts but the highest, and `high` all but the lowest.
                forced_on_counted =
                    forced_action([low, high].map(|completion| completion.rows != [false; 2]));
                completions[investing] = Completions {
                    rows: [0, 1].map(|row| low.rows[row] || high.rows[row]),
                    probability: (low.probability + high.probability) / 2.0,
                };
            }
            let Completions { rows, probability } = completions[investing];
            let unassigned = free + usize::from(owner.is_none());
            let bits =
                if unassigned < 2 { 0.0 } else { -libm::log2f(probability.max(MIN_PROBABILITY)) };
            states[investing * width + (width - 1 - free - investing)] = State {
                tightness: bits * DECAY.powi(unassigned.min(MAX_DISCOUNTED) as i32),
                is_violated: rows == [false; 2],
                forces: [forced_action(rows).filter(|_| owner.is_none()), forced_on_counted],
            };
        }
    }
    states
}

/// The only possible action, if exactly one is possible.
fn forced_action([abstain, invest]: [bool; 2]) -> Option<bool> {
    (abstain != invest).then_some(invest)
}
