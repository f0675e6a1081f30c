//! Complemented mixed-integer rounding cuts from single rows (Marchand and Wolsey, 2001). The
//! coefficients of the fractional columns are tried as divisors.

use super::rounding::MirGenerator;
use crate::engine::branch_and_cut::program::Row;
use crate::engine::branch_and_cut::relaxation::is_fractional;
use crate::engine::branch_and_cut::tuning::MAX_KNAPSACK_DIVISORS;
use crate::runtime::{RunControl, Stopped};

/// For each of `rows`, its most efficacious cut that `point` violates.
pub(super) fn separate(
    rows: &[Row],
    point: &[f64],
    control: &RunControl,
) -> Result<Vec<Row>, Stopped> {
    let (mut rounding, mut cuts) = (MirGenerator::new(rows, point), Vec::new());
    for (row_index, row) in rows.iter().enumerate() {
        let fractional = row.terms.iter().filter(|term| is_fractional(point[term.index()]));
        let mut divisors = Vec::from_iter(fractional.map(|term| i64::from(term.coefficient.abs())));
        let slack = row.slack(point);
        divisors.retain(|&divisor| divisor > 1 && divisor as f64 > slack);
        divisors.sort_unstable();
        divisors.reverse();
        divisors.dedup();
        divisors.truncate(MAX_KNAPSACK_DIVISORS);
        let efficacy = |cut: &Row| -cut.slack(point) / cut.norm();
        let found = divisors
            .into_iter()
            .filter_map(|divisor| rounding.derive_cut(&[(row_index, 1)], divisor));
        cuts.extend(found.max_by(|a, b| efficacy(a).total_cmp(&efficacy(b))));
        control.add_ticks(2 * row.terms.len() + std::mem::take(&mut rounding.operation_count))?;
    }
    Ok(cuts)
}
