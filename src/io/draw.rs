//! A network with a profile or marginals on it, as a picture or for Gephi.
//!
//! ```
//! use bnpg::{Game, Network, draw::Drawing};
//!
//! let pair = Network::new(["a", "b"], [(0, 1)])?;
//! let game = Game::uniform(pair, "best-shot".parse()?, "0.5".parse()?)?;
//! let mut svg = Vec::new();
//! Drawing::of_profile(&game, &[true, false])?.svg(&mut svg)?;
//! assert!(String::from_utf8(svg)?.contains("a: invests, earns 0.5"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::game::question::{Answer, Count, EstimatedShare, Filter, Problem, Question, Status};
use crate::game::{Game, Network};
use crate::io::write::picture::{self, Picture};
use crate::io::write::{self, AssessedProfile, Marginals};
use crate::runtime::error::{Error, Result, quoted};
use std::io::{self, Write};

/// The content of a picture: investors filled, payoffs by colour, deviating players framed.
pub struct Drawing<'a> {
    network: &'a Network,
    game: Option<&'a Game>,
    assessed: Option<AssessedProfile>,
    marginals: Option<Marginals>,
    heading: Option<String>,
    positions: Option<Vec<[f64; 2]>>,
}

impl<'a> Drawing<'a> {
    /// The bare network.
    pub fn of_network(network: &'a Network) -> Self {
        Self {
            network,
            game: None,
            assessed: None,
            marginals: None,
            heading: None,
            positions: None,
        }
    }

    /// The network, with the costs and benefits that GraphML can carry.
    pub fn of_game(game: &'a Game) -> Self {
        Self { game: Some(game), ..Self::of_network(game.network()) }
    }

    /// `profile`, which says for each player whether it invests.
    pub fn of_profile(game: &'a Game, profile: &[bool]) -> Result<Self> {
        Self::of_profile_with(game, profile, &Filter::default())
    }

    /// As `of_profile`, but the stubborn players of `filter` never switch.
    pub fn of_profile_with(game: &'a Game, profile: &[bool], filter: &Filter) -> Result<Self> {
        Ok(Self {
            assessed: Some(AssessedProfile::new(game, profile.to_vec(), filter)?),
            ..Self::of_game(game)
        })
    }

    /// The profile of `answer`, if it has one, under a heading that says how far it is proved.
    /// For a subsidy, the frames mark the players who are paid.
    pub fn of_answer(game: &'a Game, question: &Question, answer: &Answer) -> Result<Self> {
        let mut assessed = answer
            .profile
            .clone()
            .map(|profile| AssessedProfile::new(game, profile, &question.filter))
            .transpose()?;
        assessed
            .iter_mut()
            .for_each(|assessed| assessed.is_subsidised = question.problem == Problem::Subsidy);
        Ok(Self {
            assessed,
            heading: Some(format_heading(question, answer)),
            ..Self::of_game(game)
        })
    }

    /// Each player coloured by the share of equilibria in which it invests. `count` is what
    /// [`count_with`](crate::count_with) gave for the marginals of `game` under `filter`. If it was
    /// stopped, its estimated shares are shown as such. Without those, or if it is zero, the heading says
    /// so above the bare network.
    pub fn of_marginals(game: &'a Game, filter: &Filter, count: &Count) -> Result<Self> {
        let heading = match count.marginals().map(<[_]>::len) {
            None if count
                .estimated_shares()
                .is_some_and(|shares| shares.len() == game.players()) =>
            {
                join_title_and_notes(
                    "Who invests, estimated over all equilibria",
                    describe_filter(filter),
                )
            }
            None if count.estimated_shares().is_none() && !count.status.is_proved() => {
                "Stopped early, with no marginals".into()
            }
            players if players != Some(game.players()) => {
                return Err(Error::input(
                    "the count has no marginals of this game; ask for them in the breakdown",
                ));
            }
            _ if count.equilibria().bits() == 0 => {
                join_title_and_notes("No equilibrium", describe_filter(filter))
            }
            _ => join_title_and_notes("Who invests, over all equilibria", describe_filter(filter)),
        };
        Ok(Self {
            marginals: Marginals::from_count(count),
            heading: Some(heading),
            ..Self::of_game(game)
        })
    }

    /// Each player coloured by the share of the runs at whose end it invests. `shares` are those of
    /// [`dynamics`](crate::dynamics()) on `game`, over `runs` runs.
    pub fn of_runs(game: &'a Game, shares: &[EstimatedShare], runs: usize) -> Result<Self> {
        if runs > 0 && shares.len() != game.players() {
            return Err(Error::input("these shares are not of this game; give its own"));
        }
        let heading = if runs > 0 { "Who invests at the end of a run" } else { "No run to show" };
        let marginals = (runs > 0).then(|| Marginals::from_runs(shares, runs));
        Ok(Self { marginals, heading: Some(heading.into()), ..Self::of_game(game) })
    }

