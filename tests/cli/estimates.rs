//! Counts that are out of reach: bounds, `--estimate` and `sample --approximate`.

use crate::common::TestDirectory;
use crate::{create_games, select_fields};
use serde_json::{Value, json};

/// Options under which the remaining techniques cannot count the grid exactly.
const INEXACT: &str =
    "--disable clique-dp,treewidth-dp,decision-diagram,sat,lookahead,count-bounds,conditioning";

/// The 8×8 grid under best-shot. The 17×17 grid is too wide for a brief count.
fn grid() -> TestDirectory {
    let directory = TestDirectory::new();
    directory.run("generate grid 8 8 -o grid.json").ok();
    directory.run("generate grid 17 17 -o wide.json").ok();
    directory
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

fn parse_logarithms(counted: &Value) -> [f64; 3] {
    ["log10_low", "log10", "log10_high"].map(|name| number(&counted["estimate"][name]))
}

#[test]
fn the_estimate_of_an_exact_count_is_its_logarithm() {
    let counted = create_games().run("count ring.json --estimate --marginals --json").ok().json();
    assert_eq!(select_fields(&counted, "status count"), json!(["optimal", "17"]));
    assert!(
        parse_logarithms(&counted)
            .iter()
            .all(|logarithm| (logarithm - 17f64.log10()).abs() < 1e-12),
        "{counted}"
    );
    assert!((number(&counted["estimated_shares"]["0"]) - 7.0 / 17.0).abs() < 1e-12);
    assert_eq!(counted["standard_errors"]["0"], 0.0);
    let none = create_games().run("count pennies.json --estimate --json").ok().json();
    assert_eq!(select_fields(&none, "status count"), json!(["optimal", "0"]));
    assert!(none["estimate"]["log10"].is_null() && none["estimate"]["reason"].is_string());
    create_games().run("count ring.json --seed 1").assert_rejected(&["--estimate"]);
}

#[test]
fn an_estimate_is_near_the_count_with_and_without_a_budget_and_proves_nothing() {
    let directory = grid();
    for filter in ["", "--max-investors 22"] {
        let line = format!("count grid.json {filter} --marginals --json");
        let exact = directory.run(&line).ok().json();
        let run = |seed| directory.run(&format!("{line} --estimate --seed {seed} {INEXACT}"));
        let [once, again, other] = [1, 1, 2].map(|seed| run(seed).assert_exit_code(3).json());
        assert_eq!(
            select_fields(&once, "estimate estimated_shares"),
            select_fields(&again, "estimate estimated_shares")
        );
        assert_ne!(once["estimate"], other["estimate"]);
        let (total, [low, _, high]) = (number(&exact["count"]), parse_logarithms(&once));
        assert!(low < total.log10() && total.log10() < high && high - low < 0.3, "{once}");
        assert!(number(&once["count"]) < total && once.get("marginals").is_none());
        for (id, part) in exact["marginals"].as_object().unwrap() {
            let error = (number(part) / total - number(&once["estimated_shares"][id])).abs();
            assert!(error < 4.0 * number(&once["standard_errors"][id]) && error < 0.05, "{id}");
        }
    }
}

#[test]
fn every_output_calls_an_estimate_so() {
    let directory = grid();
    let printed = |line: &str| {
        directory.run(&format!("{line} --estimate {INEXACT}")).assert_exit_code(3).stdout
    };
    let text = printed("count grid.json --marginals");
    assert!(text.contains("at least ") && text.contains("95% interval"), "{text}");
    assert!(text.contains("estimated share ± standard error"), "{text}");
    let sheet = printed("count grid.json --marginals --csv");
    assert!(
        sheet.starts_with("id,estimated_share,standard_error\n") && sheet.lines().count() == 65
    );
    let written = |command| {
        directory.run(&format!("{command} wide.json --marginals --estimate")).assert_exit_code(3)
    };
    assert!(written("draw").stdout.contains("estimated over all equilibria"));
    let graphml = written("convert --format graphml").stdout;
    assert!(graphml.contains("\"estimated_share\"") && !graphml.contains("\"share\""));
}

/// Four gates, each of which frees 36 players if its 30 inputs all invest. That is more bottlenecks than
/// the sampler splits on. One last player keeps them in one component.
fn write_gated_game(directory: &TestDirectory) {
    let (mut players, mut edges) = (Vec::new(), Vec::new());
    let mut add_player = |invest: &str, sources: &[usize]| {
        let id = players.len();
        players.push(json!({ "id": id, "abstain": "levels:0", "invest": invest }));
        edges.extend(sources.iter().map(|&source| [source, id]));
        id
    };
    for _ in 0..4 {
        let inputs = [(); 30].map(|()| add_player("levels:0", &[]));
        let gate = add_player("levels:-1,30=1", &inputs);
        (0..36).for_each(|_| _ = add_player("levels:-1,1=0", &[gate]));
    }
    add_player("levels:-1,150=1", &Vec::from_iter(0..4 * 67));
    let game = json!({ "version": 3, "directed": true, "players": players, "edges": edges });
    directory.write("gated.json", game.to_string());
}

#[test]
fn too_many_bottlenecks_leave_no_upper_end_and_no_shares() {
    let directory = TestDirectory::new();
    write_gated_game(&directory);
    let run = directory
        .run(&format!("count gated.json --estimate --marginals {INEXACT}"))
        .assert_exit_code(3);
    assert!(run.stdout.contains("with no upper end"), "{run:?}");
    assert!(
        !run.stdout.contains("estimated share") && run.stderr.contains("bottleneck"),
        "{run:?}"
    );
}

#[test]
fn a_report_in_csv_has_the_estimate() {
    let report = create_games().run("report ring.json --estimate --csv").ok().stdout;
    assert!(report.contains(",estimate_log10,estimate_log10_low,estimate_log10_high,"), "{report}");
}

#[test]
fn a_report_has_the_estimate_and_the_shares() {
    let report = create_games().run("report ring.json --estimate --json").ok().json();
    assert!((parse_logarithms(&report["equilibria"])[1] - 17f64.log10()).abs() < 1e-12);
    assert!((number(&report["equilibria"]["estimated_shares"]["3"]) - 7.0 / 17.0).abs() < 1e-12);
}

#[test]
fn a_stopped_count_or_sample_names_the_option() {
    for (command, option) in [("count", "--estimate"), ("sample", "--approximate")] {
        let run =
            create_games().run(&format!("{command} slow.json --method brute --time-limit 0.1"));
        assert!(run.assert_exit_code(3).stderr.contains(option));
    }
}

#[test]
fn approximate_samples_are_equilibria_that_the_seed_decides() {
    let directory = grid();
    let line = "sample wide.json --approximate --samples 2 --json --seed";
    let [once, again, other] = [1, 1, 2].map(|seed| directory.run(&format!("{line} {seed}")).ok());
    assert!(once.stdout == again.stdout && once.stdout != other.stdout);
    assert!(once.stderr.contains("nearly uniformly") && once.stdout.lines().count() == 2);
    for profile in once.stdout.lines() {
        let checked = directory.pipe(profile, "check wide.json --answer - --json").ok().json();
        assert_eq!(checked["equilibrium"], true);
    }
}

/// No clock is involved: without a time limit, `--estimate` gives the proofs a fixed amount of work.
#[test]
fn the_bounds_of_a_wide_game_are_of_the_size_of_its_count() {
    let counted = grid().run("count wide.json --estimate --json").assert_exit_code(3).json();
    let [lower, upper] = ["count", "upper"].map(|key| number(&counted[key]).log10());
    let [low, _, high] = parse_logarithms(&counted);
    // OEIS A197048.
    let truth = 47893140931730354504290356442f64.log10();
    assert!([0.6 * truth, lower, low, truth, high, upper, 1.6 * truth].is_sorted(), "{counted}");
}
