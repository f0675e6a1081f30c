//! Depth-first search of a feasibility model with failed-literal probing (Heule and van Maaren,
//! "Look-ahead based SAT solvers", 2009).
//!
//! If propagating a value violates a factor, the opposite value is forced. The same probes select
//! the branching variable. The search propagates on the counts directly and learns no clauses. On
//! uniformly random factors there is little to learn, and it is faster than CDCL. It also
//! enumerates all solutions without blocking clauses.

mod engine;
mod states;
mod trail;
mod tuning;

pub(crate) use engine::LookaheadEngine;

use crate::model::factors::Model;
use crate::runtime::random::Random;
use crate::runtime::{RunControl, Stopped};
use states::StateTable;
use trail::Trail;
use tuning::{
    BASE_TIGHTENING, DIVE_COUNT, MAX_CANDIDATES, MAX_VARIABLES, RANKING_TICKS, TICK_BATCH,
};

pub(crate) struct Lookahead<'a> {
    trail: Trail<'a>,
    /// The trail length after root propagation, or `None` if that found a conflict.
    root: Option<usize>,
    open: Vec<Branch>,
    /// Whether the current node may contain a solution that has not been returned.
    is_live: bool,
    candidates: Vec<Candidate>,
}

/// A partial assignment, which stands for the profiles that extend it.
type Cube = Vec<(u32, bool)>;

/// The unexplored second branch of a decision.
struct Branch {
    /// The trail length before the decision.
    mark: usize,
    variable: u32,
    action: bool,
}

struct Candidate {
    total_tightness: f32,
    variable: u32,
}

enum NodeResult {
    Conflict,
    Solution,
    /// The variable to branch on, and the action to try first.
    Decision(u32, bool),
}

impl<'a> Lookahead<'a> {
    /// Returns `None` if `model` is too large or weighted.
    pub fn new(model: &'a Model<i64>) -> Option<Self> {
        (model.variables.len() <= MAX_VARIABLES).then_some(())?;
        let mut trail = Trail::new(model, StateTable::new(model.unweighted()?)?);
        let root = trail.propagate_root().then(|| trail.mark());
        Some(Self {
            is_live: root.is_some(),
            root,
            trail,
            open: Vec::new(),
            candidates: Vec::new(),
        })
    }

    /// Estimates the ticks of the whole search, or returns `None` if they exceed `max_ticks`. Must
    /// be called before the search starts.
    ///
    /// A random dive reaches a node at depth `d` with probability `2^-d`, so weighting its ticks by
    /// `2^d` gives an unbiased estimate (Knuth, "Estimating the efficiency of backtrack programs",
    /// 1975).
    pub fn estimate_ticks(&mut self, max_ticks: f64, control: &RunControl) -> Option<f64> {
        let (mut random, mut total, mark) = (Random::new(0), 0.0, self.trail.mark());
        let should_continue =
            |total: f64| total <= max_ticks * DIVE_COUNT as f64 && !control.should_terminate();
        for _ in 0..DIVE_COUNT * usize::from(self.is_live) {
            let mut nodes = 1.0;
            while should_continue(total) {
                let Ok(result) = self.look_ahead(control) else { break };
                total += nodes * std::mem::take(&mut self.trail.ticks) as f64;
                let NodeResult::Decision(variable, _) = result else { break };
                self.trail.assign(variable, random.below(2) == 0);
                nodes *= 2.0;
            }
            self.trail.undo_to(mark);
        }
        should_continue(total).then_some(total / DIVE_COUNT as f64)
    }

    /// Partitions the search space into at least one cube of up to `depth` decisions, the most
    /// promising first.
    fn split_into_cubes(&mut self, depth: u32, control: &RunControl) -> Result<Vec<Cube>, Stopped> {
        let (mut cubes, mut open) = (Vec::new(), vec![Cube::new()]);
        while let Some(cube) = open.pop() {
            self.restart_in_cube(&cube);
            match (self.is_live && cube.len() < depth as usize)
                .then(|| self.look_ahead(control))
                .transpose()?
            {
                Some(NodeResult::Decision(variable, action)) => {
                    open.extend(
                        [!action, action].map(|value| [&cube[..], &[(variable, value)]].concat()),
                    );
                }
                _ => cubes.push(cube),
            }
        }
        Ok(cubes)
    }

    /// Restarts the search, restricted to `cube`.
    fn restart_in_cube(&mut self, cube: &[(u32, bool)]) {
        let Some(root) = self.root else { return };
        self.trail.undo_to(root);
        self.open.clear();
        self.is_live =
            cube.iter().all(|&(variable, action)| match self.trail.actions[variable as usize] {
                Some(forced) => forced == action,
                None => self.trail.assign(variable, action).is_some(),
            });
    }

