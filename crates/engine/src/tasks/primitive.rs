//! Classes that need no position. A *primitive leaf class* has at most one axiom `A ⊑ B`, with a class `B`, and
//! occurs otherwise only as the `B` of other such classes.
//!
//! Any member of `B` can be put into `A`, and `A` can be emptied. So `A` lies directly below `B`, is satisfiable
//! if `B` is, and subsumes only the classes that are told to lie below it. Listing the subsumers along a chain
//! of such classes would take quadratic time.

use fixedbitset::FixedBitSet;

use crate::compile::{Meaning, NormalForm};
use base::index::{Id, IdVec};
use syntax::{Axiom, Class, Concept, ConceptNode, Kb};

/// A primitive leaf class and its parent, by their places in a list of classes. The place after the last is the top class.
#[derive(Clone, Copy)]
pub(super) struct Primitive {
    pub place: usize,
    pub parent: usize,
}

/// What a class is told to lie below.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Told {
    Nothing,
    Parent(Class),
    /// More is said of the class, or it is used elsewhere.
    More,
}

/// The primitive leaf classes among `classes`, each after its parent. `form` is the normal form of `kb`, and with a class the list
/// has all visible ones above it.
pub(super) fn primitives(kb: &Kb, form: &NormalForm, classes: &[Class]) -> Vec<Primitive> {
    let (operands, (inclusions, in_axioms)) = rayon::join(|| operands(kb), || survey_axioms(kb, form));
    let class_of = |concept: Concept| match kb.terms[concept] {
        ConceptNode::Class(class) if !kb.terms.classes.is_hidden(class) => Some(class),
        _ => None,
    };
    let mut told = IdVec::filled(kb.terms.classes.len(), Told::Nothing);
    let mut children = IdVec::filled(kb.terms.classes.len(), 0u32);
    for (sub, sup) in inclusions {
        let (sub, sup) = (class_of(sub), class_of(sup));
        sup.into_iter().for_each(|sup| children[sup] += 1);
        if let Some(sub) = sub {
            told[sub] = sup.filter(|_| told[sub] == Told::Nothing).map_or(Told::More, Told::Parent);
        }
    }
    operands
        .union(&in_axioms)
        .filter_map(|concept| class_of(Concept::new(concept)))
        .for_each(|class| told[class] = Told::More);

    let mut places = IdVec::filled(kb.terms.classes.len(), None);
    classes.iter().enumerate().for_each(|(place, &class)| places[class] = Some(place));
    let mut ready: Vec<Class> = kb.terms.classes.visible().filter(|&class| children[class] == 0).collect();
    let mut primitives = Vec::new();
    while let Some(class) = ready.pop() {
        let parent = match told[class] {
            Told::More => continue,
            Told::Nothing => Some(classes.len()),
            Told::Parent(parent) => {
                children[parent] -= 1;
                ready.extend((children[parent] == 0).then_some(parent));
                places[parent]
            }
        };
        primitives.extend(
            places[class]
                .map(|place| Primitive { place, parent: parent.expect("the list is closed upwards") }),
        );
    }
    primitives.reverse();
    primitives
}

/// The concepts that others are built from.
fn operands(kb: &Kb) -> FixedBitSet {
    let mut operands = FixedBitSet::with_capacity(kb.terms.concepts.len());
    operands.extend(
        kb.terms.concepts.iter().flat_map(|(_, node)| node.operands()).map(|concept| concept.index()),
    );
    operands
}

/// The inclusions between concepts, and the concepts that other axioms have.
fn survey_axioms(kb: &Kb, form: &NormalForm) -> (Vec<(Concept, Concept)>, FixedBitSet) {
    // An assertion does no harm if a model can be put beside a copy of itself, in which these classes are empty.
    let names_elements = |meaning: &Meaning| matches!(meaning, Meaning::Nominal(_) | Meaning::Link(..));
    let has_copies = form.pair_role.is_none() && !form.atoms.values().iter().any(names_elements);
    let (mut inclusions, mut others) = (Vec::new(), FixedBitSet::with_capacity(kb.terms.concepts.len()));
    for axiom in kb.axioms() {
        match *axiom {
            Axiom::SubClass(_, Concept::TOP) => {}
            Axiom::SubClass(sub, sup) => inclusions.push((sub, sup)),
            Axiom::Instance(..) if has_copies => {}
            _ => others.extend(axiom.concepts().into_iter().map(Id::index)),
        }
    }
    (inclusions, others)
}
