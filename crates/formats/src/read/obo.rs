//! The reader for OBO, after "OBO Flat File Format 1.4 Syntax and Semantics", section 5.
//!
//! A tag that is not named here is an annotation.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::sink::{Import, Kind, Sink};
use super::{ReadError, functional};
use syntax::vocabulary::STANDARD_PREFIXES;
use syntax::{Axiom, Bound, Concept, ConceptNode, Role, Terms, Trait};

const OBO: &str = "http://purl.obolibrary.org/obo/";

const TRAITS: [(&str, Trait); 6] = [
    ("is_transitive", Trait::Transitive),
    ("is_symmetric", Trait::Symmetric),
    ("is_asymmetric", Trait::Asymmetric),
    ("is_reflexive", Trait::Reflexive),
    ("is_functional", Trait::Functional),
    ("is_inverse_functional", Trait::InverseFunctional),
];

/// A line `tag: value {qualifiers} ! comment`, or the heading of a stanza, which has no value.
struct Clause<'a> {
    tag: &'a str,
    /// All that follows the tag.
    rest: &'a str,
    span: Range<usize>,
    line: u32,
}

impl<'a> Clause<'a> {
    /// The value and the qualifiers.
    fn parts(&self) -> (&'a str, &'a str) {
        let is_escaped = |at: usize| self.rest[..at].ends_with('\\');
        let end = self.rest.match_indices(['!', '{']).map(|(at, _)| at).find(|&at| !is_escaped(at));
        let (value, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        (value.trim(), rest.strip_prefix('{').unwrap_or_default())
    }

    fn value(&self) -> &'a str {
        self.parts().0
    }

    fn qualifier(&self, name: &str) -> Option<&'a str> {
        let mut rest = self.parts().1;
        loop {
            let (key, after) = rest.split_once('=').filter(|(key, _)| !key.contains('}'))?;
            let after = after.trim_start();
            let (value, after) = match after.strip_prefix('"') {
                Some(quoted) => {
                    let end = quoted.match_indices('"').find(|&(at, _)| !quoted[..at].ends_with('\\'))?.0;
                    (&quoted[..end], &quoted[end + 1..])
                }
                None => after.split_at(after.find([',', '}']).unwrap_or(after.len())),
            };
            if key.trim_start_matches(|next: char| next == ',' || next.is_whitespace()).trim() == name {
                return Some(value.trim());
            }
            rest = after;
        }
    }
}

/// Reads a whole document.
pub(super) fn read(document: &Document, terms: &mut Terms, sink: &mut Sink) -> Result<(), ReadError> {
    let clauses = clauses(document)?;
    let (header, body) =
        clauses.split_at(clauses.iter().take_while(|clause| !clause.tag.starts_with('[')).count());
    let stanzas = || body.chunk_by(|_, next| !next.tag.starts_with('['));
    let idspaces = STANDARD_PREFIXES.into_iter().collect();
    let (shorthands, annotating, class_level) = Default::default();
    let mut reader =
        Reader { document, terms, sink, ontology: "TEMP", idspaces, shorthands, annotating, class_level };
    header.iter().try_for_each(|clause| reader.header(clause))?;
    reader.sink.prefixes.push(("obo".into(), OBO.into()));
    stanzas().filter(|stanza| stanza[0].tag == "[Typedef]").try_for_each(|stanza| reader.survey(stanza))?;
    stanzas().try_for_each(|stanza| reader.stanza(stanza))
}

fn clauses<'a>(document: &'a Document) -> Result<Vec<Clause<'a>>, ReadError> {
    let (mut clauses, mut offset) = (Vec::new(), 0);
    for (line, text) in (1..).zip(document.text.split_inclusive('\n')) {
        let span = offset..offset + text.trim_end().len();
        offset += text.len();
        let (tag, rest) = match text.trim() {
            text if text.is_empty() || text.starts_with(['!', '#']) => continue,
            text if text.starts_with('[') => text.find(']').map(|end| (&text[..=end], "")),
            text => text.split_once(':').filter(|(tag, _)| !tag.trim_end().contains(char::is_whitespace)),
        }
        .ok_or_else(|| document.expected(span.clone(), "`tag: value` or a heading such as `[Term]`"))?;
        clauses.push(Clause { tag: tag.trim_end(), rest, span, line });
    }
    Ok(clauses)
}

