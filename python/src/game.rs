//! Networks and games, from their parts and back.

use crate::error::{Error, Result};
use bnpg::{Benefit, Number, Payoffs};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// Players by position, each with an id.
#[pyclass(frozen, module = "bnpg._native")]
pub struct Network(pub Arc<bnpg::Network>);

#[pymethods]
impl Network {
    /// `ends` holds two positions for each edge, and `weights` the text of a number.
    #[new]
    #[pyo3(signature = (ids, ends, directed, weights = None))]
    fn new(
        py: Python<'_>,
        ids: Vec<String>,
        ends: Vec<usize>,
        directed: bool,
        weights: Option<Vec<String>>,
    ) -> Result<Self> {
        let edges = ends.chunks_exact(2).map(|edge| (edge[0], edge[1]));
        let weighted = |weights| edges.clone().zip(weights).map(|((a, b), weight)| (a, b, weight));
        let weights = parse_numbers(weights)?;
        let network = py.detach(|| match (directed, weights) {
            (true, None) => bnpg::Network::directed(ids, edges.clone()),
            (false, None) => bnpg::Network::new(ids, edges.clone()),
            (true, Some(weights)) => bnpg::Network::weighted_directed(ids, weighted(weights)),
            (false, Some(weights)) => bnpg::Network::weighted(ids, weighted(weights)),
        });
        Ok(Self(network?.into()))
    }

    fn __getnewargs__(&self) -> (Vec<&str>, Vec<usize>, bool, WeightTexts) {
        (self.ids(), self.ends(), self.is_directed(), self.weights())
    }

    /// One for each edge, unless all are 1.
    fn weights(&self) -> WeightTexts {
        let weights = self.0.edges().map(|(a, b)| self.0.weight(a, b).to_string());
        self.0.is_weighted().then(|| weights.collect())
    }

    fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    /// The weights of the edges that count for `player`.
    fn weights_around(&self, player: usize) -> Vec<String> {
        self.0.neighbours(player).map(|other| self.0.weight(other, player).to_string()).collect()
    }

    fn ids(&self) -> Vec<&str> {
        (0..self.0.players()).map(|player| self.0.id(player)).collect()
    }

    fn ends(&self) -> Vec<usize> {
        self.0.edges().flat_map(|(a, b)| [a, b]).collect()
    }

    fn degrees(&self) -> Vec<usize> {
        (0..self.0.players()).map(|player| self.0.degree(player)).collect()
    }

    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    fn is_directed(&self) -> bool {
        self.0.is_directed()
    }
}

/// Weights, unless all are 1.
type WeightTexts = Option<Vec<String>>;

fn parse_numbers(texts: WeightTexts) -> bnpg::Result<Option<Vec<Number>>> {
    texts.map(|texts| texts.iter().map(|text| text.parse()).collect()).transpose()
}

/// One player's payoffs: false, a benefit and a cost; or true and the payoffs of the two actions.
/// A number is its text, a family its name, and a table a tuple of numbers.
type PlayerPayoffs<'py> = (bool, Bound<'py, PyAny>, Bound<'py, PyAny>);

/// A network with everybody's payoffs.
#[pyclass(frozen, module = "bnpg._native")]
pub struct Game(pub Arc<bnpg::Game>);

#[pymethods]
impl Game {
    #[new]
    #[pyo3(signature = (network, payoffs, own_weights = None))]
    fn new(
        network: &Network,
        payoffs: Vec<PlayerPayoffs<'_>>,
        own_weights: WeightTexts,
    ) -> Result<Self> {
        // One object that many players share is parsed and stored once.
        let mut parsed = HashMap::new();
        let mut all_payoffs = Vec::with_capacity(payoffs.len());
        for (player, (by_action, first, second)) in
            payoffs.iter().enumerate().take(network.0.players())
        {
            let locate_error = |name: &str, error: bnpg::Error| {
                Error::input(format!("player {:?}, {name}: {error}", network.0.id(player)))
            };
            let mut benefit = |name, stated: &Bound<'_, PyAny>| -> Result<Benefit> {
                Ok(match parsed.entry(stated.as_ptr()) {
                    Entry::Occupied(known) => Benefit::clone(known.get()),
                    Entry::Vacant(new) => new
                        .insert(parse_benefit(stated)?.map_err(|error| locate_error(name, error))?)
                        .clone(),
                })
            };
            all_payoffs.push(match by_action {
                true => Payoffs::ByAction {
                    abstain: benefit("abstain_payoff", first)?,
                    invest: benefit("invest_payoff", second)?,
                },
                false => Payoffs::BenefitLessCost {
                    benefit: benefit("benefit", first)?,
                    cost: second
                        .extract::<&str>()?
                        .parse()
                        .map_err(|error| locate_error("cost", error))?,
                },
            });
        }
        let network = bnpg::Network::clone(&network.0);
        let game = match parse_numbers(own_weights)? {
            Some(own_weights) => bnpg::Game::with_own_weights(network, all_payoffs, own_weights),
            None => bnpg::Game::with_payoffs(network, all_payoffs),
        };
        Ok(Self(game?.into()))
    }

    fn __getnewargs__<'py>(
        &self,
        py: Python<'py>,
    ) -> Result<(Network, Vec<PlayerPayoffs<'py>>, WeightTexts)> {
        Ok((self.network(), self.payoffs(py)?, self.own_weights()))
    }

    fn own_weights(&self) -> WeightTexts {
        let weights = (0..self.0.players()).map(|player| self.0.own_weight(player));
        weights
            .clone()
            .any(|weight| weight != 1.into())
            .then(|| weights.map(|weight| weight.to_string()).collect())
    }

    fn network(&self) -> Network {
        Network(self.0.network().clone().into())
    }

    fn payoff(&self, player: usize, invests: bool, sum: &str) -> Result<String> {
        Ok(self.0.payoff_at(player, invests, &sum.parse()?).to_string())
    }

    fn payoffs<'py>(&self, py: Python<'py>) -> Result<Vec<PlayerPayoffs<'py>>> {
        let mut tables = HashMap::new();
        let mut stated = |benefit: &Benefit| -> PyResult<Bound<'py, PyAny>> {
            let Some(table) = benefit.as_table() else {
                return Ok(PyString::intern(py, &benefit.to_string()).into_any());
            };
            Ok(match tables.entry(table.as_ptr()) {
                Entry::Occupied(known) => Bound::clone(known.get()),
                Entry::Vacant(new) => new
                    .insert(PyTuple::new(py, table.iter().map(Number::to_string))?.into_any())
                    .clone(),
            })
        };
        let player = |player| match self.0.payoffs(player) {
            Payoffs::ByAction { abstain, invest } => Ok((true, stated(abstain)?, stated(invest)?)),
            Payoffs::BenefitLessCost { benefit, cost } => {
                Ok((false, stated(benefit)?, PyString::new(py, &cost.to_string()).into_any()))
            }
            _ => Err(Error::internal("these payoffs have no form in Python")),
        };
        (0..self.0.players()).map(player).collect()
    }
}

fn parse_benefit(stated: &Bound<'_, PyAny>) -> PyResult<bnpg::Result<Benefit>> {
    if let Ok(family) = stated.cast::<PyString>() {
        return Ok(family.to_str()?.parse());
    }
    let values = stated.extract::<Vec<String>>()?;
    Ok(values.iter().map(|text| text.parse()).collect::<bnpg::Result<Vec<_>>>().map(Benefit::table))
}

/// Whether `text` is a benefit family.
#[pyfunction]
pub fn is_family(text: &str) -> bool {
    text.parse::<Benefit>().is_ok()
}
