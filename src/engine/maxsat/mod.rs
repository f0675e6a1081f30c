//! Core-guided MaxSAT for a sum: the algorithm OLL (Morgado, Dodaro and Marques-Silva, 2014), with
//! the refinements of RC2 (Ignatiev, Morgado and Marques-Silva, 2019).
//!
//! It assumes all soft literals. A *core* is an unsatisfiable subset of them. Each core lowers the
//! dual bound by its minimum weight, and is relaxed by the new soft literal "at most one of them is
//! false". Once the assumptions are satisfiable, the solution attains the bound. Weights are exact
//! throughout.

mod elimination;
mod objective;
mod preprocessing;
#[cfg(test)]
mod tests;
mod totalizer;
mod tuning;

use crate::engine::cdcl::{CdclSolver, SolveLimits, SolveResult};
use crate::engine::search::{Context, Engine, Incumbent};
use crate::game::question::Method;
use crate::model::encode::cnf::{Literal, WeightedCnf};
use crate::model::factors::{Model, ModelFeatures, ObjectiveKind, Score};
use crate::runtime::sort::SortByKeys;
use crate::runtime::{MemoryReservation, Priority, RunControl, Stopped, Technique};
use elimination::{ReconstructionStack, eliminate};
use objective::{Objective, TotalizerOutput};
use totalizer::Totalizer;

pub(crate) struct MaxSat;

impl<S: Score> Engine<S> for MaxSat {
    /// Each step of a factor costs a soft literal, so the model must have few steps, or hard
    /// constraints that propagate strongly.
    fn select_priority(
        &self,
        model: &Model<S>,
        features: &ModelFeatures,
        cx: &Context,
    ) -> Option<Priority> {
        let is_applicable = model.objective_kind == ObjectiveKind::Sum
            && (features.is_constrained || features.has_few_steps);
        let priority = if features.is_small {
            Priority::from_weight(tuning::SMALL_MODEL_WEIGHT)
        } else {
            Priority::NORMAL
        };
        (is_applicable && cx.control.techniques.is_enabled(Technique::MaxSat))
            .then_some(priority.with_head_start(tuning::HEAD_START_TICKS))
    }

    fn run(&self, incumbent: &Incumbent<S>, cx: &Context) -> Result<(), Stopped> {
        cx.record_method(Method::Sat);
        let _timer = cx.control.techniques.start_timer(Technique::MaxSat);
        OllSearch::new(incumbent, &cx.control)?.run(incumbent, &cx.control)
    }
}

/// Decides a feasibility model with `CdclSolver`, which propagates weighted sums natively, whereas
/// varisat needs them as clauses.
pub(crate) fn decide(incumbent: &Incumbent<i64>, control: &RunControl) -> Result<(), Stopped> {
    let (mut search, model) = (OllSearch::new(incumbent, control)?, incumbent.model);
    let probing_control =
        &control.with_tick_limit(tuning::PROBING_TICKS_PER_ARC * model.arcs() as f64);
    let fixed = control.techniques.run_if_enabled(Technique::Probing, || {
        search.solver.probe(model.variables.len(), probing_control)
    });
    control.techniques.record_success(Technique::Probing, fixed.unwrap_or(0));
    search.run(incumbent, control)
}

struct OllSearch<S> {
    variables: usize,
    solver: CdclSolver,
    eliminated: ReconstructionStack,
    objective: Objective<S>,
    totalizers: Vec<Totalizer>,
    /// Cores that have lowered the bound and are not yet relaxed. Delaying the relaxation keeps the
    /// next cores small (weight-aware core extraction; Berg and Järvisalo, 2017).
    pending: Vec<Core<S>>,
    /// Soft literals with a smaller weight are not assumed yet.
    stratum: f64,
    _reservations: [MemoryReservation; 2],
}

