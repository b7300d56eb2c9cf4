//! Checks that an ontology is fit for release, and adds what follows from it.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::vocabulary::STRING;
use syntax::{
    Annotated, Annotation, AnnotationValue, Annotations, Axiom, Class, Concept, ConceptNode, Entity, Kb,
    Ontology, Operand, Property, Role, Statement, Terms,
};

use super::generators::{Generator, Inference, not_entailed};
use crate::tasks::faults::Undecided;
use crate::tasks::module::annotations_for;
use crate::tasks::settings::{Log, Settings};
use crate::tasks::taxonomy::Taxonomy;

const IS_INFERRED: &str = "http://www.geneontology.org/formats/oboInOwl#is_inferred";

/// Which classes may be equivalent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equivalences {
    /// Any.
    #[default]
    All,
    /// Those that one axiom says to be.
    Asserted,
    /// None.
    Forbidden,
}

/// Which inferred axioms are left out because they hold in every ontology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tautologies {
    /// None.
    #[default]
    Kept,
    /// Those that say of something that it is an `owl:Thing`.
    Structural,
    /// All.
    All,
}

/// What the document is to hold besides the inferred axioms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    /// All that it had.
    #[default]
    Whole,
    /// Nothing.
    Inferences,
    /// The annotations of the names in the inferred axioms.
    AnnotatedInferences,
}

/// What [`reason`] does. The default infers nothing.
#[derive(Clone, Debug, Default)]
pub struct ReasonOptions {
    /// The kinds of axiom to infer.
    pub generators: Vec<Generator>,
    /// Whether indirect superclasses, superproperties, types, domains and ranges are inferred too.
    pub include_indirect: bool,
    /// Whether asserted superclasses that are not direct are removed, once the direct ones are inferred.
    pub remove_redundant: bool,
    /// Whether those stay that have annotations.
    pub preserve_annotated: bool,
    /// Whether inferred axioms get the annotation `is_inferred "true"`.
    pub annotate: bool,
    /// Whether an axiom is not inferred if the document or an import states it.
    pub exclude_duplicates: bool,
    /// Whether nothing is inferred of the names that the document does not declare.
    pub exclude_external: bool,
    /// Whether no axiom with `owl:Thing` in it is inferred.
    pub exclude_thing: bool,
    /// Which tautologies are not inferred.
    pub tautologies: Tautologies,
    /// Which classes may be equivalent.
    pub equivalences: Equivalences,
    /// What else the document keeps.
    pub output: Output,
}

/// Why an ontology is not fit for release.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It has no model.
    Inconsistent,
    /// These classes can have no members.
    Classes(Vec<Class>),
    /// These object properties can relate nothing.
    Properties(Vec<Property>),
    /// The classes of each pair are equivalent, and may not be.
    Equivalent(Vec<[Concept; 2]>),
}

/// Adds the inferences of `kb` to `ontology`, whose axioms are among those of `kb`, unless `kb` is not fit for it.
pub fn reason(
    kb: &mut Kb,
    ontology: &mut Ontology,
    options: &ReasonOptions,
    settings: &Settings,
    log: &mut Log,
) -> Result<Option<Refusal>, Undecided> {
    let taxonomy = match coherent_taxonomy(kb, settings, log)? {
        Ok(taxonomy) => taxonomy,
        Err(refusal) => return Ok(Some(refusal)),
    };
    if let pairs @ [_, ..] = &forbidden_equivalences(kb, &taxonomy, options.equivalences)[..] {
        return Ok(Some(Refusal::Equivalent(pairs.into())));
    }
    let mut inference =
        Inference { kb, taxonomy: &taxonomy, is_direct: !options.include_indirect, settings, log };
    let mut inferred: Vec<Axiom> =
        options.generators.iter().map(|&generator| inference.axioms(generator)).flatten_ok().try_collect()?;
    let own: FxHashSet<Entity> = match options.exclude_external {
        true => ontology
            .axioms
            .iter()
            .filter_map(|own| if let Axiom::Declare(entity) = own.axiom { Some(entity) } else { None })
            .collect(),
        false => FxHashSet::default(),
    };
    let is_own = |axiom: &Axiom, terms: &Terms| {
        !options.exclude_external || subjects(axiom, terms).iter().any(|subject| own.contains(subject))
    };
    inferred.retain(|axiom| is_own(axiom, &kb.terms));
    leave_out(&mut inferred, kb, options, settings, log)?;

    if options.output != Output::Whole {
        let axioms = inferred.iter().cloned().map(Annotated::from).collect_vec();
        let kept = if options.output == Output::Inferences { &[][..] } else { &ontology.annotation_axioms };
        ontology.annotation_axioms = annotations_for(&kb.terms, kept, &axioms);
        (ontology.axioms, ontology.imports) = Default::default();
    } else if options.remove_redundant && options.generators.contains(&Generator::SubClass) {
        let is_protected =
            |own: &Annotated<Axiom>| options.preserve_annotated && own.annotations != Annotations::NONE;
        ontology.axioms.retain(|own| {
            !is_indirect(&own.axiom, &taxonomy) || is_protected(own) || !is_own(&own.axiom, &kb.terms)
        });
    }
    let mark = if options.annotate { inferred_mark(&mut kb.terms) } else { Annotations::NONE };
    add(ontology, inferred, mark);
    Ok(None)
}

