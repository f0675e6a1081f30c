//! Real solvers reach the answers of `brute` on the exports of every kind of question.

use crate::common::TestDirectory;
use crate::random::{batch, games_of_numbers};
use crate::support::{is_installed, run_external};
use bnpg::Number;
use serde_json::Value;

const QUESTIONS: [&str; 10] = [
    "psne",
    "usw",
    "esw",
    "regret",
    "subsidy",
    "usw --among psne",
    "esw --among psne",
    "usw --among psne --worst",
    "esw --among psne --worst",
    "subsidy --among usw",
];

/// Ties and negative payoffs; then fractions and long decimals beside a tiny one.
const NUMBERS: [&[&str]; 2] = [
    &["0", "0.1", "0.2", "0.3", "-1", "2.5"],
    &["1/3", "0.12345678901234567", "3.2e-41", "12.5", "-0.7"],
];

/// A question about `game.json` in a directory of its own, with the answer of `brute`.
struct Case {
    directory: TestDirectory,
    question: String,
    answer: Value,
}

/// Each question on games of 0 to 9 players, with and without filters.
fn cases() -> impl Iterator<Item = Case> {
    let of_size = |players: usize| {
        let games = games_of_numbers(players..=players, NUMBERS[players % 2]);
        let filters = 0..if players < 2 { 3 } else { 5usize };
        batch(QUESTIONS.len(), (games, filters, 0..5usize)).zip(QUESTIONS)
    };
    (0..10).flat_map(of_size).map(|((game, filter, budget), question)| {
        let directory = TestDirectory::new();
        directory.write("game.json", game.file());
        let filters =
            ["", "--nontrivial", "", "--invest 0 --abstain 1", "--abstain 0 --nontrivial"];
        let budgets = ["", "", "", "--max-investors 3", "--min-investors 2 --max-investors 4"];
        let question = format!("--problem {question} {} {}", filters[filter], budgets[budget]);
        let solved = directory.run(&format!("solve game.json {question} --method brute --json"));
        Case { answer: solved.ok().json(), directory, question }
    })
}

/// The cases that LP and MPS can state.
fn linear_cases() -> impl Iterator<Item = Case> {
    cases().filter(|case| !case.is_among_optima())
}

impl Case {
    fn is_among_optima(&self) -> bool {
        self.question.contains("--among usw")
    }

    fn export(&self, options: &str) {
        self.directory.run(&format!("export game.json {} {options}", self.question)).ok();
    }

    fn run(&self, program: &str, arguments: &str) -> String {
        run_external(&self.directory, program, arguments.split_whitespace())
    }

    fn minimises(&self) -> bool {
        ["worst", "regret", "subsidy"].iter().any(|word| self.question.contains(word))
    }

    /// Whether the exact weights fit the machine words of solvers.
    fn has_short_numbers(&self) -> bool {
        !NUMBERS[1].iter().any(|number| self.directory.read("game.json").contains(number))
    }

    fn is_none(&self) -> bool {
        self.answer["status"] == "none"
    }

    /// The option for the optimum itself, or for a value that is better by `margin`.
    fn threshold(&self, margin: &str) -> Option<String> {
        let best = self.answer["value_exact"].as_str().filter(|_| !self.is_among_optima())?;
        let best: Number = best.parse().unwrap();
        let margin = margin.parse().unwrap();
        Some(match self.minimises() {
            true => format!("--at-most {}", &best - &margin),
            false => format!("--at-least {}", &best + &margin),
        })
    }

    /// Where there is nothing to optimise, the optimum is 0.
    fn assert_optimum(&self, optimum: &str) {
        let error = optimum.parse::<f64>().unwrap() - self.answer["value"].as_f64().unwrap_or(0.0);
        assert!(error.abs() < 1e-6, "{optimum} for {}: {}", self.question, self.answer);
    }

    /// As `assert_optimum`, for a default MPS file, in which a maximised objective is negated.
    fn assert_mps_optimum(&self, optimum: &str) {
        let sign = if self.minimises() { 1.0 } else { -1.0 };
        self.assert_optimum(&(sign * optimum.parse::<f64>().unwrap()).to_string());
    }

