//! Writes Turtle, after "OWL 2 Web Ontology Language: Mapping to RDF Graphs", section 2.

use super::owl::{
    NO_PRODUCTS, Obstacle, Page, as_iri, declarable, is_disjoint_union, is_omitted, trait_name,
};
use super::{WriteError, each_axiom, labels};
use syntax::vocabulary::{LITERAL, NOTHING, SWRL, THING};
use syntax::{
    Argument, Axiom, Bound, Concept, ConceptNode, DataArgument, DataProperty, DataRange, DataRangeNode,
    Entity, Individual, Kb, Literal, Role, RoleNode, RuleAtom,
};

type Written = Result<(), Obstacle>;

/// Something that is written as a node, or as a piece of a statement.
trait Piece {
    fn write(&self, page: &mut Page) -> Written;
}

/// Writes its arguments with spaces between them. A string is written as it is.
macro_rules! pieces {
    ($page:expr, $first:expr $(, $piece:expr)*) => {{
        $first.write($page)?;
        $($page.put(" "); $piece.write($page)?;)*
        Written::Ok(())
    }};
}

/// An IRI or a bare name.
struct Name<'a>(&'a str);

/// The whole of `kb`.
pub(super) fn document(kb: &Kb) -> Result<String, WriteError> {
    let terms = &kb.terms;
    let has_rules = kb.axioms().any(|axiom| matches!(axiom, Axiom::Rule { .. }));
    let mut page = Page::new(kb, if has_rules { &[("swrl", SWRL)] } else { &[] });
    for (prefix, namespace) in &page.prefixes {
        page.text += &format!("@prefix {prefix}: <{namespace}> .\n");
    }
    page.put(&kb.iri.as_ref().map_or("\n[]".into(), |iri| format!("\n<{}>", as_iri(iri))));
    page.put(" a owl:Ontology .\n\n");
    for entity in declarable(terms) {
        page.name(terms.name_of(entity));
        page.put(match entity {
            Entity::Class(_) => " a owl:Class .\n",
            Entity::Property(_) => " a owl:ObjectProperty .\n",
            Entity::DataProperty(_) => " a owl:DatatypeProperty .\n",
            Entity::Individual(_) => " a owl:NamedIndividual .\n",
            Entity::Datatype(_) => " a rdfs:Datatype .\n",
        });
    }
    for variable in terms.variables.ids().filter(|_| has_rules) {
        page.put(&format!("<{}> a swrl:Variable .\n", variable_iri(&terms[variable], &page)));
    }
    for (entity, label) in labels(kb) {
        page.name(terms.name_of(entity));
        page.put(&format!(" rdfs:label {} .\n", quote(label)));
    }
    each_axiom(kb, |axiom| {
        if is_omitted(axiom) { Ok(()) } else { axiom.write(&mut page).map(|()| page.put(" .\n")) }
    })?;
    Ok(page.text)
}