struct Reader<'a> {
    document: &'a Document<'a>,
    terms: &'a mut Terms,
    sink: &'a mut Sink,
    ontology: &'a str,
    idspaces: FxHashMap<&'a str, &'a str>,
    /// The prefixed identifier that a relation's short one stands for.
    shorthands: FxHashMap<&'a str, &'a str>,
    /// The relations that are annotation properties, and those that join classes taken as individuals.
    annotating: FxHashSet<String>,
    class_level: FxHashSet<String>,
}

impl<'a> Reader<'a> {
    /// The value of `clause`, which must be `N` identifiers.
    fn words<const N: usize>(&self, clause: &Clause<'a>) -> Result<[&'a str; N], ReadError> {
        let words: Vec<_> = clause.value().split_whitespace().collect();
        let expected = if N == 1 { "one identifier after the tag" } else { "two identifiers after the tag" };
        words.try_into().map_err(|_| self.document.expected(clause.span.clone(), expected))
    }

    fn iri(&self, id: &str) -> String {
        let id = unescape(self.shorthands.get(id).copied().unwrap_or(id));
        match id.split_once(':') {
            Some(("http" | "https" | "ftp" | "urn" | "file", _)) => id,
            Some((prefix, local)) => match self.idspaces.get(prefix) {
                Some(namespace) => format!("{namespace}{local}"),
                None if local.contains('_') => format!("{OBO}{prefix}_#{local}"),
                None => format!("{OBO}{prefix}_{local}"),
            },
            None if self.ontology.contains(':') => format!("{}#{id}", self.ontology),
            None => format!("{OBO}{}#{id}", self.ontology),
        }
    }

    fn class(&mut self, id: &str) -> Concept {
        self.terms.named_concept(&self.iri(id))
    }

    fn role(&mut self, id: &str) -> Role {
        self.terms.named_role(&self.iri(id))
    }

    fn named_class(&mut self, clause: &Clause<'a>) -> Result<Concept, ReadError> {
        self.words(clause).map(|[id]| self.class(id))
    }

    fn named_role(&mut self, clause: &Clause<'a>) -> Result<Role, ReadError> {
        self.words(clause).map(|[id]| self.role(id))
    }

    fn header(&mut self, clause: &Clause<'a>) -> Result<(), ReadError> {
        let value = clause.value();
        let ontology_iri =
            || if value.contains([':', '.']) { value.into() } else { format!("{OBO}{value}.owl") };
        match clause.tag {
            "ontology" => {
                self.ontology = value;
                self.sink.iris.push(if value.contains(':') {
                    value.into()
                } else {
                    format!("{OBO}{value}.owl")
                });
            }
            "import" => {
                let place = Some(self.document.excerpt(clause.span.clone()));
                self.sink.imports.push(Import { iri: ontology_iri(), place });
            }
            "idspace" => {
                let mut words = value.split_whitespace();
                self.idspaces.extend(words.next().zip(words.next()));
            }
            "owl-axioms" => {
                let name = format!("{} (owl-axioms on line {})", self.document.name, clause.line);
                let (statements, iris) = (self.sink.statements.len(), self.sink.iris.len());
                functional::read(
                    &Document { name, path: None, text: unescape(clause.rest).into() },
                    self.terms,
                    self.sink,
                )?;
                self.sink.iris.truncate(iris);
                let origins =
                    self.sink.statements[statements..].iter_mut().flat_map(|statement| &mut statement.origin);
                origins.for_each(|origin| origin.line = clause.line);
            }
            _ => {}
        }
        Ok(())
    }

