//! Deletion-based extraction of a minimal unsatisfiable subset (MUS) of the players' factors.
//!
//! Each factor has a selector literal, and the SAT solver returns the selectors of an unsatisfiable
//! core. The filter is a hard constraint, and never part of the subset.

use super::result::{Explanation, Membership};
use super::rotation::Rotation;
use crate::engine::sat::SatSolver;
use crate::game::question::Status;
use crate::model::encode::cnf::{Cnf, Literal};
use crate::model::factors::{Factor, Model, ObjectiveKind, Role};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{RunControl, Stopped};
use petgraph::unionfind::UnionFind;

type Factors<'a> = Vec<&'a Factor<i64>>;

/// An infeasible submodel of the feasibility model `model`, or `None` if `model` is feasible.
pub(super) fn find(
    model: &Model<i64>,
    control: &RunControl,
) -> Result<Option<Model<i64>>, Stopped> {
    let filters: Factors = model.factors.iter().filter(|factor| is_filter(factor)).collect();
    let core = match local_core(model, control)? {
        // Only a global filter can make feasible components infeasible together.
        None if !filters.is_empty() => core(model, model.factors.iter().collect(), control)?,
        core => core,
    };
    // Keep the filter even if the core does not need it: it may allow a smaller subset.
    Ok(core.map(|core| restricted(model, &core.into_iter().chain(filters).collect::<Factors>())))
}

/// An unsatisfiable core of the smallest infeasible component, if there is one.
pub(crate) fn local_core<'a>(
    model: &'a Model<i64>,
    control: &RunControl,
) -> Result<Option<Factors<'a>>, Stopped> {
    let mut cores = components(model).into_iter().map(|factors| core(model, factors, control));
    cores.find_map(Result::transpose).transpose()
}

/// The players' factors in an unsatisfiable core of `factors`, or `None` if these are satisfiable.
fn core<'a>(
    model: &Model<i64>,
    factors: Factors<'a>,
    control: &RunControl,
) -> Result<Option<Factors<'a>>, Stopped> {
    let mut search = MusSearch::new(&restricted(model, &factors), control)?;
    let is_refuted = !search.is_satisfiable()?;
    Ok(is_refuted
        .then(|| search.factors_with(Membership::Undecided).iter().map(|&f| factors[f]).collect()))
}

/// Minimises `conflict`. If `control` terminates first, the undecided players stay in the result.
pub(super) fn shrink(conflict: &Model<i64>, control: &RunControl) -> Explanation {
    let (memberships, minimal) = match MusSearch::new(conflict, control) {
        Ok(mut search) => {
            let minimal = search.decide_all(conflict, control).is_ok();
            (search.memberships, minimal)
        }
        Err(_) => (initial_memberships(conflict), false),
    };
    let memberships = conflict.factors.iter().zip(memberships);
    let kept = memberships
        .filter(|(_, membership)| matches!(membership, Membership::Needed | Membership::Undecided));
    let players = kept.filter_map(|(factor, _)| Some(factor.player()? as usize)).collect();
    Explanation { status: Status::None, players, minimal }
}

struct MusSearch {
    sat: SatSolver,
    selectors: Vec<Literal>,
    memberships: Vec<Membership>,
}

impl MusSearch {
    fn new(model: &Model<i64>, control: &RunControl) -> Result<Self, Stopped> {
        let (cnf, selectors) = Cnf::with_selectors(model, control)?;
        let mut search = Self {
            sat: SatSolver::new(&cnf, control)?,
            selectors,
            memberships: initial_memberships(model),
        };
        for factor in search.factors_with(Membership::Filter) {
            search.decide(factor, Membership::Filter);
        }
        Ok(search)
    }

    fn factors_with(&self, membership: Membership) -> Vec<usize> {
        (0..self.memberships.len())
            .filter(|&factor| self.memberships[factor] == membership)
            .collect()
    }

    fn decide(&mut self, factor: usize, membership: Membership) {
        self.memberships[factor] = membership;
        self.sat.add(&[
            self.selectors[factor] * if membership == Membership::Dropped { -1 } else { 1 }
        ]);
    }

