//! A count as text, with a histogram of the number of investors and the most frequent investors.

use crate::cli::ids;
use crate::cli::supervisor::Supervisor;
use crate::cli::text::{self, Table};
use crate::game::Network;
use crate::game::question::Count;
use crate::io::write::amount;
use crate::runtime::sort::{SortByKeys, float_key};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::io::{self, Write};

/// The maximum digits of the total count, and of a count in a histogram row.
const COUNT_DIGITS: usize = 66;
const COLUMN_DIGITS: usize = 15;
const MAX_BAR_WIDTH: f64 = 40.0;
/// The maximum number of histogram rows. Wider ranges are binned.
const MAX_BARS: usize = 60;
const MAX_PLAYERS: usize = 40;

pub(super) fn write(
    w: &mut dyn Write,
    network: &Network,
    count: &Count,
    supervisor: &Supervisor,
) -> io::Result<()> {
    let meaning = match count.status.is_proved() {
        true => "the count is complete",
        false if count.is_exact() => "the count is complete, but was stopped before its breakdown",
        false => "stopped early, so the count lies between proved bounds",
    };
    let mut summary = Table::default();
    summary.add_field("status", format_args!("{}: {meaning}", count.status));
    summary.add_field("equilibria", text::format_count(count, COUNT_DIGITS));
    text::format_estimate(count)
        .into_iter()
        .for_each(|estimate| summary.add_field("estimate", estimate));
    // With no equilibria, "always" and "never" would both hold vacuously.
    let has_any = *count.equilibria() != BigUint::ZERO;
    let marginals = count.marginals().filter(|_| has_any).unwrap_or_default();
    for (name, times) in [("always invest", count.equilibria()), ("never invest", &BigUint::ZERO)] {
        let players = (0..marginals.len()).filter(|&player| marginals[player] == *times);
        let number = players.clone().count();
        if !marginals.is_empty() {
            summary.add_field(name, format_args!("{number} of {}", network.players()));
            summary.add_id_list(players.map(|player| network.id(player)), number);
        }
    }
    summary.add_methods_and_time(&count.methods, supervisor.seconds());
    summary.with_input_summary(supervisor.input_summary.as_ref()).write(w)?;
    let sizes = count.by_investors().and_then(|by_investors| build_histogram(count, by_investors));
    for table in sizes
        .into_iter()
        .chain(rank_players(network, count, marginals))
        .chain(rank_players_by_estimate(network, count))
    {
        writeln!(w)?;
        table.write(w)?;
    }
    Ok(())
}

fn build_histogram(count: &Count, by_investors: &BTreeMap<usize, BigUint>) -> Option<Table> {
    let (&min, &max) = by_investors.keys().next().zip(by_investors.keys().next_back())?;
    let step = (max - min + 1).div_ceil(MAX_BARS);
    let bin = |first: usize| {
        let last = max.min(first + step - 1);
        let name = if first == last { first.to_string() } else { format!("{first}-{last}") };
        (name, by_investors.range(first..=last).map(|entry| entry.1).sum::<BigUint>())
    };
    let bins: Vec<_> = (min..=max).step_by(step).map(bin).collect();
    let max_share = count.share(bins.iter().map(|bin| &bin.1).max()?)?;
    let mut table = Table::default();
    table.add_row(["investors", "equilibria", "share", ""]);
    bins.iter().for_each(|(name, equilibria)| {
        table.add_row(format_row(name, equilibria, count, max_share))
    });
    Some(table)
}

/// The players who invest in some but not all equilibria, by decreasing share.
fn rank_players(network: &Network, count: &Count, marginals: &[BigUint]) -> Option<Table> {
    let varies =
        |&player: &usize| ![&BigUint::ZERO, count.equilibria()].contains(&&marginals[player]);
    let mut players: Vec<_> = (0..marginals.len()).filter(varies).collect();
    players.sort_by_keys(|&player| std::cmp::Reverse(&marginals[player]));
    let mut table = Table::default();
    table.add_row(["player", "invests in", "share", ""]);
    for &player in players.iter().take(MAX_PLAYERS) {
        table.add_row(format_row(&ids::quote(network.id(player)), &marginals[player], count, 1.0));
    }
    finish_ranking(table, players.len())
}

/// Like `rank_players`, for the sampler's estimated shares.
fn rank_players_by_estimate(network: &Network, count: &Count) -> Option<Table> {
    let shares = count.estimated_shares().filter(|_| count.marginals().is_none())?;
    let mut players = Vec::from_iter(0..shares.len());
    players.sort_by_keys(|&player| float_key(-shares[player].share));
    let mut table = Table::default();
    table.add_row(["player", "estimated share ± standard error", ""]);
    for &player in players.iter().take(MAX_PLAYERS) {
        let (name, share) = (ids::quote(network.id(player)).into_owned(), shares[player]);
        table.add_row([name, amount::format_estimated_percentage(share), format_bar(share.share)]);
    }
    finish_ranking(table, players.len())
}

/// Appends the number of omitted players to `table`. Returns `None` if `players` is 0.
fn finish_ranking(mut table: Table, players: usize) -> Option<Table> {
    if let Some(omitted @ 1..) = players.checked_sub(MAX_PLAYERS) {
        table.add_row([format!("and {omitted} more; --csv and --json list them all")]);
    }
    (players > 0).then_some(table)
}

fn format_bar(share: f64) -> String {
    "#".repeat((MAX_BAR_WIDTH * share).round() as usize)
}

/// A row whose bar is full at the share `max_share`.
fn format_row(name: &str, equilibria: &BigUint, count: &Count, max_share: f64) -> [String; 4] {
    let share = count.share(equilibria).unwrap_or(0.0);
    let percentage = amount::format_percentage(share, equilibria, count.equilibria());
    [
        name.to_owned(),
        amount::format_count(equilibria, COLUMN_DIGITS),
        percentage,
        format_bar(share / max_share),
    ]
}
