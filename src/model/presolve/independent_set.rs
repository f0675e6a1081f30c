//! Reductions for variables that invest if and only if no neighbour does. The feasible profiles are
//! then the maximal independent sets, like the equilibria of a best-shot game.
//!
//! Let `u` and `v` be adjacent, with the closed neighbourhoods `N[u] ⊆ N[v]`.
//! - If `N[u]` must contain an investor, the covering constraint of `v` is redundant.
//! - If `u` gains at least as much as `v`, it can replace `v`. Vertices that become uncovered then
//!   invest, at no loss if their gains are nonnegative. So some optimum has `v` abstain. This is the
//!   domination rule for independent sets (Fomin, Grandoni and Kratsch, 2009).

use super::covering::unary_gain;
use super::tuning::MAX_COMPARISONS;
use crate::model::factors::{Factor, Model, Score};
use crate::runtime::{RunControl, Stopped};

/// A vertex of the conflict graph: a variable that occurs only in the independence factors of itself
/// and of its neighbours.
#[derive(Clone)]
struct Vertex<S> {
    factor: usize,
    /// The change of the score if it invests.
    gain: S,
}

/// Returns the number of reductions.
pub(super) fn apply<S: Score>(
    model: &mut Model<S>,
    control: &RunControl,
) -> Result<usize, Stopped> {
    if !model.factors.iter().any(is_independence_factor) {
        return Ok(0);
    }
    let mut vertices = find_vertices(model);
    let (mut is_adjacent, mut is_dropped) =
        (vec![false; vertices.len()], vec![false; vertices.len()]);
    let mut changes = 0;
    for v in 0..vertices.len() {
        control.check_periodically(v)?;
        let Some(own) = &vertices[v] else { continue };
        let live = |factor: usize| {
            model.factors[factor].counted.iter().map(|&u| u as usize).filter(|&u| !is_dropped[u])
        };
        live(own.factor).chain([v]).for_each(|u| is_adjacent[u] = true);
        let degree = live(own.factor).count();
        let gains = |u: usize| vertices[u].as_ref().is_some_and(|vertex| vertex.gain >= S::ZERO);
        let has_nonnegative_neighbours = live(own.factor).all(gains);
        let (mut is_implied, mut is_replaceable) = (false, false);
        for inner in live(own.factor).filter_map(|u| vertices[u].as_ref()).take(MAX_COMPARISONS) {
            if live(inner.factor).all(|u| is_adjacent[u]) {
                is_implied |= model.factors[inner.factor].entries[0].is_forbidden();
                is_replaceable |= inner.gain >= own.gain
                    && (has_nonnegative_neighbours || live(inner.factor).count() == degree);
            }
        }
        live(own.factor).chain([v]).for_each(|u| is_adjacent[u] = false);
        let entries = &mut model.factors[own.factor].entries;
        if is_implied && entries[0].is_forbidden() {
            entries[0] = entries[1].clone();
            changes += 1;
        }
        if is_replaceable && !entries[0].is_forbidden() {
            model.variables[v].entries[1] = S::FORBIDDEN;
            (vertices[v], is_dropped[v]) = (None, true);
            changes += 1;
        }
    }
    Ok(changes)
}

/// Whether the feasible profiles are exactly the maximal independent sets of a graph on the
/// variables.
pub(crate) fn is_conflict_graph<S: Score>(model: &Model<S>) -> bool {
    let needs_an_investor =
        |factor: &Factor<S>| is_independence_factor(factor) && factor.entries[0].is_forbidden();
    model.factors.iter().all(needs_an_investor)
        && !model.variables.iter().flat_map(|variable| &variable.entries).any(S::is_forbidden)
        && find_vertices(model).iter().all(Option::is_some)
}

/// Whether the owner may invest only if no counted variable does, and its entry for abstaining is
/// constant, except that the count 0 may be forbidden.
fn is_independence_factor<S: Score>(factor: &Factor<S>) -> bool {
    let ([alone, beside, more @ ..], [investing, crowded @ ..]) =
        (factor.row(false), factor.row(true))
    else {
        return false;
    };
    factor.owner.is_some()
        && factor.sum.is_none()
        && crowded.iter().all(S::is_forbidden)
        && !investing.is_forbidden()
        && !beside.is_forbidden()
        && more.iter().all(|entry| entry == beside)
        && (alone.is_forbidden() || alone == beside)
}

fn find_vertices<S: Score>(model: &Model<S>) -> Vec<Option<Vertex<S>>> {
    let owners: Vec<_> =
        model.factors.iter().map(|f| f.owner.filter(|_| is_independence_factor(f))).collect();
    let to_vertex = |(factors, v): (&[u32], u32)| {
        let owners = factors.iter().map(|&factor| owners[factor as usize]);
        let mut owners: Vec<u32> = owners.collect::<Option<_>>()?;
        let index = owners.iter().position(|&owner| owner == v)?;
        owners.swap_remove(index);
        owners.sort_unstable();
        let (factor, own_factor) =
            (factors[index] as usize, &model.factors[factors[index] as usize]);
        let gain =
            unary_gain(model, v)?.plus(&own_factor.row(true)[0].minus(&own_factor.row(false)[1]));
        (owners == own_factor.counted).then_some(Vertex { factor, gain })
    };
    model.factors_of().iter().zip(0..).map(to_vertex).collect()
}
