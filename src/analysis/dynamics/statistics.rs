//! Statistics over the runs of the dynamics.

use crate::game::check::Assessment;
use crate::game::question::{EstimatedShare, Status};

/// The result of [`dynamics`](super::dynamics()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dynamics {
    /// `Optimal` if all runs were completed, `Feasible` if only some were, and `Unknown` if none was.
    pub status: Status,
    /// The number of completed runs.
    pub runs: usize,
    /// The number of runs whose final profile passes the filter. The fields below cover only these.
    pub kept: usize,
    /// The number of runs that ended in an equilibrium.
    pub converged: usize,
    /// For each player, the fraction of final profiles in which it invests. Empty if no run is kept.
    pub shares: Vec<EstimatedShare>,
    /// The mean sum of payoffs of the final profiles.
    pub usw: Option<Mean>,
    /// The mean number of investors in the final profiles.
    pub investors: Option<Mean>,
    /// The mean number of switches in a run.
    pub switches: Option<Mean>,
}

/// A mean over the runs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mean {
    /// The sample mean.
    pub mean: f64,
    /// Its standard error, or `None` for a single run.
    pub standard_error: Option<f64>,
}

impl Dynamics {
    #[cfg(feature = "cli")]
    pub(crate) fn unknown() -> Self {
        Accumulator::new(0).summary(1)
    }
}

#[derive(Default)]
pub(super) struct Accumulator {
    runs: usize,
    kept: usize,
    converged: usize,
    investing: Vec<usize>,
    /// The running mean and sum of squared deviations (Welford, 1962) of the welfare, the investors
    /// and the switches.
    moments: [[f64; 2]; 3],
}

impl Accumulator {
    pub fn new(players: usize) -> Self {
        Self { investing: vec![0; players], ..Self::default() }
    }

    /// Adds a run. `kept` is its final profile, if that passes the filter.
    pub fn add(&mut self, kept: Option<(&[bool], &Assessment)>, switches: u64) {
        self.runs += 1;
        let Some((profile, assessment)) = kept else { return };
        self.kept += 1;
        self.converged += usize::from(assessment.is_equilibrium());
        self.investing
            .iter_mut()
            .zip(profile)
            .for_each(|(runs, &invests)| *runs += usize::from(invests));
        let investors = profile.iter().filter(|&&invests| invests).count();
        let values = [assessment.usw().to_f64(), investors as f64, switches as f64];
        for ([mean, squares], value) in self.moments.iter_mut().zip(values) {
            let distance = value - *mean;
            *mean += distance / self.kept as f64;
            *squares += distance * (value - *mean);
        }
    }

    /// The result, given the number of runs that were requested.
    pub fn summary(self, requested_runs: usize) -> Dynamics {
        let Self { runs, kept, converged, mut investing, moments } = self;
        let size = kept as f64;
        let [usw, investors, switches] = moments.map(|[mean, squares]| {
            let standard_error = (kept > 1).then(|| (squares / (size - 1.0) / size).sqrt());
            (kept > 0).then_some(Mean { mean, standard_error })
        });
        let share = |investing: usize| {
            let share = investing as f64 / size;
            EstimatedShare { share, standard_error: (share * (1.0 - share) / size).sqrt() }
        };
        investing.retain(|_| kept > 0);
        let (status, shares) = (
            Status::from_outcome(runs > 0, runs == requested_runs),
            investing.into_iter().map(share).collect(),
        );
        Dynamics { status, runs, kept, converged, shares, usw, investors, switches }
    }
}
