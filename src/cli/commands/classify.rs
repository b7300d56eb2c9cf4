//! `autodl classify`

use std::path::PathBuf;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::names::{cells, iris, label, labels, shorten};
use crate::cli::report::{Failure, Report};
use base::index::IdVec;
use engine::tasks::inferred::{self, Inclusion, Selection, Term};
use engine::tasks::{Group, Hierarchy, classify};
use syntax::Kb;
use syntax::vocabulary::local_name;
use teach::drawing::{Drawing, Flow, Shape, Stroke};

/// Print the class hierarchy
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl classify pizza.owl\n  autodl classify pizza.owl --new -o inferred.owl\n  autodl classify pizza.owl -o pizza.svg"
)]
pub(in crate::cli) struct Classify {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
    /// List indirect subsumptions too
    #[arg(long)]
    indirect: bool,
    /// List only the subsumptions that are not asserted
    #[arg(long)]
    new: bool,
    /// Classify the object and data properties instead of the classes
    #[arg(long)]
    properties: bool,
    /// Draw only this class and those below it
    #[arg(long, value_name = "CLASS")]
    below: Option<String>,
    /// Draw only N levels
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

impl Classify {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[
            Format::Text,
            Format::Json,
            Format::Tsv,
            Format::Csv,
            Format::Ofn,
            Format::Ttl,
            Format::Dl,
            Format::Dot,
            Format::Svg,
        ])?;
        let is_drawing = matches!(format, Format::Dot | Format::Svg);
        if is_drawing && (self.indirect || self.new) {
            return Err(Failure::Input(
                "a drawing shows the direct subsumptions, without --indirect or --new".into(),
            ));
        }
        if !is_drawing && (self.below.is_some() || self.depth.is_some()) {
            return Err(Failure::Input(
                "--below and --depth narrow a drawing down; add --format svg or dot".into(),
            ));
        }
        let kb = context.read(&self.files)?;
        let hierarchies: Vec<Hierarchy> = if self.properties {
            classify::properties(kb, &context.settings, &mut context.log)?
                .ok_or(Failure::Inconsistent)?
                .into()
        } else {
            vec![classify::classes(kb, &context.settings, &mut context.log)?.ok_or(Failure::Inconsistent)?]
        };
        if is_drawing {
            shorten(kb);
        }
        let selection = Selection { indirect: self.indirect, only_new: self.new };
        let inclusions = || selection.inclusions(kb, &hierarchies);
        Ok(match format {
            Format::Tsv => {
                Report::table(&inclusions(), |Inclusion { sub, sup }| [[sub.iri(kb), sup.iri(kb)]])
            }
            Format::Csv => {
                let of_term = |term| match term {
                    Term::Name(entity) => cells(kb, entity),
                    _ => [term.iri(kb).into(), String::new()],
                };
                let rows =
                    inclusions().into_iter().map(|Inclusion { sub, sup }| [sub, sup].map(of_term).concat());
                Report::spreadsheet(&["sub", "sub label", "super", "super label"], rows.collect())
            }
            Format::Json => Report::json(object(kb, &hierarchies, &inclusions())),
            Format::Ofn | Format::Ttl | Format::Dl => {
                let inclusions = inclusions();
                Report::axioms(inferred::replace_axioms(kb, inclusions), format)?
            }
            Format::Dot | Format::Svg => Report::drawing(
                &self.drawing(kb, &hierarchies)?,
                format,
                "narrow it down with --below CLASS or --depth N",
            )?,
            _ if self.indirect || self.new => Report::lines(
                inclusions()
                    .into_iter()
                    .map(|Inclusion { sub, sup }| format!("{} <= {}", shown(kb, sub), shown(kb, sup)))
                    .sorted(),
            ),
            _ => Report::lines(
                hierarchies
                    .iter()
                    .filter(|hierarchy| !self.properties || !hierarchy.is_empty())
                    .flat_map(|hierarchy| tree(kb, hierarchy)),
            ),
        })
    }

    /// The groups that `--below` and `--depth` select, each with an arrow to its parents among them.
    fn drawing(&self, kb: &Kb, hierarchies: &[Hierarchy]) -> Result<Drawing, Failure> {
        let mut drawing = Drawing::new("The hierarchy", Flow::Leftwards);
        let mut is_found = false;
        for hierarchy in hierarchies {
            let Some(start) = self.start(kb, hierarchy) else { continue };
            is_found = true;
            let (captions, children) = (captions(kb, hierarchy), children(hierarchy));
            let mut depths = IndexMap::from([(start, 0)]);
            let mut vertices = Vec::new();
            while let Some((&group, &depth)) = depths.get_index(vertices.len()) {
                let is_cut = self.depth == Some(depth) && !children[group].is_empty();
                let more = if is_cut { format!(" (+{})", children[group].len()) } else { String::new() };
                vertices.push(drawing.node(&[captions[group].clone() + &more], Shape::Round, Stroke::Plain));
                for &child in
                    children[group].iter().filter(|_| !is_cut).sorted_by_key(|&&child| &captions[child])
                {
                    depths.entry(child).or_insert(depth + 1);
                }
            }
            for (&group, &vertex) in depths.keys().zip(&vertices) {
                for parent in hierarchy.parents[group].iter().filter_map(|parent| depths.get_index_of(parent))
                {
                    drawing.edge(vertex, vertices[parent], "", Stroke::Plain);
                }
            }
            if self.below.is_none() && !hierarchy.unsatisfiable.is_empty() {
                let mut lines = labels(kb, hierarchy.unsatisfiable.iter().copied());
                lines.insert(0, format!("{} (unsatisfiable)", shown(kb, Term::Bottom(hierarchy.kind))));
                drawing.node(&lines, Shape::Square, Stroke::Dashed);
            }
        }
        match &self.below {
            Some(name) if !is_found => {
                Err(Failure::Input(format!("--below: nothing satisfiable is called {name}")))
            }
            _ => Ok(drawing),
        }
    }

    /// The group that `--below` names: as it is printed, by its IRI or, failing those, by the end of its IRI.
    fn start(&self, kb: &Kb, hierarchy: &Hierarchy) -> Option<Group> {
        let Some(name) = self.below.as_deref() else { return Some(Group::TOP) };
        let find = |is_meant: &dyn Fn(Term) -> bool| {
            hierarchy.members.ids().find(|&group| hierarchy.terms(group).any(is_meant))
        };
        find(&|term| term.iri(kb) == name || shown(kb, term).trim_matches('`') == name.trim_matches('`'))
            .or_else(|| find(&|term| local_name(term.iri(kb)) == name))
    }
}

