//! Queries on a diagram: counts by an upward pass, marginals by a downward pass, and unranking.
//!
//! The downward pass differentiates the upward pass, as in Darwiche, "A Differential Approach to
//! Inference in Bayesian Networks" (JACM 2003).

use super::count_table::CountTable;
use super::diagram::{Cut, DEAD, Diagram, Level};
use super::tuning::TICKS_PER_ARC;
use crate::runtime::{RunControl, Stopped, TickBuffer};
use num_bigint::BigUint;
use num_integer::Integer;
use std::ops::{Range, RangeInclusive};

const ONE: &[u64] = &[1];

impl Diagram {
    pub fn count(&self, control: &RunControl) -> Result<BigUint, Stopped> {
        Counts::new(self, None, Retain::Root, control).map(|counts| counts.total())
    }

    /// An upper bound on the model's count, valid even if the diagram is restricted. Each free
    /// variable at the cut contributes a factor of 2.
    pub fn upper_bound(&self, control: &RunControl) -> Result<Option<BigUint>, Stopped> {
        let Some(Cut { level, free, .. }) = &self.cut else { return Ok(None) };
        let mut counts = Counts::empty(self, None);
        counts.tables[*level] = Some(CountTable::powers_of_two(free, control)?);
        counts.run_upward_pass(*level, Retain::Root, control).map(|counts| Some(counts.total()))
    }
}

/// The number of profiles below the states of a diagram.
pub(crate) struct Counts<'a> {
    pub(super) diagram: &'a Diagram,
    /// 1 if the counts track the number of investors, otherwise 0.
    pub(super) investor_increment: usize,
    /// The allowed numbers of investors in a complete profile.
    investor_range: Range<usize>,
    /// For each level, unless the upward pass has freed it.
    tables: Vec<Option<CountTable>>,
}

/// Which levels' counts the upward pass keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Retain {
    Root,
    /// Required for marginals and unranking.
    All,
    /// All levels, reduced to 0 or 1, which suffices for a `Cursor`.
    Support,
}

impl<'a> Counts<'a> {
    /// Runs the upward pass. Given a range of `investors`, it counts by number of investors and
    /// excludes the profiles outside the range.
    pub fn new(
        diagram: &'a Diagram,
        investors: Option<RangeInclusive<usize>>,
        retain: Retain,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        Self::empty(diagram, investors).run_upward_pass(diagram.levels.len(), retain, control)
    }

    fn empty(diagram: &'a Diagram, investors: Option<RangeInclusive<usize>>) -> Self {
        let investor_increment = usize::from(investors.is_some());
        let investor_range = investors.map_or(0..1, |range| *range.start()..range.end() + 1);
        Self {
            diagram,
            investor_increment,
            investor_range,
            tables: diagram.levels.iter().map(|_| None).collect(),
        }
    }

    /// Computes the tables of the first `levels` levels from those after them.
    fn run_upward_pass(
        mut self,
        levels: usize,
        retain: Retain,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let tick_buffer = &mut TickBuffer::new(control);
        for (index, level) in self.diagram.levels[..levels].iter().enumerate().rev() {
            let table = self.count_level(index, tick_buffer)?;
            let table = if retain == Retain::Support { table.into_support() } else { table };
            self.tables[index] = Some(table.trim());
            if retain == Retain::Root {
                child_levels(index, level).for_each(|used| self.tables[used] = None);
            }
        }
        Ok(self)
    }

    pub fn total(&self) -> BigUint {
        self.by_investors().map(|(_, count)| count).sum()
    }

    /// The nonzero counts, by increasing number of investors.
    pub fn by_investors(&self) -> impl Iterator<Item = (usize, BigUint)> {
        let (root, has_root) = (self.table(0), self.diagram.levels[0].states() > 0);
        let terms = has_root.then(|| root.terms(0)).into_iter().flatten();
        let in_range =
            terms.map(|term| term.0).filter(|investors| self.investor_range.contains(investors));
        in_range.map(|investors| (investors, root.to_biguint(0, investors)))
    }

    pub(super) fn table(&self, level: usize) -> &CountTable {
        self.tables[level]
            .as_ref()
            .unwrap_or_else(|| panic!("the counts of level {level} were not retained"))
    }