    /// The profile in `output` is exactly optimal, and the comment in `model` turns the solver's
    /// last objective into that value.
    fn assert_exact(&self, model: &str, output: &str) {
        self.assert_read_back(output);
        let Some(best) = self.answer["value_exact"].as_str() else { return };
        let check = self.directory.run(&format!("check game.json --solver-output {output} --json"));
        let problem = self.answer["problem"].as_str().unwrap();
        assert_eq!(check.json()[format!("{problem}_exact")], best, "{}", self.question);
        if self.is_among_optima() {
            return assert_eq!(check.json()["usw_exact"], self.answer["usw_exact"]);
        }
        let (model, output) = (self.directory.read(model), self.directory.read(output));
        let parts = model.lines().filter(|line| line[1..].starts_with(" value "));
        let formula: String = parts.map(|line| line.split_once("= ").unwrap().1).collect();
        let objective = output.lines().rev().find_map(|line| line.strip_prefix("o "));
        let number = |text: &str| text.parse::<Number>().unwrap();
        let [origin, sign, unit, ..] = formula.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        let change = &number(&format!("{sign}{unit}")) * &number(objective.unwrap_or("0"));
        assert_eq!(&number(origin) + &change, number(best), "{formula} for {}", self.question);
    }

    fn assert_read_as_none(&self, file: &str) {
        let check = self.directory.run(&format!("check game.json --solver-output {file}"));
        check.assert_rejected(&[file, "no profile meets"]);
    }

    /// The profile in `file` answers the question, or the file says rightly that none does.
    fn assert_read_back(&self, file: &str) {
        if self.is_none() {
            return self.assert_read_as_none(file);
        }
        let check = self.directory.run(&format!("check game.json --solver-output {file} --json"));
        assert_eq!(check.stderr, "", "{file} for {}", self.question);
        let check = check.ok().json();
        let investors = check["investors"].as_array().unwrap();
        let asks = |words| self.question.contains(words);
        assert!(!asks("psne") || check["equilibrium"] == true);
        assert!(!asks("--invest 0") || investors.contains(&"0".into()));
        assert!(!asks("--abstain 0") || !investors.contains(&"0".into()));
        assert!(!asks("--nontrivial") || !investors.is_empty());
        assert!(!asks("--max-investors 3") || investors.len() <= 3);
        assert!(!asks("--min-investors 2") || (2..=4).contains(&investors.len()));
        if self.answer["value"].is_number() {
            self.assert_optimum(&check[self.answer["problem"].as_str().unwrap()].to_string());
        }
    }
}

/// The word that follows `label` in `text`.
fn word_after<'a>(label: &str, text: &'a str) -> &'a str {
    text.split_once(label).expect(text).1.split_whitespace().next().unwrap()
}

#[test]
fn the_cases_include_feasible_and_infeasible_ones() {
    assert!((10..40).contains(&cases().filter(Case::is_none).count()));
}

#[test]
fn cadical_reaches_each_optimum_and_nothing_better() {
    if !is_installed(&["cadical", "--version"]) {
        return;
    }
    for case in
        cases().filter(|case| !["usw", "subsidy"].iter().any(|sum| case.question.contains(sum)))
    {
        let solve = |threshold: &str| {
            case.export(&format!("--format cnf {threshold} -o model"));
            case.directory.write("output", case.run("cadical", "--strict model"));
        };
        if let Some((best, better)) = case.threshold("0").zip(case.threshold("1e-60")) {
            solve(&best);
            case.assert_read_back("output");
            solve(&better);
            case.assert_read_as_none("output");
        } else if case.answer["problem"] == "psne" {
            solve("");
            case.assert_read_back("output");
        } else if case.is_none() {
            solve(if case.minimises() { "--at-most 99" } else { "--at-least -99" });
            case.assert_read_as_none("output");
        }
    }
}

