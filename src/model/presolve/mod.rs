//! Presolve: fixes variables, simplifies factors and splits the model into components.
//!
//! A round propagates, applies dual fixing and restricts the model to its free variables. Hardening
//! and the covering and independent-set rules may then enable another round. Finally the model is
//! split into connected components, which can be solved independently.

mod covering;
mod dominance;
mod hardening;
mod independent_set;
mod propagation;
mod restriction;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use independent_set::is_conflict_graph;

use crate::model::factors::{Factor, Model, ObjectiveKind, Score, Variable};
use crate::model::structure::Classes;
use crate::runtime::sort::SortByKeys;
use crate::runtime::{MemoryReservation, RunControl, Stopped, Technique};
use propagation::PartialAssignment;
use std::sync::Arc;

/// What presolve must preserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PresolveLevel {
    /// The model itself: only split it into components.
    Model,
    /// Every feasible profile, for counting and listing.
    AllProfiles,
    /// At least one optimal profile.
    AnOptimum,
}

/// The result of presolve: fixed actions and independent components.
pub(crate) struct Reduction<S> {
    /// An action for every variable. Those of variables in `parts` are placeholders.
    pub actions: Vec<bool>,
    /// The score of the eliminated variables and factors. If it is forbidden, the model is
    /// infeasible.
    pub constant: S,
    /// Sorted by ascending number of variables.
    pub parts: Vec<Part<S>>,
    /// Whether any variable was fixed or any factor removed.
    pub simplified: bool,
}

/// A connected component, and the indices of its variables in the parent model.
pub(crate) struct Part<S> {
    pub model: Model<S>,
    pub variables: Vec<u32>,
    /// Shared by all components of the parent model.
    _reservation: Arc<MemoryReservation>,
}

impl<S: Score> Part<S> {
    /// Copies all of `model` as one part, without its constant.
    pub fn whole(model: &Model<S>, control: &RunControl) -> Result<Self, Stopped> {
        let (_reservation, constant) =
            (control.memory.reserve(model.bytes())?.into(), model.objective_kind.neutral());
        let variables = (0..model.variables.len() as u32).collect();
        Ok(Self { model: Model { constant, ..model.clone() }, variables, _reservation })
    }
}

impl<S> Part<S> {
    /// Writes the part's `actions` to the positions of its variables in `whole`.
    pub fn scatter<T: Copy>(&self, actions: &[T], whole: &mut [T]) {
        self.variables.iter().zip(actions).for_each(|(&v, &action)| whole[v as usize] = action);
    }

    /// Reads the values of the part's variables from `whole`.
    pub fn gather<T: Copy>(&self, whole: &[T]) -> Vec<T> {
        self.variables.iter().map(|&v| whole[v as usize]).collect()
    }
}

/// Presolves `model` at the root, with the enabled rules.
pub(crate) fn presolve<S: Score>(
    model: &Model<S>,
    level: PresolveLevel,
    control: &RunControl,
) -> Result<Reduction<S>, Stopped> {
    reduce(model, &[], level, control)
}

/// Presolves a search node with the actions `given`, which must be empty for `PresolveLevel::Model`.
/// Searches depend on the rules that preserve all profiles, so these run even if disabled.
pub(crate) fn simplify<S: Score>(
    model: &Model<S>,
    given: &[(u32, bool)],
    level: PresolveLevel,
    control: &RunControl,
) -> Result<Reduction<S>, Stopped> {
    let needed = [Technique::Propagation, Technique::Dissolution, Technique::MergeTables];
    reduce(model, given, level, &control.with_required(&needed))
}

