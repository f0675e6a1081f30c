//! PACE tree decompositions: checked against the network, then turned into an elimination order.

use super::formats::numbered::{count_mismatch_error, for_each_line, parse_count, parse_index};
use super::limits;
use super::text::messages::format_count;
use super::text::{display_name, text};
use crate::game::Network;
use crate::game::question::EliminationOrder;
use crate::runtime::error::{Error, Result, quoted};
use std::path::Path;

/// An order of the players whose width is at most that of the `.td` file at `path`.
pub fn elimination_order(path: impl AsRef<Path>, network: &Network) -> Result<EliminationOrder> {
    let path = path.as_ref();
    parse_order(&text(path)?, network)
        .map(EliminationOrder)
        .map_err(|error| error.at(display_name(path)))
}

/// The numbers of the line `s td BAGS LARGEST VERTICES`.
struct Header {
    bags: usize,
    largest: usize,
}

struct Tree {
    /// The sorted vertices of each bag.
    bags: Vec<Vec<u32>>,
    adjacency: Vec<Vec<u32>>,
}

fn parse_order(text: &str, network: &Network) -> Result<Vec<u32>> {
    let tree = parse(text, network.players())?;
    let invalid = |message: String| {
        Error::input(format!("{message}; give a tree decomposition of this network, in its order"))
    };
    let vertex = |v: usize| format!("vertex {} (player {})", v + 1, quoted(network.id(v)));
    let contains = |bag: usize, v: usize| tree.bags[bag].binary_search(&(v as u32)).is_ok();

    // The bags of a vertex are connected exactly if only one of them has no parent among them.
    let mut top_bags = vec![None; network.players()];
    let mut order = Vec::with_capacity(network.players());
    for (bag, parent) in tree.bfs_order()? {
        for v in tree.bags[bag].iter().map(|&v| v as usize) {
            if parent.is_some_and(|parent| contains(parent, v)) {
                continue;
            }
            if let Some(other) = top_bags[v].replace(bag) {
                let (v, a, b) = (vertex(v), other + 1, bag + 1);
                return Err(invalid(format!("{v} is in bags {a} and {b}, but not in all between")));
            }
            order.push(v as u32);
        }
    }
    if let Some(v) = top_bags.iter().position(Option::is_none) {
        return Err(invalid(format!("{} is in no bag", vertex(v))));
    }
    // Two subtrees intersect exactly if one contains the root of the other.
    let top_contains = |a: usize, b| top_bags[a].is_some_and(|top| contains(top, b));
    if let Some((a, b)) = network.edges().find(|&(a, b)| !top_contains(a, b) && !top_contains(b, a))
    {
        let (a, b) = (vertex(a), vertex(b));
        return Err(invalid(format!("no bag holds the edge between {a} and {b}")));
    }
    order.reverse();
    Ok(order)
}

impl Tree {
    /// Each bag with its parent, parents first.
    fn bfs_order(&self) -> Result<Vec<(usize, Option<usize>)>> {
        let mut result = Vec::from_iter(self.bags.first().map(|_| (0, None)));
        let mut seen: Vec<_> = (0..self.bags.len()).map(|bag| bag == 0).collect();
        let mut head = 0;
        while let Some(&(bag, _)) = result.get(head) {
            let children = self.adjacency[bag].iter().map(|&next| next as usize);
            let children = children.filter(|&next| !std::mem::replace(&mut seen[next], true));
            result.extend(children.map(|child| (child, Some(bag))));
            head += 1;
        }
        let edges = self.adjacency.iter().map(Vec::len).sum::<usize>() / 2;
        let message = match seen.iter().position(|seen| !seen) {
            Some(bag) => format!("bag {} is not connected to bag 1; add an edge", bag + 1),
            None if edges >= result.len().max(1) => "they have a cycle; remove an edge".into(),
            None => return Ok(result),
        };
        Err(Error::input(format!("the bags do not form a tree: {message}")))
    }
}

