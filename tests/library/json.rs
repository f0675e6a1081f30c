//! The exact text of the JSON records.

use crate::{among_equilibria, method_options, star};
use bnpg::{Filter, Method, Options, Problem, json};
use serde_json::{json, to_string, to_value};

#[test]
fn an_answer_has_its_fields_in_order() {
    let (game, question) = (star(), among_equilibria(Problem::Usw, false));
    let answer = bnpg::solve(&game, &question, &method_options(Method::Brute)).unwrap();
    let expected = concat!(
        r#"{"problem":"usw","among":"psne","status":"optimal","value":3.6666666666666667,"#,
        r#""value_exact":"11/3","bound":3.6666666666666667,"bound_exact":"11/3","#,
        r#""methods":["brute"],"investors":["hub"]}"#
    );
    assert_eq!(to_string(&json::answer(game.network(), &question, &answer)).unwrap(), expected);
}

#[test]
fn an_assessment_names_the_switchers() {
    let (game, profile) = (star(), [false, true, true, false]);
    let assessment = bnpg::check(&game, &profile).unwrap();
    let record = to_value(json::assessment(game.network(), &profile, &assessment)).unwrap();
    assert_eq!(record["switchers"][0]["id"], "c");
    assert_eq!(record["switchers"][0]["gain_exact"], "2/3");
}

#[test]
fn a_report_has_its_prices() {
    let game = star();
    let report = bnpg::report(&game, &Filter::default(), &Options::default()).unwrap();
    let record = to_value(json::report(game.network(), &report)).unwrap();
    let price = json!({ "status": "settled", "value": 1, "value_exact": "1" });
    assert_eq!(record["usw"]["price_of_stability"], price);
    assert_eq!(record["equilibria"]["count"], "2");
}

#[test]
fn an_answer_is_read_back_and_its_claims_are_verified() {
    let (game, question) = (star(), among_equilibria(Problem::Usw, true));
    let answer = bnpg::solve(&game, &question, &Options::default()).unwrap();
    let text = to_string(&json::answer(game.network(), &question, &answer)).unwrap();
    let verify = |text: &str| {
        let claim = json::Claim::read(text, game.network())?;
        claim.verify(&bnpg::check(&game, &claim.profile)?).map(|()| claim.profile)
    };
    assert_eq!(verify(&text).ok(), answer.profile);
    assert!(
        verify(&text.replace(r#""3""#, r#""4""#)).unwrap_err().to_string().contains("has usw 4")
    );
}
