//! The answers on each piece of a range of costs.

use super::fields::{Decimal, infinite_fields, number_fields};
use crate::analysis::report::Known;
use crate::analysis::sweep::{Extreme, Piece, Sweep};
use crate::io::write::decimal::Round;
use serde::Serialize;

/// What `bnpg sweep --json` prints.
pub fn sweep(sweep: &Sweep) -> impl Serialize + use<> {
    SweepRecord {
        status: sweep.status().name(),
        pieces: sweep.pieces.iter().map(PieceRecord::new).collect(),
    }
}

#[derive(Serialize)]
struct SweepRecord {
    status: &'static str,
    pieces: Vec<PieceRecord>,
}

#[derive(Serialize)]
struct PieceRecord {
    from: Decimal,
    from_exact: Option<String>,
    to: Decimal,
    to_exact: Option<String>,
    status: &'static str,
    /// Null unless it is complete.
    equilibria: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    equilibria_bounds: Option<[Option<String>; 2]>,
    optimum: Option<ExtremeRecord>,
    best_equilibrium: Option<ExtremeRecord>,
    worst_equilibrium: Option<ExtremeRecord>,
    /// At both ends.
    price_of_anarchy: [Decimal; 2],
    price_of_anarchy_exact: [Option<String>; 2],
    max_price_of_anarchy: Decimal,
    max_price_of_anarchy_exact: Option<String>,
}

#[derive(Serialize)]
struct ExtremeRecord {
    status: &'static str,
    investing: usize,
    benefit: Decimal,
    benefit_exact: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bounds: Option<[Decimal; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bounds_exact: Option<[String; 2]>,
}

impl PieceRecord {
    fn new(piece: &Piece) -> Self {
        let ends = [&piece.from, &piece.to];
        let [(from, from_exact), (to, to_exact)] =
            ends.map(|cost| number_fields(Some(cost), Round::Nearest));
        let [first_price, last_price] = ends.map(|cost| price_fields(piece.price_of_anarchy(cost)));
        let (max_price_of_anarchy, max_price_of_anarchy_exact) =
            price_fields(piece.max_price_of_anarchy());
        let count = piece.count.as_ref();
        let open = count.filter(|count| !count.status.is_proved());
        Self {
            from,
            from_exact,
            to,
            to_exact,
            status: piece.status().name(),
            equilibria: count.filter(|count| count.status.is_proved()).map(|count| count.digits()),
            equilibria_bounds: open
                .map(|count| [Some(count.digits()), count.upper().map(ToString::to_string)]),
            optimum: ExtremeRecord::new(&piece.optimum, Round::Up),
            best_equilibrium: ExtremeRecord::new(&piece.best_equilibrium, Round::Up),
            worst_equilibrium: ExtremeRecord::new(&piece.worst_equilibrium, Round::Down),
            price_of_anarchy: [first_price.0, last_price.0],
            price_of_anarchy_exact: [first_price.1, last_price.1],
            max_price_of_anarchy,
            max_price_of_anarchy_exact,
        }
    }
}

fn price_fields(price: Known) -> (Decimal, Option<String>) {
    match price {
        Known::Exactly(value) => number_fields(Some(&value), Round::Nearest),
        Known::Infinite => infinite_fields(),
        _ => (None, None),
    }
}

impl ExtremeRecord {
    fn new(Extreme { status, line, bounds }: &Extreme, outward: Round) -> Option<Self> {
        let (line, bounds) = (line.as_ref()?, bounds.as_ref().map(|ends| ends.each_ref()));
        let (benefit, benefit_exact) = number_fields(Some(&line.benefit), Round::Nearest);
        Some(Self {
            status: status.name(),
            investing: line.investing,
            benefit,
            benefit_exact,
            bounds: bounds.map(|ends| ends.map(|bound| number_fields(Some(bound), outward).0)),
            bounds_exact: bounds.map(|ends| ends.map(ToString::to_string)),
        })
    }
}
