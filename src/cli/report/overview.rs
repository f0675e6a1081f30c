//! A report as text, on one screen.

use crate::analysis::report::{Known, Part, Price, Report, Welfare};
use crate::cli::ids;
use crate::cli::text::{self, Table, format_number};
use crate::game::question::{Answer, Status};
use crate::game::{Network, Number};
use crate::io::write::amount;
use crate::io::write::decimal::{Round, format_rounded};
use crate::runtime::sort::{SortByKeys, float_key};
use std::io::{self, Write};
use std::path::Path;

const ROWS: [&str; 5] =
    ["optimum", "best equilibrium", "worst equilibrium", "price of stability", "price of anarchy"];

/// Text gives bounds and prices to this many digits.
const DIGITS: u32 = 7;

/// The text output lists this many players, by decreasing estimated share.
const MAX_LISTED_PLAYERS: usize = 3;

pub(super) fn write_text(w: &mut dyn Write, overview: Table, report: &Report) -> io::Result<()> {
    overview.write(w)?;
    writeln!(w)?;
    build_welfare_table(report).write(w)?;
    if !report.errors.is_empty() {
        let mut table = Table::default();
        table.add_field("failed part", "error");
        report.errors.iter().for_each(|(name, error)| table.add_field(name, error));
        writeln!(w)?;
        table.write(w)?;
    }
    match report.parts().find_map(|part| part.answer.tolerance) {
        Some(tolerance) => writeln!(w, "\n* {}", text::format_tolerance(tolerance)),
        None => Ok(()),
    }
}

pub(super) fn build_table(
    path: &Path,
    network: Option<&Network>,
    report: &Report,
    seconds: f64,
) -> Table {
    let mut table = Table::default();
    table.add_field("game", path.display());
    let meaning = match report.status() {
        Status::Optimal => "every part is solved",
        _ if !report.errors.is_empty() => "some parts failed, and are listed below",
        Status::Unknown => "stopped early, with nothing found",
        _ => "stopped early, so some parts show bounds",
    };
    table.add_field("status", format_args!("{}: {meaning}", report.status()));
    table.add_field("time", text::format_seconds(seconds));
    if let Some(network) = network {
        table.add_field("players", network.players());
        table.add_field("edges", network.edge_count());
    }
    if let Some(structure) = &report.structure {
        let shape = if structure.clique_forest { "a forest" } else { "not a forest" };
        table.add_field("components", structure.components);
        table
            .add_field("critical cliques", format_args!("{}, {shape}", structure.critical_cliques));
        table.add_field("treewidth", format_args!("at most {}", structure.width));
    }
    match report.count.status {
        Status::Unknown if report.count.upper().is_none() => {
            table.add_field("equilibria", "unknown")
        }
        _ => table.add_field("equilibria", text::format_short_count(&report.count)),
    }
    text::format_estimate(&report.count)
        .into_iter()
        .for_each(|estimate| table.add_field("estimate", estimate));
    if let Some((network, shares)) = network.zip(report.count.estimated_shares()) {
        let mut players = Vec::from_iter(0..shares.len());
        players.sort_by_keys(|&player| float_key(-shares[player].share));
        let format_player = |&player: &usize| {
            format!(
                "{} ({})",
                ids::quote(network.id(player)),
                amount::format_estimated_percentage(shares[player])
            )
        };
        table.add_field(
            "estimated shares",
            Vec::from_iter(players.iter().take(MAX_LISTED_PLAYERS).map(format_player)).join(", "),
        );
    }
    table
}

fn build_welfare_table(report: &Report) -> Table {
    let [usw, esw] = [&report.usw, &report.esw].map(format_column);
    let mut table = Table::default();
    table.add_row(["", "sum of payoffs (usw)", "least payoff (esw)"]);
    for (name, (usw, esw)) in ROWS.iter().zip(usw.iter().zip(&esw)) {
        table.add_row([*name, usw, esw]);
    }
    let mut subsidy = format_cell(Known::from_part(&report.stable_optimum), |value| {
        format_number(value, Round::Nearest)
    });
    if let answer @ Answer { profile: Some(_), .. } = &report.stable_optimum.answer {
        subsidy += &format!("  ({} paid)", answer.payments.len());
    }
    table.add_row(["optimum's subsidy", &subsidy]);
    for (name, part) in
        [("most investors", &report.most_investors), ("fewest investors", &report.fewest_investors)]
    {
        table.add_row([
            name,
            &(format_cell(Known::from_part(part), Number::to_string)
                + tolerance_mark(part.answer.tolerance)),
        ]);
    }
    table
}

/// A welfare's cells, with an asterisk on those that depend on a MILP tolerance.
fn format_column(welfare: &Welfare) -> Vec<String> {
    let part_cell = |part: &Part| {
        let value =
            format_cell(Known::from_part(part), |value| format_number(value, Round::Nearest));
        let value = value + tolerance_mark(part.answer.tolerance);
        match &part.answer.profile {
            Some(profile) => format!("{value}  ({} investing)", text::count_investors(profile)),
            None => value,
        }
    };
    let price_cell = |Price { ratio, is_of_cost, tolerance }| {
        let shows_cost_note =
            is_of_cost && !matches!(ratio, Known::Undefined(_) | Known::Between(None, None));
        let kind = if shows_cost_note { " (of costs)" } else { "" };
        format_cell(ratio, |price| format_rounded(price, DIGITS, Round::Nearest))
            + tolerance_mark(tolerance)
            + kind
    };
    let prices = [welfare.price_of_stability(), welfare.price_of_anarchy()];
    welfare.parts().into_iter().map(part_cell).chain(prices.map(price_cell)).collect()
}

fn tolerance_mark(tolerance: Option<f64>) -> &'static str {
    if tolerance.is_some() { "*" } else { "" }
}

fn format_cell(known: Known, exactly: impl Fn(&Number) -> String) -> String {
    let down = |low| format_rounded(&low, DIGITS, Round::Down);
    let up = |high| format_rounded(&high, DIGITS, Round::Up);
    match known {
        Known::Exactly(value) => exactly(&value),
        Known::Between(Some(low), Some(high)) => format!("{} to {}", down(low), up(high)),
        Known::Between(Some(low), None) => format!("at least {}", down(low)),
        Known::Between(None, Some(high)) => format!("at most {}", up(high)),
        Known::Between(None, None) => "unknown".into(),
        Known::Infinite => "infinite".into(),
        Known::Undefined(reason) => format!("undefined: {reason}"),
    }
}
