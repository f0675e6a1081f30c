//! Attributes the size of a plan's tables to the (factor, variable) arcs of the model.

use super::plan::Plan;
use super::schedule::Step;
use crate::model::factors::Model;
use crate::model::structure::Csr;
use crate::runtime::sort::SortByKeys;

impl Plan {
    /// For each variable in each factor's scope, an estimate of the table entries saved by removing
    /// it from that scope.
    pub fn attribute_entries<S>(&self, model: &Model<S>) -> Csr<f64> {
        let Self { groups, schedule, .. } = self;
        let mut table_of_node = vec![0; groups.graph.len()];
        let mut consumer = vec![0; schedule.tables.len()];
        for (index, table) in schedule.tables.iter().enumerate() {
            table.inputs.iter().for_each(|&input| consumer[input as usize] = index);
            if let Step::Forget(node) | Step::Close(node) = table.step {
                table_of_node[node as usize] = index;
            }
        }
        // From the step of the earlier node on, each table has an axis for the later one.
        let axes = |mut nodes: [u32; 2]| {
            nodes.sort_by_keys(|&node| schedule.position[node as usize]);
            let [first, end] = nodes.map(|node| table_of_node[node as usize]);
            let tables = std::iter::successors(Some(first), |&table| Some(consumer[table]));
            tables.take_while(move |&table| table != end).filter_map(move |table| {
                let axis_index =
                    schedule.axes[table].iter().position(|axis| axis.node == nodes[1])?;
                Some((table, schedule.axes.span(table).start + axis_index))
            })
        };
        let [group_of, bundle_of] = groups.map_to_nodes();
        let endpoints = model.factors.iter().zip(bundle_of).map(|(factor, bundle)| {
            factor.scope().map(|v| [group_of[v as usize], bundle]).collect::<Vec<_>>()
        });
        let endpoints: Csr<_> = endpoints.collect();
        let mut arcs_per_axis = vec![0.0; schedule.axes.total()];
        endpoints
            .items()
            .iter()
            .flat_map(|&endpoints| axes(endpoints))
            .for_each(|(_, axis)| arcs_per_axis[axis] += 1.0);
        let len = |table: usize| schedule.axes[table].iter().map(|a| f64::from(a.len)).product();
        let table_sizes: Vec<f64> = (0..consumer.len()).map(len).collect();
        let entries_per_arc =
            |(table, axis): (usize, usize)| table_sizes[table] / (1.0 + arcs_per_axis[axis]);
        endpoints
            .iter()
            .map(|endpoints| {
                endpoints.iter().map(|&endpoints| axes(endpoints).map(entries_per_arc).sum())
            })
            .collect()
    }
}
