//! Finds the runs that share an engine, and so could share a bug.

use super::subject::Finding;
use crate::game::question::Method;
use std::collections::BTreeMap;

/// An engine that more than one run used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedEngine {
    /// `dp` for the engine of both dynamic programs, and otherwise the name of a method.
    pub engine: &'static str,
    /// The methods of those runs.
    pub methods: Vec<Method>,
}

const DP: &str = "dp";

/// The engines on which the proofs of `method` may depend.
fn engines(method: Method) -> Vec<&'static str> {
    match method {
        // It proves nothing, and each profile is checked.
        Method::LocalSearch => Vec::new(),
        Method::CliqueDp | Method::TreewidthDp => vec![DP],
        Method::BranchAndBound => vec![method.name(), Method::Presolve.name(), DP],
        _ => vec![method.name()],
    }
}

pub(super) fn find_shared<'a>(
    runs: impl Iterator<Item = (Method, &'a Finding)>,
) -> Vec<SharedEngine> {
    let mut users: BTreeMap<_, Vec<Method>> = BTreeMap::new();
    for (selected, finding) in runs {
        let used_methods = match finding {
            Finding::Answer(answer) => &answer.methods,
            Finding::Count(count) => &count.methods,
        };
        for engine in used_methods.iter().copied().flat_map(engines) {
            let methods = users.entry(engine).or_default();
            if !methods.contains(&selected) {
                methods.push(selected);
            }
        }
    }
    let shared = users.into_iter().filter(|(_, methods)| methods.len() > 1);
    shared.map(|(engine, methods)| SharedEngine { engine, methods }).collect()
}
