//! Pictures of a profile: investors filled, payoff by colour, deviating players framed.
//! Pictures of marginals: the fuller the colour, the greater the share of equilibria.

mod axis;
mod chart;
mod colour;
mod curves;
mod dot;
mod labels;
mod svg;

pub(crate) use chart::{Chart, Sample};
pub(crate) use curves::{Curve, Curves, Panel, Segment};
pub(crate) use dot::dot;
pub(crate) use svg::{check_svg_size, svg};

use super::layout::Point;
use super::{AssessedProfile, Marginals, escape_control};
use crate::game::{Network, Number};
use colour::Colour;

/// In larger pictures, a name that does not fit inside its player is only a tooltip.
const MAX_LABELLED: usize = 150;

/// What a picture shows, whatever its format.
pub(crate) struct Picture<'a> {
    network: &'a Network,
    assessed: Option<&'a AssessedProfile>,
    marginals: Option<&'a Marginals>,
    /// What the profile is, such as "Worst equilibrium by sum of payoffs".
    heading: Option<&'a str>,
    /// Where the user wants the players, with y upwards.
    positions: Option<&'a [Point]>,
    /// The least and the greatest payoff.
    range: Option<[&'a Number; 2]>,
    /// If the edges have weights, the least and the greatest.
    weights: Option<[Number; 2]>,
}

/// How one edge looks.
struct Stroke {
    /// As a multiple of the usual.
    width: f64,
    is_negative: bool,
}

/// The widths of an edge of no weight and of the heaviest.
const MIN_STROKE_WIDTH: f64 = 0.3;
const MAX_STROKE_WIDTH: f64 = 5.0;

/// How one player looks.
#[derive(Clone, Copy)]
struct Mark {
    ring: Colour,
    fill: Colour,
    framed: bool,
}

impl Mark {
    const PLAIN: Self = Self { ring: Colour::GREY, fill: Colour::BACKGROUND, framed: false };
    /// Fainter than any player who invests at all.
    const NEVER: Self = Self { ring: Colour::EDGE, ..Self::PLAIN };

    fn from_share(share: f64) -> Self {
        Self {
            ring: Colour::blue_scale(0.5 + share / 2.0),
            fill: Colour::blue_scale(share),
            framed: false,
        }
    }
}

impl<'a> Picture<'a> {
    pub(crate) fn new(
        network: &'a Network,
        assessed: Option<&'a AssessedProfile>,
        marginals: Option<&'a Marginals>,
        heading: Option<&'a str>,
        positions: Option<&'a [Point]>,
    ) -> Self {
        let payoffs = assessed.map_or(&[][..], |assessed| &assessed.assessment.payoffs);
        let range = payoffs.iter().min().zip(payoffs.iter().max()).map(Into::into);
        let weights =
            || network.edges().filter(|_| network.is_weighted()).map(|(a, b)| network.weight(a, b));
        let weights = weights().min().zip(weights().max()).map(Into::into);
        Self { network, assessed, marginals, heading, positions, range, weights }
    }

    /// The look of the edge from `a` to `b`, if edges have weights.
    fn stroke(&self, a: usize, b: usize) -> Option<Stroke> {
        let [min, max] = self.weights.as_ref()?;
        let share = self.network.weight(a, b).divided_by(max.max(&-min))?.to_f64();
        Some(Stroke {
            width: MIN_STROKE_WIDTH + (MAX_STROKE_WIDTH - MIN_STROKE_WIDTH) * share.abs(),
            is_negative: share < 0.0,
        })
    }

    /// What the look of the edges means.
    fn edge_legend(&self) -> Option<String> {
        let [min, max] = self.weights.as_ref()?;
        let signs = if *min < 0.into() { "; a negative one is red and dashed" } else { "" };
        Some(format!(
            "the width of an edge shows its weight, from {} to {}{signs}",
            format_short(min),
            format_short(max)
        ))
    }

    fn is_subsidised(&self) -> bool {
        self.assessed.is_some_and(|assessed| assessed.is_subsidised)
    }

    /// Samples of marks, each with its look in words and its meaning.
    fn legend(&self) -> Vec<(Mark, &'static str, &'static str)> {
        if let Some(marginals) = self.marginals {
            let always = Mark { framed: true, ..Mark::from_share(1.0) };
            let certain = [(Mark::NEVER, "grey ring", "never"), (always, "double box", "always")];
            return marginals.exact().map_or_else(Vec::new, |_| certain.into());
        }
        let framed = if self.is_subsidised() { "is paid" } else { "would switch" };
        vec![
            (Mark { fill: Colour::GREY, ..Mark::PLAIN }, "filled", "invests"),
            (Mark::PLAIN, "hollow", "abstains"),
            (Mark { framed: true, ..Mark::PLAIN }, "double box", framed),
        ]
    }

