//! The size of a depth-first search, from a sample of its nodes at each depth.
//!
//! The sampled nodes have about as many children each as all nodes of their depth, so the product
//! of those ratios estimates the number of nodes at each depth.

use super::automata::Automata;
use crate::engine::lagrangian::tuning::depth_first as tuning;
use crate::model::factors::Score;
use crate::runtime::random::Random;

struct Node<S> {
    bound: S,
    /// For each factor.
    states: Vec<u32>,
}

struct Child<S> {
    /// The index of its parent in the sample.
    parent: usize,
    action: usize,
    bound: S,
}

/// The estimated ticks of a search for the scores of at least `target`, or `None` if above
/// `max_ticks`.
pub(super) fn estimate_ticks<S: Score>(
    automata: &Automata<S>,
    target: &S,
    max_ticks: f64,
    random: &mut Random,
) -> Option<f64> {
    let mut sample = vec![Node { bound: automata.bound.clone(), states: automata.starts.clone() }];
    let (mut nodes, mut ticks) = (1.0, 0.0);
    for (depth, factors) in automata.factors_by_depth.iter().enumerate() {
        ticks += nodes
            * (tuning::TICKS_PER_NODE + tuning::TICKS_PER_FACTOR_UPDATE * factors.len()) as f64;
        let mut children = Vec::new();
        for (parent, Node { bound, states }) in sample.iter().enumerate() {
            let bounds = automata.bounds(depth, bound, states).into_iter().enumerate();
            let both = bounds.map(|(action, bound)| Child { parent, action, bound });
            children.extend(both.filter(|child| child.bound >= *target));
        }
        // The sample may become empty while the tree still has many nodes.
        nodes *= children.len().max(1) as f64 / sample.len() as f64;
        if children.is_empty() || ticks > max_ticks {
            ticks += tuning::TICKS_PER_UNSAMPLED_NODE * nodes;
            return (ticks <= max_ticks).then_some(ticks);
        }
        random.shuffle(&mut children);
        let follow = |Child { parent, action, bound }| {
            let mut states = sample[parent].states.clone();
            for &factor in factors {
                let state = &mut states[factor as usize];
                *state = automata.transitions[*state as usize][action].next;
            }
            Node { bound, states }
        };
        sample = children.into_iter().take(tuning::SAMPLE_SIZE).map(follow).collect();
    }
    Some(ticks)
}
