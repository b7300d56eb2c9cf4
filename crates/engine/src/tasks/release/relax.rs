//! Weakens definitions to inclusions, for the tools that follow only those.

use syntax::{Annotations, Axiom, Bound, Concept, ConceptNode, Ontology, Terms};

use super::reason::add;

/// What [`relax`] does besides weakening definitions.
#[derive(Clone, Copy, Debug, Default)]
pub struct RelaxOptions {
    /// Whether an equivalence of two classes gives inclusions too.
    pub named_classes: bool,
    /// Whether an inclusion in an intersection is split too.
    pub inclusions: bool,
}

/// Adds `A ⊑ C` for each class and each existential restriction `C` that is a conjunct of a definition of `A`.
/// A restriction to one or more successors counts as an existential one.
pub fn relax(terms: &mut Terms, ontology: &mut Ontology, options: RelaxOptions) {
    let mut pairs = Vec::new();
    let is_class = |concept: Concept| matches!(terms[concept], ConceptNode::Class(_));
    for own in &ontology.axioms {
        match own.axiom {
            Axiom::EquivalentClasses(ref members) => {
                let all = members.iter().flat_map(|&class| members.iter().map(move |&other| (class, other)));
                pairs.extend(all.filter(|&(class, other)| {
                    is_class(class) && (options.named_classes || !is_class(other))
                }));
            }
            Axiom::SubClass(class, other) if options.inclusions && is_class(class) => {
                pairs.push((class, other))
            }
            _ => {}
        }
    }
    let mut axioms = Vec::new();
    while let Some((class, other)) = pairs.pop() {
        match terms[other] {
            ConceptNode::And(ref parts) => pairs.extend(parts.iter().map(|&part| (class, part))),
            ConceptNode::Class(_) | ConceptNode::Exists(..) if class != other => {
                axioms.push(Axiom::SubClass(class, other))
            }
            ConceptNode::Count(Bound::AtLeast | Bound::Exactly, 1.., role, filler) => {
                pairs.push((class, terms.exists(role, filler)))
            }
            _ => {}
        }
    }
    add(ontology, axioms, Annotations::NONE);
}
