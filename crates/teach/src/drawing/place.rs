//! Lays a drawing out in rows.
//!
//! Edges that close a cycle are turned round, each node gets the row of its longest path, and an edge gets a
//! *cell* of its own in every row that it passes, one of which holds its label. `layout-rs` orders the cells
//! of each row and spaces them. Edges bend only between rows, so they never cross a box.

use indexmap::IndexSet;
use itertools::Itertools;
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::{self, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use unicode_width::UnicodeWidthStr;

use super::{Drawing, Edge, Flow, Vertex};
use base::index::{Id, IdVec};

/// The height of a line of text.
pub(super) const LINE: f64 = 19.0;
/// The width of a character of the fixed-width font.
const CHARACTER: f64 = 8.5;
const MARGIN: f64 = 12.0;
/// How far a loop sticks out of its node.
const LOOP: f64 = 26.0;
const MOST_CELLS: usize = 1500;
/// Removing crossings takes time cubic in the length of a row, so it is left out above this sum of cubes.
const MOST_UNTANGLING: usize = 400_000;

/// Two coordinates. Until the end they are *along* a row and *across* the rows.
pub(super) type Point = [f64; 2];

/// A box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub centre: Point,
    pub size: Point,
}

/// The way of an edge: a start, then three points for each cubic curve.
pub(super) struct Route {
    pub points: Vec<Point>,
    pub label: Option<Frame>,
}

/// Where everything is.
pub(super) struct Plan {
    pub size: Point,
    pub nodes: IdVec<Vertex, Frame>,
    pub routes: Vec<Route>,
}

/// The room of a node, a label or a passing edge. The first cells are those of the nodes.
struct Cell {
    row: usize,
    size: Point,
}

/// The plan of `drawing` with `edges`, no two of which have the same ends, or `None` if it is too large.
pub(super) fn place(drawing: &Drawing, edges: &[Edge]) -> Option<Plan> {
    if drawing.nodes.len().max(edges.len() / 2) > MOST_CELLS {
        return None;
    }
    let turn = |[x, y]: Point| if drawing.flow == Flow::Down { [x, y] } else { [y, x] };
    let measure = |lines: &[String], padding: Point| {
        let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        turn([columns as f64 * CHARACTER + padding[0], lines.len() as f64 * LINE + padding[1]])
    };
    let sizes: IdVec<Vertex, Point> =
        drawing.nodes.values().iter().map(|node| measure(&node.lines, [24.0, 12.0])).collect();
    let labels = edges
        .iter()
        .map(|edge| (!edge.lines.is_empty()).then(|| measure(&edge.lines, [6.0, 2.0])))
        .collect_vec();
    let rows = rows(drawing, edges);
    let mut cells = sizes.iter().map(|(node, &size)| Cell { row: rows[node], size }).collect_vec();
    let mut chains = Vec::new();
    for (edge, label) in edges.iter().zip(&labels) {
        let label = label.unwrap_or_default();
        if edge.from == edge.to {
            let size = &mut cells[edge.from.index()].size;
            *size = [size[0] + LOOP + label[0], size[1].max(label[1])];
        }
        let [upper, lower] =
            if rows[edge.from] < rows[edge.to] { [edge.from, edge.to] } else { [edge.to, edge.from] };
        let label_row = if upper == edge.from { rows[upper] + 1 } else { rows[lower].saturating_sub(1) };
        let first = cells.len();
        let size = |row| if row == label_row { label } else { Point::default() };
        cells.extend((rows[upper] + 1..rows[lower]).map(|row| Cell { row, size: size(row) }));
        chains
            .push([upper.index()].into_iter().chain(first..cells.len()).chain([lower.index()]).collect_vec());
        if cells.len() > MOST_CELLS {
            return None;
        }
    }

    let along = spread(&cells, &chains);
    let bands = bands(&cells, &chains, &along);
    let centre = |cell: usize| [along[cell], bands[cells[cell].row][0].midpoint(bands[cells[cell].row][1])];
    let frame = |(node, &size): (Vertex, &Point)| {
        let [x, y] = centre(node.index());
        Frame { centre: [x - (cells[node.index()].size[0] - size[0]) / 2.0, y], size }
    };
    let nodes: IdVec<Vertex, Frame> = sizes.iter().map(frame).collect();
    let ports = ports(drawing.flow, &nodes, &chains, &along);
    let route = |(index, edge): (usize, &Edge)| {
        if edge.from == edge.to {
            return ring(nodes[edge.from], labels[index]);
        }
        let chain = &chains[index];
        let stop = |(step, &cell): (usize, &usize)| match step {
            0 => (ports[index][0], bands[cells[cell].row]),
            _ if step + 1 == chain.len() => (ports[index][1], bands[cells[cell].row]),
            _ => (centre(cell), bands[cells[cell].row]),
        };
        let mut points = curve(&chain.iter().enumerate().map(stop).collect_vec());
        let is_turned = chain[0] != edge.from.index();
        if is_turned {
            points.reverse();
        }
        let label_cell = chain[if is_turned { chain.len() - 2 } else { 1 }];
        Route { points, label: labels[index].map(|size| Frame { centre: centre(label_cell), size }) }
    };
    let mut routes = edges.iter().enumerate().map(route).collect_vec();

    let width = cells.iter().zip(&along).map(|(cell, x)| x + cell.size[0] / 2.0).fold(0.0, f64::max);
    let height = bands.last().map_or(0.0, |band| band[1]);
    let turned = |frame: &Frame| Frame { centre: turn(frame.centre), size: turn(frame.size) };
    for route in &mut routes {
        route.points.iter_mut().for_each(|point| *point = turn(*point));
        route.label = route.label.as_ref().map(turned);
    }
    Some(Plan {
        size: turn([width + MARGIN, height + MARGIN]),
        nodes: nodes.values().iter().map(turned).collect(),
        routes,
    })
}