/// The taxonomy of `kb`, if each class and each object property can have members.
fn coherent_taxonomy(
    kb: &mut Kb,
    settings: &Settings,
    log: &mut Log,
) -> Result<Result<Taxonomy, Refusal>, Undecided> {
    // A property is empty just when a fresh class below `∃property.⊤` is.
    let properties = kb.terms.properties.visible().collect_vec();
    let (mut sources, mut definitions) = (Vec::new(), Vec::new());
    for &property in &properties {
        let (class, role) = (kb.terms.classes.fresh("Source"), kb.terms.role(property));
        definitions.push(Statement {
            axiom: Axiom::SubClass(kb.terms.class(class), kb.terms.exists(role, Concept::TOP)),
            origin: None,
        });
        sources.push(class);
    }
    let (taxonomy, mut session) = Taxonomy::with_session(kb, &[], definitions, settings, log)?;
    let Some(taxonomy) = taxonomy else { return Ok(Err(Refusal::Inconsistent)) };
    let (classes, empty) = (taxonomy.unsatisfiable().collect_vec(), session.unsatisfiable(&sources)?);
    session.close(log);
    let properties = properties.into_iter().zip(sources).filter(|(_, source)| empty.contains(source));
    Ok(match (&classes[..], &empty[..]) {
        ([], []) => Ok(taxonomy),
        ([], _) => Err(Refusal::Properties(properties.map(|(property, _)| property).collect())),
        _ => Err(Refusal::Classes(classes)),
    })
}

/// The pairs of equivalent classes that are not `allowed`.
fn forbidden_equivalences(kb: &Kb, taxonomy: &Taxonomy, allowed: Equivalences) -> Vec<[Concept; 2]> {
    if allowed == Equivalences::All {
        return Vec::new();
    }
    let pairs = |members: &[Concept]| members.iter().copied().sorted().array_combinations().collect_vec();
    let stated = kb.axioms().filter_map(|axiom| {
        if let Axiom::EquivalentClasses(members) = axiom { Some(pairs(members)) } else { None }
    });
    let stated: FxHashSet<[Concept; 2]> =
        stated.flatten().filter(|_| allowed == Equivalences::Asserted).collect();
    taxonomy
        .members
        .values()
        .iter()
        .flat_map(|members| pairs(members))
        .filter(|pair| !stated.contains(pair))
        .collect()
}

/// The names that an inferred axiom is about.
fn subjects(axiom: &Axiom, terms: &Terms) -> Vec<Entity> {
    let is_mutual = matches!(
        axiom,
        Axiom::EquivalentClasses(_)
            | Axiom::DisjointClasses(_)
            | Axiom::EquivalentRoles(_)
            | Axiom::EquivalentDataProperties(_)
            | Axiom::InverseRoles(..)
    );
    let operands = Operand::of_axiom(axiom).into_iter().take(if is_mutual { usize::MAX } else { 1 });
    let names = operands.flat_map(|operand| [vec![operand], operand.parts(terms)].concat());
    names
        .filter_map(|operand| if let Operand::Entity(entity) = operand { Some(entity) } else { None })
        .collect()
}

