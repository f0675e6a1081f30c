//! Lowers the dual bound by max-marginal averaging, in floating point. No proof depends on it.
//!
//! A sweep visits the variables in order, and updates each one's multipliers so that all its terms
//! have the same *max-marginal difference*: the best score with the variable at 1 minus that with
//! it at 0. This is block coordinate descent (Lange and Swoboda, "Efficient message passing for 0-1
//! ILPs with binary decision diagrams").
//!
//! Coordinate descent stalls where the exact maxima are not differentiable. So they are smoothed
//! over a *temperature*, which the caller lowers gradually.

use super::certificate::Certificate;
use super::layers::count_states;
use super::multipliers::{Multiplier, Multipliers, Pair};
use super::prices::{self, SharedMultiplierFactor};
use super::trellis::{QuadraticSmoothMax, Section};
use crate::engine::lagrangian::tuning::dual as tuning;
use crate::model::factors::{Model, Score};
use crate::model::structure::Csr;
use crate::runtime::{MemoryReservation, RunControl, Stopped, Technique};

const UNPAIRED: u32 = u32::MAX;

/// An edge of the factor graph: one factor's view of one variable.
#[derive(Clone, Copy, Default)]
struct Edge {
    /// The variable's section in the trellis of each of the factor's `rows`.
    sections: [Section; 2],
    rows: u8,
    /// Which of the two factors of its `pair` this is.
    side: u8,
    pair: u32,
    /// The index of its multiplier.
    multiplier_index: u32,
    unary: f32,
    /// The factor's max-marginal difference at the last visit.
    difference: f32,
    last_change: f32,
}

/// Indexed by the action of a factor's owner, then by that of the other factor's owner.
type JointScores = [[f32; 2]; 2];

pub(crate) struct Smoother {
    /// For each variable.
    edges: Csr<Edge>,
    /// The layers of all trellises.
    states: Vec<f32>,
    /// For each variable, the max-marginal difference of its own term.
    gains: Vec<f32>,
    priced: Vec<SharedMultiplierFactor>,
    /// For each factor.
    are_priced: Vec<bool>,
    /// For each variable, the ratio of its unary term's temperature to the global one. Each price
    /// adds to it, which damps the oscillation of a hub with many prices.
    temperature_scales: Vec<f32>,
    pairs: Vec<Pair>,
    /// Each pair is a term of its own here. This is what it adds to each of its two factors.
    messages: Vec<[JointScores; 2]>,
    /// The multipliers that the smoother started with.
    start: Csr<Multiplier>,
    /// The unit of every `f32` here: a typical step between two entries.
    pub step: f64,
    /// Whether more states would give more factors a trellis.
    pub can_refine: bool,
    _reservation: MemoryReservation,
}