/// The row of each node. The ends of an edge are in different rows, with one between if any edge has a label.
fn rows(drawing: &Drawing, edges: &[Edge]) -> IdVec<Vertex, usize> {
    let count = drawing.nodes.len();
    let proper = || edges.iter().filter(|edge| edge.from != edge.to);
    let ends =
        |edge: &Edge| if drawing.flow == Flow::Down { (edge.from, edge.to) } else { (edge.to, edge.from) };
    let order = order(count, &proper().map(ends).collect_vec());
    let step = if proper().all(|edge| edge.lines.is_empty()) { 1 } else { 2 };
    let forward = proper().map(ends).map(|(a, b)| if order[a] < order[b] { (a, b) } else { (b, a) });
    let mut rows = IdVec::filled(count, 0);
    for (from, to) in forward.sorted_by_key(|&(from, _)| order[from]) {
        rows[to] = usize::max(rows[to], rows[from] + step);
    }
    rows
}

/// A place for each node, such that only arrows on cycles lead back. The strongly connected components are in
/// topological order (Kosaraju's algorithm), and each is ordered breadth first, which keeps the drawing short.
fn order(count: usize, arrows: &[(Vertex, Vertex)]) -> IdVec<Vertex, usize> {
    let (mut next, mut previous) = (IdVec::filled(count, Vec::new()), IdVec::filled(count, Vec::new()));
    for &(from, to) in arrows {
        next[from].push(to);
        previous[to].push(from);
    }
    let (mut seen, mut left) = (IdVec::filled(count, false), Vec::new());
    let mut stack = next.ids().rev().map(|node| (node, false)).collect_vec();
    while let Some((node, is_done)) = stack.pop() {
        if is_done {
            left.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            stack.push((node, true));
            stack.extend(next[node].iter().rev().map(|&to| (to, false)));
        }
    }
    let mut placed = IndexSet::new();
    for &first in left.iter().rev() {
        if !placed.contains(&first) {
            let component = breadth_first(first, &previous, |node| !placed.contains(node));
            placed.extend(breadth_first(first, &next, |node| component.contains(node)));
        }
    }
    next.ids().filter_map(|node| placed.get_index_of(&node)).collect()
}

fn breadth_first(
    first: Vertex,
    neighbours: &IdVec<Vertex, Vec<Vertex>>,
    is_open: impl Fn(&Vertex) -> bool,
) -> IndexSet<Vertex> {
    let (mut reached, mut done) = (IndexSet::from([first]), 0);
    while let Some(&node) = reached.get_index(done) {
        reached.extend(neighbours[node].iter().copied().filter(&is_open));
        done += 1;
    }
    reached
}