/// Takes the axioms out of `inferred` that `options` exclude for what they say.
fn leave_out(
    inferred: &mut Vec<Axiom>,
    kb: &Kb,
    options: &ReasonOptions,
    settings: &Settings,
    log: &mut Log,
) -> Result<(), Undecided> {
    if options.exclude_thing {
        inferred.retain(|axiom| !Operand::of_axiom(axiom).contains(&Operand::Concept(Concept::TOP)));
    }
    if options.exclude_duplicates {
        let stated: FxHashSet<Axiom> = kb.axioms().map(sorted).collect();
        inferred.retain(|axiom| !stated.contains(&sorted(axiom)));
    }
    if options.tautologies != Tautologies::Kept || options.exclude_duplicates {
        inferred.retain(|axiom| {
            !matches!(
                axiom,
                Axiom::SubClass(_, Concept::TOP)
                    | Axiom::Instance(_, Concept::TOP)
                    | Axiom::Domain(_, Concept::TOP)
                    | Axiom::Range(_, Concept::TOP)
            )
        });
    }
    if options.tautologies == Tautologies::All {
        // An axiom on names alone, with no built-in property, has a counterexample.
        let doubtful = inferred
            .extract_if(.., |axiom| {
                matches!(axiom, Axiom::SubDataProperty(..) | Axiom::EquivalentDataProperties(_))
            })
            .collect_vec();
        let mut empty = Kb { terms: kb.terms.clone(), ..Kb::default() };
        inferred.extend(
            not_entailed(&mut empty, &doubtful, settings, log)?
                .into_iter()
                .map(|index| doubtful[index].clone()),
        );
    }
    Ok(())
}

/// `axiom` with its operands in one order, if their order does not matter.
fn sorted(axiom: &Axiom) -> Axiom {
    let mut axiom = axiom.clone();
    match &mut axiom {
        Axiom::EquivalentClasses(members) | Axiom::DisjointClasses(members) => members.sort(),
        Axiom::EquivalentRoles(members) => members.sort(),
        Axiom::EquivalentDataProperties(members) => members.sort(),
        Axiom::InverseRoles(first, second) if *first > *second => std::mem::swap(first, second),
        _ => {}
    }
    axiom
}

/// Whether `axiom` puts a class below another that is neither directly above it nor equivalent to it.
fn is_indirect(axiom: &Axiom, taxonomy: &Taxonomy) -> bool {
    let Axiom::SubClass(sub, sup) = *axiom else { return false };
    taxonomy
        .group(sub)
        .zip(taxonomy.group(sup))
        .is_some_and(|(sub, sup)| sub != sup && !taxonomy.parents(sub).contains(&sup))
}

fn inferred_mark(terms: &mut Terms) -> Annotations {
    let value = AnnotationValue::Typed(terms.texts.intern("true"), terms.texts.intern(STRING));
    let property = terms.texts.intern(IS_INFERRED);
    terms.annotations(vec![Annotation { property, value, annotations: Annotations::NONE }])
}

/// Gives `ontology` each of `axioms` with the annotations `mark`. A copy without annotations is not kept beside
/// one that has some.
pub(super) fn add(ontology: &mut Ontology, axioms: Vec<Axiom>, mark: Annotations) {
    let mut new: indexmap::IndexSet<Axiom, rustc_hash::FxBuildHasher> = axioms.iter().map(sorted).collect();
    if mark == Annotations::NONE {
        ontology.axioms.iter().for_each(|own| _ = new.swap_remove(&sorted(&own.axiom)));
    } else {
        ontology
            .axioms
            .retain(|own| own.annotations != Annotations::NONE || !new.contains(&sorted(&own.axiom)));
    }
    ontology.axioms.extend(new.into_iter().map(|axiom| Annotated { axiom, annotations: mark }));
}

/// Gives each class of `ontology` its direct superclasses among the classes and the restrictions `∃role.class`.
/// `kb` must be coherent.
pub fn materialize(
    kb: &mut Kb,
    ontology: &mut Ontology,
    roles: &[Role],
    settings: &Settings,
    log: &mut Log,
) -> Result<(), Undecided> {
    let classes =
        kb.terms.classes.visible().collect_vec().into_iter().map(|class| kb.terms.class(class)).collect_vec();
    let restrictions = roles
        .iter()
        .cartesian_product(&classes)
        .map(|(&role, &class)| kb.terms.exists(role, class))
        .collect_vec();
    let Some(taxonomy) = Taxonomy::new(kb, &restrictions, settings, log)? else { return Ok(()) };
    let own: FxHashSet<Entity> =
        ontology.axioms.iter().flat_map(|own| Operand::signature(&own.axiom, &kb.terms)).collect();
    let is_own = |class: &Concept| matches!(kb.terms[*class], ConceptNode::Class(class) if own.contains(&Entity::Class(class)));
    let mut axioms = Vec::new();
    for (class, group) in
        classes.into_iter().filter(is_own).filter_map(|class| Some((class, taxonomy.group(class)?)))
    {
        let supers = taxonomy.concepts(taxonomy.above(group, true)).filter(|&sup| sup != Concept::TOP);
        axioms.extend(supers.map(|sup| Axiom::SubClass(class, sup)));
    }
    add(ontology, axioms, Annotations::NONE);
    Ok(())
}
