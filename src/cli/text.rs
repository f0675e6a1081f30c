//! Text tables, CSV rows, and the formatting of their cells.

use super::ids;
use crate::game::question::{Count, Estimate, Method, Payment};
use crate::game::{Network, Number};
use crate::io::read::Summary;
use crate::io::write::decimal::{MAX_EXACT_LENGTH, Round, format_rounded};
use crate::io::write::{amount, escape_control};
use crate::runtime::sort::SortByKeys;
use num_bigint::BigUint;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A list of ids is wrapped at `LIST_WIDTH`, and truncated after `LIST_LINES` lines.
const LIST_WIDTH: usize = 80;
const LIST_LINES: usize = 8;
/// The maximum number of payments in the text output.
const MAX_PAYMENTS: usize = 20;
/// A bound on a count shows only a magnitude, so a longer one is in scientific notation.
const MAX_BOUND_DIGITS: usize = 12;

/// Rows of cells, written in aligned columns. Control characters are escaped.
#[derive(Default)]
pub(super) struct Table(Vec<Vec<String>>);

impl Table {
    pub fn add_row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.0.push(
            cells.into_iter().map(|cell| escape_control(cell.as_ref()).into_owned()).collect(),
        );
    }

    pub fn add_field(&mut self, name: &str, value: impl Display) {
        self.add_row([name, &value.to_string()]);
    }

    /// How many players invest, and the first few hundred by name.
    pub fn add_investors(&mut self, network: &Network, profile: &[bool]) {
        let investing = count_investors(profile);
        self.add_field("investors", format_args!("{investing} of {}", network.players()));
        self.add_id_list(ids::investors(network, profile), investing);
    }

    /// How many players are paid, and the largest payments.
    pub fn add_payments(&mut self, network: &Network, profile: &[bool], payments: &[Payment]) {
        self.add_field("paid", format_args!("{} of {}", payments.len(), network.players()));
        let mut largest: Vec<_> = payments.iter().collect();
        largest.sort_by_keys(|&payment| std::cmp::Reverse(&payment.amount));
        for Payment { player, amount } in largest.into_iter().take(MAX_PAYMENTS) {
            let (id, amount) = (ids::quote(network.id(*player)), format_number(amount, Round::Up));
            let action = if profile[*player] { "invest" } else { "abstain" };
            self.add_field("", format_args!("{id}: {amount} to {action}"));
        }
        if let omitted @ 1.. = payments.len().saturating_sub(MAX_PAYMENTS) {
            self.add_field("", format_args!("and {omitted} more; --json lists them all"));
        }
    }

    /// Continues the row above with the start of a list of `length` ids.
    pub fn add_id_list<'a>(&mut self, ids: impl Iterator<Item = &'a str>, length: usize) {
        let (mut ids, mut omitted) = (ids.map(ids::quote).peekable(), length);
        for _ in 0..LIST_LINES {
            let mut line = String::new();
            while let Some(id) =
                ids.next_if(|id| line.is_empty() || line.len() + id.len() < LIST_WIDTH)
            {
                omitted -= 1;
                line.extend([&*id, if omitted == 0 { "" } else { ", " }]);
            }
            if !line.is_empty() {
                self.add_field("", line.trim_end());
            }
        }
        if omitted > 0 {
            self.add_field("", format_args!("and {omitted} more; --json lists them all"));
        }
    }

    /// Adds the last rows of an answer.
    pub fn add_methods_and_time(&mut self, methods: &[Method], seconds: f64) {
        if !methods.is_empty() {
            self.add_field("methods", join_method_names(methods, ", "));
        }
        self.add_field("time", format_seconds(seconds));
    }

    /// Adds a row that says how the input was interpreted, if it was read in time.
    pub fn with_input_summary(mut self, summary: Option<&Summary>) -> Self {
        if let Some(summary) = summary {
            self.add_field("read", summary);
        }
        self
    }

    pub fn write(&self, w: &mut dyn Write) -> io::Result<()> {
        let mut widths = Vec::new();
        for row in &self.0 {
            // The last cell of a row is not padded, so it does not widen its column.
            let padded = &row[..row.len().saturating_sub(1)];
            widths.resize(widths.len().max(padded.len()), 0);
            for (width, cell) in widths.iter_mut().zip(padded) {
                *width = cell.width().max(*width);
            }
        }
        for row in &self.0 {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(widths.iter().chain([&0])) {
                line += cell;
                line += &" ".repeat(width.saturating_sub(cell.width()) + 2);
            }
            writeln!(w, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// `name` as the content of a CSV cell, which the CSV writer still has to quote. A leading
/// apostrophe keeps a spreadsheet from running it as a formula; a negative decimal needs none.
pub(super) fn escape_csv_cell(name: &str) -> Cow<'_, str> {
    let name = escape_control(name);
    let is_formula =
        name.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_decimal(&name);
    if is_formula { format!("'{name}").into() } else { name }
}

/// Whether `text` is a negative number in JSON's syntax, in which all numbers are written.
fn is_negative_decimal(text: &str) -> bool {
    text.starts_with('-') && text.trim_end() == text && serde_json::from_str::<f64>(text).is_ok()
}

pub(super) fn count_investors(profile: &[bool]) -> usize {
    profile.iter().filter(|&&invests| invests).count()
}

pub(super) fn join_method_names(methods: &[Method], separator: &str) -> String {
    methods.iter().map(|method| method.name()).collect::<Vec<_>>().join(separator)
}

pub(super) fn format_seconds(seconds: f64) -> String {
    format!("{seconds:.3} s")
}

pub(super) fn format_tolerance(tolerance: f64) -> String {
    format!(
        "rests on a floating-point MILP, with a tolerance of {tolerance:e} of its objective's range"
    )
}

/// The exact number if it is short, with a decimal approximation of a fraction or a long number.
pub(super) fn format_number(number: &Number, round: Round) -> String {
    let exact = number.to_string();
    match (exact.len() <= MAX_EXACT_LENGTH, exact.contains('/')) {
        (true, false) => exact,
        (true, true) => format!("{exact} (about {})", format_rounded(number, 6, round)),
        (false, _) => format!("about {}", format_rounded(number, 15, round)),
    }
}

/// A complete count, in full if it has at most `max_digits`, or else its bounds, rounded outwards.
pub(super) fn format_count(count: &Count, max_digits: usize) -> String {
    let bound = |number: &BigUint, round| match number.to_string() {
        digits if digits.len() <= MAX_BOUND_DIGITS => digits,
        digits => amount::format_scientific(&digits, round),
    };
    let lower = bound(count.equilibria(), Round::Down);
    match count.upper() {
        _ if count.is_exact() => amount::format_count(count.equilibria(), max_digits),
        Some(upper) => format!("at least {lower}, at most {}", bound(upper, Round::Up)),
        None => format!("at least {lower}"),
    }
}

/// The estimate, unless the count is exact, as in "about 4.2e9, 95% interval 3.9e9 to 4.5e9".
pub(super) fn format_estimate(count: &Count) -> Option<String> {
    let estimate = count.estimate().filter(|_| !count.is_exact())?;
    let reason = estimate.reason().unwrap_or_default();
    Some(match estimate {
        Estimate::Interval { log10, log10_low, log10_high, confidence } => {
            let [best, low, high] = [log10, log10_low, log10_high].map(amount::format_power_of_ten);
            format!("about {best}, {:.0}% interval {low} to {high}", 100.0 * confidence)
        }
        Estimate::AtLeast { log10_low, .. } => {
            format!(
                "at least about {}, with no upper end: {reason}",
                amount::format_power_of_ten(log10_low)
            )
        }
        _ => format!("none: {reason}"),
    })
}

/// A count for a narrow column.
pub(super) fn format_short_count(counted: &Count) -> String {
    const MAX_DIGITS: usize = 30;
    format_count(counted, MAX_DIGITS)
}

/// One line of CSV. It goes through memory, because the CSV writer would hide the kind of an error,
/// by which a closed pipe is recognised.
pub(super) fn encode_csv_row(
    cells: impl IntoIterator<Item = impl AsRef<[u8]>>,
) -> io::Result<Vec<u8>> {
    let mut row = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    row.write_record(cells)?;
    row.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// A row of CSV, given as each column's name and cell.
pub(super) fn write_record(
    w: &mut dyn Write,
    columns: &[(impl AsRef<str>, Option<String>)],
    with_header: bool,
) -> io::Result<()> {
    if with_header {
        w.write_all(&encode_csv_row(columns.iter().map(|(name, _)| name.as_ref()))?)?;
    }
    let cells = columns.iter().map(|(_, cell)| escape_csv_cell(cell.as_deref().unwrap_or("")));
    w.write_all(&encode_csv_row(cells.map(Cow::into_owned))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_aligned_and_the_last_cell_is_not_padded() {
        let (mut table, mut text) = (Table::default(), Vec::new());
        table.add_row(["é", "1", "x"]);
        table.add_row(["long", "a remark\n"]);
        table.write(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "é     1  x\nlong  a remark\\n\n");
    }

    #[test]
    fn columns_are_aligned_by_display_width() {
        let (mut table, mut text) = (Table::default(), Vec::new());
        for id in ["東京", "e\u{301}", "abc"] {
            table.add_row([id, "1"]);
        }
        table.write(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "東京  1\ne\u{301}     1\nabc   1\n");
    }

    #[test]
    fn a_fraction_is_shown_with_its_approximation() {
        assert_eq!(format_number(&"1/3".parse().unwrap(), Round::Nearest), "1/3 (about 0.333333)");
    }

    #[test]
    fn a_long_count_is_rounded_and_its_bounds_are_rounded_outwards() {
        let number = |leading: u32| BigUint::from(10u8).pow(410) * leading;
        let complete = |leading| format_short_count(&Count::exactly(number(leading)));
        assert_eq!([complete(314), complete(996)], ["about 3.1e412", "about 1.0e413"]);
        let mut stopped = Count::between(number(319), None);
        stopped.upper = Some(number(450) + 1u8);
        assert_eq!(format_short_count(&stopped), "at least 3.1e412, at most 4.6e412");
        stopped.upper = Some(number(450));
        assert_eq!(format_short_count(&stopped), "at least 3.1e412, at most 4.5e412");
    }

    #[test]
    fn spreadsheet_formulas_are_escaped() {
        for formula in
            ["=1+1", "+A1", "-1+2", "-1/2", "@SUM(A1)", "  =A1", "+1", "+0.5", "-007", "-.5", " -7"]
        {
            assert_eq!(escape_csv_cell(formula), format!("'{formula}"));
        }
        for name in ["", "Zoë O'Neil, Jr.", "東京", "a-b=c", "-7", "-0.5", "-1.5e-50"] {
            assert_eq!(escape_csv_cell(name), name);
        }
        assert_eq!(escape_csv_cell("\t=A1"), r"\t=A1");
    }
}
