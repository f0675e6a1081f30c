//! The LP relaxation of a program: a floating-point simplex solver beside the exact rows and
//! fixings.

use super::program::{Certificate, Domain, Program, Row};
use super::tuning::{INTEGRALITY_TOLERANCE, MAX_CUT_AGE, MAX_PIVOTS_PER_DIMENSION};
use crate::engine::simplex::{Entry, LpStatus, Simplex};
use crate::runtime::{RunControl, Stopped};

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    pub program: &'a Program,
    pub domain: Domain<'a>,
    pub simplex: Simplex,
    /// The program's rows, then the cuts.
    pub rows: Vec<Row>,
    /// For each cut, the rounds for which it has been slack.
    ages: Vec<usize>,
    /// The columns' values at the last solve.
    pub point: Vec<f64>,
    /// Gains are divided by this for the simplex solver.
    gain_scale: f64,
}

impl<'a> Relaxation<'a> {
    /// Returns `None` if root propagation finds a conflict.
    pub fn new(program: &'a Program) -> Option<Self> {
        let gains = || program.objective.gains.iter().map(|&gain| gain as f64);
        let nonzero = gains().filter(|&gain| gain != 0.0).count().max(1);
        let gain_scale = (gains().map(f64::abs).sum::<f64>() / nonzero as f64).max(1.0);
        let mut relaxation = Self {
            program,
            domain: Domain::new(&program.rows, program.column_count())?,
            simplex: Simplex::new(gains().map(|gain| gain / gain_scale).collect()),
            rows: Vec::new(),
            ages: Vec::new(),
            point: Vec::new(),
            gain_scale,
        };
        program.rows[..program.first_deferred]
            .iter()
            .for_each(|row| relaxation.add_row(row.clone()));
        Some(relaxation)
    }

    /// The approximate memory of `program`, and of its relaxation with `cuts`.
    pub fn estimate_bytes(program: &Program, cuts: &[Row]) -> usize {
        let rows = program.rows.iter().chain(cuts);
        rows.map(|row| 500 + 150 * row.terms.len()).sum::<usize>() + 200 * program.column_count()
    }

    pub fn cuts(&self) -> &[Row] {
        &self.rows[self.program.first_deferred..]
    }

    pub fn add_cut(&mut self, cut: Row) {
        self.add_row(cut);
        self.ages.push(0);
    }

    /// Ends a separation round, and drops the cuts older than `MAX_CUT_AGE`.
    pub fn age_cuts(&mut self) {
        self.drop_cuts(MAX_CUT_AGE);
    }

    /// Drops the slack cuts and adds the deferred rows, so that integral points are feasible.
    pub fn end_cutting(&mut self) {
        self.drop_cuts(0);
        let Program { rows, first_deferred, .. } = self.program;
        rows[*first_deferred..].iter().for_each(|row| self.add_cut(row.clone()));
    }

    /// Solves the LP under `domain`. Returns `None` if it proves that no solution has a gain of at
    /// least `target`.
    pub fn solve(
        &mut self,
        target: i128,
        control: &RunControl,
    ) -> Result<Option<Certificate>, Stopped> {
        self.sync_bounds();
        let max_pivots = MAX_PIVOTS_PER_DIMENSION * (self.rows.len() + self.program.column_count());
        let mut status = self.simplex.solve(self.cutoff(target), max_pivots, control)?;
        let mut certificate = self.certify();
        if matches!(status, LpStatus::ObjectiveCutoff) && certificate.bound >= target {
            status = self.simplex.solve(f64::NEG_INFINITY, max_pivots, control)?;
            certificate = self.certify();
        }
        control.add_ticks(20 * self.program.column_count())?;
        if certificate.bound < target
            || matches!(&status, LpStatus::Infeasible(ray) if self.proves_infeasible(ray))
        {
            return Ok(None);
        }
        self.point = self.simplex.values();
        Ok(Some(certificate))
    }

    /// The bound that the current multipliers prove. It is valid even after an interrupted solve.
    pub fn certify(&mut self) -> Certificate {
        let multipliers = self.simplex.multipliers();
        let multipliers =
            multipliers.iter().map(|row| (&self.rows[row.index()], row.value * self.gain_scale));
        Certificate::new(&self.program.objective.gains, multipliers, &self.domain.values)
    }

    /// The approximate objective of the last solve, as a gain.
    pub fn objective_value(&self) -> f64 {
        self.simplex.objective() * self.gain_scale
    }

    /// The free columns with fractional values.
    pub fn fractional_columns(&self) -> impl Iterator<Item = usize> {
        let is_free = |&column: &usize| self.domain.values[column].is_none();
        (0..self.point.len()).filter(|&column| is_fractional(self.point[column])).filter(is_free)
    }

    /// The first `variables` columns, rounded. Fixings since the last solve override `point`, so a
    /// node with all actions fixed gives its only profile.
    pub fn round_actions(&self, variables: usize) -> Vec<bool> {
        (0..variables)
            .map(|column| self.domain.values[column].unwrap_or(self.point[column] > 0.5))
            .collect()
    }

    fn add_row(&mut self, row: Row) {
        let terms = row.terms.iter().map(|term| Entry::new(term.index(), term.coefficient.into()));
        self.simplex.add_row(terms, row.rhs as f64);
        self.rows.push(row);
    }

    fn drop_cuts(&mut self, max_age: usize) {
        let mut is_kept = vec![true; self.program.first_deferred];
        self.ages.retain_mut(|age| {
            *age = if self.simplex.is_slack(is_kept.len()) { *age + 1 } else { 0 };
            is_kept.push(*age <= max_age);
            *age <= max_age
        });
        self.simplex.retain_rows(&is_kept);
        let mut is_kept = is_kept.into_iter();
        self.rows.retain(|_| is_kept.next() == Some(true));
    }

    fn sync_bounds(&mut self) {
        self.domain
            .values
            .iter()
            .enumerate()
            .for_each(|(column, &value)| self.simplex.fix(column, value));
    }

    /// The objective cutoff: slightly below `target`, so that rounding seldom invalidates the
    /// proof.
    fn cutoff(&self, target: i128) -> f64 {
        (target as f64 - 1e-3 * self.program.objective.step()) / self.gain_scale
    }

    /// Whether no point of the domain satisfies this combination of rows (Farkas's lemma).
    fn proves_infeasible(&self, ray: &[Entry]) -> bool {
        let largest = ray.iter().fold(0.0, |largest, row| row.value.max(largest));
        let scale = f64::from(u32::MAX) * f64::from(u16::MAX) / largest;
        let multipliers = ray.iter().map(|row| (&self.rows[row.index()], row.value * scale));
        Certificate::new(&vec![0; self.program.column_count()], multipliers, &self.domain.values)
            .bound
            < 0
    }
}

pub(super) fn is_fractional(value: f64) -> bool {
    value > INTEGRALITY_TOLERANCE && value < 1.0 - INTEGRALITY_TOLERANCE
}