    /// Puts each player of a picture at its x and y, in place of a layout. The scale is free, and y runs
    /// upwards, as a latitude does.
    pub fn with_positions(self, positions: Vec<[f64; 2]>) -> Result<Self> {
        let players = self.network.players();
        if positions.len() != players {
            let given = positions.len();
            return Err(Error::input(format!(
                "there are {given} positions for {players} players; give one for each"
            )));
        }
        match positions
            .iter()
            .position(|point| !point.iter().all(|coordinate| coordinate.is_finite()))
        {
            Some(player) => Err(Error::input(format!(
                "the position of {} is not finite; give two numbers",
                quoted(self.network.id(player))
            ))),
            None => Ok(Self { positions: Some(positions), ..self }),
        }
    }

    /// The line above the picture of an answer or of marginals.
    pub fn heading(&self) -> Option<&str> {
        self.heading.as_deref()
    }

    /// Writes a finished picture. More than 20,000 players or 500,000 edges are rejected, as
    /// [`io::ErrorKind::InvalidData`].
    pub fn svg(&self, mut writer: impl Write) -> io::Result<()> {
        let unwritable = |error| io::Error::new(io::ErrorKind::InvalidData, error);
        picture::check_svg_size(self.network).map_err(unwritable)?;
        picture::svg(&mut writer, &self.picture())
    }

    /// Writes the picture for Graphviz to lay out.
    pub fn dot(&self, mut writer: impl Write) -> io::Result<()> {
        picture::dot(&mut writer, &self.picture())
    }

    /// Writes GraphML, with each player's payoffs, and its action or marginal, as attributes.
    pub fn graphml(&self, mut writer: impl Write) -> io::Result<()> {
        let (assessed, marginals) = (self.assessed.as_ref(), self.marginals.as_ref());
        write::graphml(&mut writer, self.network, self.game, assessed, marginals)
    }

    fn picture(&self) -> Picture<'_> {
        Picture::new(
            self.network,
            self.assessed.as_ref(),
            self.marginals.as_ref(),
            self.heading(),
            self.positions.as_deref(),
        )
    }
}

fn format_heading(question: &Question, answer: &Answer) -> String {
    let title = match (question.problem, question.among_equilibria, question.worst) {
        _ if answer.status == Status::Unknown => return "Stopped early, with no profile".into(),
        _ if answer.status == Status::None && question.needs_equilibrium() => "No equilibrium",
        _ if answer.status == Status::None => "No profile",
        (Problem::Psne, ..) => "An equilibrium",
        (Problem::Investors, _, false) => "Equilibrium with the most investors",
        (Problem::Investors, _, true) => "Equilibrium with the fewest investors",
        (Problem::Regret, ..) => "Least regret",
        (Problem::Subsidy, ..) if question.among_optima => "Least subsidy for a welfare optimum",
        (Problem::Subsidy, ..) => "Least subsidy",
        (Problem::Usw, false, _) => "Greatest sum of payoffs",
        (Problem::Usw, true, false) => "Best equilibrium by sum of payoffs",
        (Problem::Usw, true, true) => "Worst equilibrium by sum of payoffs",
        (Problem::Esw, false, _) => "Greatest least payoff",
        (Problem::Esw, true, false) => "Best equilibrium by least payoff",
        (Problem::Esw, true, true) => "Worst equilibrium by least payoff",
    };
    let caveats = [
        (answer.status == Status::Feasible).then(|| "stopped early, not proved".into()),
        answer.tolerance.map(|tolerance| format!("MILP tolerance {tolerance:e}")),
    ];
    join_title_and_notes(
        title,
        describe_filter(&question.filter).chain(caveats.into_iter().flatten()),
    )
}

fn describe_filter(filter: &Filter) -> impl Iterator<Item = String> + use<> {
    let fixed = !filter.invest.is_empty() || !filter.abstain.is_empty();
    let notes = [
        filter.nontrivial.then(|| "nontrivial".into()),
        filter.min_investors.map(|min| format!("at least {min} investing")),
        filter.max_investors.map(|max| format!("at most {max} investing")),
        fixed.then(|| "some actions fixed".into()),
        filter.forced().next().map(|_| "some players stubborn".into()),
    ];
    notes.into_iter().flatten()
}

fn join_title_and_notes(title: &str, notes: impl Iterator<Item = String>) -> String {
    match notes.collect::<Vec<_>>().join("; ") {
        notes if notes.is_empty() => title.into(),
        notes => format!("{title} ({notes})"),
    }
}
