//! An incremental totalizer (Martins, Joshi, Manquinho and Lynce, 2014).

use crate::engine::cdcl::CdclSolver;
use crate::model::encode::cnf::Literal;

/// Counts the true inputs. Only one direction is encoded: reaching a count implies its output.
pub(super) struct Totalizer {
    inputs: usize,
    /// `outputs[k]` stands for "at least `k + 1` inputs". Built on demand.
    outputs: Vec<Literal>,
    children: Option<Box<[Self; 2]>>,
}

impl Totalizer {
    pub fn new(inputs: &[Literal]) -> Self {
        match inputs.split_at(inputs.len() / 2) {
            ([], only) => Self { inputs: only.len(), outputs: only.to_vec(), children: None },
            (left, right) => {
                let children = Some(Box::new([Self::new(left), Self::new(right)]));
                Self { inputs: inputs.len(), outputs: Vec::new(), children }
            }
        }
    }

    /// The output for `count >= 1`, or `None` if there are fewer inputs.
    pub fn at_least(&mut self, count: usize, solver: &mut CdclSolver) -> Option<Literal> {
        self.extend(count, solver);
        self.outputs.get(count - 1).copied()
    }

    fn extend(&mut self, max_count: usize, solver: &mut CdclSolver) {
        let Some([left, right]) = self.children.as_deref_mut() else { return };
        for count in self.outputs.len() + 1..=max_count.min(self.inputs) {
            left.extend(count, solver);
            right.extend(count, solver);
            let output = solver.new_variable();
            for on_left in count.saturating_sub(right.inputs)..=count.min(left.inputs) {
                let reached =
                    [left.outputs[..on_left].last(), right.outputs[..count - on_left].last()];
                let negated = reached.into_iter().flatten().map(|&reached| -reached);
                solver.add(&negated.chain([output]).collect::<Vec<_>>());
            }
            self.outputs.push(output);
        }
    }
}
