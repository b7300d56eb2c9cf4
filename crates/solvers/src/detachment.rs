//! From the numbers of edges between classes of vertices to a graph without double edges.
//!
//! One vertex after another is split off its class and takes its share of the class's edge ends. Shares are
//! fractions, but they can be rounded so that each set in two laminar families gets its own share rounded up or
//! down (Nash-Williams, "Amalgamations of Almost Regular Edge-Colourings of Simple Graphs"). One family is the
//! caller's. The other sorts the ends by their neighbour, so no two vertices get more edges than is even.

use std::cmp::Reverse;

use itertools::Itertools;

use base::budget::{Budget, Unknown};

/// Edges of one sort between two classes, or within one.
#[derive(Clone, Debug)]
pub struct Bundle {
    /// The class at each end.
    pub classes: [usize; 2],
    /// The number of edges.
    pub count: u64,
    /// At each end, a number that is shared by the ends that must lead a vertex to different neighbours. Those of
    /// one class that lead to another may be at most the number of pairs of different vertices. Where a bundle
    /// within a class has two numbers, no other bundle within that class may have either.
    pub rivals: [usize; 2],
}

/// One end of a bundle: its index, and 0 or 1.
pub type End = (usize, usize);

/// A class of vertices.
#[derive(Clone, Debug)]
pub struct Class {
    /// The number of vertices.
    pub size: usize,
    /// Sets of ends at this class, any two of them disjoint or nested. Each vertex gets an even share of each, and
    /// of each single end.
    pub balanced: Vec<Vec<End>>,
}

/// Edges of one bundle with the same ends. An end is at a vertex, or with `None` at the rest of its class.
struct Edges {
    bundle: usize,
    vertices: [Option<usize>; 2],
    count: u64,
}

/// Each edge, as its bundle and the numbers of its two vertices within their classes.
pub fn detach(
    classes: &[Class],
    bundles: &[Bundle],
    budget: &Budget,
) -> Result<Vec<(usize, [usize; 2])>, Unknown> {
    let whole =
        |(bundle, &Bundle { count, .. }): (usize, &Bundle)| Edges { bundle, vertices: [None; 2], count };
    let (mut open, mut done) = (bundles.iter().enumerate().map(whole).collect_vec(), Vec::new());
    for (number, class) in classes.iter().enumerate().sorted_by_key(|entry| entry.1.size) {
        for vertex in 0..class.size {
            budget.check()?;
            let is_at_rest = |&(at, side): &End| {
                bundles[open[at].bundle].classes[side] == number && open[at].vertices[side].is_none()
            };
            let ends = (0..open.len()).cartesian_product(0..2).filter(is_at_rest).collect_vec();
            let counts = ends.iter().map(|end| open[end.0].count).collect_vec();
            let shares = round(&counts, (class.size - vertex) as u64, families(class, bundles, &open, &ends));
            for ((at, side), count) in ends.into_iter().zip(shares).filter(|entry| entry.1 > 0) {
                open[at].count -= count;
                let mut taken = Edges { count, ..open[at] };
                taken.vertices[side] = Some(vertex);
                match taken.vertices {
                    [Some(first), Some(second)] => {
                        done.extend((0..count).map(|_| (taken.bundle, [first, second])))
                    }
                    _ => open.push(taken),
                }
            }
            open.retain(|edges| edges.count > 0);
        }
    }
    Ok(done)
}

/// The two laminar families, as sets of places in `ends`.
fn families(class: &Class, bundles: &[Bundle], open: &[Edges], ends: &[End]) -> [Vec<Vec<usize>>; 2] {
    fn grouped<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<Vec<usize>> {
        let sorted = keys.zip(0..).sorted().collect_vec();
        sorted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|entry| entry.1).collect()).collect()
    }
    let of_bundles = || ends.iter().map(|&(at, side)| (open[at].bundle, side));
    let mut own = grouped(of_bundles());
    own.extend(class.balanced.iter().map(|set| of_bundles().positions(|end| set.contains(&end)).collect()));
    let neighbour = |&(at, side): &End| {
        let bundle = &bundles[open[at].bundle];
        (bundle.classes[1 - side], open[at].vertices[1 - side], bundle.rivals[side])
    };
    // An edge within the rest gives the new vertex at most one of its ends.
    let by_neighbour = [grouped(ends.iter().map(neighbour)), grouped(ends.iter().map(|end| end.0))].concat();
    [own, by_neighbour]
}