fn shown(kb: &Kb, term: Term) -> String {
    match term {
        Term::Name(entity) => label(kb, entity),
        Term::Top(_) | Term::Bottom(_) => format!("owl:{}", local_name(term.iri(kb))),
    }
}

fn object(kb: &Kb, hierarchies: &[Hierarchy], inclusions: &[Inclusion]) -> Value {
    let pairs = inclusions.iter().map(|inclusion| [inclusion.sub.iri(kb), inclusion.sup.iri(kb)]).sorted();
    let groups = hierarchies.iter().flat_map(|hierarchy| {
        hierarchy
            .members
            .ids()
            .map(move |group| hierarchy.terms(group).map(|term| term.iri(kb)).sorted().collect_vec())
    });
    json!({
        "verdict": "consistent",
        "subsumptions": pairs.map(|[sub, sup]| json!({ "sub": sub, "super": sup })).collect::<Value>(),
        "equivalent": groups.filter(|names| names.len() > 1).sorted().collect::<Value>(),
        "unsatisfiable": iris(kb, hierarchies.iter().flat_map(|hierarchy| &hierarchy.unsatisfiable).copied()),
    })
}

/// The equivalent names of each group, as one line.
fn captions(kb: &Kb, hierarchy: &Hierarchy) -> IdVec<Group, String> {
    let caption = |group: Group| {
        let top = (group == Group::TOP).then(|| shown(kb, Term::Top(hierarchy.kind)));
        top.into_iter().chain(labels(kb, hierarchy.members[group].iter().copied())).join(" == ")
    };
    hierarchy.members.ids().map(caption).collect()
}

/// The groups directly below each group.
fn children(hierarchy: &Hierarchy) -> IdVec<Group, Vec<Group>> {
    let mut children: IdVec<Group, Vec<Group>> = IdVec::filled(hierarchy.parents.len(), Vec::new());
    for (group, parents) in hierarchy.parents.iter() {
        parents.iter().for_each(|&parent| children[parent].push(group));
    }
    children
}

/// The indented tree. A group with several parents is under each, and what is below it is shown only once.
fn tree(kb: &Kb, hierarchy: &Hierarchy) -> Vec<String> {
    /// Deeper levels are numbered instead of indented, which keeps the output of a long chain linear.
    const DEEPEST_INDENT: usize = 60;
    let (captions, children) = (captions(kb, hierarchy), children(hierarchy));
    let (mut lines, mut expanded, mut todo) = (Vec::new(), FxHashSet::default(), vec![(Group::TOP, 0)]);
    while let Some((group, depth)) = todo.pop() {
        let is_repeat = !expanded.insert(group) && !children[group].is_empty();
        let level = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        lines.push(format!(
            "{}{level}{}{}",
            "  ".repeat(depth.min(DEEPEST_INDENT)),
            captions[group],
            if is_repeat { " (see above)" } else { "" }
        ));
        if !is_repeat {
            todo.extend(
                children[group]
                    .iter()
                    .sorted_by_key(|&&child| &captions[child])
                    .rev()
                    .map(|&child| (child, depth + 1)),
            );
        }
    }
    if !hierarchy.unsatisfiable.is_empty() {
        lines.push(format!("{} (unsatisfiable)", shown(kb, Term::Bottom(hierarchy.kind))));
        lines.extend(
            labels(kb, hierarchy.unsatisfiable.iter().copied()).into_iter().map(|name| format!("  {name}")),
        );
    }
    lines
}
