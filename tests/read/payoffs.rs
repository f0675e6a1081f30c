//! Payoffs from player tables, node attributes and options.

use crate::common::TestDirectory;
use crate::{format_payoffs, settings_with};
use bnpg::read::Settings;

/// The payoffs on one line, or the error message.
fn read_outcome(settings: &Settings, network: &str) -> String {
    let game = settings.game_from_bytes(network);
    game.map_or_else(|error| error.to_string(), |game| format_payoffs(&game).join(", "))
}

fn with_table(table: &str) -> String {
    let directory = TestDirectory::new();
    directory.write("table.csv", table);
    read_outcome(
        &settings_with(|settings| settings.players = Some(directory.path("table.csv"))),
        "a 7\n",
    )
}

const PAYOFFS: &str = "0.25: 0 1 1.5, 1250: 0 1 1";

#[test]
fn a_table_reads_however_it_is_laid_out() {
    for table in [
        "id,cost,benefit\n7,1250,best-shot\na,0.25,steps:0,1,1.5\n",
        "a,1/4,\"steps:0,1,1.5\"\n7.0,1250,best-shot\n",
        "Costs; 2024\n\n Benefit , NAME ,Cost,age\n\"[0, 1, 1.5]\",a,\"0,25\",3\n,,,\nbest-shot,7,1.25e3,\n",
        "id;g2;g1;g0;cost\na;1,500;1;0;0,25\n7;1;1;0;1250\n",
        "\tcost\tbenefit\tg(0)\tg(1)\tg(2)\na\t.25\t\t0\t1\t1.500\n7\t1250\tbest-shot\n",
        "# by hand\nid cost g\na 0.25 steps:0,1,1.5\n7 1250 best-shot\n",
    ] {
        assert_eq!(with_table(table), PAYOFFS, "{table}");
    }
}

#[test]
fn invalid_table_error_has_location_and_suggestion() {
    for (table, parts) in [
        ("id,cost,g\nA,1,log\n7,1,log\n", "only in the table: \"A\"...only in input: \"a\""),
        ("id,cost,g\n7,1,log\n", "only in input: \"a\""),
        ("id,cost,g\na,1,log\na,2,log\n", "table.csv: line 3...line 2 too"),
        ("id,cost,g\na,NaN,log\n", "line 2: player \"a\": cost...not a finite number"),
        ("id,cost,g\na,,log\n7,1,log\n", "no cost is given for \"a\""),
        ("id,cost,g0,g1\na,1,0,1\n7,1,0,1\n", "\"a\" has degree 1, so g needs 3"),
        ("id,cost,g0,g1,g2\na,1,0,,2\n", "line 2...g1 is missing"),
        ("id,cost,g1,g2,g3\na,1,0,1,2\n", "g0 is missing"),
        ("id,cost,g,g0\na,1,log,0\n", "two benefits"),
        ("id,g,cost\na,log,0,5\n", "line 2...double quotes"),
        ("id,g,cost\na,log,\"1,250\"\n", "two readings...it is 1250...it is 1.25"),
        ("id;g;cost\na;log;1.250\n7;log;0,5\n", "two readings"),
        ("a,1,0,1,1\n", "no header"),
    ] {
        let message = with_table(table);
        assert!(parts.split("...").all(|part| message.contains(part)), "{table}: {message}");
    }
}

#[test]
fn node_attributes_give_payoffs() {
    for network in [
        "graph [ node [ id 1 cost 2.5E-1 g 0 g 1 g 1.5 ] node [ id 2 Cost 1250 g0 0 g1 1 g2 1 ]
                 edge [ source 1 target 2 ] ]",
        "<graphml><key id='cost' for='node'><default>1250</default></key>
           <key id='e' for='edge' attr.name='cost'><default>9</default></key>
           <key id='b' attr.name='benefit'><default>best-shot</default></key><key id='g'/>
           <graph><node id='a'><data key='cost'>0.25</data><data key='b'>steps:0,1,1.5</data></node>
           <node id='b'><data key='g'>255</data></node><edge source='a' target='b'/></graph></graphml>",
        r#"{"nodes": [{"id": 1, "cost": 0.25, "g": [0, 1, "3/2"]},
                      {"id": 2, "cost": 1250, "benefit": "best-shot"}],
            "edges": [{"source": 1, "target": 2}]}"#,
    ] {
        assert_eq!(read_outcome(&Settings::default(), network), PAYOFFS);
    }
}

#[test]
fn table_overrides_file_and_an_option_fills_missing_values_or_replaces_all() {
    let directory = TestDirectory::new();
    directory.write("table.csv", "id,cost\n1,7\n").write("all.csv", "id,cost\n1,7\n2,8\n");
    for (second, options, costs, warning) in [
        ("", "--cost 5", [1, 5], "--cost is for the rest"),
        ("cost 2", "--cost 5", [5, 5], "--cost replaces the cost that the file gives to 2 players"),
        ("cost \"high\"", "--cost 5", [5, 5], "--cost replaces"),
        ("cost 2", "--players table.csv", [7, 2], "no row for \"2\""),
        ("", "--players table.csv --cost 5", [7, 5], "--players replaces"),
        ("", "--players all.csv --cost 5", [7, 8], "--cost is not used"),
    ] {
        let network = format!("graph [ node [ id 1 cost 1 ] node [ id 2 {second} ] ]");
        let run = directory.pipe(network, &format!("convert - --benefit linear {options}")).ok();
        let expected = costs.map(|cost| format!("{cost}: 0 1")).join(", ");
        assert_eq!(read_outcome(&Settings::default(), &run.stdout), expected);
        assert!(run.stderr.contains(warning), "{run:?}");
    }
}

#[test]
fn invalid_attribute_is_an_error_only_if_used() {
    let settings = settings_with(|settings| {
        (settings.benefit, settings.cost) = ("log".parse().ok(), "1".parse().ok())
    });
    let message = read_outcome(&settings, "graph [ node [ id 1 ]\nnode [ id 2 cost NAN ] ]");
    assert!(message.contains("line 2, column 6: node \"2\": cost: \"NAN\""), "{message}");
}

#[test]
fn both_options_of_a_form_replace_all_payoffs_of_a_game_that_mixes_the_forms() {
    let game = r#"{"version": 2, "edges": [], "players": [
        {"id": "a", "cost": 5, "g": [0, 7]}, {"id": "b", "abstain": [0], "invest": [8]}]}"#;
    let default_payoffs = settings_with(|settings| {
        (settings.benefit, settings.cost) = ("linear".parse().ok(), "2".parse().ok())
    });
    assert_eq!(read_outcome(&default_payoffs, game), "2: 0 1, 2: 0 1");
}