impl<S: Score> OllSearch<S> {
    fn new(incumbent: &Incumbent<S>, control: &RunControl) -> Result<Self, Stopped> {
        let model = incumbent.model;
        // For the formula before its cardinality constraints are encoded, and later for the soft
        // literals.
        let _reservation = control.memory.reserve(tuning::FORMULA_MEMORY_FACTOR * model.bytes())?;
        let (formula, sums) = WeightedCnf::from_model(model, control)?;
        let _sums = control.memory.reserve(
            tuning::BYTES_PER_TERM * sums.iter().map(|sum| sum.terms.len()).sum::<usize>(),
        )?;
        let WeightedCnf { mut hard, soft, offset } = formula.with_soft_literals();
        let _formula = control.memory.reserve(hard.bytes())?;
        let mut objective = Objective::new(offset);
        soft.iter().for_each(|clause| objective.add(clause.literals[0], &clause.weight, None));
        preprocessing::relax_at_most_ones(&mut hard, &mut objective, control)?;
        #[cfg(test)]
        let audit = incumbent.is_audited().then(|| super::cdcl::Audit::new(&hard));
        let weighted =
            objective.all.iter().filter(|soft| soft.weight > S::ZERO).map(|soft| soft.literal);
        let kept = weighted.chain(sums.iter().flat_map(|sum| &sum.terms).map(|term| term.1));
        let reduced = (hard.bytes() <= tuning::MAX_BYTES_TO_ELIMINATE)
            .then(|| {
                control
                    .techniques
                    .run_if_enabled(Technique::Elimination, || eliminate(&hard, kept, control))
            })
            .flatten();
        let (hard, eliminated, count) =
            reduced.unwrap_or(Ok((hard, ReconstructionStack::default(), 0)))?;
        control.techniques.record_success(Technique::Elimination, count);
        let solver = CdclSolver::new(&hard, &sums, control)?;
        #[cfg(test)]
        let solver = solver.with_audit(audit);
        let cores = preprocessing::find_clause_cores(&hard, &objective);
        let (variables, stratum) = (model.variables.len(), f64::INFINITY);
        let mut search = Self {
            variables,
            solver,
            eliminated,
            objective,
            totalizers: Vec::new(),
            pending: Vec::new(),
            stratum,
            _reservations: [_reservation, _sums],
        };
        for core in cores {
            if core.iter().all(|&literal| search.objective.get(literal).is_some()) {
                search.process_core(core);
            }
        }
        search.lower_stratum();
        Ok(search)
    }

    fn run(&mut self, incumbent: &Incumbent<S>, control: &RunControl) -> Result<(), Stopped> {
        loop {
            incumbent.tighten_dual_bound(&self.objective.bound);
            let primal_bound = incumbent.primal_bound();
            if self.objective.bound <= primal_bound {
                return Ok(());
            }
            control.check()?;
            if self.pending.is_empty() {
                incumbent.best().iter().for_each(|best| self.solver.set_phases(&best.actions));
            }
            let assumptions = self.harden_and_collect_assumptions(&primal_bound);
            #[cfg(test)]
            incumbent.audit("a hardened literal", |optimum| self.solver.allows(optimum));
            match self.solver.solve(&assumptions, SolveLimits::UNLIMITED, control)? {
                SolveResult::Core(core) if core.is_empty() => self.objective.bound = S::FORBIDDEN,
                SolveResult::Core(core) => {
                    control.techniques.record_success(Technique::MaxSat, 1);
                    let core = self.minimise_core(core, control);
                    self.process_core(core);
                }
                SolveResult::Satisfiable => {
                    let mut values = self.solver.values();
                    self.eliminated.extend_solution(&mut values);
                    incumbent.offer(&values[..self.variables]);
                    if self.pending.is_empty() && !self.lower_stratum() {
                        debug_assert!(self.objective.bound <= incumbent.primal_bound());
                        incumbent.tighten_dual_bound(&self.objective.bound);
                        return Ok(());
                    }
                    while let Some(core) = self.pending.pop() {
                        self.relax(core, control);
                    }
                }
                SolveResult::Unknown => unreachable!("an unlimited call cannot return `Unknown`"),
            }
        }
    }

    /// The soft literals of the stratum. Hardens those that every improving solution satisfies.
    fn harden_and_collect_assumptions(&mut self, primal_bound: &S) -> Vec<Literal> {
        let mut assumptions = Vec::new();
        for soft in self.objective.all.iter_mut().filter(|soft| soft.weight > S::ZERO) {
            if self.objective.bound.minus(&soft.weight) <= *primal_bound {
                self.solver.add(&[soft.literal]);
                soft.weight = S::ZERO;
            } else if soft.weight.to_f64() >= self.stratum {
                assumptions.push(soft.literal);
            }
        }
        assumptions
    }