    /// Whether the factors that are not dropped are satisfiable. If not, drops those outside the
    /// core.
    fn is_satisfiable(&mut self) -> Result<bool, Stopped> {
        let undecided = self.factors_with(Membership::Undecided);
        let assumptions: Vec<_> = undecided.iter().map(|&factor| self.selectors[factor]).collect();
        if self.sat.solve(&assumptions)? {
            return Ok(true);
        }
        let mut core = self.sat.failed_core();
        core.sort_unstable();
        for (factor, selector) in undecided.into_iter().zip(assumptions) {
            if core.binary_search(&selector).is_err() {
                self.decide(factor, Membership::Dropped);
            }
        }
        Ok(false)
    }

    /// Tests the deletion of each undecided factor in turn.
    fn decide_all(&mut self, model: &Model<i64>, control: &RunControl) -> Result<(), Stopped> {
        let mut rotation = Rotation::new(model);
        for factor in 0..self.memberships.len() {
            if self.memberships[factor] != Membership::Undecided {
                continue;
            }
            self.memberships[factor] = Membership::Dropped;
            let satisfiable = self.is_satisfiable();
            self.memberships[factor] = Membership::Undecided;
            if satisfiable? {
                let actions = self.sat.values(model.variables.len());
                for needed in rotation.find_needed(factor, actions, &self.memberships, control)? {
                    self.decide(needed, Membership::Needed);
                }
            } else {
                self.decide(factor, Membership::Dropped);
            }
        }
        Ok(())
    }
}

fn is_filter(factor: &Factor<i64>) -> bool {
    factor.role == Role::WholeGame
}

fn initial_memberships(model: &Model<i64>) -> Vec<Membership> {
    let membership =
        |factor| if is_filter(factor) { Membership::Filter } else { Membership::Undecided };
    model.factors.iter().map(membership).collect()
}

/// The players' factors grouped by connected component, smallest first.
fn components(model: &Model<i64>) -> Vec<Factors<'_>> {
    let owned = || model.factors.iter().filter_map(|factor| Some((factor.owner?, factor)));
    let mut sets = UnionFind::new(model.variables.len());
    for (owner, factor) in owned() {
        for &neighbour in &factor.counted {
            sets.union(owner, neighbour);
        }
    }
    let mut components = vec![Vec::new(); model.variables.len()];
    owned().for_each(|(owner, factor)| components[sets.find_mut(owner) as usize].push(factor));
    components.retain(|component| !component.is_empty());
    components.sort_by_keys(Vec::len);
    components
}

/// The model of `factors` and the variables that they depend on.
fn restricted(model: &Model<i64>, factors: &[&Factor<i64>]) -> Model<i64> {
    let mut kept: Vec<u32> = factors.iter().flat_map(|factor| factor.scope()).collect();
    kept.sort_unstable();
    kept.dedup();
    let renumber = |old: &u32| kept.partition_point(|v| v < old) as u32;
    let renumbered = |factor: &&Factor<i64>| Factor {
        id: factor.id,
        role: factor.role,
        owner: factor.owner.as_ref().map(renumber),
        counted: factor.counted.iter().map(renumber).collect(),
        sum: factor.sum.clone(),
        entries: factor.entries.clone(),
    };
    Model {
        variables: kept.iter().map(|&v| model.variables[v as usize].clone()).collect(),
        factors: factors.iter().map(renumbered).collect(),
        ..Model::empty(ObjectiveKind::Feasible)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Filter, Game, Interrupt, Network};

    #[test]
    fn interrupted_minimisation_keeps_the_core_and_is_not_minimal() {
        let pair = Network::new(["follower", "rebel"], [(0, 1)]).unwrap();
        let benefits = ["threshold:k=2", "best-shot"].map(|family| family.parse().unwrap());
        let game = Game::new(pair, benefits.into(), vec!["0.5".parse().unwrap(); 2]).unwrap();
        let (unlimited, interrupt) = (RunControl::default(), Interrupt::default());
        let model =
            crate::model::factors::equilibria(&game, &Filter::default(), &unlimited).unwrap();
        interrupt.raise();
        let explanation = shrink(&model, &unlimited.with_interrupt(&interrupt));
        assert_eq!((explanation.players, explanation.minimal), (vec![0, 1], false));
    }
}