#[test]
fn cbc_solves_lp_and_mps_files() {
    if !is_installed(&["cbc", "quit"]) {
        return;
    }
    for case in linear_cases() {
        let sense = if case.minimises() { "" } else { "max" };
        for (file, sense) in [("model.lp", ""), ("comment.mps", sense), ("model.mps", "")] {
            let how = if file == "comment.mps" { "--mps-sense comment" } else { "" };
            case.export(&format!("-o {file} {how}"));
            let log = case.run("cbc", &format!("{file} {sense} solve solution {file}.out"));
            assert!(!log.contains("###"), "{log}");
            case.assert_read_back(&format!("{file}.out"));
            if !case.is_none() {
                let solution = case.directory.read(&format!("{file}.out"));
                let optimum = word_after("Optimal - objective value", &solution);
                match file {
                    "model.mps" => case.assert_mps_optimum(optimum),
                    _ => case.assert_optimum(optimum),
                }
            }
        }
    }
}

#[test]
fn glpsol_solves_lp_and_mps_files_and_obeys_a_threshold() {
    if !is_installed(&["glpsol", "--version"]) {
        return;
    }
    for case in linear_cases() {
        let optimum = |options: &str, reader: &str| {
            case.export(&format!("{options} -o model"));
            let log = case.run("glpsol", &format!("{reader} model -o report"));
            assert!(!log.contains("error") && !log.contains("warning"), "{log}");
            let report = case.directory.read("report");
            report.contains("OPTIMAL").then(|| word_after("value =", &report).to_owned())
        };
        let mps = if case.minimises() { "--freemps" } else { "--max --freemps" };
        let loose = format!("--format lp {}", case.threshold("-0.01").unwrap_or_default());
        for (options, reader) in [
            ("--format lp", "--lp"),
            ("--format mps", "--freemps"),
            ("--format mps --mps-sense comment", mps),
            (&loose, "--lp"),
        ] {
            match optimum(options, reader) {
                Some(optimum) if !case.is_none() && options == "--format mps" => {
                    case.assert_mps_optimum(&optimum)
                }
                Some(optimum) if !case.is_none() => case.assert_optimum(&optimum),
                found => assert!(found.is_none() && case.is_none(), "{}", case.question),
            }
        }
        if let Some(better) = case.threshold("0.01") {
            assert_eq!(optimum(&format!("--format lp {better}"), "--lp"), None);
        }
    }
}

#[test]
fn highs_solves_lp_and_mps_files_and_three_styles_of_solution_read_back() {
    const SCRIPT: &str = "
import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue('mip_rel_gap', 0.0)
    highs.readModel(path)
    highs.run()
    for style in (0, 1, 4):
        highs.writeSolution(f'{path}.{style}', style)
";
    if !is_installed(&["python3", "-c", "import highspy"]) {
        return;
    }
    let (cases, mut arguments) =
        (linear_cases().collect::<Vec<_>>(), vec!["-c".into(), SCRIPT.into()]);
    for case in &cases {
        for file in ["model.lp", "model.mps"] {
            case.export(&format!("-o {file}"));
            arguments.push(case.directory.path(file).display().to_string());
        }
    }
    run_external(&TestDirectory::new(), "python3", arguments.iter().map(String::as_str));
    for case in &cases {
        for file in
            ["model.lp.0", "model.lp.1", "model.lp.4", "model.mps.0", "model.mps.1", "model.mps.4"]
        {
            case.assert_read_back(file);
        }
        if !case.is_none() {
            case.assert_optimum(word_after("Objective ", &case.directory.read("model.lp.0")));
            case.assert_mps_optimum(word_after("Objective ", &case.directory.read("model.mps.0")));
        }
    }
}

#[test]
fn rc2_reaches_each_exact_optimum_of_a_wcnf_file() {
    const SCRIPT: &str = "
import contextlib, runpy, sys
from pysat.examples import rc2
for path in list(sys.argv[1:]):
    for style, options in (('old', []), ('new', ['--vnew'])):
        sys.argv = ['rc2.py', '-vv', *options, path]
        with open(f'{path}.{style}', 'w') as out, contextlib.redirect_stdout(out):
            runpy.run_path(rc2.__file__, run_name='__main__')
";
    if !is_installed(&["python3", "-c", "import pysat"]) {
        return;
    }
    let cases: Vec<_> = cases().filter(Case::has_short_numbers).collect();
    let mut arguments = vec!["-c".into(), SCRIPT.into()];
    for case in &cases {
        case.export("-o model.wcnf");
        arguments.push(case.directory.path("model.wcnf").display().to_string());
    }
    run_external(&TestDirectory::new(), "python3", arguments.iter().map(String::as_str));
    for case in &cases {
        case.assert_exact("model.wcnf", "model.wcnf.old");
        case.assert_exact("model.wcnf", "model.wcnf.new");
    }
}

