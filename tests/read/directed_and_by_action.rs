//! Directions, and a payoff for each action.

use crate::common::{TestDirectory, repository_path};
use crate::{assert_all_rejected, format_network, read_outcome, read_with, settings_with};
use bnpg::Game;
use bnpg::read::Settings;

/// The arcs from 1 to 2 and from 3 to 2, in each format that has directions.
const ARCS: [&str; 11] = [
    "# Directed graph\n1 2\n3 2\n",
    "% asym unweighted\n1 2\n3 2\n",
    "Target,Source,Type\n2,1,Directed\n2,3,Directed\n",
    "0,1,0\n0,0,0\n0,1,0\n",
    "graph [ node [id 1] node [id 2] node [id 3] edge [source 1 target 2] edge [source 3 target 2] directed 1 ]",
    "<graphml><graph edgedefault='directed'><node id='1'/><node id='2'/><node id='3'/>\
     <edge source='1' target='2'/><edge source='3' target='2'/></graph></graphml>",
    "<gexf><graph defaultedgetype='directed'><nodes><node id='1'/><node id='2'/><node id='3'/></nodes>\
     <edges><edge source='1' target='2'/><edge source='3' target='2'/></edges></graph></gexf>",
    r#"{"directed": true, "nodes": [1, 2, 3], "links": [{"source": 1, "target": 2}, {"source": 3, "target": 2}]}"#,
    "*Vertices 3\n*Arcs\n1 2\n3 2\n",
    "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n3 2\n",
    "p sp 3 2\na 1 2\na 3 2\n",
];

fn directed(reverse: bool) -> Settings {
    settings_with(|settings| (settings.directed, settings.reverse) = (true, reverse))
}

#[test]
fn directions_are_kept_reversed_or_dropped_only_on_request() {
    for text in ARCS {
        assert_eq!(read_outcome(&directed(false), text), "1|2|3: 1-2 3-2", "{text}");
        assert_eq!(read_outcome(&directed(true), text), "1|2|3: 2-1 2-3", "{text}");
        assert_eq!(read_with(text, "--undirected"), "1|2|3: 1-2 2-3", "{text}");
        assert_all_rejected(&[(text, "2 one-way edges...--directed...--undirected")]);
    }
    assert_eq!(read_outcome(&directed(false), "2 1\n2 3\n"), "1|2|3: 2-1 2-3");
    let survey = "ego,friend1,friend2\na,b,c\nb,c,\nc,a,\n";
    assert_eq!(read_outcome(&directed(true), survey), "a|b|c: a-c b-a c-a c-b");
    assert!(
        read_outcome(&settings_with(|settings| settings.reverse = true), ARCS[0])
            .contains("add `directed`")
    );
}

#[test]
fn an_edge_without_a_direction_counts_both_ways() {
    for text in ["*Vertices 3\n*Edges\n1 2\n*Arcs\n3 2\n", "0,1,0\n1,0,0\n0,1,0\n"] {
        assert_eq!(read_outcome(&directed(false), text), "1|2|3: 1-2 2-1 3-2");
    }
}

#[test]
fn a_directed_cycle_is_classified_and_has_two_equilibria_or_none() {
    for (cycle, count) in [("a b\nb c\nc a\n", "0"), ("a b\nb c\nc d\nd a\n", "2")] {
        let run = |command| {
            let line = format!("{command} - --directed --benefit best-shot --cost 0.5 --json");
            TestDirectory::new().pipe(cycle, &line).ok().json()
        };
        assert_eq!(run("count")["count"], count);
        let found = run("classify");
        assert_eq!(found["directed"], true);
        assert_eq!(found["critical_cliques"], found["players"]);
    }
}

/// What each player earns for abstaining and for investing, by its investing neighbours.
fn by_action(game: &Game) -> String {
    let of = |player| {
        let row = |invests| {
            let counts = 0..=game.network().degree(player);
            counts
                .map(|k| game.payoff(player, invests, k).to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        format!("{} / {}", row(false), row(true))
    };
    (0..game.players()).map(of).collect::<Vec<_>>().join(", ")
}

#[test]
fn version_2_file_is_read_completely() {
    let game = bnpg::read::game(repository_path("tests/data/game-v2.json")).unwrap();
    assert_eq!(format_network(game.network()), "a|b|c: a-b b-c c-b");
    assert_eq!(by_action(&game), "0 / 0.5, 0 6 9 / 8 8 8, 0 1 / 0.5 0.5");
    assert_all_rejected(&[(
        r#"{"players": [{"id": 1, "cost": 1, "invest": [1]}], "edges": []}"#,
        "keep one pair",
    )]);
}

#[test]
fn payoffs_by_action_come_from_tables_attributes_and_options() {
    let expected = "0 6 / 8 8, 1 2 / 3 4";
    let directory = TestDirectory::new();
    for table in [
        "id,abstain,invest\na,\"[0, 6]\",8\nb,\"steps:1,2\",\"[3, 4]\"\n",
        "id;abstain0;abstain1;invest0;invest1\na;0;6;8;8\nb;1;2;3;4\n",
    ] {
        directory.write("table.csv", table);
        let settings =
            settings_with(|settings| settings.players = Some(directory.path("table.csv")));
        assert_eq!(by_action(&settings.game_from_bytes("a b\n").unwrap()), expected);
    }
    let gml = r#"graph [ node [ id 1 abstain "[0, 6]" invest 8 ] node [ id 2 ] edge [ source 1 target 2 ] ]"#;
    let line = "convert - --abstain-payoff steps:1,2 --invest-payoff steps:3,4";
    let converted = directory.pipe(gml, line).ok().stdout;
    assert_eq!(by_action(&Settings::default().game_from_bytes(converted).unwrap()), expected);
    directory.pipe(gml, &format!("{line} --cost 1")).assert_rejected(&["keep one pair"]);
    directory.pipe("a b\n", "convert - --invest-payoff 1").assert_rejected(&["--abstain-payoff"]);
}
