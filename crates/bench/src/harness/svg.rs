//! Line charts as SVG: panels in a grid, over one legend.

use itertools::Itertools;
use quick_xml::escape::escape;

use formats::write::printable;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart, without its yellow.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// The outlines of a circle, a square, a triangle and a diamond, from their centres.
const MARKERS: [&str; 4] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3-3h6v6h-6z",
    "m0-4.5l4 7.5h-8z",
    "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
];
const CROSS: &str = "m-3.5-3.5l7 7m0-7l-7 7";
/// A longer curve has markers on only some of its points.
const MOST_MARKERS: usize = 25;
const MOST_COLUMNS: usize = 3;
const PANEL_WIDTH: f64 = 480.0;
const PANEL_HEIGHT: f64 = 340.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = PANEL_WIDTH - 24.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = PANEL_HEIGHT - 52.0;
/// The room for a curve's crosses above the highest value.
const LANE: f64 = 10.0;
const LEGEND_LINE: f64 = 20.0;
const LONGEST_NAME: usize = 50;

/// A positive x, with a positive y or with none if the case was not solved.
pub(super) type Point = (f64, Option<f64>);

/// A chart whose x are whole numbers, and whose y axis is logarithmic.
pub(super) struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// Whether the x axis becomes logarithmic if the values lie far apart.
    pub may_compress_x: bool,
    /// One for each name in the legend.
    pub curves: Vec<Vec<Point>>,
}

/// The document for one or more `panels`.
pub(super) fn draw(names: &[&str], panels: &[Panel]) -> String {
    let columns = if panels.len() == 4 { 2 } else { panels.len().min(MOST_COLUMNS) };
    let mut body = String::new();
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = ((index % columns) as f64 * PANEL_WIDTH, (index / columns) as f64 * PANEL_HEIGHT);
        body += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel.draw());
    }
    let width = columns as f64 * PANEL_WIDTH;
    let (mut x, mut y) = (LEFT, panels.len().div_ceil(columns) as f64 * PANEL_HEIGHT + 8.0);
    let has_crosses = panels.iter().flat_map(|panel| &panel.curves).flatten().any(|(_, y)| y.is_none());
    for (index, name) in names.iter().chain(has_crosses.then_some(&"not solved")).enumerate() {
        let name = shortened(name);
        let room = 46.0 + 7.0 * name.chars().count() as f64;
        if x > LEFT && x + room > width {
            (x, y) = (LEFT, y + LEGEND_LINE);
        }
        body += &if index < names.len() {
            stroke(index, &format!("M{x} {y}h24M{} {y}{}", x + 12.0, marker(index)))
        } else {
            format!("<path d=\"M{} {y}{CROSS}\" stroke=\"#555\" stroke-width=\"1.6\"/>\n", x + 18.0)
        };
        body += &text(x + 30.0, y + 4.0, "", &name);
        x += room;
    }
    let height = y + LEGEND_LINE;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

impl Panel {
    fn draw(&self) -> String {
        const CENTRED: &str = "text-anchor=\"middle\"";
        let points = || self.curves.iter().flatten();
        let (least, most) = extent(points().map(|&(x, _)| x));
        let is_wide = self.may_compress_x && most >= 10.0 * least && is_geometric(&self.curves);
        let x_axis = if is_wide { Axis::logarithmic(least, most) } else { Axis::whole(least, most) };
        let (least, most) = extent(points().filter_map(|&(_, y)| y));
        let y_axis = Axis::logarithmic(least, most);
        let lanes =
            self.curves.iter().positions(|curve| curve.iter().any(|(_, y)| y.is_none())).collect_vec();
        let top = TOP + LANE * lanes.len().min(COLOURS.len()) as f64;
        let across = |x| LEFT + 10.0 + x_axis.share(x) * (RIGHT - LEFT - 20.0);
        let up = |y| BOTTOM - y_axis.share(y) * (BOTTOM - top);

        let middle = f64::midpoint(LEFT, RIGHT);
        let mut out =
            text(middle, 24.0, "text-anchor=\"middle\" font-size=\"14\" font-weight=\"bold\"", &self.title);
        out += &text(middle, BOTTOM + 38.0, CENTRED, self.x_label);
        out += &text(
            -f64::midpoint(top, BOTTOM),
            20.0,
            "text-anchor=\"middle\" transform=\"rotate(-90)\"",
            self.y_label,
        );
        for &tick in &x_axis.ticks {
            out += &format!("<path d=\"M{:.1} {BOTTOM}v4\" stroke=\"#555\"/>\n", across(tick));
            out += &text(across(tick), BOTTOM + 18.0, CENTRED, &number(tick));
        }
        for &tick in &y_axis.ticks {
            out += &format!("<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"#e2e2e2\"/>\n", up(tick));
            out += &text(LEFT - 6.0, up(tick) + 4.0, "text-anchor=\"end\"", &number(tick));
        }
        out += &format!("<path d=\"M{LEFT} {top}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#555\"/>\n");

        for (index, curve) in self.curves.iter().enumerate() {
            let lane = lanes.iter().position(|&other| other == index).unwrap_or(0) % COLOURS.len();
            let (mut path, mut marks, mut pen) = (String::new(), String::new(), 'M');
            for (place, &(x, y)) in curve.iter().enumerate() {
                let at = format!("{:.1} {:.1}", across(x), y.map_or(TOP + LANE * lane as f64, up));
                if y.is_none() {
                    marks += &format!("M{at}{CROSS}");
                    pen = 'M';
                    continue;
                }
                if pen == 'M' || (curve.len() - 1 - place).is_multiple_of(curve.len().div_ceil(MOST_MARKERS))
                {
                    marks += &format!("M{at}{}", marker(index));
                }
                path += &format!("{pen}{at}");
                pen = 'L';
            }
            out += &stroke(index, &(path + &marks));
        }
        out
    }
}

/// Whether the gaps between the x widen, so that a linear axis would crowd the first points.
fn is_geometric(curves: &[Vec<Point>]) -> bool {
    curves.iter().any(|curve| match curve[..] {
        [(first, _), (second, _), .., (last, _)] => {
            last - first > 2.0 * (second - first) * (curve.len() - 1) as f64
        }
        _ => curve.len() == 2,
    })
}

/// The least and the greatest of `values`.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.minmax().into_option().unwrap_or((1.0, 1.0))
}

