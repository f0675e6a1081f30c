//! A frontier in run-length encoding.
//!
//! The command's JSON lists the investors of every budget, which is quadratic in the players.

use bnpg::Number;
use bnpg::frontier::{Frontier, Point};
use serde::Serialize;
use std::sync::Arc;

#[derive(Serialize)]
pub struct FrontierRecord {
    status: &'static str,
    tolerance: Option<f64>,
    methods: Vec<&'static str>,
    stretches: Vec<Stretch>,
}

/// Consecutive budgets that share one profile.
#[derive(Serialize)]
struct Stretch {
    /// A bit for each player in hexadecimal, the first player's being the most significant.
    profile: Option<String>,
    investing: Option<usize>,
    runs: Vec<Run>,
}

/// Consecutive budgets of a stretch with equal results.
#[derive(Serialize)]
struct Run {
    budgets: Vec<usize>,
    status: &'static str,
    value_exact: Option<String>,
    bound_exact: Option<String>,
}

impl FrontierRecord {
    pub fn new(frontier: &Frontier) -> Self {
        let get_address = |point: &Point| point.profile.as_ref().map(Arc::as_ptr);
        let stretches = frontier.points.chunk_by(|a, b| get_address(a) == get_address(b));
        Self {
            status: frontier.status().name(),
            tolerance: frontier.tolerance,
            methods: frontier.methods.iter().map(|method| method.name()).collect(),
            stretches: stretches.map(Stretch::new).collect(),
        }
    }
}

impl Stretch {
    fn new(points: &[Point]) -> Self {
        let runs = points
            .chunk_by(|a, b| (a.status, &a.value, &a.bound) == (b.status, &b.value, &b.bound));
        let runs = runs.map(|run| Run {
            budgets: run.iter().map(|point| point.budget).collect(),
            status: run[0].status.name(),
            value_exact: run[0].value.as_ref().map(Number::to_string),
            bound_exact: run[0].bound.as_ref().map(Number::to_string),
        });
        Self {
            profile: points[0].profile.as_deref().map(encode_profile),
            investing: points[0].investors(),
            runs: runs.collect(),
        }
    }
}

fn encode_profile(profile: &[bool]) -> String {
    let encode_digit = |bits: &[bool]| {
        let digit: usize =
            bits.iter().zip([8, 4, 2, 1]).map(|(&bit, value)| usize::from(bit) * value).sum();
        char::from(b"0123456789abcdef"[digit])
    };
    profile.chunks(4).map(encode_digit).collect()
}
