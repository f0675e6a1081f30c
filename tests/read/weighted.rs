//! Weights that are kept.

use crate::common::{TestDirectory, repository_path};
use crate::{matches_message, settings_with};
use bnpg::Network;
use bnpg::read::Settings;

/// The edges with their weights: `a-b:2 b-c:-1`.
fn format_weighted_edges(network: &Network) -> String {
    let format_edge =
        |(a, b)| format!("{}-{}:{}", network.id(a), network.id(b), network.weight(a, b));
    Vec::from_iter(network.edges().map(format_edge)).join(" ")
}

fn read(text: &str, change: impl FnOnce(&mut Settings)) -> String {
    let mut settings = settings_with(change);
    settings.weighted = true;
    settings
        .network_from_bytes(text)
        .map_or_else(|error| error.to_string(), |network| format_weighted_edges(&network))
}

#[test]
fn version_3_file_is_read_completely_and_round_trips() {
    let path = repository_path("tests/data/game-v3.json");
    let written = |format| {
        TestDirectory::new().run_with(&format!("convert --format {format}"), &[&path]).ok().stdout
    };
    let copies = [
        Settings::default().game_from_bytes(written("json")),
        Settings::default().game_from_bytes(written("graphml")),
    ];
    for game in [bnpg::read::game(&path)].into_iter().chain(copies).map(Result::unwrap) {
        assert_eq!(format_weighted_edges(game.network()), "a-b:1.5 a-c:1 a-e:1/3 b-c:-1 d-e:2");
        let payoffs = |profile: [u8; 5]| {
            let payoffs = bnpg::check(&game, &profile.map(|action| action == 1)).unwrap().payoffs;
            Vec::from_iter(payoffs.iter().map(|payoff| payoff.to_string())).join(" ")
        };
        assert_eq!(payoffs([1, 1, 1, 0, 0]), "0.5 0.5 -0.5 -6 0");
        assert_eq!(payoffs([0, 1, 0, 1, 1]), "0 -0.5 0 -2 0.5");
        assert_eq!(payoffs([1, 0, 1, 1, 0]), "-0.5 0 0.5 -3 1");
    }
}

