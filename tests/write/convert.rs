//! The game file, Gambit's strategic form and GraphML.

use crate::common::{TestDirectory, repository_path};
use crate::{Element, SPECIAL_IDS, create_directory_with, create_path_game, texts};
use bnpg::{Benefit, Game, Network, Number, Payoffs};

/// Every kind of name, number and benefit.
fn create_special_game() -> Game {
    let numbers = "0.1 1/3 -7/6 3.2e-41 1250.5 0.12345678901234567 1e300 0 -2";
    let numbers = numbers.split(' ').map(|text| text.parse::<Number>().unwrap());
    let families = "best-shot threshold:k=2 steps:0,1/3 linear:slope=-1 log power:exponent=0.5 sigmoid:mid=1/3";
    let benefits = families.split(' ').map(|text| text.parse().unwrap());
    let benefits = benefits.chain([Benefit::table(numbers.clone())]).cycle().take(12).collect();
    let network = Network::new(SPECIAL_IDS, (2..12).map(|v| (v / 2, v))).unwrap();
    Game::new(network, benefits, numbers.cycle().take(12).collect()).unwrap()
}

#[test]
fn a_game_file_reads_back_as_exactly_the_same_game() {
    let game = create_special_game();
    let directory = create_directory_with(&game);
    let back = bnpg::read::game(directory.path("game.json")).unwrap();
    assert_eq!(back.network(), game.network());
    for v in 0..game.players() {
        assert_eq!((back.cost(v), back.benefit(v)), (game.cost(v), game.benefit(v)));
    }
    assert_eq!(directory.run("convert game.json").ok().stdout, directory.read("game.json"));
}

#[test]
fn graphml_reads_back_with_the_same_names_and_payoffs() {
    let game = create_special_game();
    let directory = create_directory_with(&game);
    directory.run("convert game.json -o game.graphml").ok();
    let back = bnpg::read::game(directory.path("game.graphml")).unwrap();
    assert_eq!(back.network(), game.network());
    let payoffs = |game: &Game, v| (game.cost(v).clone(), game.benefit(v).to_string());
    (0..game.players()).for_each(|v| assert_eq!(payoffs(&back, v), payoffs(&game, v)));
}

#[test]
fn a_game_is_written_in_the_current_version_and_reads_back() {
    let family = |text: &str| text.parse().unwrap();
    let less_cost = |benefit| Payoffs::BenefitLessCost { benefit: family(benefit), cost: 1.into() };
    let by_action = Payoffs::ByAction { abstain: family("steps:0,6"), invest: family("steps:1/3") };
    let (ids, edges) = (["a", "b", "c"], [(1, 0), (1, 2)]);
    for (network, last) in [
        (Network::new(ids, edges), less_cost("log")),
        (Network::directed(ids, edges), less_cost("log")),
        (Network::new(ids, edges), less_cost("pattern:1001")),
        (Network::new(ids, edges), by_action.clone()),
        (Network::directed(ids, edges), by_action),
    ] {
        let payoffs = vec![less_cost("best-shot"), less_cost("best-shot"), last];
        let game = Game::with_payoffs(network.unwrap(), payoffs).unwrap();
        let directory = create_directory_with(&game);
        let file = directory.read("game.json");
        assert!(file.contains(r#""version": 3"#), "{file}");
        assert_eq!(directory.run("convert game.json").ok().stdout, file);
        directory.run("convert game.json -o game.graphml").ok();
        let directed = if game.network().is_directed() { "--directed" } else { "" };
        assert_eq!(directory.run(&format!("convert game.graphml {directed}")).ok().stdout, file);
    }
}

#[test]
fn an_edge_list_becomes_a_game_file() {
    let run = TestDirectory::new()
        .pipe("ann 7\n7 eve\n", "convert - --benefit best-shot --cost 1/3")
        .ok();
    let expected = serde_json::json!({
        "version": 3,
        "defaults": {"cost": "1/3", "g": "best-shot"},
        "players": [{"id": "ann"}, {"id": 7}, {"id": "eve"}],
        "edges": [["ann", 7], [7, "eve"]],
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap(), expected);
}

#[test]
fn a_number_too_long_to_read_back_is_rejected_and_not_written() {
    let directory = create_path_game(&["a"]);
    let cost = format!("0.{}e-1000", "7".repeat(1500));
    directory
        .run(&format!("convert game.json --cost {cost} -o out.json"))
        .assert_rejected(&["digits"]);
    assert!(!directory.path("out.json").exists());
}

#[test]
fn an_nfg_file_lists_every_profile_with_the_first_player_changing_fastest() {
    let game = create_special_game();
    let nfg = create_directory_with(&game).run("convert game.json --format nfg").ok().stdout;
    let (header, rows) = nfg.split_once("\n\n").unwrap();
    assert!(header.starts_with("NFG 1 R ") && header.is_ascii() && !header.contains('\\'));
    assert_eq!(header.matches('"').count(), 2 * (1 + 12 + 24));
    assert_eq!(rows.lines().count(), 1 << 12);
    for (bits, row) in rows.lines().enumerate() {
        let profile: Vec<_> = (0..12).map(|v| bits >> v & 1 == 1).collect();
        let payoffs: Vec<Number> = row.split(' ').map(|text| text.parse().unwrap()).collect();
        assert_eq!(payoffs, bnpg::check(&game, &profile).unwrap().payoffs);
    }
}

#[test]
fn graphml_carries_each_players_action_payoff_and_gain() {
    let directory = create_path_game(&["a", "b", "c"]);
    for (options, expected) in [
        ("--investors a", ["invest abstain abstain", "0.5 1 0", "0 0 0.5"]),
        ("--problem usw", ["abstain invest abstain", "1 0.5 1", "0 0 0"]),
        ("", ["", "", ""]),
    ] {
        let run = directory.run(&format!("convert game.json --format graphml {options}")).ok();
        let file = Element::parse(&run.stdout);
        let column = |key| texts(&file.with("key", key)).join(" ");
        assert_eq!(["action", "payoff", "gain"].map(column), expected);
    }
}

#[test]
fn graphml_carries_marginals() {
    let directory = create_path_game(&["a", "b", "c"]);
    let run = directory.run("convert game.json --format graphml --marginals").ok();
    let file = Element::parse(&run.stdout);
    let column = |key| texts(&file.with("key", key)).join(" ");
    assert_eq!(["equilibria", "share"].map(column), ["1 1 1", "0.5 0.5 0.5"]);
}

#[test]
fn names_stay_text_in_graphml() {
    let file = Element::parse(
        &create_path_game(&SPECIAL_IDS).run("convert game.json --format graphml").ok().stdout,
    );
    assert_eq!(texts(&file.with("key", "label")), SPECIAL_IDS);
    let bell = create_path_game(&["\u{7}"]).run("convert game.json --format graphml").ok().stdout;
    assert_eq!(texts(&Element::parse(&bell).with("key", "label")), [r"\u{7}"]);
    create_path_game(&["\u{7}", r"\u{7}"])
        .run("convert game.json --format graphml")
        .assert_rejected(&["rename"]);
}

#[test]
fn what_a_format_cannot_hold_is_rejected() {
    let (directory, karate) = (TestDirectory::new(), repository_path("instances/karate.json"));
    directory.run_with("convert -o out.nfg", &[&karate]).assert_rejected(&["20 players", "34"]);
    assert!(!directory.path("out.nfg").exists());
    directory.run_with("convert --problem usw", &[&karate]).assert_rejected(&["--format graphml"]);
    directory
        .run_with("convert -o out.gexf", &[&karate])
        .assert_rejected(&["gexf", "json, nfg, graphml"]);
}
