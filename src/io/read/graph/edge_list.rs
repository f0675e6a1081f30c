//! The last steps to a network: its largest component, the reversal of directions, and adjacency.

use super::{GraphBuilder, label_components};
use crate::game::{Network, Number};
use crate::io::read::text::messages::{format_count, format_list};
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};

/// The edges of a network. Only unweighted ones may be repeated.
pub struct EdgeList {
    pub(super) ends: Vec<(u32, u32)>,
    pub(super) weights: Option<Vec<Number>>,
    pub(super) is_directed: bool,
    /// The kind of the note on repeated edges.
    pub(super) merge_kind: &'static str,
}

impl EdgeList {
    /// Keeps the largest component, here and in `builder`, and returns the ids of the other players.
    pub fn keep_largest_component(&mut self, builder: &mut GraphBuilder) -> Result<Vec<String>> {
        let labels = label_components(builder.ids.len(), self.ends.iter().copied());
        let mut sizes = vec![0; labels.len()];
        labels.iter().for_each(|&label| sizes[label as usize] += 1);
        let max_size = sizes.iter().copied().max().unwrap_or(0);
        let largest = Vec::from_iter((0..sizes.len()).filter(|&label| sizes[label] == max_size));
        if largest.len() > 1 {
            return Err(Error::input(message!(
                "{} components have {}, those of {}; remove {}, or all but one of them from the input",
                largest.len(),
                format_count(max_size, "player"),
                format_list(largest.iter().map(|&player| &*builder.ids[player])),
                Setting::LargestComponent
            )));
        }
        let is_kept = |player: usize| largest == [labels[player] as usize];
        let (mut excluded_ids, mut indices) = (Vec::new(), Vec::new());
        for (player, id) in std::mem::take(&mut builder.ids).into_iter().enumerate() {
            indices.push(builder.ids.len() as u32);
            if is_kept(player) { &mut builder.ids } else { &mut excluded_ids }.push(id);
        }
        let mut are_kept = self.ends.iter().map(|&(from, _)| is_kept(from as usize));
        self.weights
            .iter_mut()
            .for_each(|weights| weights.retain(|_| are_kept.next() == Some(true)));
        self.ends.retain(|&(from, _)| is_kept(from as usize));
        self.ends
            .iter_mut()
            .for_each(|ends| *ends = (indices[ends.0 as usize], indices[ends.1 as usize]));
        let to_index = |player: usize| is_kept(player).then(|| indices[player] as usize);
        builder.payoffs.retain(to_index);
        builder.coordinates.0.iter_mut().for_each(|axis| axis.retain(to_index));
        let count = excluded_ids.len();
        builder.notes.add_count("components", count, "dropped # player(s) of other components");
        Ok(excluded_ids)
    }

    /// The network of these edges, which takes the ids of `builder`.
    pub fn into_network(mut self, builder: &mut GraphBuilder) -> Result<Network> {
        let ids = std::mem::take(&mut builder.ids);
        if builder.settings.reverse {
            self.ends.iter_mut().for_each(|ends| *ends = (ends.1, ends.0));
        }
        let network = match self.weights {
            Some(weights) => {
                let edges = self.ends.iter().zip(weights);
                let edges = edges.map(|(&(from, to), weight)| (from as usize, to as usize, weight));
                Network::with_weights(ids, edges, self.is_directed)?
            }
            None if self.is_directed => Network::from_arcs(ids, &self.ends),
            None => Network::from_parts(ids, &self.ends),
        };
        // A matrix has each edge twice.
        let repeat_count =
            if builder.is_matrix { 0 } else { self.ends.len() - network.edge_count() };
        builder.notes.add_count(self.merge_kind, repeat_count, "merged # repeated edge(s)");
        Ok(network)
    }
}
