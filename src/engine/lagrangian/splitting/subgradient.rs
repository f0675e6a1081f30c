//! Subgradient steps on the multipliers of one split.
//!
//! Where the two sides of a split disagree in the relaxation's optimum, moving score from each
//! side's own choice to the other's lowers the score of that profile, and changes no consistent
//! profile.

use super::model::{Split, SplitActions};
use crate::engine::lagrangian::dual::Multipliers;
use crate::engine::lagrangian::tuning::splitting as tuning;

/// The step size and last direction for one split. The step size grows while the direction
/// persists.
#[derive(Clone)]
pub(super) struct SubgradientStep {
    length: f64,
    /// For each joint action of the factor's owner and the counted variable.
    direction: [f64; 4],
    /// How often the sides have disagreed.
    pub disagreement_count: usize,
}

impl SubgradientStep {
    pub fn new(length: f64) -> Self {
        Self { length, direction: [0.0; 4], disagreement_count: 0 }
    }

    pub fn apply(
        &mut self,
        split: &Split,
        split_actions: SplitActions,
        multipliers: &mut Multipliers,
    ) {
        let joint = |owner: bool, counted: bool| 2 * usize::from(owner) + usize::from(counted);
        let mut direction = [0.0; 4];
        direction[joint(split_actions.reverse.variable, split_actions.edge.copy)] -= 1.0;
        direction[joint(split_actions.reverse.copy, split_actions.edge.variable)] += 1.0;
        if direction == [0.0; 4] {
            return;
        }
        self.disagreement_count += 1;
        let dot_product: f64 =
            direction.iter().zip(self.direction).map(|(new, old)| new * old).sum();
        if dot_product < 0.0 {
            self.length *= tuning::STEP_SHRINKAGE;
        } else if dot_product > 0.0 {
            self.length *= tuning::STEP_GROWTH;
        }
        self.direction = direction;

        let [neither, counted, owner, both] = direction.map(|sign| sign * self.length);
        let all = multipliers.by_factor.items_mut();
        all[split.edge.multiplier].unary += counted - neither;
        if let Some(reverse) = split.reverse {
            all[reverse.multiplier].unary -= owner - neither;
            // `Multipliers::rounded` gives the reverse edge the negation of this one.
            all[split.edge.multiplier].pairwise += both - owner - counted + neither;
        }
    }
}