#[test]
fn clasp_reaches_each_exact_optimum_of_an_opb_file_and_nothing_better() {
    if !is_installed(&["clasp", "--version"]) {
        return;
    }
    for case in cases().filter(Case::has_short_numbers) {
        let solve = |threshold: &str| {
            case.export(&format!("{threshold} -o model.opb"));
            case.directory.write("output", case.run("clasp", "model.opb"));
        };
        for threshold in [Some(String::new()), case.threshold("0")].into_iter().flatten() {
            solve(&threshold);
            case.assert_exact("model.opb", "output");
        }
        if let Some(better) = case.threshold("0.001") {
            solve(&better);
            case.assert_read_as_none("output");
        }
    }
}

#[test]
fn scip_obeys_objsense_and_its_solutions_read_back() {
    const SCRIPT: &str = "
import sys, pyscipopt
for path in sys.argv[1:]:
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(path)
    scip.optimize()
    if scip.getNSols():
        scip.writeBestSol(f'{path}.sol')
";
    if !is_installed(&["python3", "-c", "import pyscipopt"]) {
        return;
    }
    let cases: Vec<_> = linear_cases().filter(Case::has_short_numbers).collect();
    let mut arguments = vec!["-c".into(), SCRIPT.into()];
    for case in &cases {
        for (file, options) in
            [("objsense.mps", "--mps-sense objsense"), ("model.mps", ""), ("model.opb", "")]
        {
            case.export(&format!("-o {file} {options}"));
            arguments.push(case.directory.path(file).display().to_string());
        }
    }
    run_external(&TestDirectory::new(), "python3", arguments.iter().map(String::as_str));
    for case in &cases {
        for file in ["objsense.mps.sol", "model.mps.sol", "model.opb.sol"] {
            assert_eq!(case.directory.path(file).exists(), !case.is_none(), "{}", case.question);
            if !case.is_none() {
                case.assert_read_back(file);
            }
        }
    }
}

#[test]
fn a_maximum_that_cbc_was_left_to_minimise_is_caught_when_read_back() {
    if !is_installed(&["cbc", "quit"]) {
        return;
    }
    let directory = TestDirectory::new();
    directory.run("generate cycle 6 --benefit best-shot --cost 0.5 -o game").ok();
    directory.run("export game --problem usw --mps-sense comment -o model.mps").ok();
    run_external(&directory, "cbc", "model.mps solve solution out".split(' '));
    let warning = directory.run("check game --solver-output out").ok().stderr;
    assert!(warning.contains("value -3") && warning.contains("usw 3"), "{warning}");
    assert!(warning.contains("--mps-sense comment"), "{warning}");
}

#[test]
fn cbc_agrees_on_the_investors_and_with_forced_players() {
    if !is_installed(&["cbc", "quit"]) {
        return;
    }
    let problems =
        ["investors --among psne", "investors --among psne --worst", "subsidy", "regret"];
    for (game, problem) in
        batch(24, games_of_numbers(6..=6, NUMBERS[0])).zip(problems.iter().cycle())
    {
        let (directory, question) = (
            TestDirectory::new(),
            format!("--problem {problem} --force-invest 0 --force-abstain 1"),
        );
        directory.write("game.json", game.file());
        let answer =
            directory.run(&format!("solve game.json {question} --method brute --json")).ok().json();
        let case = Case { directory, question, answer };
        case.export("-o model.lp");
        case.run("cbc", "model.lp solve solution output");
        let output = case.directory.read("output");
        assert_eq!(output.starts_with("Optimal"), !case.is_none(), "{output}");
        if !case.is_none() {
            case.assert_optimum(output.lines().next().unwrap().rsplit(' ').next().unwrap());
        }
    }
}
