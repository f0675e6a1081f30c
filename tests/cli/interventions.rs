//! Forced players, `target`, `sweep` and `dynamics`.

use crate::{create_games, select_fields};
use serde_json::{Value, json};

#[test]
fn a_forced_player_earns_its_payoff_and_has_no_regret() {
    let (directory, both) = (create_games(), "star.json --force-invest 0,1");
    let answer = directory.run(&format!("solve {both} --problem usw --among psne --json")).ok();
    assert_eq!(select_fields(&answer.json(), "value investors"), json!([3, ["0", "1"]]));
    directory.write("answer.json", &answer.stdout);
    for profile in ["--answer answer.json", "--investors 1"] {
        let checked = directory.run(&format!("check {both} {profile} --json")).ok().json();
        assert_eq!(
            select_fields(&checked, "equilibrium usw regret subsidy"),
            json!([true, 3, 0, 0])
        );
        assert!(
            directory
                .run(&format!("draw {both} {profile}"))
                .ok()
                .stdout
                .contains("nobody would switch")
        );
    }
    directory.run("check star.json --answer answer.json").assert_exit_code(1);
    directory
        .run("check star.json --investors 1 --force-abstain 1")
        .assert_rejected(&["\"1\"", "forced to abstain"]);
    directory
        .run(&format!("count {both} --abstain 1"))
        .assert_rejected(&["both to invest and to abstain"]);
    directory.run("solve star.json --problem investors").assert_rejected(&["--among psne"]);
}

#[test]
fn a_target_has_its_set_and_its_bound() {
    let (directory, names) = (create_games(), "status value bound forced");
    let half = "--abstain-payoff 0.5 --invest-payoff threshold:share=0.5";
    let target = |line: &str| {
        select_fields(&directory.run(&format!("target {line} --json")).ok().json(), names)
    };
    assert_eq!(target(&format!("star.json {half}")), json!(["optimal", 1, 1, ["0"]]));
    assert_eq!(target("star.json --force-abstain 1"), json!(["none", null, null, null]));
    assert!(directory.run("target star.json").ok().stdout.contains("forced  4 of 4"));
    directory.run("target star.json --reach 5").assert_rejected(&["4 players", "--reach"]);
    directory.run("target ring.json --time-limit 0").assert_exit_code(3);
}

#[test]
fn a_target_rejects_max_investors_below_the_reach() {
    let directory = create_games();
    let command = "target star.json --abstain-payoff 0.5 --invest-payoff threshold:share=0.5";
    for (options, reach) in [("", "--reach (4, everybody)"), ("--reach 3", "--reach (3)")] {
        let run = directory.run(&format!("{command} --max-investors 2 {options}"));
        assert_eq!(run.assert_rejected(&["--max-investors (2)", reach, "--max-forced"]).stdout, "");
    }
    assert_eq!(
        directory.run(&format!("{command} --max-investors 4 --json")).ok().json()["value"],
        1
    );
}

#[test]
fn a_sweep_reports_an_infinite_price_of_anarchy() {
    // Below a cost of 1 the optimum is 2 - 2c, and the equilibrium without investors earns 0.
    let run = |form: &str| {
        let command = format!("sweep - --benefit threshold:k=2 --cost 0.5:2 {form}");
        create_games().pipe("a b\n", &command).ok()
    };
    let pieces = run("--json").json()["pieces"].clone();
    let prices = |index: usize| select_fields(&pieces[index], "to price_of_anarchy_exact");
    assert_eq!(prices(1), json!([1, ["inf", "inf"]]));
    assert_eq!(prices(3), json!([2, [null, null]]));
    assert!(run("--csv").stdout.lines().nth(2).unwrap().ends_with(",inf,inf,inf"));
    assert!(run("").stdout.contains("infinite"));
    // The sums 3 - c and 3 - 2c change sign within one piece, whose ends have finite prices.
    let command = "sweep - --benefit steps:-9,1,1 --cost 0.25:5 --json";
    let sweep = create_games().pipe("a b\nb c\n", command).ok().json();
    let is_interior_infinite = |piece: &Value| {
        let ends = piece["price_of_anarchy"].as_array().unwrap();
        piece["max_price_of_anarchy_exact"] == "inf" && ends.iter().all(Value::is_number)
    };
    assert!(sweep["pieces"].as_array().unwrap().iter().any(is_interior_infinite), "{sweep}");
}

#[test]
fn a_sweep_takes_a_network_without_costs_and_payoffs_by_action() {
    let directory = create_games();
    directory.write("star.txt", "hub a\nhub b\nhub c\n");
    for payoffs in ["--benefit best-shot", "--abstain-payoff best-shot --invest-payoff 1"] {
        let run = directory
            .run(&format!("sweep star.txt {payoffs} --cost 1/3:5 --json --svg plot.svg"))
            .ok();
        let pieces = run.json()["pieces"].as_array().unwrap().clone();
        let column = |name: &str| Value::from_iter(pieces.iter().map(|piece| piece[name].clone()));
        assert_eq!(
            (column("to_exact"), &*run.stderr),
            (json!(["1/3", "1", "1", "4", "4", "5", "5"]), "")
        );
        assert_eq!(column("equilibria"), json!(["2", "2", "9", "1", "1", "1", "1"]));
        assert_eq!(
            select_fields(&pieces[1]["worst_equilibrium"], "investing benefit_exact"),
            json!([3, "4"])
        );
        assert_eq!(pieces[1]["price_of_anarchy"][1], 3);
    }
    assert!(directory.read("plot.svg").contains("price of anarchy"));
    let csv = directory.run("sweep star.json --cost 0:1 --csv --no-count").ok().stdout;
    assert!(csv.lines().nth(2).unwrap().starts_with("0,1,0,1,optimal,,,,optimal,1,4,"), "{csv}");
    directory.run("sweep star.json --cost 1").assert_rejected(&["as in 0:2"]);
    directory.run("sweep star.json --cost 2:-1").assert_rejected(&["lower first"]);
    let stopped = directory
        .run("sweep star.json --cost 0:1 --time-limit 0 --json")
        .assert_exit_code(3)
        .json();
    assert_eq!(select_fields(&stopped["pieces"][1], "status equilibria"), json!(["unknown", null]));
}

#[test]
fn dynamics_count_the_runs_that_do_not_converge_and_keep_those_within_a_filter() {
    let directory = create_games();
    let run = |line: &str| directory.run(&format!("dynamics {line} --runs 400 --json")).ok().json();
    assert_eq!(
        select_fields(&run("pennies.json --steps 9"), "runs converged unsettled mean_switches"),
        json!([400, 0, 400, 9.0])
    );
    let few = run("star.json --max-investors 1 --svg shares.svg");
    assert!((70..130).contains(&few["kept"].as_u64().unwrap()), "{few}");
    assert_eq!(
        select_fields(&few, "shares mean_usw"),
        json!([{"0": 1.0, "1": 0.0, "2": 0.0, "3": 0.0}, 3.5])
    );
    assert!(directory.read("shares.svg").contains("share of runs in which it invests"));
    let csv = directory.run("dynamics star.json --start 1 --csv").ok().stdout;
    assert!(csv.starts_with("id,share,standard_error\n0,0,0\n1,1,0\n"), "{csv}");
    for (options, word) in [
        ("--noise -1", "--noise"),
        ("--runs 0", "--runs"),
        ("--start 9", "--start"),
        ("--start 1 --force-abstain 1", "forced to abstain"),
        ("--start-chance 2", "0 to 1"),
    ] {
        directory.run(&format!("dynamics star.json {options}")).assert_rejected(&[word]);
    }
}
