//! Random costs and benefits, drawn for each player as exact multiples of 0.001.

use crate::game::question::by_name;
use crate::game::{Benefit, Game, Network, Number};
use crate::runtime::error::{Error, Result};
use crate::runtime::random::Random;
use std::str::FromStr;

/// A family of random payoffs. The parameter ranges put the cost near the marginal benefit, so that
/// most best responses depend on the neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Payoffs {
    /// One investor in the neighbourhood suffices; only the costs differ
    BestShot,
    /// Each further investor adds less
    Concave,
    /// Each further investor adds more
    Convex,
    /// Concave or convex, with equal probability
    Mixed,
    /// The benefit jumps once a share of the neighbourhood invests
    Herd,
    /// Every value of the benefit is drawn independently
    Rugged,
}

/// Tables are truncated to this length, so a game that needs a longer one fails validation.
const MAX_TABLE_LENGTH: i128 = 1 << 25;

impl FromStr for Payoffs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all =
            [Self::BestShot, Self::Concave, Self::Convex, Self::Mixed, Self::Herd, Self::Rugged];
        by_name("family of payoffs", name, all, Self::name)
    }
}

impl Payoffs {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::BestShot => "best-shot",
            Self::Concave => "concave",
            Self::Convex => "convex",
            Self::Mixed => "mixed",
            Self::Herd => "herd",
            Self::Rugged => "rugged",
        }
    }

    /// The game on `network` for `seed`.
    pub fn game(self, network: Network, seed: u64) -> Result<Game> {
        let mut random = Random::new(seed).stream(1);
        let players = (0..network.players()).map(|v| self.player(&network, v, &mut random));
        let (benefits, costs) = players.collect::<Result<_>>()?;
        Game::new(network, benefits, costs)
    }

    fn player(
        self,
        network: &Network,
        player: usize,
        random: &mut Random,
    ) -> Result<(Benefit, Number)> {
        let total = || {
            network
                .weighted_neighbours(player)
                .fold(Number::from(1), |sum, (_, weight)| &sum + &weight)
        };
        let family = match self {
            Self::BestShot => return Ok(("best-shot".parse()?, thousandths(random, 1, 999))),
            Self::Concave => format!("log:scale={}", thousandths(random, 500, 2000)),
            Self::Convex => {
                let exponent = thousandths(random, 1100, 2000);
                format!("power:exponent={exponent},scale={}", thousandths(random, 50, 500))
            }
            Self::Mixed => {
                let side = if random.below(2) == 0 { Self::Concave } else { Self::Convex };
                return side.player(network, player, random);
            }
            Self::Herd => {
                let mid = &thousandths(random, 250, 750) * &total();
                format!("sigmoid:mid={mid},width=0.5,scale={}", thousandths(random, 1000, 3000))
            }
            Self::Rugged => {
                let last = total().ceil_div(&1.into()).min(MAX_TABLE_LENGTH);
                let table = Benefit::table((0..=last).map(|_| thousandths(random, 0, 1000)));
                return Ok((table, thousandths(random, 0, 250)));
            }
        };
        Ok((family.parse()?, thousandths(random, 100, 1000)))
    }
}

fn thousandths(random: &mut Random, low: u32, high: u32) -> Number {
    Number::ratio(random.between(low, high).into(), 1000)
}
