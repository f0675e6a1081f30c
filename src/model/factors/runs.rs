//! Partitions the weighted sums of one player into *runs*: intervals on which its entries are
//! constant.
//!
//! A threshold has two runs, and the comparison of two linear payoffs three. The attainable sums are
//! enumerated only where a payoff that the question needs changes with every sum.

use crate::game::question::{Problem, Question};
use crate::game::{Curvature, Game, Number, Payoffs, ScaledWeights};
use num_integer::Integer;
use std::ops::RangeInclusive;

/// With 2 to this power subsets for each multiple of the weights' gcd, nearly every multiple is a
/// subset sum, so all are taken without enumeration.
const SUBSETS_PER_SUM_BITS: usize = 2;
/// The initial number of runs in each piece of a coarse factor.
const COARSE_RUNS: i128 = 8;

/// The points at which a coarse model must be exact.
#[derive(Default)]
pub(crate) struct Breakpoints {
    pub profiles: Vec<Vec<bool>>,
    /// Thresholds on the payoff or regret. No run contains values on both sides of one.
    pub levels: Vec<Number>,
}

pub(super) struct RunFinder<'a> {
    game: &'a Game,
    player: usize,
    problem: Problem,
    scaled: ScaledWeights,
    /// Pairs of a player and its scaled integer weight.
    pub terms: Vec<(u32, i128)>,
    /// Set for a plain sum, where the cost is a unary entry. The player is then one of the `terms`,
    /// and the payoff of both actions is its benefit.
    pub cost: Option<Number>,
    /// The intervals of sums between consecutive knots.
    pieces: Vec<RangeInclusive<i128>>,
    curvature: Curvature,
    /// Whether the payoffs enter the objective as linear terms, so that the runs encode only the
    /// best-response constraint.
    pub is_linear: bool,
}

impl<'a> RunFinder<'a> {
    pub fn new(
        game: &'a Game,
        player: usize,
        question: &Question,
    ) -> crate::runtime::error::Result<Self> {
        let (mut scaled, payoffs, problem) =
            (game.scaled_weights(player)?, game.payoffs(player), question.problem);
        let (mut knots, mut curvature) = payoffs.knots(&game.own_weight(player));
        let is_linear =
            problem == Problem::Usw && curvature == Curvature::Linear && knots.is_empty();
        let cost = match payoffs {
            Payoffs::BenefitLessCost { benefit, cost } if question.is_plain_sum() && !is_linear => {
                (knots, curvature) = (benefit.knots(), benefit.curvature());
                scaled.weights.push(scaled.own);
                Some(cost.clone())
            }
            _ => None,
        };
        let players =
            game.network().neighbour_indices(player).iter().copied().chain([player as u32]);
        let mut terms = Vec::from_iter(players.zip(scaled.weights.iter().copied()));
        terms.sort_unstable();
        let [min_sum, max_sum] = scaled.range();
        let cuts = knots.iter().map(|knot| knot.ceil_div(&scaled.unit));
        let cuts =
            cuts.filter(|cut| (min_sum..=max_sum).contains(cut)).chain([min_sum, max_sum + 1]);
        let pieces =
            sort_dedup(cuts.collect()).windows(2).map(|ends| ends[0]..=ends[1] - 1).collect();
        Ok(Self { game, player, problem, scaled, terms, cost, pieces, curvature, is_linear })
    }

    /// The payoffs for abstaining and for investing at the scaled sum `units`.
    pub fn payoffs(&self, units: i128) -> [Number; 2] {
        let sum = &self.scaled.sum(units);
        if self.cost.is_some() {
            let benefit = self.game.benefit(self.player).at_sum(sum);
            return [benefit.clone(), benefit];
        }
        [false, true].map(|invests| self.game.payoff_at(self.player, invests, sum))
    }

    pub fn greatest_sum(&self) -> i128 {
        self.scaled.range()[1]
    }

    /// Whether the question needs the values of piecewise linear payoffs, which
    /// [`Self::coarse_starts`] can relax.
    pub fn can_be_coarse(&self) -> bool {
        self.curvature == Curvature::Linear && self.problem.needs_payoffs() && !self.is_linear
    }

