//! Writes a plan as SVG. Looks are attributes, so that a page's style sheet can override them.

use itertools::Itertools;

use super::place::{Frame, LINE, Plan, Point, Route};
use super::{Drawing, Edge, Shape, Stroke};
use base::index::Id;

const INK: &str = "#1b1f24";

/// `text` as the content of an element or of an attribute, in XML and in HTML.
pub fn escape(text: &str) -> String {
    quick_xml::escape::escape(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub(super) fn write(drawing: &Drawing, edges: &[Edge], plan: &Plan) -> String {
    let [width, height] = plan.size.map(f64::ceil);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" \
         font-size=\"14\" text-anchor=\"middle\" fill=\"{INK}\" aria-label=\"{}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        escape(&drawing.title)
    );
    for (edge, route) in edges.iter().zip(&plan.routes) {
        let (from, to) = (edge.from.index(), edge.to.index());
        svg += &format!("<g data-from=\"{from}\" data-to=\"{to}\">{}", arrow(route, edge.stroke));
        if let Some(frame) = route.label {
            svg += &format!("<rect {} fill=\"white\"/>{}", extent(frame), text(frame, &edge.lines));
        }
        svg += "</g>\n";
    }
    for (vertex, node) in drawing.nodes.iter() {
        let frame = plan.nodes[vertex];
        let radius = if node.shape == Shape::Round { 13 } else { 0 };
        let fill = match (node.stroke, node.shape) {
            (Stroke::Dashed, _) => "#fdeee8",
            (_, Shape::Round) => "#eaf2fb",
            (_, Shape::Square) => "#f6f6f2",
        };
        svg += &format!(
            "<g data-node=\"{}\"><rect {} rx=\"{radius}\" fill=\"{fill}\" {}/>{}</g>\n",
            vertex.index(),
            extent(frame),
            pen(node.stroke),
            text(frame, &node.lines)
        );
    }
    svg + "</svg>\n"
}

fn pen(stroke: Stroke) -> String {
    let look = match stroke {
        Stroke::Plain => "stroke-width=\"1.2\"",
        Stroke::Bold => "stroke-width=\"2.8\"",
        Stroke::Dashed => "stroke-width=\"1.2\" stroke-dasharray=\"6 4\"",
    };
    format!("stroke=\"{INK}\" {look}")
}

fn extent(Frame { centre: [x, y], size: [width, height] }: Frame) -> String {
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    format!("x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"")
}

fn text(Frame { centre: [x, y], .. }: Frame, lines: &[String]) -> String {
    let first = y - (lines.len() as f64 - 1.0) * LINE / 2.0 + 5.0;
    let line = |(index, line): (usize, &String)| {
        format!("<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>", first + index as f64 * LINE, escape(line))
    };
    lines.iter().enumerate().map(line).collect()
}

/// The line and its head. The head is no marker, which would need an id that is unique in a page.
fn arrow(route: &Route, stroke: Stroke) -> String {
    let list = |points: &[Point]| points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ");
    let tip = route.points[route.points.len() - 1];
    let before = route.points.iter().rev().find(|&&point| point != tip).unwrap_or(&tip);
    let (sin, cos) = (tip[1] - before[1]).atan2(tip[0] - before[0]).sin_cos();
    let barb = |side: f64| [tip[0] - 9.0 * cos - side * sin, tip[1] - 9.0 * sin + side * cos];
    format!(
        "<path d=\"M{} C{}\" fill=\"none\" {}/><polygon points=\"{}\"/>",
        list(&route.points[..1]),
        list(&route.points[1..]),
        pen(stroke),
        list(&[tip, barb(4.5), barb(-4.5)])
    )
}