    fn count_level(
        &self,
        index: usize,
        tick_buffer: &mut TickBuffer,
    ) -> Result<CountTable, Stopped> {
        let level = &self.diagram.levels[index];
        let allocate = |investors: Range<usize>, bits: usize| {
            let investors = investors.start..investors.end.min(self.investor_range.end);
            CountTable::new(level.states(), investors, bits, tick_buffer.control)
        };
        match level {
            Level::End { states } => CountTable::ones(*states, 0..1, tick_buffer.control),
            Level::Decide { arcs, .. } => {
                let next = self.table(index + 1);
                if self.investor_increment == 0
                    && let Some(sums) = next.sum_single_words(arcs, tick_buffer.control)?
                {
                    return Ok(sums);
                }
                let Range { start, end } = next.investors;
                let mut sums = allocate(start..end + self.investor_increment, next.bits + 1)?;
                for (state, action, end) in live_arcs(arcs) {
                    tick_buffer
                        .add_ticks(TICKS_PER_ARC + next.investors.len() * next.bits.div_ceil(64))?;
                    for (investors, count) in next.terms(end) {
                        sums.add_product(
                            state,
                            investors + action * self.investor_increment,
                            count,
                            ONE,
                        );
                    }
                }
                Ok(sums)
            }
            Level::Split { starts, sides, to_heavy } => {
                let (light, heavy) = (self.table(index + 1), self.table(index + to_heavy));
                let (a, b) = (&light.investors, &heavy.investors);
                let bits = light.bits + heavy.bits + carry_bits(sides[0].len() * a.len());
                let mut sums =
                    allocate(a.start + b.start..(a.end + b.end).saturating_sub(1), bits)?;
                for (state, targets) in products(starts, sides) {
                    for (first, a) in light.terms(targets[0]) {
                        tick_buffer.add_ticks(
                            TICKS_PER_ARC
                                + a.len() * heavy.investors.len() * heavy.bits.div_ceil(64),
                        )?;
                        for (second, b) in heavy.terms(targets[1]) {
                            sums.add_product(state, first + second, a, b);
                        }
                    }
                }
                Ok(sums)
            }
        }
    }

    /// For each of the first `variables` variables, the number of profiles in which it invests.
    ///
    /// In the downward pass, a count is the number of completions of a partial profile of its
    /// state.
    pub fn marginals(
        &self,
        variables: usize,
        control: &RunControl,
    ) -> Result<Vec<BigUint>, Stopped> {
        let (levels, tick_buffer) = (&self.diagram.levels, &mut TickBuffer::new(control));
        let mut marginals = vec![BigUint::ZERO; variables];
        let mut pending =
            vec![CountTable::ones(levels[0].states(), self.investor_range.clone(), control)?];
        for (index, level) in levels.iter().enumerate() {
            let Some(outside) = pending.pop() else { break };
            let allocate = |level: usize, bits: usize| {
                CountTable::new(
                    levels[level].states(),
                    self.table(level).investors.clone(),
                    bits,
                    control,
                )
            };
            match level {
                Level::End { .. } => {}
                Level::Decide { variable, arcs } => {
                    let (inside, bits) =
                        (self.table(index + 1), outside.bits + carry_bits(arcs.len()));
                    let mut next = allocate(index + 1, bits)?;
                    let bits = bits + inside.bits + carry_bits(inside.investors.len());
                    let mut investing = CountTable::new(1, 0..1, bits, control)?;
                    for (state, action, end) in live_arcs(arcs) {
                        tick_buffer.add_ticks(
                            TICKS_PER_ARC + outside.investors.len() * bits.div_ceil(64),
                        )?;
                        for (investors, count) in outside.terms(state) {
                            let Some(rest) =
                                investors.checked_sub(action * self.investor_increment)
                            else {
                                continue;
                            };
                            next.add_product(end, rest, count, ONE);
                            if action == 1 {
                                investing.add_product(0, 0, count, inside.get(end, rest));
                            }
                        }
                    }
                    if let Some(marginal) = marginals.get_mut(*variable as usize) {
                        *marginal = investing.to_biguint(0, 0);
                    }
                    pending.push(next.trim());
                }
                Level::Split { starts, sides, to_heavy } => {
                    let side_levels = [index + 1, index + to_heavy];
                    for side in [1, 0] {
                        let other = self.table(side_levels[1 - side]);
                        let terms = carry_bits(sides[0].len() * other.investors.len());
                        let mut next =
                            allocate(side_levels[side], outside.bits + other.bits + terms)?;
                        for (state, targets) in products(starts, sides) {
                            for (other_investors, count) in other.terms(targets[1 - side]) {
                                tick_buffer.add_ticks(
                                    TICKS_PER_ARC
                                        + count.len()
                                            * next.investors.len()
                                            * next.bits.div_ceil(64),
                                )?;
                                for own_investors in next.investors.clone() {
                                    let completions =
                                        outside.get(state, own_investors + other_investors);
                                    next.add_product(
                                        targets[side],
                                        own_investors,
                                        completions,
                                        count,
                                    );
                                }
                            }
                        }
                        pending.push(next.trim());
                    }
                }
            }
        }
        Ok(marginals)
    }

