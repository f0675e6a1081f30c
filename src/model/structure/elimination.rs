//! Greedy elimination orders, which define tree decompositions (Bodlaender and Koster, "Treewidth
//! computations I. Upper bounds", 2010).
//!
//! Eliminating a vertex makes its neighbours a clique. The vertex and its neighbours form a bag, so
//! the size of the largest such neighbourhood is the width. Min-degree keeps the next bag small, and
//! min-fill the later ones.

use super::Csr;
use super::tuning::{
    EDGE_BYTES, MAX_FILL_DEGREE, MAX_MATRIX_VERTICES, NEIGHBOURS_PER_CHECK, SETUP_EFFORT_PER_ARC,
    SETUP_EFFORT_PER_VERTEX, TICKS_PER_EFFORT, VERTEX_BYTES,
};
use crate::runtime::{MemoryReservation, RunControl, Stopped, TickBuffer};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How to select the next vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Minimum total weight of the neighbours.
    MinDegree,
    /// Minimum total weight of the fill edges.
    MinFill,
}

/// The parameters of one greedy elimination.
pub(crate) struct Greedy<'a> {
    pub graph: &'a Csr,
    pub rule: Rule,
    pub weights: &'a [u32],
    /// Pairs of adjacent vertices, of which the first must be eliminated before the second.
    pub precedence: &'a [(u32, u32)],
    /// Abort at a vertex whose neighbours have a greater total weight.
    pub max_weight: u64,
    /// Abort after examining this many pairs of vertices.
    pub max_effort: u64,
}

/// An elimination order, or a prefix of one if the search aborted.
#[derive(Default)]
pub(crate) struct Elimination {
    pub order: Vec<u32>,
    /// The maximum degree of a vertex at its elimination.
    pub width: usize,
    pub effort: u64,
}

/// A score offset that ranks vertices whose fill is not computed after all others.
const UNCOUNTED_FILL: u64 = 1 << 40;

impl Greedy<'_> {
    pub fn run(&self, control: &RunControl) -> Result<Elimination, Stopped> {
        let mut result = Elimination::default();
        self.eliminate_all(&mut result, control).map(|()| result)
    }

    /// As `run`, but returns the prefix so far if a limit is reached.
    pub fn run_partial(&self, control: &RunControl) -> Elimination {
        let mut result = Elimination::default();
        _ = self.eliminate_all(&mut result, control);
        result
    }

    fn eliminate_all(&self, result: &mut Elimination, control: &RunControl) -> Result<(), Stopped> {
        let (mut state, mut tick_buffer) = (State::new(self, control)?, TickBuffer::new(control));
        result.order.reserve(self.graph.len());
        while let Some(vertex) = state.pop() {
            let Vertex { degree, neighbour_weight, .. } = state.vertices[vertex as usize];
            let pairs = u64::from(degree).pow(2);
            if neighbour_weight > self.max_weight || state.effort + pairs > self.max_effort {
                break;
            }
            tick_buffer.add_ticks(TICKS_PER_EFFORT * (state.effort - result.effort) as usize)?;
            result.effort = state.effort;
            state.eliminate(vertex, control)?;
            result.order.push(vertex);
            result.width = result.width.max(degree as usize);
        }
        result.effort = state.effort;
        Ok(())
    }
}

struct Vertex {
    /// May still list eliminated vertices.
    neighbours: SmallVec<[u32; 4]>,
    degree: u32,
    neighbour_weight: u64,
    score: u64,
    predecessor: Option<u32>,
}

struct State<'a> {
    search: &'a Greedy<'a>,
    vertices: Vec<Vertex>,
    is_eliminated: Vec<bool>,
    edges: Edges,
    /// Vertices by score, with stale entries.
    queue: BTreeMap<u64, Vec<u32>>,
    effort: u64,
    /// The approximate memory in use, which grows with the fill.
    bytes: usize,
    reservation: MemoryReservation,
}