/// The IRI of a variable. In RDF nothing else tells it from an individual of the same name.
fn variable_iri(name: &str, page: &Page) -> String {
    let mut name = name.to_owned();
    while page.terms.individuals.find(&name).is_some() {
        name.insert_str(0, "variable/");
    }
    as_iri(&name).into_owned()
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if super::spelling::is_control(character) => {
                quoted += &format!("\\u{:04X}", u32::from(character))
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

impl Piece for str {
    fn write(&self, page: &mut Page) -> Written {
        page.put(self);
        Ok(())
    }
}

impl Piece for Name<'_> {
    fn write(&self, page: &mut Page) -> Written {
        page.name(self.0);
        Ok(())
    }
}

/// A list.
impl<T: Piece> Piece for [T] {
    fn write(&self, page: &mut Page) -> Written {
        page.put("(");
        self.iter().try_for_each(|member| pieces!(page, "", member))?;
        " )".write(page)
    }
}

impl Piece for &dyn Piece {
    fn write(&self, page: &mut Page) -> Written {
        (**self).write(page)
    }
}

impl Piece for Individual {
    fn write(&self, page: &mut Page) -> Written {
        page.individual(*self);
        Ok(())
    }
}

impl Piece for Literal {
    fn write(&self, page: &mut Page) -> Written {
        page.literal(*self, quote);
        Ok(())
    }
}

/// A facet.
impl Piece for (Box<str>, Literal) {
    fn write(&self, page: &mut Page) -> Written {
        pieces!(page, "[", Name(&self.0), self.1, "]")
    }
}

impl Piece for DataProperty {
    fn write(&self, page: &mut Page) -> Written {
        Name(&page.terms[*self]).write(page)
    }
}

impl Piece for Role {
    fn write(&self, page: &mut Page) -> Written {
        match page.property(*self)? {
            (name, true) => pieces!(page, "[ owl:inverseOf", Name(name), "]"),
            (name, false) => Name(name).write(page),
        }
    }
}

/// The predicate and the number of a number restriction.
fn cardinality(bound: Bound, number: u64, qualified: bool) -> String {
    let predicate = match (bound, qualified) {
        (Bound::AtLeast, false) => "minCardinality",
        (Bound::AtMost, false) => "maxCardinality",
        (Bound::Exactly, false) => "cardinality",
        (Bound::AtLeast, true) => "minQualifiedCardinality",
        (Bound::AtMost, true) => "maxQualifiedCardinality",
        (Bound::Exactly, true) => "qualifiedCardinality",
    };
    format!("; owl:{predicate} \"{number}\"^^xsd:nonNegativeInteger")
}

impl Piece for Concept {
    fn write(&self, page: &mut Page) -> Written {
        const ON: &str = "[ a owl:Restriction ; owl:onProperty";
        let terms = page.terms;
        match terms[*self] {
            ConceptNode::Top => Name(THING).write(page),
            ConceptNode::Bottom => Name(NOTHING).write(page),
            ConceptNode::Class(class) => Name(&terms[class]).write(page),
            ConceptNode::OneOf(ref members) => pieces!(page, "[ a owl:Class ; owl:oneOf", members, "]"),
            ConceptNode::Not(part) => pieces!(page, "[ a owl:Class ; owl:complementOf", part, "]"),
            ConceptNode::And(ref parts) => pieces!(page, "[ a owl:Class ; owl:intersectionOf", parts, "]"),
            ConceptNode::Or(ref parts) => pieces!(page, "[ a owl:Class ; owl:unionOf", parts, "]"),
            ConceptNode::Exists(role, filler) => match &terms[filler] {
                ConceptNode::OneOf(value) if value.len() == 1 => {
                    pieces!(page, ON, role, "; owl:hasValue", value[0], "]")
                }
                _ => pieces!(page, ON, role, "; owl:someValuesFrom", filler, "]"),
            },
            ConceptNode::ForAll(role, filler) => pieces!(page, ON, role, "; owl:allValuesFrom", filler, "]"),
            ConceptNode::HasSelf(role) => pieces!(page, ON, role, "; owl:hasSelf true ]"),
            ConceptNode::Count(bound, number, role, Concept::TOP) => {
                pieces!(page, ON, role, cardinality(bound, number, false), "]")
            }
            ConceptNode::Count(bound, number, role, filler) => {
                pieces!(page, ON, role, cardinality(bound, number, true), "; owl:onClass", filler, "]")
            }
            ConceptNode::DataExists(property, range) => match &terms[range] {
                DataRangeNode::OneOf(value) if value.len() == 1 => {
                    pieces!(page, ON, property, "; owl:hasValue", value[0], "]")
                }
                _ => pieces!(page, ON, property, "; owl:someValuesFrom", range, "]"),
            },
            ConceptNode::DataForAll(property, range) => {
                pieces!(page, ON, property, "; owl:allValuesFrom", range, "]")
            }
            ConceptNode::DataCount(bound, number, property, DataRange::ANY) => {
                pieces!(page, ON, property, cardinality(bound, number, false), "]")
            }
            ConceptNode::DataCount(bound, number, property, range) => {
                pieces!(page, ON, property, cardinality(bound, number, true), "; owl:onDataRange", range, "]")
            }
        }
    }
}

impl Piece for DataRange {
    fn write(&self, page: &mut Page) -> Written {
        const RANGE: &str = "[ a rdfs:Datatype ;";
        let terms = page.terms;
        match &terms[*self] {
            DataRangeNode::Any => Name(LITERAL).write(page),
            DataRangeNode::Datatype(datatype) => Name(&terms[*datatype]).write(page),
            DataRangeNode::Restricted(datatype, facets) => {
                pieces!(
                    page,
                    RANGE,
                    "owl:onDatatype",
                    Name(&terms[*datatype]),
                    "; owl:withRestrictions",
                    facets,
                    "]"
                )
            }
            DataRangeNode::OneOf(values) => pieces!(page, RANGE, "owl:oneOf", values, "]"),
            DataRangeNode::Not(part) => pieces!(page, RANGE, "owl:datatypeComplementOf", part, "]"),
            DataRangeNode::And(parts) => pieces!(page, RANGE, "owl:intersectionOf", parts, "]"),
            DataRangeNode::Or(parts) => pieces!(page, RANGE, "owl:unionOf", parts, "]"),
        }
    }
}

impl Piece for Argument {
    fn write(&self, page: &mut Page) -> Written {
        match *self {
            Argument::Variable(variable) => Name(&variable_iri(&page.terms[variable], page)).write(page),
            Argument::Individual(individual) => individual.write(page),
        }
    }
}

impl Piece for DataArgument {
    fn write(&self, page: &mut Page) -> Written {
        match *self {
            DataArgument::Variable(variable) => Argument::Variable(variable).write(page),
            DataArgument::Literal(literal) => literal.write(page),
        }
    }
}

impl Piece for RuleAtom {
    fn write(&self, page: &mut Page) -> Written {
        const FIRST: &str = "; swrl:argument1";
        const SECOND: &str = "; swrl:argument2";
        match self {
            RuleAtom::Concept(concept, only) => {
                pieces!(page, "[ a swrl:ClassAtom ; swrl:classPredicate", concept, FIRST, only)
            }
            RuleAtom::Role(role, from, to) => {
                pieces!(
                    page,
                    "[ a swrl:IndividualPropertyAtom ; swrl:propertyPredicate",
                    role,
                    FIRST,
                    from,
                    SECOND,
                    to
                )
            }
            RuleAtom::Data(property, from, to) => {
                pieces!(
                    page,
                    "[ a swrl:DatavaluedPropertyAtom ; swrl:propertyPredicate",
                    property,
                    FIRST,
                    from,
                    SECOND,
                    to
                )
            }
            RuleAtom::Range(range, only) => {
                pieces!(page, "[ a swrl:DataRangeAtom ; swrl:dataRange", range, FIRST, only)
            }
            RuleAtom::Same(one, other) => {
                pieces!(page, "[ a swrl:SameIndividualAtom", FIRST, one, SECOND, other)
            }
            RuleAtom::Different(one, other) => {
                pieces!(page, "[ a swrl:DifferentIndividualsAtom", FIRST, one, SECOND, other)
            }
            RuleAtom::BuiltIn(iri, arguments) => {
                pieces!(page, "[ a swrl:BuiltinAtom ; swrl:builtin", Name(iri), "; swrl:arguments", arguments)
            }
        }?;
        " ]".write(page)
    }
}

/// Says that each of `members` stands in `relation` to the next.
fn linked(page: &mut Page, members: &[impl Piece], relation: &str) -> Written {
    members.windows(2).enumerate().try_for_each(|(index, pair)| {
        page.put(if index == 0 { "" } else { " .\n" });
        pieces!(page, pair[0], relation, pair[1])
    })
}

/// Says that all pairs of `members` stand in `relation`, or are a `group` if there are more than two.
fn pairwise(page: &mut Page, members: &[impl Piece], relation: &str, group: &str) -> Written {
    if members.len() == 2 {
        linked(page, members, relation)
    } else {
        pieces!(page, "[] a", group, "; owl:members", members)
    }
}

fn denial(page: &mut Page, from: &Individual, property: &dyn Piece, target: &str, to: &dyn Piece) -> Written {
    pieces!(page, "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual", from)?;
    pieces!(page, " ; owl:assertionProperty", property, ";", target, to)
}

impl Piece for Axiom {
    fn write(&self, page: &mut Page) -> Written {
        let terms = page.terms;
        match self {
            Axiom::Declare(_) | Axiom::Unsupported { .. } => Ok(()),
            Axiom::SubClass(sub, sup) => pieces!(page, sub, "rdfs:subClassOf", sup),
            Axiom::EquivalentClasses(concepts) => linked(page, concepts, "owl:equivalentClass"),
            Axiom::DisjointClasses(concepts) => {
                pairwise(page, concepts, "owl:disjointWith", "owl:AllDisjointClasses")
            }
            Axiom::DisjointUnion(whole, parts) if is_disjoint_union(terms, *whole, parts) => {
                pieces!(page, whole, "owl:disjointUnionOf", parts)
            }
            Axiom::DisjointUnion(whole, parts) if parts.len() == 1 => {
                pieces!(page, whole, "owl:equivalentClass", parts[0])
            }
            Axiom::DisjointUnion(whole, parts) => {
                pieces!(page, whole, "owl:equivalentClass [ a owl:Class ; owl:unionOf", parts, "] .\n")?;
                Axiom::DisjointClasses(parts.clone()).write(page)
            }

            Axiom::SubRole(sub, sup) => pieces!(page, sub, "rdfs:subPropertyOf", sup),
            Axiom::Chain(links, sup) => pieces!(page, sup, "owl:propertyChainAxiom", links),
            Axiom::EquivalentRoles(roles) => linked(page, roles, "owl:equivalentProperty"),
            Axiom::DisjointRoles(roles) => {
                pairwise(page, roles, "owl:propertyDisjointWith", "owl:AllDisjointProperties")
            }
            // A blank subject of `owl:inverseOf` is an expression, so an inverse on the left is moved across.
            Axiom::InverseRoles(first, second) => match (page.property(*first)?, page.property(*second)?) {
                ((_, false), _) => pieces!(page, first, "owl:inverseOf", second),
                (_, (_, false)) => pieces!(page, second, "owl:inverseOf", first),
                ((first, _), (second, _)) => pieces!(page, Name(first), "owl:inverseOf", Name(second)),
            },
            Axiom::Domain(role, concept) => pieces!(page, role, "rdfs:domain", concept),
            Axiom::Range(role, concept) => pieces!(page, role, "rdfs:range", concept),
            Axiom::RoleTrait(which, role) => {
                pieces!(page, role, format!("a owl:{}Property", trait_name(*which)))
            }
            Axiom::Product(..) => Err(NO_PRODUCTS),

            Axiom::SubDataProperty(sub, sup) => pieces!(page, sub, "rdfs:subPropertyOf", sup),
            Axiom::EquivalentDataProperties(properties) => linked(page, properties, "owl:equivalentProperty"),
            Axiom::DisjointDataProperties(properties) => {
                pairwise(page, properties, "owl:propertyDisjointWith", "owl:AllDisjointProperties")
            }
            Axiom::DataDomain(property, concept) => pieces!(page, property, "rdfs:domain", concept),
            Axiom::DataRange(property, range) => pieces!(page, property, "rdfs:range", range),
            Axiom::FunctionalData(property) => pieces!(page, property, "a owl:FunctionalProperty"),
            Axiom::DefineDatatype(datatype, range) => {
                pieces!(page, Name(&terms[*datatype]), "owl:equivalentClass", range)
            }

            Axiom::Key(concept, roles, properties) => {
                let roles = roles.iter().map(|role| role as &dyn Piece);
                let key: Vec<_> =
                    roles.chain(properties.iter().map(|property| property as &dyn Piece)).collect();
                pieces!(page, concept, "owl:hasKey", key)
            }
            Axiom::Rule { body, head } => {
                pieces!(page, "[] a swrl:Imp ; swrl:body", body, "; swrl:head", head)
            }

            Axiom::Instance(individual, concept) => pieces!(page, individual, "a", concept),
            Axiom::Related(from, role, to) => match terms[*role] {
                RoleNode::Not(role) => denial(page, from, &role, "owl:targetIndividual", to),
                _ => match page.property(*role)? {
                    (name, true) => pieces!(page, to, Name(name), from),
                    (name, false) => pieces!(page, from, Name(name), to),
                },
            },
            Axiom::HasValue(from, property, value) => pieces!(page, from, property, value),
            Axiom::LacksValue(from, property, value) => {
                denial(page, from, property, "owl:targetValue", value)
            }
            Axiom::Same(individuals) => linked(page, individuals, "owl:sameAs"),
            Axiom::Different(individuals) => {
                pairwise(page, individuals, "owl:differentFrom", "owl:AllDifferent")
            }
        }
    }
}
