//! Enumerates the profiles of a diagram in lexicographic order of their choices.
//!
//! Every profile passes through every level once, in order. So the next profile keeps all choices
//! before the last one that has an alternative. The counts identify the choices that lead to a
//! profile.

use super::diagram::{DEAD, Level};
use super::passes::Counts;
use std::ops::RangeInclusive;

pub(crate) struct Cursor<'a> {
    counts: &'a Counts<'a>,
    /// The numbers of investors still to be enumerated, in decreasing order.
    totals: Vec<usize>,
    /// For each level. It is empty before the first profile.
    positions: Vec<Position>,
    /// The cursor sets only the variables of its diagram.
    pub profile: Vec<bool>,
}

/// The current profile's position in one level.
#[derive(Clone, Copy, Default)]
struct Position {
    state: u32,
    /// The profile's number of investors below this state, if the counts track it.
    investors: usize,
    /// The first untried choice.
    untried: usize,
}

impl<'a> Cursor<'a> {
    /// `counts` must have retained all levels. The cursor yields nothing before `restart`.
    pub fn new(counts: &'a Counts<'a>, variables: usize) -> Self {
        Self { counts, totals: Vec::new(), positions: Vec::new(), profile: vec![false; variables] }
    }

    /// Rewinds to before the first profile whose number of investors is in `investors`. That number
    /// is 0 for all profiles unless the counts track it.
    pub fn restart(&mut self, investors: RangeInclusive<usize>) {
        let totals = self.counts.by_investors().map(|(total, _)| total);
        self.totals.clear();
        self.totals.extend(totals.filter(|total| investors.contains(total)));
        self.totals.reverse();
        self.positions.clear();
    }

    /// Moves on to the next profile, if there is one.
    pub fn advance(&mut self) -> bool {
        let levels = self.counts.diagram.levels.len();
        let kept = match (0..self.positions.len()).rev().find(|&level| self.choose_next(level)) {
            Some(level) => level + 1,
            None => {
                let Some(investors) = self.totals.pop() else { return false };
                self.positions.resize(levels, Position::default());
                self.positions[0] = Position { investors, ..Position::default() };
                0
            }
        };
        for level in kept..levels {
            // The heavy side of a split that keeps its choice also restarts.
            self.positions[level].untried = 0;
            self.choose_next(level);
        }
        true
    }

    /// Makes the next choice at `level` that leads to a profile. Returns false if there is none.
    #[inline]
    fn choose_next(&mut self, level: usize) -> bool {
        let (counts, Position { state, investors, untried }) = (self.counts, self.positions[level]);
        let live_position = |level: usize, state: u32, investors: Option<usize>| {
            let investors = investors.filter(|_| state != DEAD)?;
            let is_live = counts.table(level).is_nonzero(state, investors);
            is_live.then_some(Position { state, investors, untried: 0 })
        };
        match &counts.diagram.levels[level] {
            Level::End { .. } => {}
            Level::Decide { variable, arcs } => {
                for action in untried..2 {
                    let rest = investors.checked_sub(action * counts.investor_increment);
                    if let Some(next) =
                        live_position(level + 1, arcs[2 * state as usize + action], rest)
                    {
                        (self.positions[level].untried, self.positions[level + 1]) =
                            (action + 1, next);
                        if let Some(invests) = self.profile.get_mut(*variable as usize) {
                            *invests = action == 1;
                        }
                        return true;
                    }
                }
            }
            // A choice is a product and the number of investors on its light side.
            Level::Split { starts, sides: [lights, heavies], to_heavy } => {
                let [first, end] = [0, 1].map(|after| starts[state as usize + after] as usize);
                let light_range = &counts.table(level + 1).investors;
                for choice in untried..(end - first) * light_range.len() {
                    // Without a budget the range has one value, and a division would dominate the
                    // time.
                    let (product, light_investors) = match light_range.len() {
                        1 => (first + choice, light_range.start),
                        len => (first + choice / len, light_range.start + choice % len),
                    };
                    if let Some(light) =
                        live_position(level + 1, lights[product], Some(light_investors))
                        && let Some(heavy) = live_position(
                            level + to_heavy,
                            heavies[product],
                            investors.checked_sub(light_investors),
                        )
                    {
                        self.positions[level].untried = choice + 1;
                        (self.positions[level + 1], self.positions[level + to_heavy]) =
                            (light, heavy);
                        return true;
                    }
                }
            }
        }
        false
    }
}