fn parse(text: &str, players: usize) -> Result<Tree> {
    const HEADER: &str = "the line \"s td BAGS LARGEST VERTICES\"";
    let (mut header, mut bags, mut edges) = (None, Vec::new(), Vec::new());
    for_each_line(text, |words| {
        match (words, &header) {
            ([first, ..], _) if first.starts_with('c') => {}
            (["s", "td", bags, largest, vertices], None) => {
                let vertices = parse_count(vertices, limits::PLAYERS, "vertices")?;
                if vertices != players {
                    return Err(Error::input(format!(
                        "the decomposition has {vertices} vertices, and the network {}; give the \
                         decomposition of this network",
                        format_count(players, "player")
                    )));
                }
                let bags = parse_count(bags, limits::EDGES, "bags")?;
                header = Some(Header {
                    bags,
                    largest: parse_count(largest, limits::PLAYERS, "vertices")?,
                });
            }
            (_, None) => return Err(Error::input(format!("start a .td file with {HEADER}"))),
            (["b", bag, members @ ..], Some(header)) => {
                let bag = parse_index(bag, header.bags, "bag")?;
                bags.push((bag, parse_bag(members, players, header)?));
            }
            ([a, b], Some(header)) => {
                let [a, b] = [a, b].map(|bag| parse_index(bag, header.bags, "bag"));
                edges.push((a?, b?));
            }
            _ => return Err(Error::input("write a bag, \"b 1 4 7\", or a tree edge, \"1 2\"")),
        }
        Ok(())
    })?;
    let header = header.ok_or_else(|| Error::input(format!("{HEADER} is missing; add it")))?;
    bags.sort_unstable_by_key(|&(number, _)| number);
    if let Some(pair) = bags.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::input(format!("bag {} is listed twice; keep one", pair[0].0 + 1)));
    }
    if bags.len() != header.bags {
        return Err(count_mismatch_error(header.bags, bags.len(), "bag"));
    }
    let mut adjacency = vec![Vec::new(); bags.len()];
    for (a, b) in edges {
        adjacency[a as usize].push(b);
        adjacency[b as usize].push(a);
    }
    Ok(Tree { bags: bags.into_iter().map(|(_, members)| members).collect(), adjacency })
}

fn parse_bag(members: &[&str], players: usize, header: &Header) -> Result<Vec<u32>> {
    let members = members.iter().map(|vertex| parse_index(vertex, players, "vertex"));
    let mut members = members.collect::<Result<Vec<_>>>()?;
    members.sort_unstable();
    members.dedup();
    if members.len() > header.largest {
        let (size, largest) = (members.len(), header.largest);
        let message =
            format!("this bag has {size} vertices, the \"s\" line allows {largest}; correct it");
        return Err(Error::input(message));
    }
    Ok(members)
}

#[cfg(test)]
mod tests {
    use super::*;
    use chacha20::ChaCha8Rng;
    use chacha20::rand_core::{Rng, SeedableRng};
    use std::collections::BTreeSet;

    const VALID: &str =
        "c a note\ns td 4 3 6\nb 2 1 3 4\nb 1 1 2 3\nb 3 4 5\nb 4 6\n1 2\n3 2\n4 1\n";

    /// A 4-cycle with a pendant vertex, and an isolated vertex.
    fn network() -> Network {
        Network::new("abcdef".chars(), [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]).unwrap()
    }

    /// The maximum degree of a player at its elimination.
    fn width(order: &[u32], network: &Network) -> usize {
        let mut adjacency: Vec<_> =
            (0..6).map(|v| BTreeSet::from_iter(network.neighbours(v))).collect();
        let eliminate = |&v: &u32| {
            let left = adjacency[v as usize].clone();
            for &u in &left {
                adjacency[u].extend(&left);
                adjacency[u].retain(|&w| w != u && w != v as usize);
            }
            left.len()
        };
        order.iter().map(eliminate).max().unwrap()
    }

    #[test]
    fn invalid_decompositions_report_their_cause() {
        for (original, replacement, message) in [
            ("td 4 3 6", "td 4 3 7", "has 7 vertices"),
            ("td 4 3 6", "td 4 2 6", "line 3: this bag has 3"),
            ("td 4 3 6", "td 4000000000 3 6", "limit"),
            ("td 4 3 6", "td 5 3 6", "announces 5 bags"),
            ("b 4 6", "b 3 6", "bag 3 is listed twice"),
            ("b 4 6", "b 4", "vertex 6 (player \"f\") is in no bag"),
            ("b 4 6", "b 4 6 5", "not in all between"),
            ("b 3 4 5", "b 3 5", "no bag holds the edge"),
            ("4 1\n", "", "bag 4 is not connected"),
            ("4 1\n", "4 1\n4 2\n", "cycle"),
        ] {
            let error = parse_order(&VALID.replace(original, replacement), &network())
                .unwrap_err()
                .to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn mutated_file_is_rejected_or_gives_order_within_bag_width() {
        let (network, mut random) = (network(), ChaCha8Rng::seed_from_u64(1));
        assert_eq!(width(&parse_order(VALID, &network).unwrap(), &network), 2);
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        for _ in 0..20_000 {
            let mut text = VALID.to_owned();
            for _ in 0..=below(3) {
                let (position, new) = (below(text.len()), below(14));
                text.replace_range(
                    position..position + below(2),
                    &"0123456 \nbc-s\""[new..new + below(2)],
                );
            }
            if let Ok(mut result) = parse_order(&text, &network) {
                let largest = parse(&text, 6).unwrap().bags.iter().map(Vec::len).max().unwrap();
                assert!(width(&result, &network) < largest, "{text}");
                result.sort_unstable();
                assert_eq!(result, [0, 1, 2, 3, 4, 5], "{text}");
            }
        }
    }
}
