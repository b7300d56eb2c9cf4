//! Writes OWL 2 functional syntax.

use super::owl::{
    NO_PRODUCTS, Obstacle, Page, as_iri, declarable, is_disjoint_union, is_omitted, trait_name,
};
use super::{WriteError, each_axiom, labels};
use syntax::vocabulary::{LITERAL, NOTHING, THING};
use syntax::{
    Argument, Axiom, Bound, Concept, ConceptNode, DataArgument, DataProperty, DataRange, DataRangeNode,
    Entity, Individual, Kb, Literal, Role, RoleNode, RuleAtom,
};

type Written = Result<(), Obstacle>;

/// A part of a construct.
trait Part {
    fn write(&self, page: &mut Page) -> Written;
}

/// A keyword with its parts.
struct Call<'a>(&'a str, &'a [&'a dyn Part]);

/// Writes a keyword with its parts.
macro_rules! call {
    ($page:expr, $keyword:expr, $($part:expr),+) => { Call($keyword, &[$(&$part),+]).write($page) };
}

/// The whole of `kb`.
pub(super) fn document(kb: &Kb) -> Result<String, WriteError> {
    let mut page = Page::new(kb, &[]);
    for (prefix, namespace) in &page.prefixes {
        page.text += &format!("Prefix({prefix}:=<{namespace}>)\n");
    }
    page.put(
        &kb.iri.as_ref().map_or("\nOntology(\n".into(), |iri| format!("\nOntology(<{}>\n", as_iri(iri))),
    );
    for entity in declarable(&kb.terms) {
        page.put(match entity {
            Entity::Class(_) => "Declaration(Class(",
            Entity::Property(_) => "Declaration(ObjectProperty(",
            Entity::DataProperty(_) => "Declaration(DataProperty(",
            Entity::Individual(_) => "Declaration(NamedIndividual(",
            Entity::Datatype(_) => "Declaration(Datatype(",
        });
        page.name(kb.terms.name_of(entity));
        page.put("))\n");
    }
    for (entity, label) in labels(kb) {
        page.put("AnnotationAssertion(rdfs:label ");
        page.name(kb.terms.name_of(entity));
        page.put(&format!(" {})\n", quote(label)));
    }
    each_axiom(
        kb,
        |axiom| if is_omitted(axiom) { Ok(()) } else { axiom.write(&mut page).map(|()| page.put("\n")) },
    )?;
    Ok(page.text + ")\n")
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

impl Part for Call<'_> {
    fn write(&self, page: &mut Page) -> Written {
        page.text.extend([self.0, "("]);
        self.1.write(page).map(|()| page.put(")"))
    }
}

impl<T: Part> Part for [T] {
    fn write(&self, page: &mut Page) -> Written {
        self.iter().enumerate().try_for_each(|(index, part)| {
            page.put(if index == 0 { "" } else { " " });
            part.write(page)
        })
    }
}

impl<T: Part + ?Sized> Part for &T {
    fn write(&self, page: &mut Page) -> Written {
        (**self).write(page)
    }
}

impl<T: Part> Part for Box<[T]> {
    fn write(&self, page: &mut Page) -> Written {
        (**self).write(page)
    }
}

/// A name.
impl Part for str {
    fn write(&self, page: &mut Page) -> Written {
        page.name(self);
        Ok(())
    }
}

impl Part for u64 {
    fn write(&self, page: &mut Page) -> Written {
        page.put(&self.to_string());
        Ok(())
    }
}

impl Part for Individual {
    fn write(&self, page: &mut Page) -> Written {
        page.individual(*self);
        Ok(())
    }
}

impl Part for Literal {
    fn write(&self, page: &mut Page) -> Written {
        page.literal(*self, quote);
        Ok(())
    }
}

/// A facet.
impl Part for (Box<str>, Literal) {
    fn write(&self, page: &mut Page) -> Written {
        [&&*self.0 as &dyn Part, &self.1].write(page)
    }
}

impl Part for DataProperty {
    fn write(&self, page: &mut Page) -> Written {
        page.terms[*self].write(page)
    }
}

impl Part for Role {
    fn write(&self, page: &mut Page) -> Written {
        match page.property(*self)? {
            (name, true) => call!(page, "ObjectInverseOf", name),
            (name, false) => name.write(page),
        }
    }
}