    /// The next solution, or `None` if there are no more.
    pub fn next(&mut self, control: &RunControl) -> Result<Option<Vec<bool>>, Stopped> {
        loop {
            if self.trail.ticks > TICK_BATCH {
                control.add_ticks(std::mem::take(&mut self.trail.ticks))?;
            }
            if !self.is_live {
                let Some(Branch { mark, variable, action }) = self.open.pop() else {
                    return Ok(None);
                };
                self.trail.undo_to(mark);
                self.is_live = self.trail.assign(variable, action).is_some();
                continue;
            }
            match self.look_ahead(control)? {
                NodeResult::Conflict => self.is_live = false,
                NodeResult::Solution => {
                    self.is_live = false;
                    debug_assert!(self.trail.actions.iter().all(Option::is_some));
                    return Ok(self.trail.actions.iter().copied().collect());
                }
                NodeResult::Decision(variable, action) => {
                    self.open.push(Branch { mark: self.trail.mark(), variable, action: !action });
                    self.is_live = self.trail.assign(variable, action).is_some();
                }
            }
        }
    }

    /// Fixes the failed literals among the candidates, to a fixpoint. Then selects the variable
    /// with the largest product of the tightenings of its two values.
    fn look_ahead(&mut self, control: &RunControl) -> Result<NodeResult, Stopped> {
        loop {
            self.choose_candidates();
            let (start, trail) = (self.trail.mark(), &mut self.trail);
            let (mut result, mut best_score) = (NodeResult::Solution, -1.0);
            for (step, &Candidate { variable, .. }) in self.candidates.iter().enumerate() {
                control.check_periodically(step)?;
                if trail.actions[variable as usize].is_some() {
                    continue;
                }
                let abstaining = trail.probe(variable, false);
                let investing = abstaining.and_then(|_| trail.probe(variable, true));
                if let Some((low, high)) = abstaining.zip(investing) {
                    let branching_score = (low + BASE_TIGHTENING) * (high + BASE_TIGHTENING);
                    if branching_score > best_score {
                        (result, best_score) =
                            (NodeResult::Decision(variable, high < low), branching_score);
                    }
                    continue;
                }
                let action = abstaining.is_none();
                if trail.assign(variable, action).is_none() {
                    return Ok(NodeResult::Conflict);
                }
            }
            if trail.mark() == start {
                return Ok(result);
            }
        }
    }

    fn choose_candidates(&mut self) {
        let Self { trail, candidates, .. } = self;
        let free = (0..trail.actions.len()).filter(|&v| trail.actions[v].is_none());
        candidates.clear();
        candidates.extend(
            free.map(|v| Candidate {
                total_tightness: trail.total_tightness(v),
                variable: v as u32,
            }),
        );
        trail.ticks += trail.actions.len() + RANKING_TICKS * candidates.len();
        let by_tightness =
            |a: &Candidate, b: &Candidate| b.total_tightness.total_cmp(&a.total_tightness);
        if candidates.len() > MAX_CANDIDATES {
            candidates.select_nth_unstable_by(MAX_CANDIDATES, by_tightness);
            candidates.truncate(MAX_CANDIDATES);
        }
        candidates.sort_unstable_by(by_tightness);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::factors::ObjectiveKind;
    use crate::testing::{for_all, models, near_ties, optimum, outcome, small_numbers, solutions};
    use proptest::sample::select;

    #[test]
    fn enumeration_distinguishes_near_ties() {
        for_all(300, near_ties(), |model| {
            let found = outcome(&LookaheadEngine::standalone(), &model, &RunControl::default());
            assert_eq!((found.score(), found.bound), (optimum(&model), optimum(&model)));
        });
    }

    #[test]
    fn each_solution_is_enumerated_once_after_an_estimate_and_across_cubes() {
        let (control, mut empty, mut all) = (&RunControl::default(), 0, 0);
        let cases = (
            models(ObjectiveKind::Sum, 0..11, small_numbers()),
            -2..=0i64,
            select(&[1e3, 1e9][..]),
            0..4u32,
        );
        for_all(4000, cases, |(model, min_entry, max_ticks, depth)| {
            let mut model = model.to_feasibility(|&entry| entry >= min_entry);
            // Most variables stay free, so that the factors decide.
            model.variables.iter_mut().skip(1).for_each(|variable| variable.entries = [0; 2]);
            let mut search = Lookahead::new(&model).unwrap();
            search.estimate_ticks(max_ticks, control);
            let mut found = Vec::new();
            for cube in search.split_into_cubes(depth, control).unwrap() {
                search.restart_in_cube(&cube);
                found.extend(std::iter::from_fn(|| search.next(control).unwrap()));
            }
            let mut allowed: Vec<_> =
                solutions(&model).into_iter().map(|solution| solution.actions).collect();
            found.sort();
            allowed.sort();
            assert_eq!(found, allowed);
            (empty, all) = (empty + usize::from(found.is_empty()), all + 1);
        });
        assert!((5..75).contains(&(100 * empty / all)), "{empty} of {all} models allow nothing");
    }
}
