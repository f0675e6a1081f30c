//! The options that ask for the sampler's estimates.

use crate::game::question::{Breakdown, Count, Estimate};

#[derive(clap::Args)]
pub(super) struct EstimateArgs {
    /// Also estimate the number of equilibria, and any shares, by sampling; this serves networks of
    /// any size, but proves nothing
    #[arg(long)]
    estimate: bool,
    /// The seed of --estimate [default: 0]
    #[arg(long, value_name = "S", requires = "estimate", value_parser = parse_seed, allow_hyphen_values = true)]
    seed: Option<u64>,
}

impl EstimateArgs {
    /// The seed, if estimates are asked for.
    pub fn seed(&self) -> Option<u64> {
        self.estimate.then(|| self.seed.unwrap_or(0))
    }

    /// Warns of what a stopped `count` lacks, and names the option that would estimate it.
    pub fn warn_if_incomplete(
        &self,
        count: &Count,
        Breakdown { by_investors, marginals }: Breakdown,
    ) {
        match (count.status.is_proved(), self.estimate, marginals) {
            (true, ..) => {}
            (_, false, true) => log::warn!(
                "stopped early, and a breakdown needs the complete count; --estimate gives estimated shares"
            ),
            (_, true, true) if count.estimated_shares().is_none() => log::warn!(
                "stopped early, and there are no estimated shares: {}",
                count.estimate().and_then(Estimate::reason).unwrap_or("too few runs have ended")
            ),
            _ if by_investors => {
                log::warn!("stopped early, and a breakdown needs the complete count")
            }
            (_, false, _) => log::warn!("stopped early; --estimate adds an estimate of the count"),
            _ => {}
        }
    }
}

pub(super) fn parse_seed(text: &str) -> Result<u64, String> {
    text.trim().parse().map_err(|_| format!("give a whole number from 0 to {}", u64::MAX))
}
