//! `report`.

use crate::{create_games, format_uniform_game, select_fields};
use serde_json::json;

#[test]
fn a_report_has_the_structure_the_equilibria_and_their_prices() {
    let report = create_games().run("report star.json --json").ok().json();
    assert_eq!(
        select_fields(
            &report,
            "status players edges components critical_cliques clique_forest width"
        ),
        json!(["optimal", 4, 3, 1, 4, true, 1])
    );
    assert_eq!(report["equilibria"]["count"], "2");
    let values = |welfare: &str| {
        let names =
            "optimum best_equilibrium worst_equilibrium price_of_stability price_of_anarchy";
        names.split(' ').map(|name| report[welfare][name]["value"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(json!(values("usw")), json!([3.5, 3.5, 2.5, 1, 1.4]));
    assert_eq!(json!(values("esw")), json!([0.5, 0.5, 0.5, 1, 1]));
    assert_eq!(report["usw"]["worst_equilibrium"]["investors"], json!(["1", "2", "3"]));
}

#[test]
fn text_fits_one_screen() {
    let text = create_games().run("report star.json").ok().stdout;
    assert!(text.contains("worst equilibrium   2.5  (3 investing)"), "{text}");
    assert!(text.contains("price of anarchy    1.4  "), "{text}");
    assert!(text.contains("optimum's subsidy   0  (0 paid)"), "{text}");
    assert!(text.lines().count() < 24 && text.lines().all(|line| line.len() <= 80), "{text}");
}

#[test]
fn prices_are_undefined_without_an_equilibrium_or_a_nonzero_welfare() {
    let directory = create_games();
    directory.write("idle.json", format_uniform_game(2, &[(0, 1)], "threshold:k=2", "2"));
    for (game, welfare, reason) in [
        ("pennies.json", "usw", "no equilibrium"),
        ("idle.json", "usw", "both welfares are 0"),
        ("empty.json", "esw", "no players"),
    ] {
        let report = directory.run(&format!("report {game} --json")).ok().json();
        let anarchy = &report[welfare]["price_of_anarchy"];
        assert_eq!(select_fields(anarchy, "status reason"), json!(["undefined", reason]));
        let text = directory.run(&format!("report {game}")).ok().stdout;
        assert!(text.contains(&format!("undefined: {reason}")), "{text}");
    }
}

#[test]
fn an_infinite_price_is_infinite_in_every_output() {
    // The optimum and the worst equilibrium earn 1 and 0, 1 and -1, and 0 and -2.
    for benefit in ["steps:0,0,1", "steps:-0.5,-0.5,1", "steps:-1,-1,0.5"] {
        let run = |form| {
            create_games()
                .pipe("a b\n", &format!("report - --benefit {benefit} --cost 0.5 {form}"))
                .ok()
        };
        let expected = json!({ "status": "infinite", "value": null, "value_exact": "inf" });
        assert_eq!(run("--json").json()["usw"]["price_of_anarchy"], expected, "{benefit}");
        assert!(run("").stdout.contains("price of anarchy    infinite"));
        let row = parse_csv_row(&run("--csv").stdout);
        for suffix in ["", "_lower", "_upper"] {
            assert_eq!(row[&format!("usw_price_of_anarchy{suffix}")], "inf");
        }
    }
}

#[test]
fn a_price_beyond_the_range_of_a_double_is_not_blank() {
    let command = "report - --benefit steps:1e-400,1e-400,1 --cost 0.5 --csv";
    let row = parse_csv_row(&create_games().pipe("a b\n", command).ok().stdout);
    assert_eq!(row["usw_price_of_anarchy"], "5e399");
}

fn parse_csv_row(text: &str) -> std::collections::BTreeMap<String, String> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().next().unwrap().unwrap()
}

#[test]
fn a_part_that_fails_leaves_the_others_solved() {
    let run = |form| {
        create_games()
            .run(&format!("report star.json --method lookahead {form}"))
            .assert_exit_code(3)
    };
    let report = run("--json").json();
    assert_eq!([&report["status"], &report["equilibria"]["count"]], ["feasible", "2"]);
    assert_eq!(report["usw"]["optimum"]["status"], "unknown");
    assert!(report["errors"]["usw_optimum"].as_str().unwrap().contains("lookahead"));
    assert!(run("").stdout.contains("failed part"));
    assert!(parse_csv_row(&run("--csv").stdout)["error"].contains("usw_optimum: "));
}

#[test]
fn a_report_that_is_stopped_says_so_and_bounds_the_count() {
    let line = "report slow.json --method brute --time-limit 0.3 --json";
    let report = create_games().run(line).assert_exit_code(3).json();
    assert_eq!(report["equilibria"]["upper"], "16777216");
}

#[test]
fn where_payoffs_are_losses_a_price_is_a_ratio_of_costs() {
    // A dose costs 1 and a contact without one 1.5, so the hub alone or both leaves take a dose.
    let line = "report - --abstain-payoff risk:p=0.75,scale=2 --invest-payoff -1";
    let report = create_games().pipe("hub a\nhub b\n", &format!("{line} --json")).ok().json();
    assert_eq!(
        select_fields(&report["usw"]["price_of_anarchy"], "status value of"),
        json!(["settled", 2, "cost"])
    );
    assert!(create_games().pipe("hub a\nhub b\n", line).ok().stdout.contains("2 (of costs)"));
    assert!(
        create_games().run("report star.json --json").ok().json()["usw"]["price_of_anarchy"]
            .get("of")
            .is_none()
    );
}

#[test]
fn many_games_get_a_row_each_and_a_bad_one_does_not_stop_the_rest() {
    let csv = create_games()
        .run("report star.json missing.json pennies.json --csv")
        .assert_exit_code(2)
        .stdout;
    let rows = Vec::from_iter(csv::Reader::from_reader(csv.as_bytes()).deserialize());
    let cells = |row: csv::Result<std::collections::BTreeMap<String, String>>| {
        let (row, names) = (
            row.unwrap(),
            "status equilibria most_investors fewest_investors usw_price_of_anarchy",
        );
        Vec::from_iter(names.split(' ').map(|name| &*row[name])).join(",")
    };
    assert_eq!(
        Vec::from_iter(rows.into_iter().map(cells)),
        ["optimal,2,3,1,1.4", "error,,,,", "optimal,0,,,"]
    );
    let lines = create_games().run("report star.json ring.json --json").ok().json_lines();
    assert_eq!(lines[1]["most_investors"]["value"], 5);
}