impl Part for Concept {
    fn write(&self, page: &mut Page) -> Written {
        let terms = page.terms;
        let counting = |sort, bound| match bound {
            Bound::AtLeast => format!("{sort}MinCardinality"),
            Bound::AtMost => format!("{sort}MaxCardinality"),
            Bound::Exactly => format!("{sort}ExactCardinality"),
        };
        match &terms[*self] {
            ConceptNode::Top => THING.write(page),
            ConceptNode::Bottom => NOTHING.write(page),
            ConceptNode::Class(class) => terms[*class].write(page),
            ConceptNode::OneOf(members) => call!(page, "ObjectOneOf", members),
            ConceptNode::Not(part) => call!(page, "ObjectComplementOf", part),
            ConceptNode::And(parts) => call!(page, "ObjectIntersectionOf", parts),
            ConceptNode::Or(parts) => call!(page, "ObjectUnionOf", parts),
            ConceptNode::Exists(role, filler) => match &terms[*filler] {
                ConceptNode::OneOf(value) if value.len() == 1 => call!(page, "ObjectHasValue", role, value),
                _ => call!(page, "ObjectSomeValuesFrom", role, filler),
            },
            ConceptNode::ForAll(role, filler) => call!(page, "ObjectAllValuesFrom", role, filler),
            ConceptNode::HasSelf(role) => call!(page, "ObjectHasSelf", role),
            ConceptNode::Count(bound, number, role, Concept::TOP) => {
                call!(page, &counting("Object", *bound), number, role)
            }
            ConceptNode::Count(bound, number, role, filler) => {
                call!(page, &counting("Object", *bound), number, role, filler)
            }
            ConceptNode::DataExists(property, range) => match &terms[*range] {
                DataRangeNode::OneOf(value) if value.len() == 1 => {
                    call!(page, "DataHasValue", property, value)
                }
                _ => call!(page, "DataSomeValuesFrom", property, range),
            },
            ConceptNode::DataForAll(property, range) => call!(page, "DataAllValuesFrom", property, range),
            ConceptNode::DataCount(bound, number, property, range) => {
                call!(page, &counting("Data", *bound), number, property, range)
            }
        }
    }
}

impl Part for DataRange {
    fn write(&self, page: &mut Page) -> Written {
        let terms = page.terms;
        match &terms[*self] {
            DataRangeNode::Any => LITERAL.write(page),
            DataRangeNode::Datatype(datatype) => terms[*datatype].write(page),
            DataRangeNode::Restricted(datatype, facets) => {
                call!(page, "DatatypeRestriction", &terms[*datatype], facets)
            }
            DataRangeNode::OneOf(values) => call!(page, "DataOneOf", values),
            DataRangeNode::Not(part) => call!(page, "DataComplementOf", part),
            DataRangeNode::And(parts) | DataRangeNode::Or(parts) if parts.len() == 1 => parts.write(page),
            DataRangeNode::And(parts) => call!(page, "DataIntersectionOf", parts),
            DataRangeNode::Or(parts) => call!(page, "DataUnionOf", parts),
        }
    }
}

impl Part for Argument {
    fn write(&self, page: &mut Page) -> Written {
        match *self {
            Argument::Variable(variable) => call!(page, "Variable", &page.terms[variable]),
            Argument::Individual(individual) => individual.write(page),
        }
    }
}

impl Part for DataArgument {
    fn write(&self, page: &mut Page) -> Written {
        match *self {
            DataArgument::Variable(variable) => Argument::Variable(variable).write(page),
            DataArgument::Literal(literal) => literal.write(page),
        }
    }
}

impl Part for RuleAtom {
    fn write(&self, page: &mut Page) -> Written {
        match self {
            RuleAtom::Concept(concept, argument) => call!(page, "ClassAtom", concept, argument),
            RuleAtom::Role(role, from, to) => call!(page, "ObjectPropertyAtom", role, from, to),
            RuleAtom::Data(property, from, value) => call!(page, "DataPropertyAtom", property, from, value),
            RuleAtom::Range(range, value) => call!(page, "DataRangeAtom", range, value),
            RuleAtom::Same(first, second) => call!(page, "SameIndividualAtom", first, second),
            RuleAtom::Different(first, second) => call!(page, "DifferentIndividualsAtom", first, second),
            RuleAtom::BuiltIn(iri, arguments) => call!(page, "BuiltInAtom", &**iri, arguments),
        }
    }
}