    /// Lowers `stratum` to include more soft literals. Returns false if all were included.
    fn lower_stratum(&mut self) -> bool {
        let weights = self.objective.all.iter().filter(|soft| soft.weight > S::ZERO);
        let excluded =
            weights.map(|soft| soft.weight.to_f64()).filter(|&weight| weight < self.stratum);
        let max_weight = excluded.max_by(f64::total_cmp);
        max_weight.inspect(|max_weight| self.stratum = tuning::STRATUM_RATIO * max_weight).is_some()
    }

    /// Deletion-based core minimisation under `MINIMISATION_LIMITS`, in ascending order of weight.
    fn minimise_core(&mut self, mut core: Vec<Literal>, control: &RunControl) -> Vec<Literal> {
        if core.len() > tuning::MAX_MINIMISED_CORE_SIZE
            || !control.techniques.is_enabled(Technique::CoreMinimisation)
        {
            return core;
        }
        let _timer = control.techniques.start_timer(Technique::CoreMinimisation);
        core.sort_by_keys(|&literal| self.objective.get(literal).map(|soft| soft.weight.clone()));
        for literal in core.clone() {
            let others: Vec<Literal> =
                core.iter().copied().filter(|&other| other != literal).collect();
            if others.len() == core.len() || others.is_empty() {
                continue;
            }
            match self.solver.solve(&others, tuning::MINIMISATION_LIMITS, control) {
                Ok(SolveResult::Core(smaller)) if !smaller.is_empty() => {
                    control
                        .techniques
                        .record_success(Technique::CoreMinimisation, core.len() - smaller.len());
                    core.retain(|literal| smaller.contains(literal));
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        core
    }

    fn process_core(&mut self, core: Vec<Literal>) {
        let outputs =
            core.iter().filter_map(|&literal| self.objective.get(literal)?.output).collect();
        let weight = self.objective.subtract_min_weight(&core);
        self.objective.decrease_bound(&weight);
        self.solver.add_implied(&core.iter().map(|literal| -literal).collect::<Vec<_>>());
        self.pending.push(Core { literals: core, outputs, weight });
    }

    /// Relaxes a core: its weight goes to the totalizer outputs that count further false literals.
    fn relax(&mut self, Core { literals, outputs, weight }: Core<S>, control: &RunControl) {
        for TotalizerOutput { totalizer, count } in outputs {
            self.add_soft_output(TotalizerOutput { totalizer, count: count + 1 }, &weight);
        }
        let mut totalizer =
            Totalizer::new(&literals.iter().map(|literal| -literal).collect::<Vec<_>>());
        let exhaust = || self.exhaust_core(&mut totalizer, control);
        let min_false_count =
            control.techniques.run_if_enabled(Technique::CoreExhaustion, exhaust).unwrap_or(1);
        control.techniques.record_success(Technique::CoreExhaustion, min_false_count - 1);
        (1..min_false_count).for_each(|_| self.objective.decrease_bound(&weight));
        self.totalizers.push(totalizer);
        let output =
            TotalizerOutput { totalizer: self.totalizers.len() - 1, count: min_false_count + 1 };
        self.add_soft_output(output, &weight);
    }

    /// Core exhaustion: a lower bound, found under `EXHAUSTION_LIMITS`, on the number of false
    /// literals of a core.
    fn exhaust_core(&mut self, totalizer: &mut Totalizer, control: &RunControl) -> usize {
        let mut min_false_count = 1;
        while let Some(more) = totalizer.at_least(min_false_count + 1, &mut self.solver)
            && let Ok(SolveResult::Core(_)) =
                self.solver.solve(&[-more], tuning::EXHAUSTION_LIMITS, control)
        {
            self.solver.add_implied(&[more]);
            min_false_count += 1;
        }
        min_false_count
    }

    fn add_soft_output(&mut self, output: TotalizerOutput, weight: &S) {
        let totalizer = &mut self.totalizers[output.totalizer];
        if let Some(reached) = totalizer.at_least(output.count, &mut self.solver) {
            self.objective.add(-reached, weight, Some(output));
        }
    }
}

/// Soft literals of which at least one is false.
struct Core<S> {
    literals: Vec<Literal>,
    /// The totalizer outputs among `literals`.
    outputs: Vec<TotalizerOutput>,
    weight: S,
}