fn reduce<S: Score>(
    model: &Model<S>,
    given: &[(u32, bool)],
    level: PresolveLevel,
    control: &RunControl,
) -> Result<Reduction<S>, Stopped> {
    let scratch =
        tuning::BYTES_PER_ARC * model.arcs() + tuning::BYTES_PER_FACTOR * model.factors.len();
    let mut reservation = control.memory.reserve(scratch + model.bytes())?;
    if level == PresolveLevel::Model {
        return split(model.clone(), vec![None; model.variables.len()], reservation, control);
    }
    let Some((mut reduced, mut fixed)) = run_round(model, given, level, control)? else {
        return Ok(infeasible(model));
    };
    let mut should_continue =
        level == PresolveLevel::AnOptimum && model.objective_kind == ObjectiveKind::Sum;
    while should_continue {
        let run_rule = |technique, rule: &mut dyn FnMut() -> Result<usize, Stopped>| {
            let changes = control.techniques.run_if_enabled(technique, rule).unwrap_or(Ok(0))?;
            control.techniques.record_success(technique, changes);
            Ok(changes)
        };
        let changes =
            run_rule(Technique::Hardening, &mut || hardening::apply(&mut reduced, control))?
                + covering::apply(&mut reduced, control)?
                + run_rule(Technique::NestedNeighbours, &mut || {
                    independent_set::apply(&mut reduced, control)
                })?;
        if changes == 0 {
            break;
        }
        should_continue = tuning::VARIABLES_PER_CHANGE * changes > reduced.variables.len();
        reservation.resize(scratch + 2 * reduced.bytes())?;
        let Some(next) = run_round(&reduced, &[], level, control)? else {
            return Ok(infeasible(model));
        };
        (reduced, fixed) = next;
    }
    let simplified =
        reduced.factors.len() < model.factors.len() || fixed.iter().any(Option::is_some);
    Ok(Reduction { simplified, ..split(reduced, fixed, reservation, control)? })
}

type Fixed = Vec<Option<bool>>;

/// Runs one round. Returns the restricted model and the fixed actions, or `None` if infeasible.
fn run_round<S: Score>(
    model: &Model<S>,
    given: &[(u32, bool)],
    level: PresolveLevel,
    control: &RunControl,
) -> Result<Option<(Model<S>, Fixed)>, Stopped> {
    let mut partial = PartialAssignment::new(model, given);
    partial.propagate(control)?;
    if level == PresolveLevel::AnOptimum {
        control
            .techniques
            .run_if_enabled(Technique::Dominance, || dominance::apply(&mut partial, control))
            .transpose()?;
    }
    if partial.is_infeasible {
        return Ok(None);
    }
    let mut fixed = partial.actions;
    Ok(Some((restriction::restrict(model, &mut fixed, level, control)?, fixed)))
}

fn infeasible<S: Score>(model: &Model<S>) -> Reduction<S> {
    let actions = vec![false; model.variables.len()];
    Reduction { actions, constant: S::FORBIDDEN, parts: Vec::new(), simplified: true }
}

/// Splits `model` into connected components. Its factors must contain no `fixed` variable.
fn split<S: Score>(
    model: Model<S>,
    fixed: Fixed,
    mut reservation: MemoryReservation,
    control: &RunControl,
) -> Result<Reduction<S>, Stopped> {
    let bytes = model.bytes();
    let Model { objective_kind, mut constant, variables, factors } = model;
    let edges = factors.iter().flat_map(|factor| factor.scope().zip(factor.scope().skip(1)));
    let components = Classes::connected(variables.len(), edges);
    // Each fixed variable is a singleton component, but gets no part.
    reservation.resize(
        bytes + tuning::BYTES_PER_PART * (components.count - fixed.iter().flatten().count()),
    )?;
    let reservation = Arc::new(reservation);
    let mut part_of = vec![usize::MAX; components.count];
    let mut parts: Vec<Part<S>> = Vec::new();
    let mut new_index = vec![0; variables.len()];
    let is_free = |&(index, _): &(usize, Variable<S>)| fixed[index].is_none();
    for (index, variable) in variables.into_iter().enumerate().filter(is_free) {
        let part = &mut part_of[components.of[index] as usize];
        if *part == usize::MAX {
            *part = parts.len();
            parts.push(Part {
                model: Model::empty(objective_kind),
                variables: Vec::new(),
                _reservation: reservation.clone(),
            });
        }
        let part = &mut parts[*part];
        new_index[index] = part.variables.len() as u32;
        part.variables.push(index as u32);
        part.model.variables.push(variable);
    }
    for (index, mut factor) in factors.into_iter().enumerate() {
        control.check_periodically(index)?;
        let Some(first) = factor.scope().next() else {
            constant = objective_kind.combine(&constant, &factor.entries[0]);
            continue;
        };
        let Factor { owner, counted, .. } = &mut factor;
        owner.iter_mut().chain(counted).for_each(|v| *v = new_index[*v as usize]);
        parts[part_of[components.of[first as usize] as usize]].model.factors.push(factor);
    }
    parts.iter().for_each(|part| part.model.validate());
    parts.sort_by_keys(|part| part.variables.len());
    let actions = fixed.into_iter().map(|action| action == Some(true)).collect();
    Ok(Reduction { actions, constant, parts, simplified: false })
}
