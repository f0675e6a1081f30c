//! The lower bound, by implicit hitting sets (Moreno-Centeno and Karp, 2013): a target set must
//! satisfy every cut, and the oracle generates cuts lazily.
//!
//! The search is iterative deepening on the size of the set. It prunes by packing: cuts whose
//! `hitting` sets are disjoint need one player each.

use super::oracle::{Bounds, Cut, SeparationOracle, Witness};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{MemoryReservation, RunControl, Stopped};

/// Limits the recursion depth, which is one level for each forced player.
const MAX_DEPTH: usize = 1000;
/// The ticks of scanning one player of a cut.
const TICKS_PER_PLAYER: usize = 4;

/// The cuts generated so far.
pub(super) struct CutPool {
    cuts: Vec<Cut>,
    bytes: usize,
    reservation: MemoryReservation,
}

impl CutPool {
    pub fn new(control: &RunControl) -> Result<Self, Stopped> {
        Ok(Self { cuts: Vec::new(), bytes: 0, reservation: control.memory.reserve(0)? })
    }

    /// Raises the lower bound until the problem is solved or `control` terminates.
    pub fn raise_bound(
        &mut self,
        oracle: &mut impl SeparationOracle,
        is_excluded: &[bool],
        bounds: &mut Bounds,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        while !bounds.is_solved() {
            let [is_forced, is_packed] = [0; 2].map(|_| vec![false; is_excluded.len()]);
            let (forced, is_excluded) = (Vec::new(), is_excluded.to_vec());
            let mut search = Search {
                pool: self,
                oracle,
                control,
                forced,
                is_forced,
                is_excluded,
                is_packed,
                was_pruned: false,
            };
            match search.extend(&[], 0, bounds.bound)? {
                Some(witness) => bounds.offer(witness),
                None if search.was_pruned => bounds.bound += 1,
                None => bounds.is_infeasible = true,
            }
        }
        Ok(())
    }

    /// Returns the index of the cut.
    fn add(&mut self, cut: Cut) -> Result<usize, Stopped> {
        self.bytes +=
            2 * size_of::<Cut>() + size_of_val(&cut.given[..]) + size_of_val(&cut.hitting[..]);
        self.reservation.resize(self.bytes)?;
        self.cuts.push(cut);
        Ok(self.cuts.len() - 1)
    }
}

struct Search<'a, J> {
    pool: &'a mut CutPool,
    oracle: &'a mut J,
    control: &'a RunControl,
    forced: Vec<usize>,
    is_forced: Vec<bool>,
    is_excluded: Vec<bool>,
    /// The union of the `hitting` sets that `has_packing` has packed so far.
    is_packed: Vec<bool>,
    /// Whether the size limit pruned any node.
    was_pruned: bool,
}

impl<J: SeparationOracle> Search<'_, J> {
    /// Searches for a feasible set with at most `remaining` more players. Of the first `seen` cuts,
    /// only the `inherited` ones can still be violated.
    fn extend(
        &mut self,
        inherited: &[usize],
        seen: usize,
        remaining: usize,
    ) -> Result<Option<Witness>, Stopped> {
        let cuts = &self.pool.cuts;
        let mut open = Vec::from_iter(inherited.iter().copied().chain(seen..cuts.len()));
        let size: usize = open.iter().map(|&cut| 4 + cuts[cut].hitting.len()).sum();
        self.control.add_ticks(TICKS_PER_PLAYER * size)?;
        open.retain(|&cut| !cuts[cut].hitting.iter().any(|&player| self.is_forced[player]));
        let seen = cuts.len();
        let applies = |&cut: &usize| cuts[cut].given.iter().all(|&player| self.is_forced[player]);
        let mut violated = Vec::from_iter(open.iter().copied().filter(applies));
        if violated.is_empty() {
            match self.oracle.separate(&self.forced, &self.is_excluded, self.control)? {
                Ok(witness) => return Ok(Some(witness)),
                Err(cut) => violated.push(self.pool.add(cut)?),
            }
        }
        violated.sort_by_keys(|&cut| self.hitting(cut).count());
        if self.hitting(violated[0]).next().is_none() {
            return Ok(None);
        }
        if self.has_packing(&mut violated, remaining + 1)? {
            self.was_pruned = true;
            return Ok(None);
        }
        if self.forced.len() == MAX_DEPTH {
            return Err(Stopped::LimitReached);
        }
        let tightest = violated.iter().min_by_key(|&&cut| self.hitting(cut).count());
        let hitting = Vec::from_iter(tightest.into_iter().flat_map(|&cut| self.hitting(cut)));
        let mut excluded = Vec::new();
        for player in hitting {
            if self.is_excluded[player] {
                continue;
            }
            self.forced.push(player);
            self.is_forced[player] = true;
            if let found @ Some(_) = self.extend(&open, seen, remaining - 1)? {
                return Ok(found);
            }
            // Exclude the players that `player` dominates: a set with one of them stays feasible with
            // `player` instead, and those sets have been searched.
            let implied =
                self.oracle.implied(&self.forced, self.control)?.into_iter().chain([player]);
            excluded.extend(
                implied.filter(|&other| !std::mem::replace(&mut self.is_excluded[other], true)),
            );
            self.forced.pop();
            self.is_forced[player] = false;
        }
        excluded.into_iter().for_each(|player| self.is_excluded[player] = false);
        Ok(None)
    }

    fn hitting(&self, cut: usize) -> impl Iterator<Item = usize> {
        self.pool.cuts[cut].hitting.iter().copied().filter(|&player| !self.is_excluded[player])
    }

    /// Whether `required` violated cuts have disjoint `hitting` sets. May append new cuts to
    /// `violated`.
    fn has_packing(&mut self, violated: &mut Vec<usize>, required: usize) -> Result<bool, Stopped> {
        let (mut taken, mut packed) = (self.forced.clone(), 0);
        for next in 0.. {
            if packed == required || next == violated.len() && !self.oracle.is_monotone() {
                break;
            }
            if next == violated.len() {
                let Err(cut) = self.oracle.separate(&taken, &self.is_excluded, self.control)?
                else {
                    break;
                };
                violated.push(self.pool.add(cut)?);
            }
            if !self.hitting(violated[next]).any(|player| self.is_packed[player]) {
                let start = taken.len();
                taken.extend(self.hitting(violated[next]));
                taken[start..].iter().for_each(|&player| self.is_packed[player] = true);
                packed += 1;
            }
        }
        taken.iter().for_each(|&player| self.is_packed[player] = false);
        Ok(packed == required)
    }
}
