//! The hardness reductions of Yang and Wang (arXiv:2012.02916), Theorems 1 to 3.
//!
//! Their source problems are on undirected graphs, so edge directions are ignored.

use crate::game::{Benefit, Game, Network};
use crate::runtime::error::{Error, Result, quoted};
use crate::runtime::message::{Setting, message};

/// A game that encodes a decision problem on a graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// The game to solve.
    pub game: Game,
    /// The condition on the game that holds exactly for a yes-instance, such as `usw >= 23`.
    pub target: String,
    /// The property of the graph that makes it a yes-instance.
    pub meaning: String,
}

/// Reduces 3-regular induced subgraph to the existence of a nontrivial equilibrium (Yang and Wang,
/// Theorem 1).
///
/// Investing loses 1, unless exactly three neighbours invest, when it loses nothing. So the
/// equilibria are the sets that induce a 3-regular subgraph.
pub fn reduce_regular(graph: &Network) -> Result<Reduction> {
    let graph = graph.undirected();
    let greatest_degree = (0..graph.players()).map(|v| graph.degree(v)).max().unwrap_or(0);
    let benefit = table(greatest_degree, |k| if k <= 3 { k } else { k + 1 });
    Ok(Reduction {
        game: Game::uniform(graph.into_owned(), benefit, 2.into())?,
        target: "a nontrivial equilibrium".into(),
        meaning: "some of the vertices, but not all, induce a 3-regular subgraph".into(),
    })
}

/// Reduces clique to maximum utilitarian welfare (Yang and Wang, Theorem 2).
///
/// Each vertex and each edge is a player. A hub player earns a prize if as many edges invest as a
/// clique of `size` has. Each endpoint of those edges loses 1, and only a clique has as few as `size`
/// endpoints.
pub fn reduce_clique(graph: &Network, size: usize) -> Result<Reduction> {
    let graph = graph.undirected();
    let (n, m) = (graph.players(), graph.edge_count());
    if !(2..=n).contains(&size) {
        return Err(Error::input(message!(
            "{} must be 2 or more, and at most the number of vertices, which is {}",
            Setting::Size,
            n
        )));
    }
    let (size, hub) = (size as i64, n + m);
    let pairs = size * (size - 1) / 2;
    // The paper's prize is m. With few edges it must be larger, to outweigh the loss of earning it.
    let prize = (m as i64).max(size + pairs + 1);
    let undisturbed: Benefit = "steps:1,0".parse()?;

    let mut players = Vec::with_capacity(hub + 1);
    players.extend((0..n).map(|v| (format!("v:{}", graph.id(v)), undisturbed.clone(), 1)));
    let mut edges = Vec::with_capacity(3 * m);
    // Escape the hyphen, so that the edges (a-b, c) and (a, b-c) get different ids.
    let end = |v| graph.id(v).replace('%', "%25").replace('-', "%2D");
    for (a, b) in graph.edges() {
        edges.extend([a, b, hub].map(|other| (players.len(), other)));
        players.push((format!("e:{}-{}", end(a), end(b)), undisturbed.clone(), 0));
    }
    players.push(("hub".into(), table(m, |k| if k == pairs { prize } else { 0 }), prize));
    Ok(Reduction {
        game: assemble(players, edges)?,
        target: format!("usw >= {}", (n as i64 - size) + (m as i64 - pairs) + prize),
        meaning: format!("the graph has a clique of {size} vertices"),
    })
}

/// Reduces red-blue dominating set to maximum egalitarian welfare (Yang and Wang, Theorem 3).
///
/// Every player earns 1 only if no red player invests, each has a blue neighbour who does, and at
/// most `size` neighbours of the hub invest.
pub fn reduce_domination(graph: &Network, blue: &[usize], size: usize) -> Result<Reduction> {
    let graph = graph.undirected();
    let hub = graph.players();
    let mut is_blue = vec![false; hub];
    for &v in blue {
        let out_of_range =
            || Error::input(format!("there is no vertex {v}; the {hub} vertices count from 0"));
        *is_blue.get_mut(v).ok_or_else(out_of_range)? = true;
    }
    let colour = |v: usize| if is_blue[v] { "blue" } else { "red" };
    if let Some((a, b)) = graph.edges().find(|&(a, b)| is_blue[a] == is_blue[b]) {
        return Err(Error::input(message!(
            "the neighbours {} and {} are both {}; {} must name one end of every edge",
            quoted(graph.id(a)),
            quoted(graph.id(b)),
            colour(a),
            Setting::Blue
        )));
    }
    let benefits: [Benefit; 2] = ["best-shot".parse()?, "steps:1,2,0".parse()?];
    let player = |v| {
        (format!("{}:{}", colour(v), graph.id(v)), benefits[usize::from(is_blue[v])].clone(), 1)
    };
    let mut players: Vec<_> = (0..hub).map(player).collect();
    players.push(("hub".into(), table(blue.len(), |k| i64::from(k as usize <= size)), 1));
    Ok(Reduction {
        game: assemble(players, graph.edges().chain(blue.iter().map(|&v| (v, hub))).collect())?,
        target: "esw >= 1".into(),
        meaning: format!("at most {size} of the blue vertices dominate all red ones"),
    })
}

fn table(degree: usize, g: impl Fn(i64) -> i64) -> Benefit {
    Benefit::table((0..degree as i64 + 2).map(|k| g(k).into()))
}

/// The game of `players`, each an id, a benefit and a cost.
fn assemble(players: Vec<(String, Benefit, i64)>, edges: Vec<(usize, usize)>) -> Result<Game> {
    let (ids, benefits, costs): (Vec<_>, _, _) =
        players.into_iter().map(|(id, benefit, cost)| (id, benefit, cost.into())).collect();
    Game::new(Network::new(ids, edges)?, benefits, costs)
}
