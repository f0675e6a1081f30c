//! Parses the named benefit families and their parameters.

use super::Number;
use super::benefit::{Benefit, BenefitKind};
use super::curve::{Curve, MAX_EXPONENT};
use super::pattern::Pattern;
use crate::runtime::error::{Error, Result, quoted};
use std::str::FromStr;
use std::sync::Arc;

impl FromStr for Benefit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, rest) = text.split_once(':').unwrap_or((text, ""));
        let kind = parse_family(&name.trim().to_ascii_lowercase(), rest.trim());
        kind.map(Self).map_err(|error| error.at(format_args!("benefit {}", quoted(text))))
    }
}

/// Parses the family `name`. `rest` is the text after the colon.
fn parse_family(name: &str, rest: &str) -> Result<BenefitKind> {
    let curve = match name {
        "best-shot" => {
            require(rest.is_empty(), "best-shot has no parameters; remove them")?;
            return Ok(BenefitKind::BestShot);
        }
        "threshold" if rest.contains("share") => {
            require(!rest.contains("k="), "k and share are two ways to say it; keep one")?;
            parse_parameters(rest, [("share", None)]).map(|[share]| Curve::Share { share })?
        }
        "threshold" => {
            let [least] = parse_parameters(rest, [("k", None)])?;
            match least.to_string().parse() {
                Ok(investors) => return Ok(BenefitKind::Threshold(investors)),
                Err(_) => Curve::Threshold { least },
            }
        }
        "steps" => {
            require(!rest.is_empty(), "give the values, as in steps:0,1,1.5")?;
            return Ok(BenefitKind::Steps(rest.split(',').map(str::parse).collect::<Result<_>>()?));
        }
        "pattern" | "periodic" => {
            return Ok(BenefitKind::Pattern(Arc::new(Pattern::new(rest, name == "periodic")?)));
        }
        "levels" => parse_levels(rest)?,
        "linear" => {
            let known = [("slope", Some(1)), ("intercept", Some(0)), ("total", Some(0))];
            let [slope, intercept, per_total] = parse_parameters(rest, known)?;
            Curve::Linear { slope, intercept, per_total }
        }
        "log" => {
            parse_parameters(rest, [("scale", Some(1))]).map(|[scale]| Curve::Log { scale })?
        }
        "power" => {
            let [exponent, scale] =
                parse_parameters(rest, [("exponent", None), ("scale", Some(1))])?;
            let in_range = exponent > 0.into() && exponent <= MAX_EXPONENT.into();
            require(in_range, &format!("the exponent must be above 0, at most {MAX_EXPONENT}"))?;
            Curve::Power { exponent, scale }
        }
        "sigmoid" => {
            let [mid, width, scale] =
                parse_parameters(rest, [("mid", None), ("width", Some(1)), ("scale", Some(1))])?;
            require(width > 0.into(), "the width must be above 0")?;
            Curve::Sigmoid { mid, width, scale }
        }
        "risk" => {
            let [probability, scale] = parse_parameters(rest, [("p", None), ("scale", Some(1))])?;
            require(
                probability >= 0.into() && probability <= 1.into(),
                "p is a chance, from 0 to 1",
            )?;
            Curve::Risk { probability, scale }
        }
        _ => {
            return Err(Error::input(
                "no such family; use best-shot, threshold:k=K, threshold:share=S, steps:0,1,1.5, \
                 levels:0,300=6, linear, log, power:exponent=P, sigmoid:mid=M, risk:p=P, \
                 pattern:1001 or periodic:10",
            ));
        }
    };
    Ok(BenefitKind::Curve(Arc::new((curve, 0.into()))))
}

fn require(holds: bool, rule: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| Error::input(rule))
}

