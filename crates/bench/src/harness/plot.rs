//! What the plots of a benchmark show.

use std::io;

use itertools::Itertools;

use super::chart::{Panel, Point, draw};
use super::record::Record;
use super::results::Results;

/// A quantity that a record may have.
type Figure = fn(&Record) -> Option<f64>;

impl Results {
    /// Each plot as SVG, with the name of its file. Scaling is plotted only if some series has several sizes.
    pub fn plots(&self) -> io::Result<Vec<(&'static str, Option<String>)>> {
        let plots = [
            ("cactus.svg", vec![self.cactus()]),
            ("scaling-time.svg", self.scaling("seconds", |record| record.seconds)),
            ("scaling-memory.svg", self.scaling("peak memory in MiB", Record::mebibytes)),
        ];
        let svg = |(file, panels): (_, Vec<Panel>)| {
            let svg = (!panels.is_empty()).then(|| draw(&self.reasoners(), &panels)).transpose();
            Ok((file, svg.map_err(|error| io::Error::other(error.to_string()))?))
        };
        plots.into_iter().map(svg).collect()
    }

    /// How many cases each reasoner solves if each case may take a given time.
    fn cactus(&self) -> Panel {
        let curve = |reasoner| {
            let times =
                self.of(reasoner).filter(|record| record.is_solved()).filter_map(|record| record.seconds);
            times
                .sorted_by(f64::total_cmp)
                .zip(1..)
                .map(|(time, rank)| (f64::from(rank), Some(time)))
                .collect()
        };
        let reasoners = self.reasoners();
        Panel {
            title: format!(
                "Cases solved, of {}",
                self.records.iter().unique_by(|record| record.key()).count()
            ),
            x_label: "cases solved",
            y_label: "seconds for a case",
            may_compress_x: false,
            curves: reasoners.into_iter().map(curve).collect(),
        }
    }

    /// A panel for each series: `figure` against size.
    fn scaling(&self, y_label: &'static str, figure: Figure) -> Vec<Panel> {
        let panel = |title: String| {
            let curves =
                self.reasoners().into_iter().map(|name| self.medians(name, &title, figure)).collect_vec();
            let has_sizes = curves.iter().any(|curve| curve.len() > 1);
            has_sizes.then_some(Panel { title, x_label: "size", y_label, may_compress_x: true, curves })
        };
        self.records.iter().filter_map(|record| record.series.clone()).unique().filter_map(panel).collect()
    }

    /// For each size of a series, the median over the seeds. An unsolved case counts as infinite.
    fn medians(&self, reasoner: &str, name: &str, figure: Figure) -> Vec<Point> {
        let sample = |record: &Record| {
            let size = record.size.filter(|_| record.series.as_deref() == Some(name))?;
            let value =
                if record.is_solved() { figure(record) } else { record.seconds.map(|_| f64::INFINITY) };
            Some((size, value.filter(|&value| value > 0.0)?))
        };
        let median = |(size, mut values): (u64, Vec<f64>)| {
            values.sort_by(f64::total_cmp);
            let middle = f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2]);
            (size as f64, middle.is_finite().then_some(middle))
        };
        let sizes = self.of(reasoner).filter_map(sample).into_group_map();
        sizes.into_iter().sorted_by_key(|&(size, _)| size).map(median).collect()
    }
}
