//! BDD encoding of forbidden intervals of a weighted sum, with one variable for each BDD node.

use super::formula::{Cnf, ForbiddenLevels, Literal};
use crate::model::encode::diagram::{Branch, Diagram, Node};

/// Forbids `intervals` of the total weight of the true `inputs`. Returns `None`, and adds nothing, if
/// the BDD exceeds `max_nodes`.
pub(super) fn forbid(
    cnf: &mut Cnf,
    inputs: &[(i128, Literal)],
    intervals: &[ForbiddenLevels],
    max_nodes: usize,
) -> Option<()> {
    let mut diagram = Diagram::new(inputs, max_nodes)?;
    let ends = intervals
        .iter()
        .map(|interval| diagram.interval_nodes(&interval.levels))
        .collect::<Option<Vec<_>>>()?;
    let outputs = Vec::from_iter(diagram.branches.iter().map(|_| cnf.new_variable()));
    // A terminal occurs below only as a false literal, so it can be omitted from its clause.
    let literal = |node| match node {
        Node::Inner(index) => Some(outputs[index]),
        Node::Always | Node::Never => None,
    };
    for (&Branch { input, if_true, if_false }, &output) in diagram.branches.iter().zip(&outputs) {
        let [if_true, if_false] = [if_true, if_false].map(literal);
        cnf.add(if_true.map(|child| -child).into_iter().chain([-input, output]));
        cnf.add(if_false.into_iter().chain([input, -output]));
        if_true.into_iter().for_each(|if_true| cnf.add([if_true, -output]));
        if_false.into_iter().for_each(|if_false| cnf.add([-if_false, output]));
    }
    for (interval, [reached, passed]) in intervals.iter().zip(ends) {
        let escapes = literal(reached).map(|literal| -literal).into_iter().chain(literal(passed));
        cnf.add(interval.unless.iter().copied().chain(escapes));
    }
    Some(())
}
