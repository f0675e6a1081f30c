//! A model as fixed actions and independent components, whose counts multiply.

use super::CountGoal;
use super::component::Component;
use crate::engine::count::{Diagram, product};
use crate::engine::search::MaybeComplete;
use crate::model::factors::Score;
use crate::model::presolve::{Part, Reduction};
use crate::runtime::Stopped;
use crate::runtime::error::Result;
use crate::solve::run::Run;
use num_bigint::BigUint;

pub(in crate::solve) struct ComponentSet {
    /// An action for every renumbered player. Those of the components' players are meaningless.
    pub(super) actions: Vec<bool>,
    pub(super) all: Vec<Component>,
    /// The bounds from before the components were split further.
    previous_bounds: Option<[BigUint; 2]>,
    is_infeasible: bool,
}

impl ComponentSet {
    /// Every component gets a first pass before any long search, since one may be infeasible.
    pub fn from_reduction(run: &Run, reduction: Reduction<i64>, goal: CountGoal) -> Result<Self> {
        let Reduction { actions, constant, parts, .. } = reduction;
        let mut components = Self {
            actions,
            all: Vec::new(),
            previous_bounds: None,
            is_infeasible: constant.is_forbidden(),
        };
        for part in parts {
            if !components.is_infeasible {
                let mut component = Component::new(part, goal);
                component.run_first_pass(run)?;
                components.add(component);
            }
        }
        Ok(components)
    }

    /// Gives each unfinished component a second pass, and splits it again if it has a backbone.
    pub fn split_at_backbones(&mut self, run: &Run) -> Result<()> {
        if !self.is_unfinished() {
            return Ok(());
        }
        self.previous_bounds = Some(self.bounds());
        let mut stack = Vec::from_iter(self.all.drain(..).rev().map(|component| (component, true)));
        while let Some((mut component, is_whole)) = stack.pop().filter(|_| !self.is_infeasible) {
            if !is_whole {
                component.run_first_pass(run)?;
            }
            component.run_second_pass(run)?;
            let Some(rest) = is_whole.then(|| component.fix_backbone(run)).flatten() else {
                self.add(component);
                continue;
            };
            self.is_infeasible |= rest.constant.is_forbidden();
            component.part.scatter(&rest.actions, &mut self.actions);
            stack.extend(
                rest.parts.into_iter().rev().map(|inner| (component.subcomponent(inner), false)),
            );
        }
        Ok(())
    }

    fn add(&mut self, component: Component) {
        self.is_infeasible |= component.count.upper == BigUint::ZERO;
        self.all.push(component);
    }

    /// Whether it is proved that there is no profile.
    pub fn is_infeasible(&self) -> bool {
        self.is_infeasible
            || self.all.iter().any(|component| component.count.upper == BigUint::ZERO)
    }

    pub fn is_unfinished(&self) -> bool {
        !self.is_infeasible() && !self.all.iter().all(Component::is_finished)
    }

    /// The lower and the upper bound.
    pub(super) fn bounds(&self) -> [BigUint; 2] {
        if self.is_infeasible {
            return [BigUint::ZERO; 2];
        }
        let bound = |select: fn(&Component) -> &BigUint| {
            product(&Vec::from_iter(self.all.iter().map(select).cloned()))
        };
        let (lower, upper) =
            (bound(|component| &component.count.lower), bound(|component| &component.count.upper));
        match self.previous_bounds.clone() {
            Some([old_lower, old_upper]) => [lower.max(old_lower), upper.min(old_upper)],
            None => [lower, upper],
        }
    }

    /// The unfinished components, and the diagram of the other players. In its profiles, the
    /// players of those components abstain.
    pub fn into_unfinished_and_diagram(
        mut self,
        run: &Run,
    ) -> Result<(Vec<Part<i64>>, Diagram), Stopped> {
        self.is_infeasible = self.is_infeasible();
        let unfinished = self.all.extract_if(.., |component| !component.is_finished());
        let unfinished = Vec::from_iter(
            unfinished.map(|component| component.part).filter(|_| !self.is_infeasible),
        );
        unfinished
            .iter()
            .flat_map(|part| &part.variables)
            .for_each(|&variable| self.actions[variable as usize] = false);
        let diagram = self.into_diagram(run).and_then(MaybeComplete::into_complete);
        Ok((
            unfinished,
            diagram.ok_or_else(|| run.control.check().err().unwrap_or(Stopped::OutOfMemory))?,
        ))
    }

    /// The product of the fixed actions and the components' diagrams, if each has one.
    pub(super) fn into_diagram(mut self, run: &Run) -> Option<MaybeComplete<Diagram>> {
        if self.is_infeasible() {
            return Diagram::from_profiles(Vec::new(), &run.control)
                .ok()
                .map(MaybeComplete::Complete);
        }
        for &variable in self.all.iter().flat_map(|component| &component.part.variables) {
            self.actions[variable as usize] = false;
        }
        let investors: Vec<u32> =
            (0..).zip(self.actions).filter(|pair| pair.1).map(|pair| pair.0).collect();
        let fixed = Diagram::from_profiles(vec![vec![true; investors.len()]], &run.control).ok()?;
        let (mut diagrams, mut variable_maps) =
            (vec![MaybeComplete::Complete(fixed)], vec![&investors[..]]);
        for Component { part: Part { variables, .. }, count, .. } in &mut self.all {
            diagrams.push(count.diagram.take()?);
            variable_maps.push(variables);
        }
        let product = |all: Vec<_>| {
            Diagram::product(all.into_iter().zip(variable_maps).collect(), &run.control)
        };
        MaybeComplete::try_combine(diagrams, product).ok()
    }
}