/// Rounds each of `counts` divided by `parts` up or down, so that the sum of each set is rounded too.
///
/// The sets of one family form a tree down to the items and those of the other a tree up from them. The exact
/// shares are a circulation, so the fractional arcs lie on cycles, and pushing along one makes an arc whole.
fn round(counts: &[u64], parts: u64, families: [Vec<Vec<usize>>; 2]) -> Vec<u64> {
    // Nodes 0 and 1 are the roots. The first arcs are the items, which move down the trees as these grow.
    let mut arcs = counts.iter().map(|&count| ([0, 1], count)).collect_vec();
    arcs.push(([1, 0], counts.iter().sum()));
    let mut nodes = 2;
    for (side, family) in families.into_iter().enumerate() {
        for set in family.into_iter().filter(|set| set.len() > 1).sorted_by_key(|set| Reverse(set.len())) {
            let mut ends = [nodes; 2];
            ends[side] = arcs[set[0]].0[side];
            arcs.push((ends, set.iter().map(|&item| counts[item]).sum()));
            set.into_iter().for_each(|item| arcs[item].0[side] = nodes);
            nodes += 1;
        }
    }
    let mut fractional = vec![Vec::new(); nodes];
    for (at, (ends, _)) in arcs.iter().enumerate().filter(|(_, arc)| arc.1 % parts != 0) {
        ends.iter().for_each(|&node| fractional[node].push(at));
    }
    for start in 0..nodes {
        while !fractional[start].is_empty() {
            let (mut path, mut node) = (Vec::<(usize, usize)>::new(), start);
            let cycle = loop {
                if let Some(at) = path.iter().position(|step| step.0 == node) {
                    break &path[at..];
                }
                let onward =
                    fractional[node].iter().find(|&&arc| path.last().is_none_or(|step| step.1 != arc));
                let &arc = onward.expect("flow is conserved, so no node has just one fractional arc");
                path.push((node, arc));
                node = arcs[arc].0[usize::from(arcs[arc].0[0] == node)];
            };
            let room = |&(from, arc): &(usize, usize)| {
                let (ends, flow) = arcs[arc];
                if ends[0] == from { parts - flow % parts } else { flow % parts }
            };
            let pushed = cycle.iter().map(room).min().unwrap_or(0);
            for &(from, arc) in cycle {
                let (ends, flow) = &mut arcs[arc];
                *flow = if ends[0] == from { *flow + pushed } else { *flow - pushed };
                if *flow % parts == 0 {
                    ends.iter().for_each(|&node| fractional[node].retain(|&other| other != arc));
                }
            }
        }
    }
    arcs[..counts.len()].iter().map(|arc| arc.1 / parts).collect()
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn graphs_are_simple_and_even(sizes in vec(1..7usize, 2), wanted in vec((0..2usize, 0..2usize, 0..20u64), 5)) {
            let mut bundles: Vec<Bundle> = Vec::new();
            for (first, second, count) in wanted {
                let classes = [first.min(second), first.max(second)];
                let pairs = if first == second { sizes[first] * (sizes[first] - 1) / 2 } else { sizes[0] * sizes[1] };
                let used: u64 = bundles.iter().filter(|other| other.classes == classes).map(|other| other.count).sum();
                bundles.push(Bundle { classes, count: count.min(pairs as u64 - used), rivals: [0; 2] });
            }
            let ends = |class, below| {
                (0..below).cartesian_product(0..2).filter(|&(at, side): &End| bundles[at].classes[side] == class).collect()
            };
            let classes = [0, 1].map(|class| Class { size: sizes[class], balanced: vec![ends(class, 2), ends(class, 4)] });
            let edges = detach(&classes, &bundles, &Budget::default())?;

            let pair = |&(at, vertices): &(usize, [usize; 2])| [0, 1].map(|side| (bundles[at].classes[side], vertices[side]));
            prop_assert!(edges.iter().map(pair).flat_map(|[a, b]| [(a, b), (b, a)]).all_unique());
            for (number, class) in classes.iter().enumerate() {
                for set in class.balanced.iter().cloned().chain(ends(number, 5).into_iter().map(|end| vec![end])) {
                    let total = set.iter().map(|end| bundles[end.0].count as usize).sum::<usize>();
                    let at_set = edges.iter().cartesian_product(&set).filter(|(edge, end)| edge.0 == end.0);
                    let degrees = at_set.map(|(edge, end)| edge.1[end.1]).counts();
                    prop_assert_eq!(degrees.values().sum::<usize>(), total);
                    let even = total / class.size..=total.div_ceil(class.size);
                    prop_assert!((0..class.size).all(|vertex| even.contains(degrees.get(&vertex).unwrap_or(&0))));
                }
            }
        }
    }
}