    /// The first sum of each run on which the entries are constant, or `None` if over `max_count`
    /// sums would be enumerated. The runs are valid only for profiles that agree with `fixed`.
    pub fn exact_starts(&self, fixed: &[Option<bool>], max_count: usize) -> Option<Vec<i128>> {
        let mut starts = Vec::from_iter(self.pieces.iter().map(|piece| *piece.start()));
        let mut changing: Option<[i128; 2]> = None;
        for piece in self.pieces.iter().filter(|_| self.curvature != Curvature::Constant) {
            let ends = self.ends(piece);
            if self.curvature == Curvature::Linear && !self.can_be_coarse() {
                starts.extend(find_crossings(piece, &ends));
            } else if ends[0] != ends[1] {
                changing = Some([changing.map_or(*piece.start(), |[low, _]| low), *piece.end()]);
            }
        }
        if let Some([low, high]) = changing {
            let weights = |action| {
                self.terms
                    .iter()
                    .filter(move |term| fixed[term.0 as usize] == action)
                    .map(|term| term.1)
            };
            let fixed_sum: i128 = weights(Some(true)).sum();
            let sums = subset_sums(
                &Vec::from_iter(weights(None)),
                low - fixed_sum..=high - fixed_sum,
                max_count,
            )?;
            starts.extend(sums.into_iter().map(|sum| sum + fixed_sum));
        }
        Some(sort_dedup(starts))
    }

    /// The first sums of a few runs, on each of which the best response is constant.
    pub fn coarse_starts(&self, breakpoints: &Breakpoints) -> Vec<i128> {
        let mut starts = Vec::new();
        for piece in &self.pieces {
            let (ends, length) = (self.ends(piece), piece.end() - piece.start() + 1);
            starts.extend((0..COARSE_RUNS).map(|run| piece.start() + length * run / COARSE_RUNS));
            starts.extend(find_crossings(piece, &ends));
            for (level, action) in
                breakpoints.levels.iter().flat_map(|level| [(level, 0), (level, 1)])
            {
                let value = |payoffs: &[Number; 2]| match self.problem {
                    Problem::Regret => &payoffs[1 - action] - &payoffs[action],
                    _ => payoffs[action].clone(),
                };
                starts.extend(find_crossings(
                    piece,
                    &ends.each_ref().map(|payoffs| [value(payoffs), level.clone()]),
                ));
            }
        }
        for profile in &breakpoints.profiles {
            let sum: i128 =
                self.terms.iter().filter(|term| profile[term.0 as usize]).map(|term| term.1).sum();
            starts.extend([sum, self.greatest_sum().min(sum + 1)]);
        }
        sort_dedup(starts)
    }

    fn ends(&self, piece: &RangeInclusive<i128>) -> [[Number; 2]; 2] {
        [piece.start(), piece.end()].map(|&sum| self.payoffs(sum))
    }
}

fn sort_dedup(mut sums: Vec<i128>) -> Vec<i128> {
    sums.sort_unstable();
    sums.dedup();
    sums
}

/// The first sum of `piece` at which two linear payoffs have become equal, and the first at which
/// their order is reversed. `ends` holds their values at the first and the last sum.
fn find_crossings(piece: &RangeInclusive<i128>, ends: &[[Number; 2]; 2]) -> Vec<i128> {
    let [first, last] = ends.each_ref().map(|[abstaining, investing]| investing - abstaining);
    if first.cmp(&0.into()) == last.cmp(&0.into()) {
        return Vec::new();
    }
    let (initial_gap, gap_change) =
        if first > last { (first.clone(), &first - &last) } else { (-&first, &last - &first) };
    let scaled_gap = &initial_gap * &Number::ratio(piece.end() - piece.start(), 1);
    let steps = [scaled_gap.ceil_div(&gap_change), 1 - (-&scaled_gap).ceil_div(&gap_change)];
    steps.into_iter().map(|steps| piece.start() + steps).filter(|sum| piece.contains(sum)).collect()
}

/// A superset of the subset sums of `weights` within `window`, or `None` if there are over
/// `max_count`.
fn subset_sums(
    weights: &[i128],
    window: RangeInclusive<i128>,
    max_count: usize,
) -> Option<Vec<i128>> {
    let gcd = |divisor: i128, weight: &i128| if divisor == 1 { 1 } else { weight.gcd(&divisor) };
    let divisor = weights.iter().fold(0, gcd).max(1);
    let multiples = Integer::div_ceil(window.start(), &divisor)..=window.end().div_euclid(divisor);
    let count = (multiples.end() - multiples.start() + 1).max(1);
    if count <= max_count as i128 && count.ilog2() as usize + SUBSETS_PER_SUM_BITS < weights.len() {
        return Some(multiples.map(|multiple| multiple * divisor).collect());
    }
    let [mut down, mut up] = [i128::min, i128::max]
        .map(|side| weights.iter().map(|&weight| side(weight, 0)).sum::<i128>());
    let mut sums = vec![0];
    for &weight in weights {
        (down, up) = (down - weight.min(0), up - weight.max(0));
        sums.extend(sums.clone().into_iter().map(|sum| sum + weight));
        sums.retain(|sum| sum + up >= *window.start() && sum + down <= *window.end());
        // A stable sort merges the two sorted halves in linear time.
        sums.sort();
        sums.dedup();
        (sums.len() <= max_count).then_some(())?;
    }
    sums.retain(|sum| window.contains(sum));
    Some(sums)
}
