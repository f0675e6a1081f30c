//! Making games, and taking numbers and pictures out of them.

use crate::{among_equilibria, method_options, number, star};
use bnpg::draw::Drawing;
use bnpg::generate::{Payoffs, Shape, reduce_clique, reduce_domination};
use bnpg::{BigInt, BigUint, Filter, Game, Method, Number, Options, Problem, Question};

#[test]
fn a_number_gives_its_lowest_terms_and_is_made_from_them() {
    let sum = &number("0.25") + &number("-1.75");
    assert_eq!((sum.numerator(), sum.denominator()), ((-3).into(), 2.into()));
    assert_eq!(number("1e-30").denominator(), BigInt::from(10).pow(30));
    assert_eq!(Number::from_fraction(6.into(), (-4).into()), Some(sum));
    assert_eq!(Number::from_fraction(1.into(), 0.into()), None);
}

#[test]
fn a_payoff_is_the_benefit_less_the_cost() {
    assert_eq!(star().payoff(0, true, 2), number("2/3"));
    assert_eq!(star().payoff(1, false, 0), number("0"));
}

#[test]
fn a_count_outgrows_a_machine_integer() {
    let path = Shape::Path { players: 200 }.network(0).unwrap();
    let indifferent = Game::uniform(path, "steps:1".parse().unwrap(), 0.into()).unwrap();
    let count = bnpg::count(&indifferent, &Filter::default(), &Options::default()).unwrap();
    assert_eq!(*count.equilibria(), BigUint::from(1u8) << 200);
}

#[test]
fn names_are_read_back() {
    assert_eq!("treewidth-dp".parse(), Ok(Method::TreewidthDp));
    assert_eq!("best-shot".parse(), Ok(Payoffs::BestShot));
    assert!("sum".parse::<Problem>().unwrap_err().to_string().contains("psne, usw"));
}

#[test]
fn a_reduction_meets_its_target_exactly_if_the_clique_exists() {
    let meets_target = |shape: Shape| {
        let reduction = reduce_clique(&shape.network(0).unwrap(), 3).unwrap();
        let best = bnpg::solve(&reduction.game, &Question::new(Problem::Usw), &Options::default());
        best.unwrap().value.unwrap() >= number(reduction.target.strip_prefix("usw >= ").unwrap())
    };
    assert!(meets_target(Shape::Clique { players: 4 }));
    assert!(!meets_target(Shape::Cycle { players: 5 }));
}

#[test]
fn errors_name_fields_and_no_flags() {
    let (game, mut worst) = (star(), Question::new(Problem::Usw));
    worst.worst = true;
    let solve =
        |question: &Question, method| bnpg::solve(&game, question, &method_options(method)).err();
    let network = |shape: Shape| shape.network(0).err();
    for (error, hint) in [
        (solve(&worst, Method::Auto), "add `among_equilibria`"),
        (solve(&Question::new(Problem::Esw), Method::BranchAndBound), "use `method = auto`"),
        (network(Shape::Regular { players: 3, degree: 3 }), "`degree` must be below"),
        (network(Shape::ErdosRenyi { players: 3, probability: f64::NAN }), "`probability` must"),
        (reduce_domination(game.network(), &[4], 1).err(), "no vertex 4"),
    ] {
        let message = error.unwrap().to_string();
        assert!(message.contains(hint) && !message.contains("--"), "{message}");
    }
}

#[test]
fn an_answer_is_drawn_under_its_heading() {
    let (game, question) = (star(), among_equilibria(Problem::Usw, true));
    let answer = bnpg::solve(&game, &question, &Options::default()).unwrap();
    let (mut svg, mut graphml) = (Vec::new(), Vec::new());
    let drawing = Drawing::of_answer(&game, &question, &answer).unwrap();
    drawing.svg(&mut svg).and(drawing.graphml(&mut graphml)).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    assert!(svg.contains("Worst equilibrium by sum of payoffs") && svg.contains("hub: abstains"));
    let read_back = bnpg::read::Settings::default().game_from_bytes(graphml).unwrap();
    assert_eq!(read_back.payoff(0, true, 0), number("2/3"));
    assert!(Drawing::of_profile(&game, &[true]).is_err());
}

#[test]
fn a_network_too_large_for_a_picture_is_rejected() {
    let path = Shape::Path { players: 20_001 }.network(0).unwrap();
    let error = Drawing::of_network(&path).svg(Vec::new()).unwrap_err();
    assert!(error.to_string().contains("use DOT"), "{error}");
}
