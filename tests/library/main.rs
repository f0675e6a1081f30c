//! The library, as a program that depends on it would use it. Nothing here needs the feature `cli`.

mod games;
mod json;
mod layers;
mod overview;
mod search;

use bnpg::generate::{Payoffs, Shape};
use bnpg::{Game, Method, Network, Number, Options, Problem, Question};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// Best-shot, so the equilibria are the hub alone and the three leaves.
fn star() -> Game {
    let star = Network::new(["hub", "a", "b", "c"], [(0, 1), (0, 2), (0, 3)]).unwrap();
    Game::uniform(star, "best-shot".parse().unwrap(), number("1/3")).unwrap()
}

fn generate_game(shape: Shape, payoffs: Payoffs, seed: u64) -> Game {
    payoffs.game(shape.network(seed).unwrap(), seed).unwrap()
}

fn method_options(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

fn among_equilibria(problem: Problem, worst: bool) -> Question {
    let mut question = Question::new(problem);
    (question.among_equilibria, question.worst) = (true, worst);
    question
}
