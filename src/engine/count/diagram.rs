//! A set of profiles as a decision diagram with product nodes: the trace of the search.
//!
//! A state represents a set of partial profiles. Unions are disjoint (determinism) and the sides of
//! a product share no variable (decomposability), so counts add and multiply.

use crate::runtime::{MemoryReservation, RunControl, Stopped};

/// The target of an arc that leads to no profile.
pub(super) const DEAD: u32 = u32::MAX;

/// States over the same variables. Arcs lead to the next level unless stated otherwise.
#[derive(PartialEq, Eq)]
pub(super) enum Level {
    /// Two arcs for each state: abstain and invest. An auxiliary variable, whose index is beyond
    /// the model's, never invests.
    Decide { variable: u32, arcs: Vec<u32> },
    /// For each state, a span of products of a light and a heavy state.
    Split {
        starts: Vec<u32>,
        sides: [Vec<u32>; 2],
        /// The offset from this level to that of the heavy states.
        to_heavy: usize,
    },
    /// No variable is left, so each state is the empty profile.
    End { states: usize },
}

impl Level {
    pub fn states(&self) -> usize {
        match self {
            Self::Decide { arcs, .. } => arcs.len() / 2,
            Self::Split { starts, .. } => starts.len() - 1,
            Self::End { states } => *states,
        }
    }

    fn bytes(&self) -> usize {
        let word_count = match self {
            Self::Decide { arcs, .. } => arcs.len(),
            Self::Split { starts, sides, .. } => starts.len() + 2 * sides[0].len(),
            Self::End { .. } => 0,
        };
        2 * size_of::<Self>() + 4 * word_count
    }
}

/// An exact cut: every profile passes through this level, and no heavy side is pending at it.
pub(super) struct Cut {
    pub level: usize,
    /// For each state, the number of variables that are neither decided nor forced.
    pub free: Vec<u32>,
    pub _reservation: MemoryReservation,
}

/// The first level has one state, or none if there is no profile.
pub(crate) struct Diagram {
    pub(super) levels: Vec<Level>,
    /// A late level of the search before which no state was dropped.
    pub(super) cut: Option<Cut>,
    bytes: usize,
    reservation: MemoryReservation,
}

impl Diagram {
    pub(super) fn new(control: &RunControl) -> Result<Self, Stopped> {
        Ok(Self {
            levels: Vec::new(),
            cut: None,
            bytes: 0,
            reservation: control.memory.reserve(0)?,
        })
    }

    /// The trie of `profiles`, which must be distinct and of equal length.
    pub fn from_profiles(
        mut profiles: Vec<Vec<bool>>,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        profiles.sort_unstable();
        let mut diagram = Self::new(control)?;
        let (mut prefixes, mut states) = (vec![0; profiles.len()], profiles.len().min(1));
        for variable in 0..profiles.first().map_or(0, Vec::len) {
            control.add_ticks(profiles.len())?;
            let mut arcs = vec![DEAD; 2 * std::mem::take(&mut states)];
            for (profile, prefix) in profiles.iter().zip(&mut prefixes) {
                let arc = &mut arcs[2 * *prefix as usize + usize::from(profile[variable])];
                if *arc == DEAD {
                    *arc = states as u32;
                    states += 1;
                }
                *prefix = *arc;
            }
            diagram.push(Level::Decide { variable: variable as u32, arcs })?;
        }
        diagram.push(Level::End { states }).map(|()| diagram)
    }

    /// The Cartesian product of `parts`. Each comes with the new indices of its variables.
    pub fn product(parts: Vec<(Self, &[u32])>, control: &RunControl) -> Result<Self, Stopped> {
        let mut whole = Self::new(control)?;
        if parts.iter().any(|(part, _)| part.levels[0].states() == 0) {
            whole.push(Level::End { states: 0 })?;
        } else {
            whole.append(parts)?;
        }
        Ok(whole)
    }

    /// Builds a balanced tree, since a running product of many large numbers takes quadratic time.
    fn append(&mut self, mut parts: Vec<(Self, &[u32])>) -> Result<(), Stopped> {
        if parts.len() > 1 {
            let second = parts.split_off(parts.len() / 2);
            let level = self.open_split(vec![0, 1], [vec![0], vec![0]])?;
            self.append(parts)?;
            self.close_split(level);
            return self.append(second);
        }
        let Some((Self { levels, reservation, .. }, variable_map)) = parts.pop() else {
            return self.push(Level::End { states: 1 });
        };
        drop(reservation);
        levels.into_iter().try_for_each(|mut level| {
            if let Level::Decide { variable, .. } = &mut level {
                *variable = variable_map.get(*variable as usize).copied().unwrap_or(u32::MAX);
            }
            self.push(level)
        })
    }

    pub(super) fn push(&mut self, level: Level) -> Result<(), Stopped> {
        self.bytes += level.bytes();
        self.levels.push(level);
        self.reservation.resize(self.bytes)
    }

    /// Adds a split and returns its level. The levels of its light side must follow.
    pub(super) fn open_split(
        &mut self,
        mut starts: Vec<u32>,
        mut sides: [Vec<u32>; 2],
    ) -> Result<usize, Stopped> {
        sides.iter_mut().chain([&mut starts]).for_each(Vec::shrink_to_fit);
        self.push(Level::Split { starts, sides, to_heavy: 0 }).map(|()| self.levels.len() - 1)
    }

    /// Records that the heavy side of the split at `level` starts at the next level.
    pub(super) fn close_split(&mut self, level: usize) {
        let distance = self.levels.len() - level;
        if let Level::Split { to_heavy, .. } = &mut self.levels[level] {
            *to_heavy = distance;
        }
    }
}