fn parse_levels(text: &str) -> Result<Curve> {
    const FORM: &str = "give the first value and then SUM=VALUE, as in levels:0,300=6,900=9";
    let mut items = text.split(',');
    let first = items.next().filter(|item| !item.is_empty() && !item.contains('='));
    let first = first.ok_or_else(|| Error::input(FORM))?.parse()?;
    let level = |item: &str| -> Result<(Number, Number)> {
        let (sum, value) = item.split_once('=').ok_or_else(|| Error::input(FORM))?;
        Ok((sum.parse()?, value.parse()?))
    };
    let later = items.map(level).collect::<Result<Vec<_>>>()?;
    require(later.is_sorted_by(|a, b| a.0 < b.0), "the sums must rise; put them in order")?;
    Ok(Curve::Levels { first, later })
}

/// Parses `name=value,...`. Returns the values in the order of `known`, which lists names and
/// defaults.
fn parse_parameters<const N: usize>(
    text: &str,
    known: [(&str, Option<i64>); N],
) -> Result<[Number; N]> {
    let mut given = [const { None }; N];
    for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
        let found = pair.split_once('=').and_then(|(key, value)| {
            Some((known.iter().position(|(name, _)| *name == key.trim())?, value))
        });
        let Some((index, value)) = found else {
            let forms = known.map(|(name, _)| format!("{name}=NUMBER")).join(", ");
            return Err(Error::input(format!("{} is not one of {forms}", quoted(pair))));
        };
        if given[index].replace(value.parse::<Number>()?).is_some() {
            return Err(Error::input(format!("{} is given twice; keep one", known[index].0)));
        }
    }
    let mut values = std::array::from_fn(|_| Number::from(0));
    for ((value, given), (name, default)) in values.iter_mut().zip(given).zip(known) {
        let missing =
            || Error::input(format!("{name} is missing; add {name}=NUMBER after a colon"));
        *value = given.or(default.map(Number::from)).ok_or_else(missing)?;
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn families_have_their_documented_values_and_print_as_they_parse() {
        for (family, values) in [
            ("best-shot", "0 1 1 1"),
            ("threshold:k=2", "0 0 1 1"),
            ("steps:0,1,1.5", "0 1 1.5 1.5"),
            ("linear:slope=1/3", "0 1/3 2/3 1"),
            ("log", "0 0.693147181 1.098612289 1.386294361"),
            ("power:exponent=2,scale=0.5", "0 0.5 2 4.5"),
            ("power:exponent=0.5", "0 1 1.414213562 1.732050808"),
            ("sigmoid:mid=1", "0.268941421 0.5 0.731058579 0.880797078"),
            ("pattern:1001", "0 1 1 1"),
            ("pattern:01", "0 0 1 2"),
            ("pattern:10", "0 1 1 1"),
            ("periodic:10", "0 1 1 2"),
            ("periodic:1", "0 1 2 3"),
            ("threshold:k=1.5", "0 0 1 1"),
            ("threshold:share=2/3", "0 0 1 1"),
            ("levels:-1,1=6,2.5=9", "-1 6 6 9"),
            ("linear:slope=-1,intercept=0.5,total=1", "3.5 2.5 1.5 0.5"),
            ("risk:p=0.1,scale=10", "-2.71 -1.9 -1 0"),
            ("risk:p=1", "-1 -1 -1 0"),
        ] {
            let mut benefit: Benefit = family.parse().unwrap();
            benefit.set_total(|| 3.into());
            assert!((0..4).all(|k| benefit.at(k as usize) == benefit.at_sum(&k.into())));
            assert_eq!([0, 1, 2, 3].map(|k| benefit.at(k).to_string()).join(" "), values);
            assert_eq!(benefit.to_string().parse(), Ok(benefit));
        }
    }

    #[test]
    fn invalid_families_are_rejected() {
        let invalid = "bestshot threshold threshold:k=1,share=1 threshold:k=1,k=2 steps: log:base=2 \
                      power:exponent=99 sigmoid:mid=1,width=0 pattern pattern:12 periodic:1,0 \
                      levels levels:1=2 levels:0,2=1,2=3 levels:0,1 risk risk:p=2";
        invalid.split(' ').for_each(|text| assert!(text.parse::<Benefit>().is_err(), "{text}"));
    }
}
