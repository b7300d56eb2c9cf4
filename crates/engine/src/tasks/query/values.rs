//! The literals that a variable for a data value may stand for.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use base::budget::Unknown;
use syntax::data::Datatypes;
use syntax::{Axiom, ConceptNode, DataProperty, DataRange, Kb, Literal, RuleAtom};

/// Where the values of data properties come from.
pub(super) struct Values {
    /// The properties that something other than an assertion may give a value.
    derived: FxHashSet<DataProperty>,
    inclusions: Vec<(DataProperty, DataProperty)>,
}

impl Values {
    /// Surveys `kb`, before any query is rolled up into its terms.
    pub fn new(kb: &Kb) -> Self {
        let mut this = Self { derived: FxHashSet::default(), inclusions: Vec::new() };
        for (_, node) in kb.terms.concepts.iter() {
            if let ConceptNode::DataExists(property, _)
            | ConceptNode::DataForAll(property, _)
            | ConceptNode::DataCount(_, _, property, _) = *node
            {
                this.derived.insert(property);
            }
        }
        let written =
            |atom: &RuleAtom| if let RuleAtom::Data(property, ..) = *atom { Some(property) } else { None };
        for axiom in kb.axioms() {
            match axiom {
                &Axiom::SubDataProperty(sub, sup) => this.inclusions.push((sub, sup)),
                Axiom::EquivalentDataProperties(members) => {
                    this.inclusions
                        .extend(members.iter().copied().zip(members.iter().copied().cycle().skip(1)));
                }
                Axiom::Rule { head, .. } => this.derived.extend(head.iter().filter_map(written)),
                _ => {}
            }
        }
        this
    }

    /// `property` and all below it.
    fn below(&self, property: DataProperty) -> Vec<DataProperty> {
        let mut below = vec![property];
        while let Some(&(sub, _)) =
            self.inclusions.iter().find(|(sub, sup)| below.contains(sup) && !below.contains(sub))
        {
            below.push(sub);
        }
        below
    }

    /// Whether `property` may have values that are not asserted.
    pub fn is_derived(&self, property: DataProperty) -> bool {
        self.below(property).iter().any(|sub| self.derived.contains(sub))
    }

    /// Each of `properties` with the literals that it may have. One literal represents all with its value,
    /// if possible one that was asserted for these properties.
    pub fn candidates(&self, kb: &Kb, properties: &[DataProperty]) -> Vec<(DataProperty, Literal)> {
        if properties.is_empty() {
            return Vec::new();
        }
        let mut written = Vec::new();
        for &property in properties {
            let below = self.below(property);
            written.extend(kb.axioms().filter_map(|axiom| match *axiom {
                Axiom::HasValue(_, sub, literal) if below.contains(&sub) => Some((property, literal)),
                _ => None,
            }));
        }
        let derived = properties.iter().copied().filter(|&property| self.is_derived(property));
        written.extend(
            derived.flat_map(|property| kb.terms.literals.iter().map(move |entry| (property, entry.0))),
        );
        let (datatypes, mut representatives) = (Datatypes::new(kb), rustc_hash::FxHashMap::default());
        let representative = |(property, literal)| {
            let value = datatypes.value(&kb.terms, literal).ok()?;
            Some((property, *representatives.entry(value).or_insert(literal)))
        };
        written.into_iter().filter_map(representative).unique().collect()
    }
}

/// The literals of `kb` whose values lie in `range`.
pub(super) fn literals_in(kb: &Kb, range: DataRange) -> Result<Vec<Literal>, Unknown> {
    let datatypes = Datatypes::new(kb);
    if datatypes.mentions_unknown(&kb.terms, range) {
        return Err(Unknown::Unsupported("the query tests for an unknown datatype".into()));
    }
    let values = datatypes.set(&kb.terms, range).map_err(|error| Unknown::Unsupported(error.to_string()))?;
    let is_member =
        |&literal: &Literal| datatypes.value(&kb.terms, literal).is_ok_and(|value| values.contains(&value));
    Ok(kb.terms.literals.iter().map(|entry| entry.0).filter(is_member).collect())
}
