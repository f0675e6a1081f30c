//! Each reduction, solved as a game, against a direct search of the source graph.

use crate::common::TestDirectory;
use crate::generate_game;
use bnpg::{Game, Network, Number, Options, Problem, Question, Status};

/// The game that `generate` makes of `graph`, and the target that it states.
fn run_reduction(graph: &Network, line: &str) -> (Game, String) {
    let directory = with_graph(graph);
    let stated = directory.run(&format!("generate {line} graph.json -o game.json")).ok().stdout;
    let target = stated.strip_prefix("target: ").unwrap().split(',').next().unwrap();
    (bnpg::read::game(directory.path("game.json")).unwrap(), target.into())
}

fn with_graph(graph: &Network) -> TestDirectory {
    let game = Game::uniform(graph.clone(), "best-shot".parse().unwrap(), 1.into()).unwrap();
    let directory = TestDirectory::new();
    bnpg::write::game(std::fs::File::create(directory.path("graph.json")).unwrap(), &game).unwrap();
    directory
}

fn reaches(game: &Game, problem: Problem, target: &str) -> bool {
    let target: Number = target.strip_prefix(&format!("{problem} >= ")).unwrap().parse().unwrap();
    let answer = bnpg::solve(game, &Question::new(problem), &Options::default()).unwrap();
    assert_eq!(answer.status, Status::Optimal);
    answer.value.unwrap() >= target
}

fn random_graph(players: usize, probability: f64, seed: usize) -> Network {
    generate_game(&format!("erdos-renyi {players} --probability {probability} --seed {seed}"))
        .network()
        .clone()
}

fn subsets(size: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << size).map(move |bits: u32| (0..size).filter(|v| bits >> v & 1 == 1).collect())
}

fn induces_degree(graph: &Network, set: &[usize], degree: usize) -> bool {
    set.iter().all(|&v| graph.neighbours(v).filter(|u| set.contains(u)).count() == degree)
}

/// `case` gives the game's verdict and the search's. They must agree, and both must often occur.
fn assert_agreement(case: impl Fn(usize) -> (bool, bool)) {
    let mut verdicts = [0; 2];
    for seed in 0..48 {
        let (game, search) = case(seed);
        assert_eq!(game, search, "seed {seed}");
        verdicts[usize::from(search)] += 1;
    }
    assert!(verdicts.iter().all(|&times| times >= 10), "{verdicts:?}");
}

fn has_nontrivial_equilibrium(graph: &Network) -> bool {
    let (game, target) = run_reduction(graph, "reduce-regular");
    assert_eq!(target, "a nontrivial equilibrium");
    let mut question = Question::new(Problem::Psne);
    question.filter.nontrivial = true;
    bnpg::solve(&game, &question, &Options::default()).unwrap().status == Status::Found
}

#[test]
fn a_nontrivial_equilibrium_is_a_proper_3_regular_induced_subgraph() {
    assert_agreement(|seed| {
        let graph = random_graph(9, 0.45, seed);
        let found =
            subsets(9).any(|set| (1..9).contains(&set.len()) && induces_degree(&graph, &set, 3));
        (has_nontrivial_equilibrium(&graph), found)
    });
}

#[test]
fn a_connected_cubic_graph_has_only_trivial_equilibria() {
    assert!(!has_nontrivial_equilibrium(generate_game("clique 4").network()));
}

#[test]
fn the_target_sum_is_reached_exactly_if_there_is_a_clique() {
    assert_agreement(|seed| {
        let (graph, size) = (random_graph(6, 0.5, seed), 2 + seed % 3);
        let (game, target) = run_reduction(&graph, &format!("reduce-clique --size {size}"));
        let found =
            subsets(6).any(|set| set.len() == size && induces_degree(&graph, &set, size - 1));
        (reaches(&game, Problem::Usw, &target), found)
    });
}

#[test]
fn with_enough_edges_the_target_is_the_papers() {
    // (n - k) + (m - k(k - 1)/2) + m, for n = 5, m = 10 and k = 3.
    let (game, target) =
        run_reduction(generate_game("clique 5").network(), "reduce-clique --size 3");
    assert_eq!((game.players(), game.network().edge_count(), &*target), (16, 30, "usw >= 19"));
}

#[test]
fn the_directions_of_a_source_are_dropped() {
    let (ids, arcs) = (["a", "b", "c"], [(0, 1), (1, 0), (2, 1)]);
    let graphs = [Network::new(ids, arcs), Network::directed(ids, arcs)].map(Result::unwrap);
    for line in ["reduce-regular", "reduce-clique --size 3", "reduce-domination --blue b --size 1"]
    {
        let [plain, directed] = graphs.each_ref().map(|graph| run_reduction(graph, line));
        assert_eq!((directed.0.network(), directed.1), (plain.0.network(), plain.1), "{line}");
    }
}

#[test]
fn hyphens_in_names_do_not_merge_two_edges() {
    let graph = Network::new(["a-b", "c", "a", "b-c"], [(0, 1), (2, 3)]).unwrap();
    assert_eq!(run_reduction(&graph, "reduce-clique --size 2").0.players(), 7);
}

#[test]
fn everybody_earns_1_exactly_if_few_blue_vertices_dominate_the_red() {
    assert_agreement(|seed| {
        let (mixed, size) = (random_graph(11, 0.5, seed), seed % 4);
        let across = mixed.edges().filter(|&(a, b)| a < 5 && b >= 5);
        let graph = Network::new((0..11).map(|v| v.to_string()), across).unwrap();
        let (game, target) =
            run_reduction(&graph, &format!("reduce-domination --blue 0,1,2,3,4 --size {size}"));
        let dominates =
            |set: &[usize]| (5..11).all(|red| graph.neighbours(red).any(|v| set.contains(&v)));
        (
            reaches(&game, Problem::Esw, &target),
            subsets(5).any(|set| set.len() <= size && dominates(&set)),
        )
    });
}

#[test]
fn with_the_game_on_standard_output_the_target_goes_to_standard_error() {
    let directory = with_graph(generate_game("path 3").network());
    let run = directory.run("generate reduce-domination graph.json --blue 1 --size 1").ok();
    assert!(run.stderr.contains("target: esw >= 1"));
    assert!(bnpg::read::Settings::default().game_from_bytes(run.stdout).is_ok());
}

#[test]
fn a_source_that_does_not_fit_is_rejected() {
    let directory = with_graph(generate_game("path 3").network());
    directory.run("generate reduce-clique graph.json --size 4").assert_rejected(&["--size", "3"]);
    directory
        .run("generate reduce-domination graph.json --blue 0 --size 1")
        .assert_rejected(&["both red"]);
    directory
        .run("generate reduce-domination graph.json --blue 9 --size 1")
        .assert_rejected(&["--blue", "9"]);
}