impl Part for Axiom {
    fn write(&self, page: &mut Page) -> Written {
        let terms = page.terms;
        match self {
            Axiom::Declare(_) | Axiom::Unsupported { .. } => Ok(()),
            Axiom::SubClass(sub, sup) => call!(page, "SubClassOf", sub, sup),
            Axiom::EquivalentClasses(concepts) => call!(page, "EquivalentClasses", concepts),
            Axiom::DisjointClasses(concepts) => call!(page, "DisjointClasses", concepts),
            Axiom::DisjointUnion(whole, parts) if is_disjoint_union(terms, *whole, parts) => {
                call!(page, "DisjointUnion", whole, parts)
            }
            Axiom::DisjointUnion(whole, parts) if parts.len() == 1 => {
                call!(page, "EquivalentClasses", whole, parts)
            }
            Axiom::DisjointUnion(whole, parts) => {
                call!(page, "EquivalentClasses", whole, Call("ObjectUnionOf", &[parts]))?;
                call!(page, "\nDisjointClasses", parts)
            }

            Axiom::SubRole(sub, sup) => call!(page, "SubObjectPropertyOf", sub, sup),
            Axiom::Chain(links, sup) => {
                call!(page, "SubObjectPropertyOf", Call("ObjectPropertyChain", &[links]), sup)
            }
            Axiom::EquivalentRoles(roles) => call!(page, "EquivalentObjectProperties", roles),
            Axiom::DisjointRoles(roles) => call!(page, "DisjointObjectProperties", roles),
            Axiom::InverseRoles(first, second) => call!(page, "InverseObjectProperties", first, second),
            Axiom::Domain(role, concept) => call!(page, "ObjectPropertyDomain", role, concept),
            Axiom::Range(role, concept) => call!(page, "ObjectPropertyRange", role, concept),
            Axiom::RoleTrait(which, role) => {
                call!(page, &format!("{}ObjectProperty", trait_name(*which)), role)
            }
            Axiom::Product(..) => Err(NO_PRODUCTS),

            Axiom::SubDataProperty(sub, sup) => call!(page, "SubDataPropertyOf", sub, sup),
            Axiom::EquivalentDataProperties(properties) => {
                call!(page, "EquivalentDataProperties", properties)
            }
            Axiom::DisjointDataProperties(properties) => call!(page, "DisjointDataProperties", properties),
            Axiom::DataDomain(property, concept) => call!(page, "DataPropertyDomain", property, concept),
            Axiom::DataRange(property, range) => call!(page, "DataPropertyRange", property, range),
            Axiom::FunctionalData(property) => call!(page, "FunctionalDataProperty", property),
            Axiom::DefineDatatype(datatype, range) => {
                call!(page, "DatatypeDefinition", &terms[*datatype], range)
            }

            Axiom::Key(concept, roles, properties) => {
                call!(page, "HasKey", concept, Call("", &[roles]), Call("", &[properties]))
            }
            Axiom::Rule { body, head } => {
                call!(page, "DLSafeRule", Call("Body", &[body]), Call("Head", &[head]))
            }

            Axiom::Instance(individual, concept) => call!(page, "ClassAssertion", concept, individual),
            Axiom::Related(from, role, to) => match terms[*role] {
                RoleNode::Not(role) => call!(page, "NegativeObjectPropertyAssertion", role, from, to),
                _ => call!(page, "ObjectPropertyAssertion", role, from, to),
            },
            Axiom::HasValue(from, property, value) => {
                call!(page, "DataPropertyAssertion", property, from, value)
            }
            Axiom::LacksValue(from, property, value) => {
                call!(page, "NegativeDataPropertyAssertion", property, from, value)
            }
            Axiom::Same(individuals) => call!(page, "SameIndividual", individuals),
            Axiom::Different(individuals) => call!(page, "DifferentIndividuals", individuals),
        }
    }
}
