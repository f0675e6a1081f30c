//! A report as one CSV row. An unproved value is blank, and has its bounds in the next two columns.

use crate::analysis::report::{Known, Price, Report};
use crate::game::question::Estimate;
use crate::game::{Network, Number};
use crate::io::write::decimal::{INFINITY, Round, format_decimal};

/// Each column's name and cell.
pub(super) fn columns(network: Option<&Network>, report: &Report) -> Vec<(String, Option<String>)> {
    let (structure, count) = (report.structure.as_ref(), &report.count);
    let sizes = [
        ("players", network.map(Network::players)),
        ("edges", network.map(Network::edge_count)),
        ("components", structure.map(|structure| structure.components)),
        ("critical_cliques", structure.map(|structure| structure.critical_cliques)),
        ("width", structure.map(|structure| structure.width)),
    ];
    let mut columns =
        Vec::from_iter(sizes.map(|(name, size)| (name.into(), size.map(|size| size.to_string()))));
    let mut add = |name: &str, cells: [Option<String>; 3]| {
        columns.extend(
            ["", "_lower", "_upper"].map(|end| format!("{name}{end}")).into_iter().zip(cells),
        );
    };
    let upper = count.upper().map(ToString::to_string);
    let lower = network.map(|_| count.digits());
    add("equilibria", [lower.clone().filter(|_| count.is_exact()), lower, upper]);
    add("most_investors", format_cells(Known::from_part(&report.most_investors)));
    add("fewest_investors", format_cells(Known::from_part(&report.fewest_investors)));
    for (problem, welfare) in [("usw", &report.usw), ("esw", &report.esw)] {
        let parts = welfare.parts().map(|part| format_cells(Known::from_part(part)));
        let prices = [welfare.price_of_stability(), welfare.price_of_anarchy()].map(price_cells);
        let names = [
            "optimum",
            "best_equilibrium",
            "worst_equilibrium",
            "price_of_stability",
            "price_of_anarchy",
        ];
        for (name, cells) in names.into_iter().zip(parts.into_iter().chain(prices)) {
            add(&format!("{problem}_{name}"), cells);
        }
    }
    add("subsidy", format_cells(Known::from_part(&report.stable_optimum)));
    let tolerance = report.parts().find_map(|part| part.answer.tolerance);
    columns.push(("tolerance".into(), tolerance.map(|tolerance| format!("{tolerance:e}"))));
    columns
}

/// The decimal logarithms of `estimate`. A lower end alone has an infinite upper end.
pub(super) fn estimate_columns(estimate: Option<Estimate>) -> [(String, Option<String>); 3] {
    let interval = estimate.and_then(Estimate::interval);
    let low = estimate.and_then(Estimate::lower_end).map(|(low, _)| low);
    let high = low.map(|_| interval.map_or(f64::INFINITY, |[.., high]| high));
    [("", interval.map(|[_, best, _]| best)), ("_low", low), ("_high", high)].map(
        |(suffix, value)| (format!("estimate_log10{suffix}"), value.map(|value| value.to_string())),
    )
}

/// The exact value, and its lower and upper bound.
fn format_cells(known: Known) -> [Option<String>; 3] {
    let (exact, lower, upper) = match known {
        Known::Exactly(value) => (Some(value.clone()), Some(value.clone()), Some(value)),
        Known::Between(lower, upper) => (None, lower, upper),
        Known::Infinite => return [INFINITY; 3].map(|text| Some(text.into())),
        Known::Undefined(_) => (None, None, None),
    };
    let text = |number: Option<Number>, round| Some(format_decimal(&number?, round));
    [text(exact, Round::Nearest), text(lower, Round::Down), text(upper, Round::Up)]
}

/// As `format_cells`. A price that has only a lower bound may be infinite.
fn price_cells(price: Price) -> [Option<String>; 3] {
    let [exact, lower, upper] = format_cells(price.ratio);
    let upper = upper.or_else(|| lower.as_ref().map(|_| INFINITY.into()));
    [exact, lower, upper]
}

/// The errors of the parts that failed, as one cell.
pub(super) fn join_errors(report: &Report) -> Option<String> {
    let messages = report.errors.iter().map(|(name, error)| format!("{name}: {error}"));
    messages.reduce(|joined, message| format!("{joined} | {message}"))
}