impl<'a> State<'a> {
    fn new(search: &'a Greedy, control: &RunControl) -> Result<Self, Stopped> {
        let graph = search.graph;
        let bytes = VERTEX_BYTES * graph.len() + EDGE_BYTES * graph.total() / 2;
        let mut state = Self {
            bytes,
            reservation: control.memory.reserve(bytes)?,
            search,
            vertices: Vec::with_capacity(graph.len()),
            is_eliminated: vec![false; graph.len()],
            edges: Edges::new(graph),
            queue: BTreeMap::new(),
            effort: (SETUP_EFFORT_PER_VERTEX * graph.len() + SETUP_EFFORT_PER_ARC * graph.total())
                as u64,
        };
        for (neighbours, vertex) in graph.iter().zip(0..) {
            control.check_periodically(vertex as usize)?;
            neighbours
                .iter()
                .filter(|&&v| v < vertex)
                .for_each(|&v| _ = state.edges.insert(vertex, v));
            state.vertices.push(Vertex {
                neighbours: neighbours.into(),
                degree: neighbours.len() as u32,
                neighbour_weight: neighbours.iter().map(|&v| state.weight(v)).sum(),
                score: u64::MAX,
                predecessor: None,
            });
        }
        for &(first, second) in search.precedence {
            state.vertices[second as usize].predecessor = Some(first);
        }
        for vertex in 0..graph.len() {
            control.check_periodically(vertex)?;
            state.rescore(vertex as u32);
        }
        Ok(state)
    }

    fn weight(&self, vertex: u32) -> u64 {
        self.search.weights[vertex as usize].into()
    }

    fn pop(&mut self) -> Option<u32> {
        loop {
            let mut lowest = self.queue.first_entry()?;
            let Some(vertex) = lowest.get_mut().pop() else {
                lowest.remove();
                continue;
            };
            if !self.is_eliminated[vertex as usize]
                && self.vertices[vertex as usize].score == *lowest.key()
            {
                return Some(vertex);
            }
        }
    }

    fn neighbours(&mut self, vertex: u32) -> SmallVec<[u32; 32]> {
        let neighbours = &mut self.vertices[vertex as usize].neighbours;
        neighbours.retain(|v| !self.is_eliminated[*v as usize]);
        SmallVec::from_slice(neighbours)
    }

    fn eliminate(&mut self, vertex: u32, control: &RunControl) -> Result<(), Stopped> {
        self.is_eliminated[vertex as usize] = true;
        let (neighbours, weight) = (self.neighbours(vertex), self.weight(vertex));
        for (index, &a) in neighbours.iter().enumerate() {
            if index % NEIGHBOURS_PER_CHECK == NEIGHBOURS_PER_CHECK - 1 {
                control.check()?;
                self.reservation.resize(self.bytes)?;
            }
            self.vertices[a as usize].degree -= 1;
            self.vertices[a as usize].neighbour_weight -= weight;
            for &b in &neighbours[..index] {
                if self.edges.insert(a, b) {
                    self.add_fill(a, b);
                }
            }
        }
        self.effort += (neighbours.len() * neighbours.len()) as u64;
        neighbours.iter().for_each(|&neighbour| self.rescore(neighbour));
        Ok(())
    }

    fn add_fill(&mut self, a: u32, b: u32) {
        self.bytes += EDGE_BYTES;
        let degree = |v: u32| self.vertices[v as usize].degree;
        let (low, high) = if degree(a) < degree(b) { (a, b) } else { (b, a) };
        if self.search.rule == Rule::MinFill && degree(low) <= MAX_FILL_DEGREE {
            for shared in self.neighbours(low) {
                let score = self.vertices[shared as usize].score;
                if score < UNCOUNTED_FILL && self.edges.contains(shared, high) {
                    self.enqueue(shared, score.saturating_sub(self.weight(a) * self.weight(b)));
                }
                self.effort += 2;
            }
        }
        for (from, to) in [(a, b), (b, a)] {
            let weight = self.weight(to);
            let from = &mut self.vertices[from as usize];
            from.neighbours.push(to);
            from.degree += 1;
            from.neighbour_weight += weight;
        }
    }