    fn id(&self, stanza: &[Clause<'a>]) -> Result<&'a str, ReadError> {
        let clause = stanza.iter().find(|clause| clause.tag == "id");
        let clause =
            clause.ok_or_else(|| self.document.error(stanza[0].span.clone(), "this stanza has no `id`"))?;
        self.words(clause).map(|[id]| id)
    }

    /// Learns from a relation's stanza what its uses anywhere in the file mean.
    fn survey(&mut self, stanza: &[Clause<'a>]) -> Result<(), ReadError> {
        let id = self.id(stanza)?;
        let xrefs = stanza.iter().filter(|clause| clause.tag == "xref" && !id.contains(':'));
        let xrefs = xrefs.filter_map(|clause| clause.value().split_whitespace().next());
        if let Some(xref) = xrefs.min_by_key(|xref| !xref.starts_with("BFO:") && !xref.starts_with("RO:")) {
            self.shorthands.insert(id, xref);
        }
        let is_set = |tag| stanza.iter().any(|clause| clause.tag == tag && clause.value() == "true");
        self.annotating.extend(is_set("is_metadata_tag").then(|| self.iri(id)));
        self.class_level.extend(is_set("is_class_level").then(|| self.iri(id)));
        Ok(())
    }

    fn stanza(&mut self, stanza: &[Clause<'a>]) -> Result<(), ReadError> {
        let (heading, name) = (&stanza[0], self.iri(self.id(stanza)?));
        let kind = match heading.tag {
            "[Term]" => Kind::Class,
            "[Typedef]" if self.annotating.contains(&name) => Kind::AnnotationProperty,
            "[Typedef]" => Kind::Property,
            "[Instance]" => Kind::Individual,
            _ => {
                return Err(self
                    .document
                    .expected(heading.span.clone(), "`[Term]`, `[Typedef]` or `[Instance]`"));
            }
        };
        self.sink.declare(self.terms, kind, &name, heading.line);
        for clause in stanza {
            let axiom = match kind {
                _ if clause.tag == "name" => {
                    self.sink.label(&name, &unescape(clause.value()), "");
                    None
                }
                Kind::Class => self.of_term(&name, clause)?,
                Kind::Property => self.of_typedef(&name, clause)?,
                Kind::Individual => self.of_instance(&name, clause)?,
                _ => None,
            };
            if let Some(axiom) = axiom {
                self.sink.add(axiom, clause.line);
            }
        }
        if kind == Kind::Class {
            self.definition(&name, stanza, "intersection_of", Terms::and)?;
            self.definition(&name, stanza, "union_of", Terms::or)?;
        }
        Ok(())
    }

    /// Adds the one axiom that all clauses with `tag` make together.
    fn definition(
        &mut self,
        name: &str,
        stanza: &[Clause<'a>],
        tag: &str,
        join: fn(&mut Terms, Vec<Concept>) -> Concept,
    ) -> Result<(), ReadError> {
        let clauses = || stanza.iter().filter(|clause| clause.tag == tag);
        let Some(first) = clauses().next() else { return Ok(()) };
        let parts = clauses().map(|clause| match clause.value().contains(char::is_whitespace) {
            true => self.restriction(clause),
            false => self.named_class(clause),
        });
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        if parts.len() == 1 {
            return Err(self
                .document
                .error(first.span.clone(), format!("`{tag}` needs a second clause in its stanza")));
        }
        let sides = [self.terms.named_concept(name), join(self.terms, parts)];
        self.sink.add(Axiom::EquivalentClasses(sides.into()), first.line);
        Ok(())
    }

    /// The concept of a clause `tag: relation filler {qualifiers}`.
    fn restriction(&mut self, clause: &Clause<'a>) -> Result<Concept, ReadError> {
        let [relation, filler] = self.words(clause)?;
        let role = self.role(relation);
        if self.class_level.contains(&self.iri(relation)) {
            let value = self.terms.individuals.intern(&self.iri(filler));
            let value = self.terms.nominal(value);
            return Ok(self.terms.exists(role, value));
        }
        let (filler, mut parts) = (self.class(filler), Vec::new());
        let bounds = [
            ("cardinality", Bound::Exactly),
            ("minCardinality", Bound::AtLeast),
            ("maxCardinality", Bound::AtMost),
        ];
        for (qualifier, bound) in bounds {
            if let Some(number) = clause.qualifier(qualifier) {
                let fault =
                    |_| self.document.error(clause.span.clone(), format!("`{qualifier}` must be a number"));
                parts.push(self.terms.concept(ConceptNode::Count(
                    bound,
                    number.parse().map_err(fault)?,
                    role,
                    filler,
                )));
            }
        }
        let is_set = |qualifier| clause.qualifier(qualifier) == Some("true");
        if parts.is_empty() && (is_set("all_some") || !is_set("all_only")) {
            parts.push(self.terms.exists(role, filler));
        }
        parts.extend(is_set("all_only").then(|| self.terms.for_all(role, filler)));
        Ok(self.terms.and(parts))
    }

    /// Whether `clause` is a relationship that is more than an annotation.
    fn relates(&self, clause: &Clause) -> bool {
        let relation = clause.value().split_whitespace().next().unwrap_or_default();
        clause.tag == "relationship" && !self.annotating.contains(&self.iri(relation))
    }

    fn of_term(&mut self, name: &str, clause: &Clause<'a>) -> Result<Option<Axiom>, ReadError> {
        let other = match clause.tag {
            "is_a" | "equivalent_to" | "disjoint_from" => self.named_class(clause)?,
            "relationship" if self.relates(clause) => self.restriction(clause)?,
            _ => return Ok(None),
        };
        let mut own = self.terms.named_concept(name);
        if let Some((relation, filler)) = clause.qualifier("gci_relation").zip(clause.qualifier("gci_filler"))
        {
            let (role, filler) = (self.role(relation), self.class(filler));
            let condition = self.terms.exists(role, filler);
            own = self.terms.and([own, condition]);
        }
        Ok(Some(match clause.tag {
            "equivalent_to" => Axiom::EquivalentClasses([own, other].into()),
            "disjoint_from" => Axiom::DisjointClasses([own, other].into()),
            _ => Axiom::SubClass(own, other),
        }))
    }

    fn of_typedef(&mut self, name: &str, clause: &Clause<'a>) -> Result<Option<Axiom>, ReadError> {
        let own = self.terms.named_role(name);
        if let Some(&(_, which)) = TRAITS.iter().find(|(tag, _)| *tag == clause.tag) {
            return match clause.value() {
                "true" => Ok(Some(Axiom::RoleTrait(which, own))),
                "false" => Ok(None),
                _ => Err(self.document.expected(clause.span.clone(), "`true` or `false` after the tag")),
            };
        }
        Ok(Some(match clause.tag {
            "is_a" | "intersection_of" => Axiom::SubRole(own, self.named_role(clause)?),
            "union_of" => Axiom::SubRole(self.named_role(clause)?, own),
            "equivalent_to" => Axiom::EquivalentRoles([own, self.named_role(clause)?].into()),
            "disjoint_from" => Axiom::DisjointRoles([own, self.named_role(clause)?].into()),
            "inverse_of" => Axiom::InverseRoles(own, self.named_role(clause)?),
            "domain" => Axiom::Domain(own, self.named_class(clause)?),
            "range" => Axiom::Range(own, self.named_class(clause)?),
            "transitive_over" => Axiom::Chain([own, self.named_role(clause)?].into(), own),
            "holds_over_chain" | "equivalent_to_chain" => {
                Axiom::Chain(self.words::<2>(clause)?.map(|link| self.role(link)).into(), own)
            }
            _ => return Ok(None),
        }))
    }

    fn of_instance(&mut self, name: &str, clause: &Clause<'a>) -> Result<Option<Axiom>, ReadError> {
        let own = self.terms.individuals.intern(name);
        Ok(Some(match clause.tag {
            "instance_of" => Axiom::Instance(own, self.named_class(clause)?),
            "relationship" if self.relates(clause) => {
                let [relation, other] = self.words(clause)?;
                Axiom::Related(own, self.role(relation), self.terms.individuals.intern(&self.iri(other)))
            }
            _ => return Ok(None),
        }))
    }
}

fn unescape(text: &str) -> String {
    let mut characters = text.chars();
    let mut next = || match characters.next()? {
        '\\' => characters.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            _ => escaped,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(&mut next).collect()
}
