//! A set of profiles, with whether it is known to be complete.

/// Each accessor states whether the caller accepts a partial set.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum MaybeComplete<T> {
    /// All profiles.
    Complete(T),
    /// The profiles found before termination. Even if it is empty, others may exist.
    Partial(T),
}

impl<T> MaybeComplete<T> {
    pub fn as_complete(&self) -> Option<&T> {
        match self {
            Self::Complete(all) => Some(all),
            Self::Partial(_) => None,
        }
    }

    pub fn into_complete(self) -> Option<T> {
        match self {
            Self::Complete(all) => Some(all),
            Self::Partial(_) => None,
        }
    }

    /// The profiles, for a caller that uses them only as a lower bound.
    pub fn found_so_far(&self) -> &T {
        let (Self::Complete(found) | Self::Partial(found)) = self;
        found
    }

    /// Applies `combine` to `parts`. The result is complete only if every part is.
    pub fn try_combine<U, E>(
        parts: Vec<Self>,
        combine: impl FnOnce(Vec<T>) -> Result<U, E>,
    ) -> Result<MaybeComplete<U>, E> {
        let is_complete = parts.iter().all(|part| part.as_complete().is_some());
        let values = parts.into_iter().map(|(Self::Complete(set) | Self::Partial(set))| set);
        combine(values.collect()).map(if is_complete {
            MaybeComplete::Complete
        } else {
            MaybeComplete::Partial
        })
    }
}
