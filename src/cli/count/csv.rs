//! The breakdown of a count as CSV.

use crate::cli::text::{encode_csv_row, escape_csv_cell};
use crate::game::Network;
use crate::game::question::Count;
use num_bigint::BigUint;
use std::io::{self, Write};

/// Writes nothing for a count that has no breakdown.
pub(super) fn write(w: &mut dyn Write, network: &Network, count: &Count) -> io::Result<()> {
    let row = |name: String, equilibria: &BigUint| {
        let share = count.share(equilibria).map_or_else(String::new, |share| format!("{share:?}"));
        [name, equilibria.to_string(), share]
    };
    if let Some(marginals) = count.marginals() {
        w.write_all(&encode_csv_row(["id", "equilibria", "share"])?)?;
        for (player, marginal) in marginals.iter().enumerate() {
            w.write_all(&encode_csv_row(row(
                escape_csv_cell(network.id(player)).into_owned(),
                marginal,
            ))?)?;
        }
    } else if let Some(shares) = count.estimated_shares() {
        w.write_all(&encode_csv_row(["id", "estimated_share", "standard_error"])?)?;
        for (player, estimate) in shares.iter().enumerate() {
            let [share, error] =
                [estimate.share, estimate.standard_error].map(|value| format!("{value:?}"));
            w.write_all(&encode_csv_row([
                escape_csv_cell(network.id(player)).into_owned(),
                share,
                error,
            ])?)?;
        }
    } else if let Some(by_investors) = count.by_investors() {
        w.write_all(&encode_csv_row(["investors", "equilibria", "share"])?)?;
        for (investors, equilibria) in by_investors {
            w.write_all(&encode_csv_row(row(investors.to_string(), equilibria))?)?;
        }
    }
    Ok(())
}
