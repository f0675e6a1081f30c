//! The network families, and the validation of their parameters.

use super::random_graphs::{self, Edges, all_pairs};
use crate::game::Network;
use crate::runtime::RunControl;
use crate::runtime::error::{Error, Result};
use crate::runtime::message::{Setting, message};
use crate::runtime::random::Random;
use crate::runtime::shortage::describe_shortage;

/// Above these sizes, a game with a table for each player takes several gigabytes.
const MAX_PLAYERS: u64 = 10_000_000;
const MAX_EDGES: u64 = 20_000_000;
/// The approximate peak memory of generating a game.
const BYTES_PER_PLAYER: u64 = 130;
const BYTES_PER_EDGE: u64 = 56;

/// A network family with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Subcommand))]
#[non_exhaustive]
pub enum Shape {
    /// Players in a line
    Path {
        /// The number of players
        players: u32,
    },
    /// Players in a ring
    Cycle {
        /// The number of players
        players: u32,
    },
    /// Player 0 joined to all others
    Star {
        /// The number of players, with the centre
        players: u32,
    },
    /// Everybody joined to everybody
    Clique {
        /// The number of players
        players: u32,
    },
    /// A rectangular grid, numbered row by row
    Grid {
        /// The number of rows
        rows: u32,
        /// The number of columns
        columns: u32,
    },
    /// A uniformly random tree
    Tree {
        /// The number of players
        players: u32,
    },
    /// A random tree of cliques, with neighbouring cliques fully joined
    CliqueTree {
        /// The number of players
        players: u32,
        /// Each clique has from 1 to this many players
        #[cfg_attr(feature = "cli", arg(long, value_name = "SIZE", default_value_t = 5))]
        largest: u32,
    },
    /// A random network of bounded treewidth
    PartialKTree {
        /// The number of players
        players: u32,
        /// The treewidth is at most this
        #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
        width: u32,
        /// The probability that each edge of the k-tree is kept
        #[cfg_attr(feature = "cli", arg(long, value_name = "P", default_value_t = 0.7))]
        keep: f64,
    },
    /// Each pair joined independently (Erdős–Rényi)
    ErdosRenyi {
        /// The number of players
        players: u32,
        /// The probability of each edge
        #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
        probability: f64,
    },
    /// Preferential attachment, which makes hubs (Barabási–Albert)
    BarabasiAlbert {
        /// The number of players
        players: u32,
        /// The number of edges of each new player
        #[cfg_attr(feature = "cli", arg(long, value_name = "M", default_value_t = 2))]
        attach: u32,
    },
    /// A ring with some edges moved at random: a small world (Watts–Strogatz)
    WattsStrogatz {
        /// The number of players
        players: u32,
        /// Each player's neighbours on the ring; even
        #[cfg_attr(feature = "cli", arg(long, value_name = "D", default_value_t = 4))]
        degree: u32,
        /// The probability that each edge is rewired
        #[cfg_attr(feature = "cli", arg(long, value_name = "P", default_value_t = 0.1))]
        rewire: f64,
    },
    /// A random network in which all have the same degree
    Regular {
        /// The number of players
        players: u32,
        /// Each player's number of neighbours
        #[cfg_attr(feature = "cli", arg(long, value_name = "D"))]
        degree: u32,
    },
}

impl Shape {
    /// The network for `seed`. Its players are named 0, 1, 2 and so on.
    pub fn network(self, seed: u64) -> Result<Network> {
        self.generate_network(seed, u64::MAX)
    }

    /// As `network`, unless a game on it would exceed `memory_limit` or the process's rlimit.
    pub(crate) fn generate_network(self, seed: u64, memory_limit: u64) -> Result<Network> {
        self.validate()?;
        let (players, edges) = self.size();
        for (count, limit, what) in [(players, MAX_PLAYERS, "players"), (edges, MAX_EDGES, "edges")]
        {
            if count > limit {
                return Err(Error::input(format!(
                    "this network would have {count} {what}, and the limit is {limit}; \
                     ask for fewer"
                )));
            }
        }
        let bytes = players * BYTES_PER_PLAYER + edges * BYTES_PER_EDGE;
        let control = &RunControl::from_memory_limit(memory_limit);
        control.memory.reserve(bytes as usize).map_err(|_| {
            let shortage = describe_shortage(Some(bytes as f64), 0, control);
            Error::unsupported(message!("a network of {} players needs {}", players, shortage))
        })?;
        let ids = (0..players).map(|player| player.to_string()).collect();
        Ok(Network::from_parts(ids, &self.edges(&mut Random::new(seed))))
    }