    /// The words at both ends of the scale of colours, if the picture has one.
    fn scale(&self) -> Option<[String; 2]> {
        let shares = self.marginals.map(|marginals| {
            [format!("share of {} in which it invests: 0%", marginals.noun()), "100%".into()]
        });
        let payoffs =
            |[min, max]: [&Number; 2]| [format!("payoff {}", format_short(min)), format_short(max)];
        shares.or(self.range.map(payoffs))
    }

    fn mark(&self, player: usize) -> Mark {
        if let Some(marginals) = self.marginals {
            return match marginals.never_invests(player) {
                true => Mark::NEVER,
                false => Mark {
                    framed: marginals.always_invests(player),
                    ..Mark::from_share(marginals.shares[player].share)
                },
            };
        }
        let Some((assessed, [min, max])) = self.assessed.zip(self.range) else {
            return Mark::PLAIN;
        };
        let share = (&assessed.assessment.payoffs[player] - min).divided_by(&(max - min));
        let ring = Colour::scale(share.map_or(0.5, |share| share.to_f64()));
        let fill = if assessed.profile[player] { ring } else { Colour::BACKGROUND };
        Mark { ring, fill, framed: assessed.gain(player).is_some() }
    }

    /// Evenly spaced colours from the least payoff to the greatest; one if all earn the same.
    fn swatches(&self, count: u8) -> Vec<Colour> {
        let colour = if self.marginals.is_some() { Colour::blue_scale } else { Colour::scale };
        match self.range {
            Some([min, max]) if min == max => vec![Colour::scale(0.5)],
            _ => (0..count).map(|i| colour(f64::from(i) / f64::from(count - 1))).collect(),
        }
    }

    /// The player's name, truncated if it is long.
    fn label(&self, player: usize) -> String {
        const MAX_LABEL_LENGTH: usize = 24;
        let name = escape_control(self.network.id(player));
        match name.chars().nth(MAX_LABEL_LENGTH) {
            Some(_) => name.chars().take(MAX_LABEL_LENGTH - 1).chain(['…']).collect(),
            None => name.into_owned(),
        }
    }

    fn tooltip(&self, player: usize) -> String {
        let name = escape_control(self.network.id(player));
        if let Some(marginals) = self.marginals {
            return format!("{name}: {}", marginals.describe(player));
        }
        let Some(assessed) = self.assessed else { return name.into_owned() };
        let action = if assessed.profile[player] { "invests" } else { "abstains" };
        let gain = assessed.gain(player).map(|gain| match assessed.is_subsidised {
            true => format!(", is paid {gain}"),
            false => format!(", would gain {gain} by switching"),
        });
        let payoff = &assessed.assessment.payoffs[player];
        format!("{name}: {action}, earns {payoff}{}", gain.unwrap_or_default())
    }

    /// The figures under the heading.
    fn caption(&self) -> String {
        let mut facts = vec![
            format_quantity(self.network.players(), "player"),
            format_quantity(self.network.edge_count(), "edge"),
        ];
        if let Some(AssessedProfile { profile, assessment, is_subsidised }) = self.assessed {
            facts.push(format_quantity(
                profile.iter().filter(|&&invests| invests).count(),
                "investor",
            ));
            facts.push(format!("sum of payoffs {}", format_short(&assessment.usw())));
            facts.push(match assessment.deviations.len() {
                0 => "nobody would switch".into(),
                paid if *is_subsidised => {
                    format!("{paid} paid {} in all", format_short(&assessment.subsidy()))
                }
                switchers => format!("{switchers} would switch"),
            });
        }
        if let Some(marginals) = self.marginals {
            let players = 0..self.network.players();
            let always = players.clone().filter(|&v| marginals.always_invests(v)).count();
            let never = players.filter(|&v| marginals.never_invests(v)).count();
            facts.push(marginals.total());
            facts.extend(
                marginals.exact().map(|_| format!("{always} investing in all, {never} in none")),
            );
        }
        facts.join(" · ")
    }
}

fn format_quantity(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `value` itself if that is short, and otherwise a few digits that are marked as rounded.
fn format_short(value: &Number) -> String {
    let (exact, near) = (value.to_string(), value.to_f64());
    match near.abs() {
        _ if exact.len() <= 9 => exact,
        0.1..1e6 => format!("≈{near:.3}"),
        _ => format!("≈{near:.3e}"),
    }
}
