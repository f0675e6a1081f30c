//! `target`, checked against every set of players.

use crate::configurations::{method_options, try_list};
use crate::random::{FilterTemplate, Sample, any_shape, filters, for_all, games, small_games};
use bnpg::{ErrorKind, Filter, Game, Method, Options, Payoffs, Status};
use proptest::prelude::*;
use proptest::sample::Index;

fn is_target_set(game: &Game, filter: &Filter, forced: &[usize], reach: usize) -> bool {
    let mut filter = filter.clone();
    filter.force_invest.extend(forced);
    let equilibria = try_list(game, &filter, &method_options(Method::Brute)).unwrap();
    let fewest =
        equilibria.iter().map(|profile| profile.iter().filter(|&&invests| invests).count()).min();
    fewest.is_some_and(|fewest| fewest >= reach)
}

/// Returns the size of the smallest set.
fn assert_smallest(game: &Game, filter: &Filter, reach: Option<Index>) -> Option<usize> {
    let players = game.players();
    let reach = reach.map(|index| index.index(players + 1));
    let result = bnpg::target(game, reach, filter, &Options::default());
    if filter.max_investors.is_some_and(|limit| limit < reach.unwrap_or(players)) {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("`max_forced`"));
        return None;
    }
    let found = result.unwrap();
    let given = [&filter.abstain, &filter.force_abstain, &filter.force_invest];
    let set = |bits: usize| Vec::from_iter((0..players).filter(|player| bits >> player & 1 == 1));
    let mut sets = Vec::from_iter((0..1 << players).map(set));
    sets.retain(|set| !set.iter().any(|player| given.iter().any(|given| given.contains(player))));
    sets.sort_by_key(Vec::len);
    let does = |set: &&Vec<usize>| is_target_set(game, filter, set, reach.unwrap_or(players));
    let least = sets.iter().find(does).map(Vec::len);
    assert_eq!(found.status, if least.is_some() { Status::Optimal } else { Status::None });
    assert_eq!((found.forced.as_ref().map(Vec::len), found.bound), (least, least));
    assert!(found.forced.iter().all(|set| sets.contains(set) && does(&set)), "{found:?}");
    least
}

#[test]
fn on_any_game_the_set_is_the_smallest() {
    let mut sizes = Vec::new();
    for_all(
        500,
        (small_games(6), filters(), any::<Option<Index>>()),
        |(Sample(game), filter, reach)| {
            sizes.push(assert_smallest(&game, &filter.instantiate(&game), reach));
        },
    );
    assert!([None, Some(0), Some(1), Some(4)].iter().all(|size| sizes.contains(size)));
}

#[test]
fn under_complements_the_set_is_the_smallest_and_indifferent_players_stay() {
    let (networks, mut largest) = (prop_oneof![small_games(7), games(7..=7, any_shape(7))], None);
    let cases = (
        networks,
        filters().prop_map(FilterTemplate::without_budget),
        any::<([u8; 7], Option<Index>)>(),
    );
    for_all(300, cases, |(Sample(game), filter, (bars, reach))| {
        // Each is indifferent at one share of its edges, and gains beyond another.
        let payoffs = bars[..game.players()].iter().map(|bar| Payoffs::ByAction {
            abstain: "steps:0".parse().unwrap(),
            invest: format!("linear:total=-{}/4", bar % 5).parse().unwrap(),
        });
        let game = Game::with_payoffs(game.network().clone(), payoffs.collect()).unwrap();
        let (drawn, mut filter) = (filter.instantiate(&game), Filter::default());
        (filter.force_invest, filter.force_abstain) = (drawn.force_invest, drawn.force_abstain);
        largest = largest.max(assert_smallest(&game, &filter, reach));
    });
    assert!(largest >= Some(5));
}