impl Smoother {
    pub fn new<S: Score>(
        model: &Model<S>,
        multipliers: &Multipliers,
        control: &RunControl,
    ) -> Result<Self, Stopped> {
        let (all, step) = (multipliers.by_factor.items(), model.typical_step());
        let edge_bytes = all.len() * size_of::<Edge>() + multipliers.bytes();
        // The edges are stored twice while they are sorted.
        let mut reservation = control.memory.reserve(2 * edge_bytes)?;
        let state_capacity = control.memory.available() / 2 / size_of::<f32>() as u64;
        let state_capacity = state_capacity.min(tuning::MAX_STATES as u64) as usize;
        let (are_priced, is_coarse) =
            prices::select_priced_factors(model, multipliers.max_states.min(state_capacity));
        let can_refine = is_coarse && multipliers.max_states < state_capacity;

        let in_steps =
            |value: f64| (value / step).clamp(-tuning::MAX_MAGNITUDE, tuning::MAX_MAGNITUDE) as f32;
        let own = model.variables.iter().map(|v| v.entries[1].to_f64() - v.entries[0].to_f64());
        let mut gains: Vec<f64> = own.collect();
        let pairs = multipliers.pairs(model, |factor| !are_priced[factor]);
        let mut pair_and_side = vec![(UNPAIRED, 0); all.len()];
        let mut messages = vec![[JointScores::default(); 2]; pairs.len()];
        for (index, pair) in pairs.iter().enumerate() {
            for (side, &multiplier_index) in pair.other.iter().enumerate() {
                pair_and_side[multiplier_index] = (index as u32, side as u8);
                messages[index][side][1][1] = in_steps(all[multiplier_index].pairwise);
            }
        }

        let (mut edges, mut states) = (Vec::with_capacity(all.len()), Vec::new());
        let (mut scope, mut sections) = (Vec::new(), Vec::new());
        let (mut priced, mut temperature_scales) = (Vec::new(), vec![1.0; gains.len()]);
        for (factor, _) in model.factors.iter().zip(&are_priced).filter(|pair| *pair.1) {
            factor.counted.iter().for_each(|&v| {
                temperature_scales[v as usize] += tuning::TEMPERATURE_SCALE_PER_PRICE
            });
        }
        for (index, factor) in model.factors.iter().enumerate() {
            control.check_periodically(index)?;
            let factor = &*factor.tabulate();
            if are_priced[index] {
                let span = multipliers.by_factor.span(index);
                let multiplier_indices = span.end - factor.counted.len()..span.end;
                let total = all[multiplier_indices.clone()]
                    .iter()
                    .zip(factor.weights())
                    .map(|(multiplier, weight)| multiplier.unary * weight.signum() as f64)
                    .sum::<f64>();
                let price = in_steps(-total / (factor.width() - 1).max(1) as f64);
                for (&variable, weight) in factor.counted.iter().zip(factor.weights()) {
                    gains[variable as usize] += f64::from(price) * step * weight as f64;
                }
                factor.owner.inspect(|&v| gains[v as usize] -= all[span.start].unary);
                priced.push(SharedMultiplierFactor::new(
                    factor,
                    multiplier_indices,
                    price,
                    step,
                    &temperature_scales,
                ));
                continue;
            }
            scope.clear();
            scope.extend(factor.scope().zip(multipliers.by_factor.span(index)));
            for &(variable, multiplier_index) in &scope {
                gains[variable as usize] -= all[multiplier_index].unary;
            }
            if count_states(factor) > tuning::STATES_PER_CHECK {
                control.check()?;
            }
            scope.sort_unstable();
            sections.clear();
            let rows = factor.rows().len();
            for row in 0..rows {
                let weights = scope.iter().map(|&(variable, _)| {
                    if factor.owner == Some(variable) { 0 } else { factor.weight(variable) }
                });
                Section::append_trellis(
                    factor,
                    row == 1,
                    weights,
                    step,
                    &mut states,
                    &mut sections,
                );
            }
            for (position, &(variable, multiplier_index)) in scope.iter().enumerate() {
                let ((pair, side), unary) =
                    (pair_and_side[multiplier_index], in_steps(all[multiplier_index].unary));
                let mut sections =
                    [sections[position], sections[position + (rows - 1) * scope.len()]];
                sections.iter_mut().for_each(|section| section.scores[1] += unary);
                if let Some(messages) = messages.get(pair as usize) {
                    sections[1].scores[1] += messages[usize::from(side)][1][1];
                }
                let (rows, multiplier_index) = (rows as u8, multiplier_index as u32);
                let edge = Edge {
                    sections,
                    rows,
                    side,
                    pair,
                    multiplier_index,
                    unary,
                    difference: 0.0,
                    last_change: 0.0,
                };
                edges.push((variable, edge));
            }
        }
        let edges = Csr::grouped(gains.len(), edges.iter().copied());
        reservation.resize(edge_bytes + size_of_val(&states[..]))?;
        let gains = gains.into_iter().map(in_steps).collect();
        let start = multipliers.by_factor.clone();
        Ok(Self {
            edges,
            states,
            gains,
            priced,
            are_priced,
            temperature_scales,
            pairs,
            messages,
            start,
            step,
            can_refine,
            _reservation: reservation,
        })
    }

    /// The cost of one forward and backward sweep.
    pub fn ticks_per_sweep(&self) -> usize {
        let priced =
            self.priced.iter().map(|priced| priced.multiplier_indices.len()).sum::<usize>();
        tuning::TICKS_PER_EDGE * self.edges.total()
            + tuning::TICKS_PER_STATE * self.states.len()
            + tuning::TICKS_PER_PRICED_VARIABLE * priced
    }

    /// Runs `sweeps` at the temperature of `multipliers`, updates them, and returns their
    /// certificate.
    pub fn tune<S: Score>(
        &mut self,
        model: &Model<S>,
        multipliers: &mut Multipliers,
        sweeps: usize,
        control: &RunControl,
    ) -> Result<Certificate<S>, Stopped> {
        let smooth_max = QuadraticSmoothMax::new((multipliers.temperature / self.step) as f32);
        let swept = control
            .techniques
            .run_if_enabled(Technique::Smoothing, || self.sweep(sweeps, smooth_max, control));
        // A certificate costs about one sweep, and tick limits must expire with smoothing disabled
        // too.
        swept.unwrap_or_else(|| control.add_ticks(self.ticks_per_sweep()))?;
        self.write_multipliers(multipliers);
        Ok(Certificate::new(model, multipliers, &self.pairs, |factor| !self.are_priced[factor]))
    }

    /// The action that each variable's unary term prefers.
    pub fn decode_actions(&self) -> Vec<bool> {
        self.gains.iter().map(|&gain| gain > 0.0).collect()
    }

    /// The variable with the weakest preference relative to its number of factors.
    pub fn select_branching_variable(&self, temperature: f64) -> usize {
        let branching_score = |variable: usize| {
            let scale = self.temperature_scales[variable];
            let preference = self.gains[variable].abs() / scale / (temperature / self.step) as f32;
            let prices = (scale - 1.0) / tuning::TEMPERATURE_SCALE_PER_PRICE;
            (self.edges[variable].len() as f32 + prices) / (1.0 + preference * preference)
        };
        (0..self.gains.len())
            .max_by(|&a, &b| branching_score(a).total_cmp(&branching_score(b)))
            .unwrap_or(0)
    }

