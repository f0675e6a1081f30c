//! Compressed sparse row storage, and partitions of index sets.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::ops::{Index, IndexMut, Range};

/// A sequence of lists in one allocation. As a graph, list `v` holds the neighbours of `v`.
#[derive(Clone, Debug)]
pub(crate) struct Csr<T = u32> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Csr<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Csr<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all the lists.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    /// The items of all the lists, one list after another.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The range of `list` in [`items`](Self::items).
    #[inline]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy + Default> Csr<T> {
    /// Groups `(list, item)` pairs into `list_count` lists by a stable counting sort.
    pub fn grouped(list_count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; list_count + 2];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut items = vec![T::default(); starts[list_count + 1]];
        pairs.for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl Csr {
    /// The undirected graph with `edges`, without loops or duplicates.
    pub fn symmetric(vertices: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let both = Self::grouped(vertices, edges.flat_map(|(a, b)| [(a, b), (b, a)]));
        both.contracted(&Classes { of: (0..vertices as u32).collect(), count: vertices })
    }

    /// The subgraph induced by the sorted vertices `kept`, renumbered by their indices in `kept`.
    pub fn induced(&self, kept: &[u32]) -> Self {
        let to_index = |vertex: &u32| kept.binary_search(vertex).ok().map(|index| index as u32);
        kept.iter().map(|&vertex| self[vertex as usize].iter().filter_map(to_index)).collect()
    }

    /// The quotient graph, whose vertex `c` represents class `c`.
    pub fn contracted(&self, classes: &Classes) -> Self {
        let (mut graph, mut neighbours) = (Self::default(), Vec::new());
        let mut seen_from = vec![u32::MAX; classes.count];
        for (members, class) in classes.members().iter().zip(0..) {
            seen_from[class as usize] = class;
            for &neighbour in members.iter().flat_map(|&member| &self[member as usize]) {
                let other = classes.of[neighbour as usize];
                if std::mem::replace(&mut seen_from[other as usize], class) != class {
                    neighbours.push(other);
                }
            }
            graph.push(neighbours.drain(..));
        }
        graph
    }
}

impl<T> Index<usize> for Csr<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.span(list)]
    }
}

impl<T> IndexMut<usize> for Csr<T> {
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.starts[list]..self.starts[list + 1]]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Csr<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

/// A partition of `0..n`. `of[i]` is the class of `i`, and classes are numbered by first occurrence.
pub(crate) struct Classes {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Classes {
    /// Equal keys share a class.
    pub fn by<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Self {
        let mut numbers = FxHashMap::default();
        numbers.reserve(keys.size_hint().0);
        let number = |key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        };
        Self { of: keys.map(number).collect(), count: numbers.len() }
    }

    /// The connected components of `size` vertices.
    pub fn connected(size: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut sets = petgraph::unionfind::UnionFind::<u32>::new(size);
        edges.for_each(|(a, b)| _ = sets.union(a, b));
        let (mut numbers, mut count) = (vec![None; size], 0);
        let number = |root: u32| {
            *numbers[root as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        Self { of: sets.into_labeling().into_iter().map(number).collect(), count: count as usize }
    }

    pub fn members(&self) -> Csr {
        Csr::grouped(self.count, self.of.iter().copied().zip(0..self.of.len() as u32))
    }
}
