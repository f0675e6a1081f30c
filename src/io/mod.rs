//! File formats: games in, and results, pictures, models and proofs out.

pub mod draw;
pub mod evidence;
pub mod export;
pub mod json;
pub mod read;
pub mod write;