    /// At each visit, the layers before the variable hold forward scores and the rest backward ones.
    fn sweep(
        &mut self,
        sweeps: usize,
        smooth_max: QuadraticSmoothMax,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        let (variables, mut scratch) = (0..self.gains.len(), Vec::new());
        for variable in variables.clone().rev() {
            self.propagate_through(variable, Section::backward, smooth_max, control)?;
        }
        for _ in 0..sweeps {
            control.add_ticks(self.ticks_per_sweep())?;
            self.priced.iter_mut().for_each(|priced| {
                priced.optimise_price(&mut self.gains, smooth_max, &mut scratch)
            });
            for variable in variables.clone() {
                self.average_marginals(variable, smooth_max);
                self.propagate_through(variable, Section::forward, smooth_max, control)?;
            }
            for priced in self.priced.iter_mut().rev() {
                priced.optimise_price(&mut self.gains, smooth_max, &mut scratch);
            }
            for variable in variables.clone().rev() {
                self.average_marginals(variable, smooth_max);
                self.propagate_through(variable, Section::backward, smooth_max, control)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn propagate_through(
        &mut self,
        variable: usize,
        update_layer: impl Fn(&Section, &mut [f32], QuadraticSmoothMax),
        smooth_max: QuadraticSmoothMax,
        control: &RunControl,
    ) -> Result<(), Stopped> {
        for edge in &self.edges[variable] {
            for section in &edge.sections[..edge.rows.into()] {
                update_layer(section, &mut self.states, smooth_max);
            }
        }
        let is_hub = self.edges[variable].len() > tuning::FACTORS_PER_CHECK;
        if is_hub { control.check() } else { control.check_periodically(variable) }
    }

    fn average_marginals(&mut self, variable: usize, smooth_max: QuadraticSmoothMax) {
        let edges = &mut self.edges[variable];
        let mut total = self.gains[variable];
        for edge in edges.iter_mut() {
            let mut marginal = edge.sections[0].max_marginal(&mut self.states, smooth_max);
            if edge.rows == 2 {
                let mut joint =
                    [marginal, edge.sections[1].max_marginal(&mut self.states, smooth_max)];
                if let Some(messages) = self.messages.get_mut(edge.pair as usize) {
                    edge.average_with_pair(&mut joint, messages, smooth_max);
                }
                marginal = [
                    smooth_max.max(joint[0][0], joint[1][0]),
                    smooth_max.max(joint[0][1], joint[1][1]),
                ];
            }
            edge.difference = marginal[1] - marginal[0];
            total += edge.difference;
        }
        let mean = total / (edges.len() as f32 + self.temperature_scales[variable]);
        for edge in edges {
            let change = smooth_max.accelerate(mean - edge.difference, edge.last_change);
            edge.last_change = change;
            edge.unary += change;
            edge.sections.iter_mut().for_each(|section| section.scores[1] += change);
            self.gains[variable] -= change;
        }
    }

    /// Writes the state back to `multipliers`. Each pair's term goes half to each factor, which
    /// leaves one pairwise multiplier between the two.
    fn write_multipliers(&self, multipliers: &mut Multipliers) {
        multipliers.by_factor.clone_from(&self.start);
        let all = multipliers.by_factor.items_mut();
        let unscaled = |value: f32| f64::from(value) * self.step;
        for edge in self.edges.items() {
            all[edge.multiplier_index as usize].unary = unscaled(edge.unary);
        }
        for SharedMultiplierFactor { multiplier_indices, price, weights, .. } in &self.priced {
            for (multiplier, &weight) in all[multiplier_indices.clone()].iter_mut().zip(weights) {
                multiplier.unary = -unscaled(*price) * f64::from(weight);
            }
        }
        for (Pair { own, other }, [first, second]) in self.pairs.iter().zip(&self.messages) {
            let net = |a: usize, b: usize| unscaled(first[a][b] - second[b][a]) / 2.0;
            let singly = [net(1, 0) - net(0, 0), net(0, 1) - net(0, 0)];
            let jointly = net(1, 1) - net(0, 0) - singly[0] - singly[1];
            for (side, sign) in [(0, 1.0), (1, -1.0)] {
                all[own[side]].unary += sign * singly[side];
                all[other[side]].unary += sign * singly[1 - side];
                all[other[side]].pairwise = sign * jointly;
            }
        }
    }
}

impl Edge {
    /// Averages the `joint` max-marginals of the two owners between the factor and its pair.
    #[inline]
    fn average_with_pair(
        &mut self,
        joint: &mut JointScores,
        messages: &mut [JointScores; 2],
        smooth_max: QuadraticSmoothMax,
    ) {
        let side = usize::from(self.side);
        let actions = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let surplus =
            actions.map(|(a, b)| -messages[side][a][b] - messages[1 - side][b][a] - joint[a][b]);
        let mean = surplus.iter().sum::<f32>() / 4.0;
        for ((a, b), surplus) in actions.into_iter().zip(surplus) {
            let change = smooth_max.accelerate((surplus - mean) / 2.0, 0.0);
            messages[side][a][b] += change;
            self.sections[a].scores[b] += change;
            joint[a][b] += change;
        }
    }
}
