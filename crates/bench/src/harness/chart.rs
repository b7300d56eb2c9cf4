//! Line charts as SVG: panels in a grid, over one legend.

use std::error::Error;

use formats::write::printable;
use itertools::Itertools;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart, without its yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
];
/// The corners of a square, a diamond and two triangles, which tell curves apart in grey print.
const MARKERS: [&[(i32, i32)]; 4] = [
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -4), (4, 0), (0, 4), (-4, 0)],
    &[(0, -4), (4, 3), (-4, 3)],
    &[(0, 4), (4, -3), (-4, -3)],
];
/// A longer curve has markers on only some of its points.
const MOST_MARKERS: usize = 25;
const MOST_COLUMNS: usize = 3;
const PANEL_SIZE: (usize, usize) = (480, 340);
const LEGEND_LINE: usize = 20;
const FONT: (&str, u32) = ("sans-serif", 15);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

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
pub(super) fn draw(names: &[&str], panels: &[Panel]) -> Result<String, Box<dyn Error>> {
    let columns = if panels.len() == 4 { 2 } else { panels.len().min(MOST_COLUMNS) };
    let (rows, mut svg) = (panels.len().div_ceil(columns), String::new());
    let (width, height) = (columns * PANEL_SIZE.0, rows * PANEL_SIZE.1);
    {
        let size = (width as u32, (height + (names.len() + 2) * LEGEND_LINE) as u32);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let (grid, below) = page.split_vertically(height as u32);
        for (panel, area) in panels.iter().zip(grid.split_evenly((rows, columns))) {
            panel.draw(&area)?;
        }
        let has_crosses = panels.iter().flat_map(|panel| &panel.curves).flatten().any(|(_, y)| y.is_none());
        legend(&below, names, has_crosses)?;
        page.present()?;
    }
    Ok(svg)
}

fn legend(area: &Area, names: &[&str], has_crosses: bool) -> Drawn {
    let line = |index: usize| ((index + 1) * LEGEND_LINE) as i32;
    for (index, name) in names.iter().enumerate() {
        let (colour, y) = (COLOURS[index % COLOURS.len()], line(index));
        area.draw(&PathElement::new([(70, y), (94, y)], colour.stroke_width(2)))?;
        area.draw(&(EmptyElement::at((82, y)) + marker(index)))?;
        area.draw(&Text::new(printable(name), (102, y - 5), FONT))?;
    }
    if has_crosses {
        area.draw(&Cross::new((82, line(names.len())), 4, BLACK.stroke_width(2)))?;
        area.draw(&Text::new("not solved", (102, line(names.len()) - 5), FONT))?;
    }
    Ok(())
}

fn marker(curve: usize) -> Polygon<(i32, i32)> {
    Polygon::new(MARKERS[curve % MARKERS.len()], COLOURS[curve % COLOURS.len()].filled())
}

impl Panel {
    fn draw(&self, area: &Area) -> Drawn {
        let (least, most) = extent(self.curves.iter().flatten().map(|&(x, _)| x));
        if self.may_compress_x && most >= 10.0 * least && self.is_geometric() {
            self.draw_over(area, (least / 1.2..most * 1.2).log_scale())
        } else {
            let margin = (0.03 * (most - least)).max(0.5);
            self.draw_over(area, least - margin..most + margin)
        }
    }

    /// Whether the gaps between the x widen, so that a linear axis would crowd the first points.
    fn is_geometric(&self) -> bool {
        self.curves.iter().any(|curve| match curve[..] {
            [(first, _), (second, _), .., (last, _)] => {
                last - first > 2.0 * (second - first) * (curve.len() - 1) as f64
            }
            _ => curve.len() == 2,
        })
    }

    fn draw_over<X>(&self, area: &Area, x_axis: X) -> Drawn
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        // From a power of ten to a power of ten, with room above the values for the crosses of unsolved cases.
        let (least, most) = extent(self.curves.iter().flatten().filter_map(|&(_, y)| y));
        let (bottom, top) =
            (0.99 * 10f64.powf(least.log10().floor()), 10f64.powf((2.0 * most).log10().ceil()));
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT.0, 18))
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d(x_axis, (bottom..top).log_scale())?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_labels(8)
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .x_label_formatter(&|&x| if (x - x.round()).abs() < 1e-6 { number(x) } else { String::new() })
            .y_label_formatter(&|&y| number(y))
            .draw()?;
        for (index, curve) in self.curves.iter().enumerate() {
            let style = COLOURS[index % COLOURS.len()].stroke_width(2);
            for solved in curve.split(|(_, y)| y.is_none()) {
                let points = solved.iter().filter_map(|&(x, y)| Some((x, y?)));
                chart.draw_series(LineSeries::new(points.clone(), style))?;
                let marked = points.rev().step_by(curve.len().div_ceil(MOST_MARKERS).max(1));
                chart.draw_series(marked.map(|point| EmptyElement::at(point) + marker(index)))?;
            }
            let lane = (0, 9 * (index % COLOURS.len()) as i32);
            let unsolved = curve.iter().filter(|(_, y)| y.is_none());
            chart.draw_series(
                unsolved.map(|&(x, _)| EmptyElement::at((x, top)) + Cross::new(lane, 4, style)),
            )?;
        }
        Ok(())
    }
}

/// The least and the greatest of `values`.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.minmax().into_option().unwrap_or((1.0, 1.0))
}

/// A round number in few characters.
fn number(value: f64) -> String {
    let units = [(1e15, "P"), (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| value.round() >= scale).unwrap_or((1.0, ""));
    format!("{}{unit}", (value / scale * 1e6).round() / 1e6)
}