    fn rescore(&mut self, vertex: u32) {
        let Vertex { degree, neighbour_weight, predecessor, .. } = self.vertices[vertex as usize];
        if predecessor.is_some_and(|first| !self.is_eliminated[first as usize]) {
            return;
        }
        let score = match self.search.rule {
            Rule::MinDegree => neighbour_weight,
            Rule::MinFill
                if degree > MAX_FILL_DEGREE || neighbour_weight > self.search.max_weight =>
            {
                UNCOUNTED_FILL + neighbour_weight
            }
            Rule::MinFill => self.fill(vertex),
        };
        self.enqueue(vertex, score);
    }

    fn fill(&mut self, vertex: u32) -> u64 {
        let neighbours = self.neighbours(vertex);
        self.effort += (neighbours.len() * neighbours.len() / 2) as u64;
        let missing = |(index, &a): (usize, &u32)| {
            let apart = neighbours[..index].iter().filter(|&&b| !self.edges.contains(a, b));
            self.weight(a) * apart.map(|&b| self.weight(b)).sum::<u64>()
        };
        neighbours.iter().enumerate().map(missing).sum()
    }

    fn enqueue(&mut self, vertex: u32, score: u64) {
        if std::mem::replace(&mut self.vertices[vertex as usize].score, score) != score {
            self.queue.entry(score).or_default().push(vertex);
        }
    }
}

/// The edge set, including fill. Most fill joins hubs, so edges between hubs are in a bit matrix, and
/// the rest in a hash set.
struct Edges {
    /// A permutation of the vertices in which the hubs come first.
    ranks: Vec<u32>,
    among_hubs: Vec<u64>,
    others: FxHashSet<u64>,
}

impl Edges {
    const HUB_PAIRS: u64 = (MAX_MATRIX_VERTICES * (MAX_MATRIX_VERTICES - 1) / 2) as u64;

    fn new(graph: &Csr) -> Self {
        let (mut ranks, hubs) =
            (Vec::from_iter(0..graph.len() as u32), graph.len().min(MAX_MATRIX_VERTICES));
        let mut others = FxHashSet::default();
        if hubs < graph.len() {
            let mut ranked = ranks.clone();
            ranked.select_nth_unstable_by_key(hubs, |&v| Reverse(graph[v as usize].len()));
            ranked.into_iter().zip(0..).for_each(|(vertex, rank)| ranks[vertex as usize] = rank);
            others.reserve(graph.total());
        }
        Self { ranks, among_hubs: vec![0; hubs * hubs / 128 + 1], others }
    }

    /// The index of an unordered pair. Pairs of hubs have the indices below `HUB_PAIRS`.
    fn pair(&self, a: u32, b: u32) -> u64 {
        let [a, b] = [a, b].map(|vertex| u64::from(self.ranks[vertex as usize]));
        a.max(b) * a.max(b).saturating_sub(1) / 2 + a.min(b)
    }

    fn contains(&self, a: u32, b: u32) -> bool {
        match self.pair(a, b) {
            pair @ ..Self::HUB_PAIRS => self.among_hubs[pair as usize / 64] >> (pair % 64) & 1 == 1,
            pair => self.others.contains(&pair),
        }
    }

    /// Returns whether the edge is new.
    fn insert(&mut self, a: u32, b: u32) -> bool {
        match self.pair(a, b) {
            pair @ ..Self::HUB_PAIRS => {
                let (word, bit) = (&mut self.among_hubs[pair as usize / 64], 1 << (pair % 64));
                std::mem::replace(word, *word | bit) & bit == 0
            }
            pair => self.others.insert(pair),
        }
    }
}
