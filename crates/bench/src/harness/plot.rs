//! What the plots of a benchmark show.

use itertools::Itertools;

use super::case::series;
use super::results::{Record, Results};
use super::svg::{Panel, Point, draw};

/// A quantity that a record may have.
type Figure = fn(&Record) -> Option<f64>;

impl Results {
    /// Each plot as SVG, with the name of its file. Scaling is plotted only if some series has several sizes.
    pub fn plots(&self) -> [(&'static str, Option<String>); 3] {
        let plots = [
            ("cactus.svg", vec![self.cactus()]),
            ("scaling-time.svg", self.scaling("seconds", Record::seconds)),
            ("scaling-memory.svg", self.scaling("peak memory in MiB", Record::mebibytes)),
        ];
        plots.map(|(file, panels)| (file, (!panels.is_empty()).then(|| draw(&self.reasoners(), &panels))))
    }

    /// How many cases each reasoner solves if each case may take a given time.
    fn cactus(&self) -> Panel {
        let curve = |reasoner| {
            let times = self.of(reasoner).filter(|record| record.is_solved()).filter_map(Record::seconds);
            times
                .sorted_by(f64::total_cmp)
                .zip(1..)
                .map(|(time, rank)| (f64::from(rank), Some(time)))
                .collect()
        };
        let reasoners = self.reasoners();
        Panel {
            title: format!("Cases solved, of {}", self.records.len() / reasoners.len().max(1)),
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
        self.records
            .iter()
            .filter_map(|record| record.case.recipe())
            .map(series)
            .unique()
            .filter_map(panel)
            .collect()
    }

    /// For each size of a series, the median over the seeds. An unsolved case counts as infinite.
    fn medians(&self, reasoner: &str, name: &str, figure: Figure) -> Vec<Point> {
        let sample = |record: &Record| {
            let recipe = record.case.recipe().filter(|recipe| series(recipe) == name)?;
            let has_run = record.outcome.time.is_some();
            Some((
                recipe.size,
                if record.is_solved() { figure(record)? } else { has_run.then_some(f64::INFINITY)? },
            ))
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
