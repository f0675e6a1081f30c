//! Encodes a factor with large weights by one column for each node of its BDD.
//!
//! No weight appears in a row, so there is no rounding error. All columns are integral once the
//! actions are.

use super::factor::{ExactFactor, Piece};
use super::segment::split_into_segments;
use super::{Expression, Linear, Role};
use crate::model::encode::diagram::{Branch, Diagram, Node};
use crate::model::factors::WeightedSum;

/// Above this size, a BDD is slower to solve than the digit encoding.
const MAX_NODES: usize = 1000;

impl Linear {
    /// As `encode_factor`. Returns `None` if the BDD exceeds its limits.
    pub(super) fn add_diagram(
        &mut self,
        factor: &ExactFactor,
        sum: &WeightedSum,
    ) -> Option<Vec<Piece>> {
        let inputs = factor.counted.iter().zip(&sum.weights);
        let inputs = Vec::from_iter(inputs.map(|(&v, &weight)| (weight.abs(), (v, weight > 0))));
        let (mut diagram, mut rows) = (Diagram::new(&inputs, MAX_NODES)?, Vec::new());
        for row in &factor.rows {
            let with_ends = split_into_segments(row, true).into_iter().map(|segment| {
                Some((
                    diagram.interval_nodes(
                        &sum.levels(segment.first as usize..=segment.last as usize),
                    )?,
                    segment.value,
                ))
            });
            rows.push(with_ends.collect::<Option<Vec<_>>>()?);
        }

        let columns =
            Vec::from_iter(diagram.branches.iter().map(|_| self.unit_column(Role::Implied)));
        let truth = |node| match node {
            Node::Inner(index) => columns[index].clone(),
            constant => Expression::constant(i64::from(constant == Node::Always)),
        };
        for (&Branch { input: (v, is_positive), if_true, if_false }, node) in
            diagram.branches.iter().zip(&columns)
        {
            let invests = Expression::sum([v as usize]);
            let abstains = Expression::constant(1).minus(&invests);
            let (high, low) = if is_positive { (invests, abstains) } else { (abstains, invests) };
            let (if_true, if_false) = (truth(if_true), truth(if_false));
            self.at_most(&if_false, node);
            self.at_most(node, &if_true);
            self.at_most(&node.minus(&if_false), &high);
            self.at_most(&if_true.minus(node), &low);
        }

        let mut pieces = Vec::new();
        for (row, selector) in rows.into_iter().zip(factor.selectors()) {
            let mut chosen = Expression::default();
            for ([reached, passed], value) in row {
                let is_active = self.unit_column(Role::Implied);
                self.at_most(&is_active, &truth(reached).minus(&truth(passed)));
                chosen.add(1, &is_active);
                pieces.push(Piece { is_active, value, rise: Expression::default() });
            }
            self.equal(&chosen, &selector);
        }
        Some(pieces)
    }
}
