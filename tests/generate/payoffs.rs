//! Each family of payoffs has the shape that its name promises.

use crate::common::{TestDirectory, repository_path};
use crate::generate_game;
use bnpg::{Game, Number};
use std::collections::BTreeSet;

/// For each player, whether the gain from one more investor ever rises, and whether it ever falls.
fn detect_curvature(family: &str) -> BTreeSet<(bool, bool)> {
    let game = generate_game(&format!("clique 12 --payoffs {family}"));
    let of = |v| {
        let gain = |k| &game.benefit(v).at(k + 1) - &game.benefit(v).at(k);
        ((0..11).any(|k| gain(k + 1) > gain(k)), (0..11).any(|k| gain(k + 1) < gain(k)))
    };
    (0..12).map(of).collect()
}

fn costs(game: &Game) -> BTreeSet<&Number> {
    (0..game.players()).map(|v| game.cost(v)).collect()
}

#[test]
fn the_families_have_the_curvature_that_they_are_named_for() {
    let (concave, convex, both) = ((false, true), (true, false), (true, true));
    assert_eq!(detect_curvature("best-shot"), [concave].into());
    assert_eq!(detect_curvature("concave"), [concave].into());
    assert_eq!(detect_curvature("convex"), [convex].into());
    assert_eq!(detect_curvature("mixed"), [concave, convex].into());
    assert_eq!(detect_curvature("herd"), [both].into());
    assert_eq!(detect_curvature("rugged"), [both].into());
}

#[test]
fn costs_fill_their_documented_ranges() {
    for (family, range) in [("best-shot", "0.001 0.999"), ("herd", "0.1 1"), ("rugged", "0 0.25")] {
        let game = generate_game(&format!("path 10000 --payoffs {family}"));
        let costs = costs(&game);
        assert_eq!(format!("{} {}", costs.first().unwrap(), costs.last().unwrap()), range);
    }
}

#[test]
fn uniform_payoffs_are_the_ones_given_and_leave_the_network_as_it_is() {
    let game = generate_game("tree 30 --benefit threshold:k=2 --cost -1/3 --seed 4");
    assert_eq!(costs(&game), [&"-1/3".parse().unwrap()].into());
    assert!((0..30).all(|v| game.benefit(v).to_string() == "threshold:k=2"));
    assert_eq!(game.network(), generate_game("tree 30 --payoffs rugged --seed 4").network());
}

#[test]
fn a_users_network_keeps_its_players_and_gets_new_payoffs() {
    let (directory, karate) = (TestDirectory::new(), repository_path("instances/karate.json"));
    directory.run_with("generate from --payoffs herd -o herd.json", &[&karate]).ok();
    let game = bnpg::read::game(directory.path("herd.json")).unwrap();
    assert_eq!(game.network(), &bnpg::read::network(karate).unwrap());
    assert!(costs(&game).len() > 30);
}
