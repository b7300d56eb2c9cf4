//! What the writers of OWL share: IRIs for all names, and axioms in the shapes that OWL allows.

use std::borrow::Cow;

use percent_encoding::percent_encode_byte;

use super::spelling::is_language_tag;
use base::index::Id;
use syntax::vocabulary::{
    BOTTOM_PROPERTY, PLAIN_LITERAL, STANDARD_PREFIXES, STRING, TOP_PROPERTY, is_standard_datatype,
};
use syntax::{Axiom, Concept, ConceptNode, Entity, Individual, Kb, Literal, Role, RoleNode, Terms, Trait};

/// The namespace of names that have none.
pub(super) const BARE_NAMESPACE: &str = "urn:autodl:kb#";

/// Why OWL cannot express an axiom.
pub(super) type Obstacle = &'static str;

pub(super) const NO_PRODUCTS: Obstacle = "OWL has no products of concepts";

/// Text in a syntax of OWL that is being written.
pub(super) struct Page<'a> {
    pub terms: &'a Terms,
    pub prefixes: Vec<(&'a str, &'a str)>,
    pub text: String,
}

impl<'a> Page<'a> {
    /// An empty page with the prefixes of `kb` that OWL allows, the standard ones, and `extra`.
    pub fn new(kb: &'a Kb, extra: &[(&'a str, &'a str)]) -> Self {
        let mut prefixes = [&STANDARD_PREFIXES, extra].concat();
        let own = kb.prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()));
        for (prefix, namespace) in own.chain([("", BARE_NAMESPACE)]) {
            let is_valid = prefix.is_empty() || (is_plain(prefix) && prefix.starts_with(char::is_alphabetic));
            if is_valid
                && as_iri(namespace) == namespace
                && oxiri::Iri::parse(format!("{namespace}x")).is_ok()
                && prefixes.iter().all(|(known, _)| *known != prefix)
            {
                prefixes.push((prefix, namespace));
            }
        }
        Self { terms: &kb.terms, prefixes, text: String::new() }
    }

    /// Appends text.
    pub fn put(&mut self, text: &str) {
        self.text += text;
    }

    /// Appends a name, with a prefix if one fits.
    pub fn name(&mut self, name: &str) {
        let iri = as_iri(name);
        let split = |&(prefix, namespace): &(&'a str, &str)| Some((prefix, iri.strip_prefix(namespace)?));
        match self.prefixes.iter().filter_map(split).find(|(_, local)| is_plain(local)) {
            Some((prefix, local)) => self.text.extend([prefix, ":", local]),
            None => self.text.extend(["<", &iri, ">"]),
        }
    }

    /// Appends a named or anonymous individual.
    pub fn individual(&mut self, individual: Individual) {
        if self.terms.individuals.is_hidden(individual) {
            self.text += &format!("_:b{}", individual.index());
        } else {
            self.name(&self.terms[individual]);
        }
    }

    /// Appends a literal, whose text `quote` spells.
    pub fn literal(&mut self, literal: Literal, quote: fn(&str) -> String) {
        let (literal, terms) = (&self.terms[literal], self.terms);
        if let Some(tag) = literal.language.as_ref().filter(|tag| !is_language_tag(tag)) {
            self.put(&(quote(&format!("{}@{tag}", literal.lexical)) + "^^"));
            return self.name(PLAIN_LITERAL);
        }
        self.put(&quote(&literal.lexical));
        match &literal.language {
            Some(language) => self.text.extend(["@", language]),
            None if terms[literal.datatype] == *STRING => {}
            None => {
                self.put("^^");
                self.name(&terms[literal.datatype]);
            }
        }
    }

    /// The name in `role`, and whether it is inverted.
    pub fn property(&self, role: Role) -> Result<(&'a str, bool), Obstacle> {
        match self.terms[role] {
            RoleNode::Universal => Ok((TOP_PROPERTY, false)),
            RoleNode::Empty => Ok((BOTTOM_PROPERTY, false)),
            RoleNode::Basic(role) => Ok((&self.terms[role.property()], role.is_inverse())),
            RoleNode::Not(_) | RoleNode::And(_) | RoleNode::Or(_) => {
                Err("OWL has no Boolean operators on roles")
            }
        }
    }
}

/// Whether `text` may follow a prefix in every syntax of OWL.
fn is_plain(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

/// `name` as an absolute IRI. Characters that no IRI may hold are percent-encoded.
pub(super) fn as_iri(name: &str) -> Cow<'_, str> {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let is_bare = !name.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme));
    let needs_escape = |character: char| {
        matches!(character, ' ' | '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\')
            || super::spelling::is_control(character)
            || (is_bare && matches!(character, '%' | '#' | '[' | ']'))
    };
    if !is_bare && !name.contains(needs_escape) {
        return name.into();
    }
    let mut iri = String::from(if is_bare { BARE_NAMESPACE } else { "" });
    for character in name.chars() {
        match needs_escape(character) {
            true => iri.extend(character.encode_utf8(&mut [0; 4]).bytes().map(percent_encode_byte)),
            false => iri.push(character),
        }
    }
    iri.into()
}

/// The names that need a declaration: all but anonymous individuals and standard datatypes.
pub(super) fn declarable(terms: &Terms) -> impl Iterator<Item = Entity> {
    let datatypes = terms.datatypes.ids().filter(|&datatype| !is_standard_datatype(&terms[datatype]));
    (terms.classes.ids().map(Entity::Class))
        .chain(terms.properties.ids().map(Entity::Property))
        .chain(terms.data_properties.ids().map(Entity::DataProperty))
        .chain(datatypes.map(Entity::Datatype))
        .chain(terms.individuals.visible().map(Entity::Individual))
}

/// Whether `axiom` is left out of OWL: a declaration, which is written anew, or a list of one, which OWL does
/// not allow and which says nothing.
pub(super) fn is_omitted(axiom: &Axiom) -> bool {
    match axiom {
        Axiom::Declare(_) => true,
        Axiom::EquivalentClasses(members) | Axiom::DisjointClasses(members) => members.len() < 2,
        Axiom::EquivalentRoles(members) | Axiom::DisjointRoles(members) => members.len() < 2,
        Axiom::EquivalentDataProperties(members) | Axiom::DisjointDataProperties(members) => {
            members.len() < 2
        }
        Axiom::Same(members) | Axiom::Different(members) => members.len() < 2,
        _ => false,
    }
}

/// Whether OWL has a single axiom for this partition.
pub(super) fn is_disjoint_union(terms: &Terms, whole: Concept, parts: &[Concept]) -> bool {
    parts.len() > 1 && matches!(terms[whole], ConceptNode::Class(_) | ConceptNode::Top | ConceptNode::Bottom)
}

/// What OWL calls a trait of a role.
pub(super) fn trait_name(which: Trait) -> &'static str {
    match which {
        Trait::Transitive => "Transitive",
        Trait::Functional => "Functional",
        Trait::InverseFunctional => "InverseFunctional",
        Trait::Symmetric => "Symmetric",
        Trait::Asymmetric => "Asymmetric",
        Trait::Reflexive => "Reflexive",
        Trait::Irreflexive => "Irreflexive",
    }
}
