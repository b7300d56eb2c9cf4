//! `autodl realize`

use std::ops::BitOr;
use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;
use roaring::{MultiOps, RoaringBitmap};
use serde_json::{Value, json};
use smallvec::SmallVec;

use crate::cli::context::Context;
use crate::cli::names::{iris, label, labels};
use crate::cli::options::Format;
use crate::cli::report::{Failure, Report};
use base::index::Id;
use engine::compile::Extras;
use engine::lazy::PARALLEL_FROM;
use engine::tasks::classify;
use syntax::vocabulary::OWL;
use syntax::{Class, Entity, Individual, Kb, Property};

/// List the direct types of each individual
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl realize wine.owl\n  autodl realize --all --properties --same --format tsv family.owl"
)]
pub(in crate::cli) struct Realize {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
    /// List all types, not only the direct ones
    #[arg(long)]
    all: bool,
    /// Also list the entailed object property assertions
    #[arg(long)]
    properties: bool,
    /// Also list the individuals that must be equal
    #[arg(long)]
    same: bool,
}

/// What is entailed of one individual.
struct Portrait {
    individual: Individual,
    types: SmallVec<[Entity; 2]>,
    edges: Vec<(Property, Individual)>,
    equals: Vec<Entity>,
}

impl Realize {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json, Format::Tsv])?;
        let kb = context.read(&self.files)?;
        let properties = kb.terms.properties.visible().filter(|_| self.properties).collect_vec();
        let listed = properties.iter().map(|&property| kb.terms.role(property)).collect();
        let mut session = context.consistent(kb, &Extras { listed, ..Extras::default() })?;
        // Freeing them would only delay the exit.
        let types = &*Box::leak(Box::new(session.types(kb)?));
        let edges = if self.properties { session.assertions(kb, &properties)? } else { Vec::new() };
        let equals = if self.same { session.equalities(kb)? } else { Vec::new() };
        let used = types
            .values()
            .par_chunks(PARALLEL_FROM)
            .map(MultiOps::union)
            .reduce(RoaringBitmap::new, BitOr::bitor);
        let class = |number: u32| Class::new(number as usize);
        let hierarchy = if self.all {
            None
        } else {
            Some(classify::among(&mut session, kb, &used.iter().map(class).collect_vec())?)
        };
        session.close(&mut context.log);

        let edges = edges.into_iter().map(|(from, property, to)| (from, (property, to))).into_group_map();
        let equals =
            equals.into_iter().map(|(first, second)| (first, Entity::Individual(second))).into_group_map();
        let portrait = |individual: Individual| {
            let all = types[individual].iter().map(|number| Entity::Class(class(number)));
            Portrait {
                individual,
                types: hierarchy.as_ref().map_or_else(
                    || all.clone().collect(),
                    |hierarchy| hierarchy.most_specific(all.clone()).collect(),
                ),
                edges: edges.get(&individual).cloned().unwrap_or_default(),
                equals: equals.get(&individual).cloned().unwrap_or_default(),
            }
        };
        let portraits: Vec<Portrait> = kb
            .terms
            .individuals
            .visible()
            .collect_vec()
            .into_par_iter()
            .with_min_len(PARALLEL_FROM)
            .map(portrait)
            .collect();
        Ok(match format {
            Format::Tsv => table(kb, &portraits),
            Format::Json => {
                let sorted = portraits.iter().sorted_by_key(|portrait| &kb.terms[portrait.individual]);
                Report::json(
                    json!({ "verdict": "consistent", "individuals": sorted.map(|portrait| self.object(kb, portrait)).collect::<Value>() }),
                )
            }
            _ => Report::lines(portraits.iter().map(|portrait| portrait.lines(kb)).sorted().flatten()),
        })
    }

    fn object(&self, kb: &Kb, portrait: &Portrait) -> Value {
        let mut object = json!({ "individual": &kb.terms[portrait.individual], "types": iris(kb, portrait.types.iter().copied()) });
        if self.properties {
            let edges =
                portrait.edges.iter().map(|&(property, to)| (&kb.terms[property], &kb.terms[to])).sorted();
            object["properties"] =
                edges.map(|(property, to)| json!({ "property": property, "object": to })).collect();
        }
        if self.same {
            object["same"] = json!(iris(kb, portrait.equals.iter().copied()));
        }
        object
    }
}

/// Types are rows of two cells; assertions and equalities are triples.
fn table(kb: &Kb, portraits: &[Portrait]) -> Report {
    let (terms, same_as) = (&kb.terms, &format!("{OWL}sameAs")[..]);
    Report::table(portraits, |portrait| {
        let types = portrait.types.iter().map(|&class| [None, Some(terms.name_of(class))]);
        let edges = portrait.edges.iter().map(|&(property, to)| [Some(&terms[property]), Some(&terms[to])]);
        let equals = portrait.equals.iter().map(move |&other| [Some(same_as), Some(terms.name_of(other))]);
        types
            .chain(edges)
            .chain(equals)
            .map(|rest| [&terms[portrait.individual]].into_iter().chain(rest.into_iter().flatten()))
    })
}

impl Portrait {
    fn lines(&self, kb: &Kb) -> Vec<String> {
        let types = if self.types.is_empty() {
            "top".into()
        } else {
            labels(kb, self.types.iter().copied()).join(", ")
        };
        let mut lines = vec![format!("{} : {types}", label(kb, Entity::Individual(self.individual)))];
        lines.extend(labels(kb, self.equals.iter().copied()).into_iter().map(|other| format!("  = {other}")));
        let edge = |&(property, to): &(Property, Individual)| {
            format!("  {} {}", label(kb, Entity::Property(property)), label(kb, Entity::Individual(to)))
        };
        lines.extend(self.edges.iter().map(edge).sorted());
        lines
    }
}