#[test]
fn every_game_is_written_in_the_current_version() {
    for (edges, options) in [
        ("a b 1", "--weighted --benefit threshold:k=1 --cost 1"),
        ("a b 2", "--benefit linear:intercept=0 --cost 1"),
        ("a b 1", "--weighted --abstain-payoff 0 --invest-payoff linear"),
        ("a b 2", "--weighted --benefit best-shot --cost 1"),
        ("a b", "--benefit threshold:k=1.5 --cost 1"),
        ("a b", "--abstain-payoff risk:p=0.1 --invest-payoff -1"),
    ] {
        let file = TestDirectory::new().pipe(edges, &format!("convert - {options}")).ok().stdout;
        assert!(file.contains(r#""version": 3,"#), "{options}: {file}");
    }
}

#[test]
fn every_format_keeps_every_digit_and_sign() {
    const LONG: &str = "0.10000000000000001";
    for text in [
        "1 2 W\n2 3 -2\n1 3 0\n3 1 0\n",
        "1 2 {'weight': W}\n2 3 {'weight': -2}\n",
        "from,to,weight\n1,2,W\n2,3,-4/2\n",
        ",1,2,3\n1,0,W,0\n2,W,0,-2\n3,0,-2,0\n",
        "*Vertices 3\n*Edges\n1 2 W\n2 3 -2\n",
        "*Vertices 3\n*Matrix\n0 W 0\nW 0 -2\n0 -2 0\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 W\n3 2 -2\n",
        "p edge 3 2\ne 1 2 W\ne 2 3 -2\n",
        "graph [ node [id 1] node [id 2] node [id 3] edge [source 1 target 2 value W] edge [source 2 target 3 value -2] ]",
        "<graphml><key id='w' for='edge' attr.name='weight'><default>-2</default></key><graph><node id='1'/><node id='2'/><node id='3'/><edge source='1' target='2'><data key='w'>W</data></edge><edge source='2' target='3'/></graph></graphml>",
        "<gexf><graph><nodes><node id='1'/><node id='2'/><node id='3'/></nodes><edges><edge source='1' target='2' weight='W'/><edge source='2' target='3' weight='-2'/></edges></graph></gexf>",
        r#"{"nodes": [1, 2, 3], "links": [{"source": 1, "target": 2, "weight": W}, {"source": 2, "target": 3, "weight": -2}]}"#,
    ] {
        assert_eq!(read(&text.replace('W', LONG), |_| ()), format!("1-2:{LONG} 2-3:-2"), "{text}");
    }
    assert_eq!(read("from;to;weight\na;b;2,5\nb;c;1,125\n", |_| ()), "a-b:2.5 b-c:1.125");
    assert_eq!(read("3 2 1\n2 5\n1 5 3 7\n2 7\n", |_| ()), "1-2:5 2-3:7");
}

#[test]
fn repeats_are_combined_then_thresholded_then_rounded() {
    let contacts = "a b 0.1\nb a 0.2\nb c 1\nb c 0\nb c 0\nc d 0.75\n";
    let with_repeats =
        |name: &'static str| move |settings: &mut Settings| settings.repeats = name.parse().ok();
    assert_eq!(read(contacts, with_repeats("sum")), "a-b:0.3 b-c:1 c-d:0.75");
    assert_eq!(read(contacts, with_repeats("mean")), "a-b:0.15 b-c:1/3 c-d:0.75");
    assert_eq!(read(contacts, with_repeats("min")), "a-b:0.1 c-d:0.75");
    assert_eq!(read(contacts, with_repeats("count")), "a-b:2 b-c:3 c-d:1");
    let rounded = |settings: &mut Settings| {
        (settings.repeats, settings.min_weight, settings.weight_step) =
            ("sum".parse().ok(), Some(0.5), "0.5".parse().ok());
    };
    assert_eq!(read(contacts, rounded), "b-c:1 c-d:1");
    let reversed = |settings: &mut Settings| (settings.directed, settings.reverse) = (true, true);
    assert_eq!(read("a b 1\nb a 2\n", reversed), "a-b:2 b-a:1");
    let line = "convert - --weighted --weight-step 1 --format graphml";
    let warning = TestDirectory::new().pipe("a b 0.4\nb c -1.5\nc d 3\n", line).ok().stderr;
    assert!(warning.contains("rounded 2 weights; dropped 1 edge of weight 0"), "{warning}");
}

#[test]
fn ambiguous_weight_is_rejected() {
    for (text, parts) in [
        ("a b 1\nb a 2\n", r#""a" to "b" has the weights 1 and 2...--repeats sum"#),
        ("a b 0.1\na b 0.10000000000000001\n", "--repeats sum"),
        (",a,b\na,0,1\nb,2,0\n", "--repeats sum...--directed"),
        ("from,to,weight\na,b,2\nb,c,NA\n", r#"line 3..."b" to "c"..."NA"...--missing NA"#),
        ("from,to,weight\na,b,2\nb,c,\"1,200\"\n", "line 3...two readings...1200"),
        ("from;to;weight\na;b;2,5\nb;c;1.200\n", "line 3...two readings"),
        (";a;b\na;0;1.200\nb;1.200;0\n", "line 2...two readings"),
        ("from,to,weight\na,b,2\nb,c,high\n", "not a finite number"),
    ] {
        assert!(matches_message(&read(text, |_| ()), parts), "{text}: {}", read(text, |_| ()));
    }
    let misspelt =
        read("graph [ node [id 1] node [id 2] edge [source 1 target 2 weight 2] ]", |settings| {
            settings.weight = Some("wieght".into())
        });
    assert!(matches_message(&misspelt, "\"wieght\"...--weight"), "{misspelt}");
    let rounded = |step: &str, weighted| {
        let settings = settings_with(|settings| {
            (settings.weight_step, settings.weighted) = (step.parse().ok(), weighted)
        });
        settings.network_from_bytes("a b 2\n").unwrap_err().to_string()
    };
    assert!(
        matches_message(&rounded("1", false), "--weighted")
            && matches_message(&rounded("0", true), "above 0")
    );
}

#[test]
fn undefined_payoff_at_a_reachable_sum_is_rejected_with_its_player() {
    for (weight, benefit, words) in [
        ("1.5", "steps:0,1", "steps of 0.5"),
        ("-1", "pattern:10", "reach -1"),
        ("-1", "log", "no value at the sum -1"),
        ("-0.5", "power:exponent=0.5", "no value at the sum -0.5"),
    ] {
        let line = format!("solve - --weighted --benefit {benefit} --cost 1 --problem psne");
        TestDirectory::new()
            .pipe(format!("ann bob {weight}\n"), &line)
            .assert_rejected(&["player \"ann\"", words]);
    }
    let tiny = "solve - --weighted --benefit threshold:k=1 --cost 0.5 --problem usw";
    TestDirectory::new()
        .pipe("ann bob 1e-40\n", tiny)
        .assert_rejected(&["player \"ann\"", "--weight-step"]);
    let short = r#"{"defaults": {"cost": 1, "g": [0, 1, 2]}, "players": [{"id": 1}, {"id": 2}], "edges": [[1, 2, 2]]}"#;
    TestDirectory::new().pipe(short, "count -").assert_rejected(&["player \"1\"", "from 0 to 3"]);
}

#[test]
fn a_skew_matrix_has_the_opposite_weight_each_way() {
    let banner = |layout| format!("%%MatrixMarket matrix {layout} real skew-symmetric\n");
    for text in
        [banner("coordinate") + "3 3 2\n2 1 2.5\n3 2 1\n", banner("array") + "3 3\n2.5\n0\n1\n"]
    {
        assert_eq!(
            read(&text, |settings| settings.directed = true),
            "1-2:-2.5 2-1:2.5 2-3:-1 3-2:1"
        );
        assert!(matches_message(&read(&text, |_| ()), "has the weights...--directed"));
    }
}

#[test]
fn an_added_isolate_takes_the_defaults_of_a_game_file() {
    let directory = TestDirectory::new();
    directory.write("game", r#"{"version": 3, "defaults": {"cost": 1, "g": "linear"}, "players": [{"id": "a"}], "edges": []}"#);
    directory.write("table", "id,own_weight\na,3\nz,2\n");
    let line = "check game --players table --add-isolates --investors a,z --json";
    assert_eq!(directory.run(line).ok().json()["usw"], 3);
}
