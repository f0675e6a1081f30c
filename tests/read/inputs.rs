//! The files of tests/data/inputs, as R, pandas, Gephi and public collections write them.

use crate::common::{Run, TestDirectory, repository_path};
use crate::{format_payoffs, parse_hints, read_outcome, settings_with};
use bnpg::Number;
use bnpg::read::Settings;

fn path(file: &str) -> String {
    repository_path(&format!("tests/data/inputs/{file}"))
}

fn run_in_inputs(line: &str) -> Run {
    TestDirectory::new().command(line).current_dir(path("")).output().unwrap().into()
}

#[test]
fn each_file_is_read_by_default_or_with_the_first_hints() {
    let table = std::fs::read_to_string(path("expected.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let [file, options, error, players, edges, total_weight, _] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        let convert = |options: &str| {
            run_in_inputs(&format!("convert {file} --benefit linear --cost 1 {options}"))
        };
        let mut run = convert(options);
        if !error.is_empty() {
            run = run.assert_rejected(&[error]);
            if players.is_empty() {
                continue;
            }
            run = convert(&format!("{options} {}", parse_hints(&run.stderr)[0]));
        }
        let game = Settings::default().game_from_bytes(run.ok().stdout).unwrap();
        let network = game.network();
        let weights = Vec::from_iter(network.edges().map(|(from, to)| network.weight(from, to)));
        let found = (
            network.players().to_string(),
            weights.len().to_string(),
            weights.iter().sum::<Number>(),
        );
        assert_eq!(found, (players.into(), edges.into(), total_weight.parse().unwrap()), "{line}");
    }
}

#[test]
fn named_columns_skip_r_row_names() {
    let found =
        run_in_inputs("classify r-writetable-fromto.txt --json --columns from,to").ok().json();
    assert_eq!([&found["players"], &found["edges"]], [6, 6]);
    assert_eq!(found["read"]["columns"], serde_json::json!(["from", "to"]));
}

#[test]
fn text_output_has_the_read_summary() {
    for command in ["classify", "solve --problem psne", "count", "report", "check --investors 11"] {
        let line = format!("{command} --benefit best-shot --cost 0.5");
        let text = TestDirectory::new().run_with(&line, &[&path("tij-header.csv")]).ok().stdout;
        assert!(
            text.contains(r#"format edges, columns "i" and "j": 4 players, 3 edges"#),
            "{text}"
        );
    }
}

#[test]
fn names_and_payoffs_survive_each_tools_spelling() {
    let bytes = |file| std::fs::read(path(file)).unwrap();
    let format_network = |file| read_outcome(&settings_with(|_| ()), bytes(file));
    assert_eq!(format_network("entity.gml"), "José|Müller & Co|A&B é: José-Müller & Co");
    assert_eq!(format_network("igraph-id.graphml"), "ann|bob: ann-bob");
    let default_payoffs = settings_with(|settings| {
        (settings.benefit, settings.cost) = ("best-shot".parse().ok(), "2".parse().ok())
    });
    let game = default_payoffs.game_from_bytes(bytes("igraph-none.gml")).unwrap();
    assert_eq!(format_payoffs(&game), ["2: 0 1 2", "2: 0 1 1"]);
    let no_cost = settings_with(|settings| settings.benefit = "best-shot".parse().ok());
    let game = no_cost.game_from_bytes(bytes("graph-tool.graphml")).unwrap();
    assert_eq!(format_payoffs(&game), ["0.5: 0 1 1", "0.75: 0 1 1 1", "0.25: 0 1 1"]);
}
