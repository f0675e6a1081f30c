//! A CDCL solver specialised for core-guided search.
//!
//! Core-guided search makes many thousands of calls, some with thousands of assumptions and most
//! limited to a few conflicts. varisat cannot resume after an interrupted call. This solver can,
//! and it puts all assumptions on the first decision level, so that restarts keep them and the glue
//! (LBD; Audemard and Simon, 2009) does not count them.

mod analysis;
#[cfg(test)]
mod audit;
mod clauses;
mod heap;
mod order;
mod queue;
mod sums;
mod trail;
mod tuning;

#[cfg(test)]
pub(super) use audit::Audit;

use crate::model::encode::cnf::{AtLeast, Cnf, Literal};
use crate::runtime::{MemoryReservation, RunControl, Stopped};
use analysis::ConflictAnalysis;
use clauses::{ClauseArena, ClauseRef, Lit};
use order::DecisionOrder;
use trail::Trail;

/// The decision level of the assumptions.
const ASSUMPTION_LEVEL: u32 = 1;

pub(super) enum SolveResult {
    Satisfiable,
    /// An unsatisfiable subset of the assumptions.
    Core(Vec<Literal>),
    /// A limit in `SolveLimits` was reached.
    Unknown,
}

/// The limits of one call of `solve`.
#[derive(Clone, Copy)]
pub(super) struct SolveLimits {
    pub conflicts: usize,
    /// Consecutive decisions without a conflict. Many of them suggest satisfiability.
    pub conflict_free_decisions: usize,
}

impl SolveLimits {
    pub const UNLIMITED: Self = Self { conflicts: usize::MAX, conflict_free_decisions: usize::MAX };
}

pub(super) struct CdclSolver {
    clauses: ClauseArena,
    trail: Trail,
    order: DecisionOrder,
    analysis: ConflictAnalysis,
    is_unsatisfiable: bool,
    /// Fast and slow exponential moving averages of the glue.
    glue_averages: [f64; 2],
    /// The number of clause database reductions so far.
    reduction_count: u32,
    conflicts_until_reduction: usize,
    reservation: MemoryReservation,
    #[cfg(test)]
    audit: Option<Audit>,
}

impl CdclSolver {
    pub fn new(cnf: &Cnf, sums: &[AtLeast], control: &RunControl) -> Result<Self, Stopped> {
        let mut solver = Self {
            clauses: ClauseArena::default(),
            trail: Trail::default(),
            order: DecisionOrder::new(),
            analysis: ConflictAnalysis::default(),
            is_unsatisfiable: false,
            glue_averages: [0.0; 2],
            reduction_count: 0,
            conflicts_until_reduction: tuning::REDUCTION_INTERVAL,
            reservation: control.memory.reserve(tuning::VARIABLE_BYTES * cnf.variables())?,
            #[cfg(test)]
            audit: None,
        };
        (0..cnf.variables()).for_each(|_| _ = solver.new_variable());
        sums.iter().for_each(|sum| solver.trail.sums.add(sum));
        for clause in cnf.clauses() {
            solver.add(clause);
            solver.charge_resources(control)?;
        }
        Ok(solver)
    }

    pub fn new_variable(&mut self) -> Literal {
        self.clauses.watches.extend([Vec::new(), Vec::new()]);
        self.trail.add_variable();
        self.order.add_variable();
        self.analysis.add_variable();
        self.trail.phases.len() as Literal
    }

    /// As `add`, for a clause that follows from the others.
    pub fn add_implied(&mut self, clause: &[Literal]) {
        #[cfg(test)]
        self.audit.iter_mut().for_each(|audit| audit.assert_implied(clause));
        self.add(clause);
    }