/// The centre of each cell along its row.
fn spread(cells: &[Cell], chains: &[Vec<usize>]) -> Vec<f64> {
    if cells.is_empty() {
        return Vec::new();
    }
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    graph.dag.set_validate(false);
    let element = |cell: &Cell| {
        let (zero, size) = (geometry::Point::zero(), geometry::Point::new(cell.size[0].max(2.0), 20.0));
        let shape = ShapeKind::new_box("");
        let mut element = Element::create(shape, StyleAttr::simple(), Orientation::LeftToRight, size);
        element.pos = Position::new(zero, size, zero, geometry::Point::splat(16.0));
        graph.add_node(element)
    };
    let handles = cells.iter().map(element).collect_vec();
    // The library tries every path from the end of each new edge. From the top row down, there are none yet.
    let steps = chains.iter().flat_map(|chain| chain.windows(2)).filter(|step| step[0] != step[1]);
    for step in steps.sorted_by_key(|step| cells[step[0]].row) {
        graph.add_edge(Arrow::invisible(), handles[step[0]], handles[step[1]]);
    }
    let untangling: usize =
        cells.iter().counts_by(|cell| cell.row).values().map(|length| length.pow(3)).sum();
    graph.do_it(false, untangling > MOST_UNTANGLING, false, &mut SVGWriter::new());
    let along = handles.iter().map(|&handle| graph.pos(handle).center().x).collect_vec();
    let start =
        cells.iter().zip(&along).map(|(cell, x)| x - cell.size[0] / 2.0).fold(f64::INFINITY, f64::min);
    along.iter().map(|x| x - start + MARGIN).collect()
}

/// Where each row starts and ends. Rows are further apart where edges go far sideways.
fn bands(cells: &[Cell], chains: &[Vec<usize>], along: &[f64]) -> Vec<[f64; 2]> {
    let count = cells.iter().map(|cell| cell.row + 1).max().unwrap_or(0);
    let (mut depths, mut gaps) = (vec![0.0; count], vec![22.0; count]);
    cells.iter().for_each(|cell| depths[cell.row] = cell.size[1].max(depths[cell.row]));
    for step in chains.iter().flat_map(|chain| chain.windows(2)) {
        let gap = &mut gaps[cells[step[0]].row];
        *gap = (22.0 + (along[step[0]] - along[step[1]]).abs() / 7.0).clamp(*gap, 130.0);
    }
    let mut start = MARGIN;
    let band = |(depth, gap): (f64, f64)| {
        let band = [start, start + depth];
        start += depth + gap;
        band
    };
    depths.into_iter().zip(gaps).map(band).collect()
}

/// Where each chain leaves its upper node and enters its lower one. The edges on one side of a node are fanned
/// out in the order in which they go on.
fn ports(flow: Flow, nodes: &IdVec<Vertex, Frame>, chains: &[Vec<usize>], along: &[f64]) -> Vec<[Point; 2]> {
    let mut ports = vec![[Point::default(); 2]; chains.len()];
    let proper = chains.iter().enumerate().filter(|(_, chain)| chain.first() != chain.last());
    let ends = proper.flat_map(|(index, chain)| {
        let last = chain.len() - 1;
        [((chain[0], 0), (index, along[chain[1]])), ((chain[last], 1), (index, along[chain[last - 1]]))]
    });
    for ((node, side), mut fan) in ends.into_group_map() {
        let Frame { centre, size } = nodes[Vertex::new(node)];
        fan.sort_by(|a, b| a.1.total_cmp(&b.1));
        // The arrows of a hierarchy all point one way, so they can share a head.
        let pitch = if flow == Flow::Down { ((size[0] - 16.0) / fan.len() as f64).min(26.0) } else { 0.0 };
        for (place, &(index, _)) in fan.iter().enumerate() {
            let offset = (place as f64 - (fan.len() - 1) as f64 / 2.0) * pitch;
            ports[index][side] = [centre[0] + offset, centre[1] + size[1] * (0.5 - side as f64)];
        }
    }
    ports
}

/// A way through `stops`, straight within the band of each and curved between them.
fn curve(stops: &[(Point, [f64; 2])]) -> Vec<Point> {
    /// Leaves a straight piece for the arrow's head.
    const CLEARANCE: f64 = 6.0;
    let mut points = vec![stops[0].0];
    for pair in stops.windows(2) {
        let [(from, above), (to, below)] = [pair[0], pair[1]];
        let (out, into) = ([from[0], above[1] + CLEARANCE], [to[0], below[0] - CLEARANCE]);
        let middle = out[1].midpoint(into[1]);
        points.extend([from, out, out, [out[0], middle], [into[0], middle], into, into, to, to]);
    }
    points
}

/// A loop at the side of `node`.
fn ring(node: Frame, label: Option<Point>) -> Route {
    let [x, y] = [node.centre[0] + node.size[0] / 2.0, node.centre[1]];
    let far = x + LOOP * 1.25;
    Route {
        points: vec![[x, y - 6.0], [far, y - 22.0], [far, y + 22.0], [x, y + 6.0]],
        label: label.map(|size| Frame { centre: [x + LOOP + size[0] / 2.0, y], size }),
    }
}
