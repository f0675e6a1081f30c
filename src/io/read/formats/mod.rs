//! One reader for each self-identifying format. Tables are read by `table`.

pub mod dimacs;
pub mod gexf;
pub mod gml;
mod graph_selector;
pub mod graphml;
pub mod json;
pub mod matrix_market;
pub mod metis;
mod nodes;
pub mod numbered;
pub mod pajek;
mod pajek_relations;
pub mod xml;