    pub fn add(&mut self, clause: &[Literal]) {
        #[cfg(test)]
        self.audit.iter_mut().for_each(|audit| audit.add(clause));
        let mut lits: Vec<Lit> = clause.iter().map(|&literal| Lit::from_dimacs(literal)).collect();
        lits.sort_unstable();
        lits.dedup();
        self.trail.steps += 20 + 2 * lits.len();
        if !lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            self.add_simplified(&mut lits, 0, 0);
        }
    }

    /// Sets the saved phases of the first variables to `actions`.
    pub fn set_phases(&mut self, actions: &[bool]) {
        self.trail.phases[..actions.len()].copy_from_slice(actions);
    }

    /// Failed-literal probing on the first `variables`, within the limits of `control`. Returns the
    /// number fixed. The search concentrates where it finds most conflicts, so it can miss a small
    /// contradiction indefinitely.
    pub fn probe(&mut self, variables: usize, control: &RunControl) -> usize {
        const PROBE_LIMITS: SolveLimits = SolveLimits { conflicts: 1, conflict_free_decisions: 1 };
        let (phases, mut fixed) = (self.trail.phases.clone(), 0);
        for literal in (1..=variables as Literal).flat_map(|variable| [variable, -variable]) {
            if self.trail.value(Lit::from_dimacs(literal)).is_some() {
                continue;
            }
            match self.solve(&[literal], PROBE_LIMITS, control) {
                Ok(SolveResult::Core(core)) if core.is_empty() => break,
                Ok(SolveResult::Core(_)) => {
                    self.add_implied(&[-literal]);
                    fixed += 1;
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        self.trail.phases = phases;
        fixed
    }

    /// The solution that the last call found.
    pub fn values(&self) -> Vec<bool> {
        let value = |v: usize| self.trail.value(Lit::new(v, true)).unwrap_or(self.trail.phases[v]);
        (0..self.trail.phases.len()).map(value).collect()
    }

    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        limits: SolveLimits,
        control: &RunControl,
    ) -> Result<SolveResult, Stopped> {
        let result = self.search(assumptions, limits, control);
        self.trail.backtrack(0, &mut self.order);
        result
    }

    fn search(
        &mut self,
        assumptions: &[Literal],
        limits: SolveLimits,
        control: &RunControl,
    ) -> Result<SolveResult, Stopped> {
        let (mut conflicts, mut conflict_free_decisions, mut restarted_at) = (0, 0, 0);
        while !self.is_unsatisfiable {
            if let Some(conflict) = self.trail.propagate(&mut self.clauses) {
                if self.trail.level() <= ASSUMPTION_LEVEL {
                    self.is_unsatisfiable = self.trail.level() == 0;
                    return Ok(self
                        .extract_core(self.trail.lits_of(conflict, &self.clauses).to_vec(), None));
                }
                self.learn(conflict);
                (conflicts, conflict_free_decisions) = (conflicts + 1, 0);
                continue;
            }
            self.charge_resources(control)?;
            if conflicts >= limits.conflicts
                || conflict_free_decisions >= limits.conflict_free_decisions
            {
                return Ok(SolveResult::Unknown);
            } else if self.conflicts_until_reduction == 0 {
                self.reduce_learnt_clauses();
            } else if self.trail.level() == 0 {
                if let Some(failed) = self.assume(assumptions) {
                    return Ok(self.extract_core(vec![failed], Some(failed)));
                }
            } else if self.order.is_stable != is_stable_at(conflicts) {
                self.trail.backtrack(0, &mut self.order);
                self.order.is_stable ^= true;
            } else if self.is_restart_due(conflicts - restarted_at) {
                self.restart();
                restarted_at = conflicts;
            } else if let Some(variable) = self.next_variable() {
                self.trail.new_decision_level();
                self.trail.assign(Lit::new(variable, self.trail.phases[variable]), None);
                conflict_free_decisions += 1;
            } else {
                return Ok(SolveResult::Satisfiable);
            }
        }
        Ok(SolveResult::Core(Vec::new()))
    }

    /// Assigns the assumptions in order. Stops at, and returns, the first that is already false.
    fn assume(&mut self, assumptions: &[Literal]) -> Option<Lit> {
        self.trail.new_decision_level();
        self.trail.steps += 2 * assumptions.len();
        assumptions.iter().map(|&literal| Lit::from_dimacs(literal)).find(|&lit| {
            if self.trail.value(lit).is_none() {
                self.trail.assign(lit, None);
            }
            self.trail.value(lit) == Some(false)
        })
    }

    fn extract_core(&mut self, false_lits: Vec<Lit>, failed: Option<Lit>) -> SolveResult {
        let core = self.analysis.analyse_final(&false_lits, &self.trail, &self.clauses);
        SolveResult::Core(core.into_iter().chain(failed).map(Lit::to_dimacs).collect())
    }

    fn next_variable(&mut self) -> Option<usize> {
        self.order.next(|variable| self.trail.value(Lit::new(variable, true)).is_none())
    }

    fn learn(&mut self, conflict: ClauseRef) {
        let glue =
            self.analysis.learn(conflict, &self.trail, &mut self.clauses, self.reduction_count);
        let ConflictAnalysis { learnt, involved, .. } = &mut self.analysis;
        #[cfg(test)]
        if let Some(audit) = &mut self.audit {
            audit.assert_implied(&Vec::from_iter(learnt.iter().map(|lit| lit.to_dimacs())));
        }
        self.order.bump(involved);
        self.trail.steps += 10 * involved.len();
        let level = learnt.get(1).map_or(0, |lit| self.trail.assignments[lit.variable()].level);
        self.trail.backtrack(level, &mut self.order);
        let reason =
            (learnt.len() > 1).then(|| self.clauses.add(learnt, glue, self.reduction_count));
        self.trail.assign(learnt[0], reason);
        for (average, window) in self.glue_averages.iter_mut().zip(tuning::GLUE_WINDOWS) {
            *average += (f64::from(glue) - *average) / window;
        }
        self.conflicts_until_reduction = self.conflicts_until_reduction.saturating_sub(1);
    }

    fn is_restart_due(&self, conflicts: usize) -> bool {
        let [fast_average, slow_average] = self.glue_averages;
        match self.order.is_stable {
            true => conflicts >= tuning::STABLE_RESTART_INTERVAL,
            false => {
                conflicts >= tuning::RESTART_INTERVAL
                    && fast_average > tuning::RESTART_MARGIN * slow_average
            }
        }
    }

    /// Restarts, but keeps the decisions that would be repeated at once (trail reuse).
    fn restart(&mut self) {
        let Some(next) = self.next_variable() else { return };
        let decisions = self.trail.level_starts[ASSUMPTION_LEVEL as usize..]
            .iter()
            .map(|&index| self.trail.lits[index]);
        let kept = decisions.take_while(|lit| self.order.precedes(lit.variable(), next)).count();
        self.trail.backtrack(ASSUMPTION_LEVEL + kept as u32, &mut self.order);
    }

    /// Deletes the learnt clauses of high glue that were not used recently. Backtracks to level 0.
    fn reduce_learnt_clauses(&mut self) {
        self.trail.backtrack(0, &mut self.order);
        let (old, mut lits) = (self.clauses.take(), Vec::new());
        let lifetime = |clause: ClauseRef| match old.glue(clause) {
            ..=tuning::TIER1_GLUE => u32::MAX,
            glue if glue <= tuning::TIER2_GLUE => tuning::TIER2_LIFETIME,
            _ => 0,
        };
        let now = self.reduction_count;
        let is_expired = |clause: ClauseRef| now - old.used_at(clause) > lifetime(clause);
        for clause in old.iter().filter(|&clause| !is_expired(clause)) {
            old.lits(clause).clone_into(&mut lits);
            self.add_simplified(&mut lits, old.glue(clause), old.used_at(clause));
        }
        self.trail.steps += old.size();
        self.reduction_count += 1;
        let growth = f64::from(self.reduction_count).sqrt();
        self.conflicts_until_reduction = (tuning::REDUCTION_INTERVAL as f64 * growth) as usize;
    }

    /// Adds a clause at level zero, without the literals that are false there.
    fn add_simplified(&mut self, lits: &mut Vec<Lit>, glue: u32, used_at: u32) {
        lits.retain(|&lit| self.trail.value(lit) != Some(false));
        match lits[..] {
            _ if lits.iter().any(|&lit| self.trail.value(lit) == Some(true)) => {}
            [] => self.is_unsatisfiable = true,
            [only] => self.trail.assign(only, None),
            _ => _ = self.clauses.add(lits, glue, used_at),
        }
    }

    /// Charges the pending ticks and the memory, once there are `STEPS_PER_CHECK` steps.
    fn charge_resources(&mut self, control: &RunControl) -> Result<(), Stopped> {
        if self.trail.steps < tuning::STEPS_PER_CHECK {
            return Ok(());
        }
        let (variables, words) =
            (self.trail.phases.len(), self.clauses.size() + self.trail.sums.size());
        if words > tuning::MAX_WORDS {
            return Err(Stopped::OutOfMemory);
        }
        self.reservation.resize(tuning::VARIABLE_BYTES * variables + tuning::WORD_BYTES * words)?;
        control.add_ticks(tuning::TICKS_PER_STEP * std::mem::take(&mut self.trail.steps))
    }
}

#[cfg(test)]
impl CdclSolver {
    pub fn with_audit(self, audit: Option<Audit>) -> Self {
        Self { audit, ..self }
    }

    /// Whether some solution of the clauses starts with `actions`. Requires an audit.
    pub fn allows(&mut self, actions: &[bool]) -> bool {
        self.audit.as_mut().expect("the solver must have an audit").allows(actions)
    }
}

/// A call starts in focused mode, and switches mode each time its conflict count doubles.
fn is_stable_at(conflicts: usize) -> bool {
    (1 + conflicts / tuning::FOCUSED_CONFLICTS).ilog2() % 2 == 1
}