/// A range of values, with round ones to label.
struct Axis {
    least: f64,
    most: f64,
    is_logarithmic: bool,
    ticks: Vec<f64>,
}

impl Axis {
    const MOST_TICKS: usize = 8;

    /// 1, 2 and 5 times the powers of ten from `10^first`.
    fn round_numbers(first: i32) -> impl Iterator<Item = f64> {
        (first..=f64::MAX_10_EXP).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
    }

    fn whole(least: f64, most: f64) -> Self {
        let span = most - least;
        let step = Self::round_numbers(0).find(|step| span / step < Self::MOST_TICKS as f64).unwrap_or(span);
        let ticks = ((least / step).ceil() as u64..=(most / step) as u64).map(|count| count as f64 * step);
        Self { least, most, is_logarithmic: false, ticks: ticks.collect() }
    }

    /// From a round number to a round number. Over a wide range only powers of ten are labelled.
    fn logarithmic(least: f64, most: f64) -> Self {
        let round = Self::round_numbers(least.log10().floor() as i32 - 1);
        let mut ticks = round.enumerate().take_while_inclusive(|&(_, tick)| tick < most).collect_vec();
        ticks.drain(..ticks.iter().rposition(|&(_, tick)| tick <= least).unwrap_or(0));
        let (least, most) = extent(ticks.iter().map(|&(_, tick)| tick));
        if ticks.len() > Self::MOST_TICKS {
            ticks.retain(|(index, _)| index.is_multiple_of(3));
        }
        let step = ticks.len().div_ceil(Self::MOST_TICKS);
        Self {
            least,
            most,
            is_logarithmic: true,
            ticks: ticks.iter().step_by(step).map(|&(_, tick)| tick).collect(),
        }
    }

    /// How far along the axis `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        match self.is_logarithmic {
            _ if self.least == self.most => 0.5,
            true => (value / self.least).ln() / (self.most / self.least).ln(),
            false => (value - self.least) / (self.most - self.least),
        }
    }
}

/// A round number in few characters.
fn number(value: f64) -> String {
    let units = [(1e15, "P"), (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| value >= scale).unwrap_or((1.0, ""));
    format!("{}{unit}", (value / scale * 1e6).round() / 1e6)
}

fn marker(curve: usize) -> &'static str {
    MARKERS[curve % MARKERS.len()]
}

fn stroke(curve: usize, path: &str) -> String {
    let colour = COLOURS[curve % COLOURS.len()];
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.6\"/>\n")
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escape(printable(content)))
}

#[cfg(test)]
mod tests {
    use super::{Axis, number};

    #[test]
    fn axes_have_a_few_round_labels() {
        let labels = |axis: Axis| axis.ticks.into_iter().map(number).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(Axis::whole(1.0, 30.0)), "5 10 15 20 25 30");
        assert_eq!(labels(Axis::whole(3.0, 3.0)), "3");
        assert_eq!(labels(Axis::logarithmic(0.003, 0.04)), "0.002 0.005 0.01 0.02 0.05");
        assert_eq!(labels(Axis::logarithmic(300.0, 1e6)), "1k 10k 100k 1M");
    }
}
