//! Cut selection by efficacy, sparsity and orthogonality.

use crate::engine::branch_and_cut::program::Row;
use crate::engine::branch_and_cut::relaxation::is_fractional;
use crate::engine::branch_and_cut::tuning::{MAX_PARALLELISM, MIN_EFFICACY};
use crate::runtime::sort::{SortByKeys, float_key};

/// The best of `cuts`, with at most `max_terms` terms in total.
pub(super) fn select_cuts(cuts: Vec<Row>, point: &[f64], mut max_terms: usize) -> Vec<Row> {
    let mut scored: Vec<_> = cuts.into_iter().map(|cut| (efficacy(&cut, point), cut)).collect();
    scored.retain(|(efficacy, _)| *efficacy > MIN_EFFICACY);
    let cut_score = |(efficacy, cut): &(f64, Row)| efficacy / (cut.terms.len() as f64).powf(0.25);
    let mut scored: Vec<_> = scored.into_iter().map(|pair| (cut_score(&pair), pair.1)).collect();
    scored.sort_by_keys(|entry| float_key(-entry.0));
    // For each column, its normalised coefficient in each chosen cut.
    let mut chosen_by_column: Vec<Vec<(usize, f64)>> = vec![Vec::new(); point.len()];
    let (mut chosen, mut cosines) = (Vec::new(), Vec::new());
    for (_, cut) in scored {
        if cut.terms.len() > max_terms {
            break;
        }
        let norm = cut.norm();
        let unit = || cut.terms.iter().map(|t| (t.index(), f64::from(t.coefficient) / norm));
        let shared = || {
            unit().flat_map(|(column, coefficient)| {
                chosen_by_column[column].iter().map(move |entry| (entry.0, entry.1 * coefficient))
            })
        };
        shared().for_each(|(other, product)| cosines[other] += product);
        let max_cosine =
            shared().map(|(other, _)| std::mem::take(&mut cosines[other])).fold(0.0, f64::max);
        if max_cosine <= MAX_PARALLELISM {
            unit().for_each(|(column, coefficient)| {
                chosen_by_column[column].push((chosen.len(), coefficient))
            });
            max_terms -= cut.terms.len();
            cosines.push(0.0);
            chosen.push(cut);
        }
    }
    chosen
}

/// The distance from the point to the cut, along the columns that can move against it.
fn efficacy(cut: &Row, point: &[f64]) -> f64 {
    let movable = cut.terms.iter().filter(|term| {
        is_fractional(point[term.index()]) || (term.coefficient > 0) == (point[term.index()] > 0.5)
    });
    let norm = movable.map(|term| f64::from(term.coefficient).powi(2)).sum::<f64>().sqrt();
    -cut.slack(point) / norm.max(1.0)
}