    fn validate(self) -> Result<()> {
        const PROBABILITY_RULE: &str = "must be a probability from 0 to 1, such as 0.25";
        const BELOW_PLAYERS_RULE: &str = "must be below the number of players";
        let is_probability = |p: f64| (0.0..=1.0).contains(&p);
        let (setting, rule) = match self {
            Self::Cycle { players: 0..3 } => {
                return Err(Error::input("a cycle needs 3 players or more"));
            }
            Self::CliqueTree { largest: 0, .. } => (Setting::Largest, "must be 1 or more"),
            Self::PartialKTree { keep, .. } if !is_probability(keep) => {
                (Setting::Keep, PROBABILITY_RULE)
            }
            Self::ErdosRenyi { probability, .. } if !is_probability(probability) => {
                (Setting::Probability, PROBABILITY_RULE)
            }
            Self::WattsStrogatz { rewire, .. } if !is_probability(rewire) => {
                (Setting::Rewire, PROBABILITY_RULE)
            }
            Self::PartialKTree { players, width, .. } if width >= players => {
                (Setting::Width, BELOW_PLAYERS_RULE)
            }
            Self::BarabasiAlbert { players, attach } if attach == 0 || attach >= players => {
                (Setting::Attach, "must be 1 or more, and below the number of players")
            }
            Self::WattsStrogatz { players, degree, .. } | Self::Regular { players, degree }
                if degree >= players =>
            {
                (Setting::Degree, BELOW_PLAYERS_RULE)
            }
            Self::WattsStrogatz { degree, .. } if degree % 2 == 1 => {
                (Setting::Degree, "must be even: half of the neighbours sit on each side")
            }
            Self::Regular { players, degree } if players % 2 == 1 && degree % 2 == 1 => (
                Setting::Degree,
                "or the number of players must be even, as every edge has two ends",
            ),
            _ => return Ok(()),
        };
        Err(Error::input(message!("{} {}", setting, rule)))
    }

    /// The number of players, and an estimate of the number of edges.
    fn size(self) -> (u64, u64) {
        let (players, mean_degree) = match self {
            Self::Path { players }
            | Self::Cycle { players }
            | Self::Star { players }
            | Self::Tree { players } => (players, 2.0),
            Self::Clique { players } => (players, f64::INFINITY),
            Self::Grid { rows, columns } => {
                let players = u64::from(rows) * u64::from(columns);
                return (players, players.saturating_mul(2));
            }
            Self::CliqueTree { players, largest } => (players, 3.0 * f64::from(largest)),
            Self::PartialKTree { players, width: each, .. }
            | Self::BarabasiAlbert { players, attach: each } => (players, 2.0 * f64::from(each)),
            Self::ErdosRenyi { players, probability } => {
                (players, probability * f64::from(players))
            }
            Self::WattsStrogatz { players, degree, .. } | Self::Regular { players, degree } => {
                (players, degree.into())
            }
        };
        let n = f64::from(players);
        (players.into(), (n * mean_degree.min(n - 1.0) / 2.0) as u64)
    }

    fn edges(self, random: &mut Random) -> Edges {
        match self {
            Self::Path { players } => (1..players).map(|v| (v - 1, v)).collect(),
            Self::Cycle { players } => (0..players).map(|v| (v, (v + 1) % players)).collect(),
            Self::Star { players } => (1..players).map(|v| (0, v)).collect(),
            Self::Clique { players } => all_pairs(0..players).collect(),
            Self::Grid { rows, columns } => {
                let across = (0..rows * columns).filter(|v| v % columns > 0).map(|v| (v - 1, v));
                across.chain((columns..rows * columns).map(|v| (v - columns, v))).collect()
            }
            Self::Tree { players } => random_graphs::tree(players, random),
            Self::CliqueTree { players, largest } => {
                random_graphs::clique_tree(players, largest, random)
            }
            Self::PartialKTree { players, width, keep } => {
                random_graphs::partial_k_tree(players, width, keep, random)
            }
            Self::ErdosRenyi { players, probability } => {
                random_graphs::erdos_renyi(players, probability, random)
            }
            Self::BarabasiAlbert { players, attach } => {
                random_graphs::barabasi_albert(players, attach, random)
            }
            Self::WattsStrogatz { players, degree, rewire } => {
                random_graphs::watts_strogatz(players, degree, rewire, random)
            }
            Self::Regular { players, degree } => random_graphs::regular(players, degree, random),
        }
    }
}