    /// Unranking: a bijection from `rank` in `0..total` to the profiles.
    pub fn profile(&self, mut rank: BigUint, variables: usize) -> Vec<bool> {
        let investors = select_by_rank(&mut rank, self.by_investors());
        let mut profile = vec![false; variables];
        let mut pending = vec![(0, 0, investors, rank)];
        while let Some((index, state, investors, mut rank)) = pending.pop() {
            match &self.diagram.levels[index] {
                Level::End { .. } => {}
                Level::Decide { variable, arcs } => {
                    let choices = [0, 1].into_iter().filter_map(|action| {
                        let end =
                            Some(arcs[2 * state as usize + action]).filter(|&end| end != DEAD)?;
                        let rest = investors.checked_sub(action * self.investor_increment)?;
                        Some(((action, end, rest), self.table(index + 1).to_biguint(end, rest)))
                    });
                    let (action, end, rest) = select_by_rank(&mut rank, choices);
                    if action == 1 {
                        profile[*variable as usize] = true;
                    }
                    pending.push((index + 1, end, rest, rank));
                }
                Level::Split { starts, sides: [lights, heavies], to_heavy } => {
                    let (light, heavy) = (self.table(index + 1), self.table(index + to_heavy));
                    let span = starts[state as usize] as usize..starts[state as usize + 1] as usize;
                    let choices = span.flat_map(|product| {
                        let light_range = light.terms(lights[product]).map(|term| term.0);
                        light_range.take_while(|&light_investors| light_investors <= investors).map(
                            move |light_investors| {
                                let rest =
                                    heavy.to_biguint(heavies[product], investors - light_investors);
                                (
                                    (product, light_investors),
                                    light.to_biguint(lights[product], light_investors) * rest,
                                )
                            },
                        )
                    });
                    let (product, light_investors) = select_by_rank(&mut rank, choices);
                    let (high, low) =
                        rank.div_rem(&light.to_biguint(lights[product], light_investors));
                    pending.push((index + 1, lights[product], light_investors, low));
                    pending.push((
                        index + to_heavy,
                        heavies[product],
                        investors - light_investors,
                        high,
                    ));
                }
            }
        }
        profile
    }
}

/// Selects the choice whose range of ranks contains `rank`, and makes `rank` relative to that
/// range.
fn select_by_rank<T>(rank: &mut BigUint, mut choices: impl Iterator<Item = (T, BigUint)>) -> T {
    let contains_rank = |(_, count): &(T, BigUint)| {
        let contains_rank = *rank < *count;
        if !contains_rank {
            *rank -= count;
        }
        contains_rank
    };
    choices.find(contains_rank).unwrap_or_else(|| panic!("rank is out of range by {rank}")).0
}

/// The levels to which the arcs of `level`, at `index`, lead.
fn child_levels(index: usize, level: &Level) -> impl Iterator<Item = usize> {
    let distances = match level {
        Level::End { .. } => [None, None],
        Level::Decide { .. } => [Some(1), None],
        Level::Split { to_heavy, .. } => [Some(1), Some(*to_heavy)],
    };
    distances.into_iter().flatten().map(move |distance| index + distance)
}

/// The source state, action and target of each arc that is not `DEAD`.
fn live_arcs(arcs: &[u32]) -> impl Iterator<Item = (u32, usize, u32)> {
    let live = arcs.iter().enumerate().filter(|arc| *arc.1 != DEAD);
    live.map(|(arc, &end)| ((arc / 2) as u32, arc % 2, end))
}

/// The source state and the two targets of each product.
fn products(starts: &[u32], sides: &[Vec<u32>; 2]) -> impl Iterator<Item = (u32, [u32; 2])> {
    starts.windows(2).zip(0..).flat_map(move |(span, state)| {
        (span[0] as usize..span[1] as usize)
            .map(move |product| (state, [sides[0][product], sides[1][product]]))
    })
}

/// The extra bits needed for a sum of `terms` numbers.
fn carry_bits(terms: usize) -> usize {
    terms.next_power_of_two().ilog2() as usize
}
