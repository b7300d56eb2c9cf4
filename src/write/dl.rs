//! Prints `.dl` in its ASCII spelling, with no more brackets than reading it back needs.

use super::NameStyle;
use super::spelling::{is_local_name, is_word, printable, push_delimited};
use crate::index::Id;
use crate::syntax::vocabulary::{COMPARISONS, LITERAL, STANDARD_PREFIXES, STRING, XSD};
use crate::syntax::{
    Argument, Axiom, Bound, Concept, ConceptNode, DataArgument, DataProperty, DataRange, DataRangeNode,
    Entity, Individual, Kb, Literal, LiteralNode, Role, RoleNode, RuleAtom, Trait, Variable,
};

/// A line of `.dl` that is being written.
pub(super) struct Printer<'a> {
    kb: &'a Kb,
    style: NameStyle,
    out: String,
}

/// How loosely the outermost operator of an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Looseness {
    Tight,
    And,
    Or,
}

/// Something that has a spelling.
pub(super) trait Print: Copy {
    fn print(self, printer: &mut Printer);

    fn looseness(self, _: &Kb) -> Looseness {
        Looseness::Tight
    }
}

/// Prints each of its arguments in turn.
macro_rules! put {
    ($printer:expr, $($part:expr),+) => {{ $($printer.put($part);)+ }};
}

/// Items with a separator between them.
#[derive(Clone, Copy)]
struct Joined<'a, T>(&'a [T], &'a str);

/// An operand, in brackets if it binds more loosely than the given level.
#[derive(Clone, Copy)]
struct Operand<T>(T, Looseness);

fn tight<T>(operand: T) -> Operand<T> {
    Operand(operand, Looseness::Tight)
}

fn list<T>(items: &[T]) -> Joined<'_, T> {
    Joined(items, ", ")
}

impl<'a> Printer<'a> {
    /// The text that `print` writes.
    pub fn show(kb: &'a Kb, style: NameStyle, print: impl FnOnce(&mut Self)) -> String {
        let mut printer = Self { kb, style, out: String::new() };
        print(&mut printer);
        printer.out
    }

    /// Appends one part.
    pub fn put(&mut self, part: impl Print) {
        part.print(self);
    }

    /// Appends an axiom.
    pub fn axiom(&mut self, axiom: &Axiom) {
        match *axiom {
            Axiom::Declare(entity) => {
                let keyword = match entity {
                    Entity::Class(_) => "concept ",
                    Entity::Property(_) => "role ",
                    Entity::DataProperty(_) => "data ",
                    Entity::Individual(_) => "individual ",
                    Entity::Datatype(_) => "datatype ",
                };
                put!(self, keyword, entity);
            }
            Axiom::SubClass(sub, sup) => put!(self, sub, " <= ", sup),
            Axiom::EquivalentClasses(ref concepts) => self.equation(concepts, " == "),
            Axiom::DisjointClasses(ref concepts) => put!(self, "disjoint ", list(concepts)),
            Axiom::DisjointUnion(whole, ref parts) => put!(self, "partition ", whole, " : ", list(parts)),

            Axiom::SubRole(sub, sup) => put!(self, "role ", sub, " <= ", sup),
            Axiom::Chain(ref links, sup) => {
                self.put("role ");
                self.operands(links, " / ", Looseness::Tight);
                put!(self, " <= ", sup);
            }
            Axiom::EquivalentRoles(ref roles) => {
                self.put("role ");
                self.equation(roles, " == ");
            }
            Axiom::DisjointRoles(ref roles) => put!(self, "disjoint role ", list(roles)),
            Axiom::InverseRoles(first, second) => put!(self, "inverse ", first, ", ", second),
            Axiom::Domain(role, concept) => put!(self, "domain ", role, " : ", concept),
            Axiom::Range(role, concept) => put!(self, "range ", role, " : ", concept),
            Axiom::RoleTrait(which, role) => put!(self, which, " ", role),
            Axiom::Product(from, to, role) => put!(self, tight(from), " * ", tight(to), " <= ", role),

            Axiom::SubDataProperty(sub, sup) => put!(self, "data ", sub, " <= ", sup),
            Axiom::EquivalentDataProperties(ref properties) => {
                self.put("data ");
                self.equation(properties, " == ");
            }
            Axiom::DisjointDataProperties(ref properties) => put!(self, "disjoint data ", list(properties)),
            Axiom::DataDomain(property, concept) => put!(self, "domain data ", property, " : ", concept),
            Axiom::DataRange(property, range) => put!(self, "range ", property, " : ", range),
            Axiom::FunctionalData(property) => put!(self, "functional data ", property),
            Axiom::DefineDatatype(name, range) => {
                put!(self, "datatype ", Entity::Datatype(name), " == ", range)
            }

            Axiom::Key(concept, ref roles, ref properties) => {
                put!(self, "key ", concept, " : ", list(roles));
                if !properties.is_empty() {
                    put!(
                        self,
                        if roles.is_empty() { "data " } else { ", data " },
                        Joined(properties, ", data ")
                    );
                }
            }
            Axiom::Rule { ref body, ref head } => {
                let (body, head): (Vec<_>, Vec<_>) = (body.iter().collect(), head.iter().collect());
                put!(self, "rule ", list(&body), if body.is_empty() { "-> " } else { " -> " });
                put!(self, list(&head), if head.is_empty() { "bottom" } else { "" });
            }

            Axiom::Instance(individual, concept) => put!(self, individual, " : ", concept),
            Axiom::Related(from, role, to) => put!(self, "(", from, ", ", to, ") : ", role),
            Axiom::HasValue(from, property, value) => put!(self, "(", from, ", ", value, ") : ", property),
            Axiom::LacksValue(from, property, value) => {
                put!(self, "(", from, ", ", value, ") : not ", property)
            }
            Axiom::Same(ref individuals) => self.equation(individuals, " = "),
            Axiom::Different(ref individuals) => match **individuals {
                [first, second] => put!(self, first, " != ", second),
                _ => put!(self, "different ", list(individuals)),
            },
            Axiom::Unsupported { ref text, .. } => self.put(&*printable(text)),
        }
    }

    /// An equation, which needs two sides even if it has one member.
    fn equation<T: Print>(&mut self, members: &[T], sign: &str) {
        match *members {
            [only] => put!(self, only, sign, only),
            _ => self.put(Joined(members, sign)),
        }
    }

    fn operands<T: Print>(&mut self, operands: &[T], operator: &str, level: Looseness) {
        for (index, &operand) in operands.iter().enumerate() {
            put!(self, if index == 0 { "" } else { operator }, Operand(operand, level));
        }
    }

    fn count(&mut self, bound: Bound, number: u64) {
        let keyword = match bound {
            Bound::AtLeast => "atleast ",
            Bound::AtMost => "atmost ",
            Bound::Exactly => "exactly ",
        };
        put!(self, keyword, &*number.to_string(), " ");
    }

    /// Appends a name in its shortest spelling. One that has several sorts may not be bare.
    fn name(&mut self, name: &str, may_be_bare: bool) {
        let prefixes = &self.kb.prefixes;
        let default = prefixes.iter().find(|(prefix, _)| prefix.is_empty());
        let bare = match default {
            Some((_, namespace)) => name.strip_prefix(namespace),
            None => Some(name).filter(|name| !name.contains(':')),
        };
        let bare = bare.filter(|bare| may_be_bare && !bare.is_empty() && unicode_normalization::is_nfc(bare));
        if let Some(word) = bare.filter(|bare| is_word(bare)) {
            return self.put(word);
        }
        let declared = prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()));
        let standard = STANDARD_PREFIXES.into_iter().filter(|(standard, _)| {
            !self.out.is_empty() && prefixes.iter().all(|(prefix, _)| prefix != standard)
        });
        let prefixed = (declared.chain(standard))
            .filter_map(|(prefix, namespace)| Some((prefix, name.strip_prefix(namespace)?)))
            .filter(|(prefix, local)| is_word(prefix) && is_local_name(local))
            .min_by_key(|(_, local)| local.len());
        match (prefixed, bare) {
            (Some((prefix, local)), _) => put!(self, prefix, ":", local),
            (None, Some(text)) => push_delimited(&mut self.out, '`', text, '`'),
            (None, None) => push_delimited(&mut self.out, '<', name, '>'),
        }
    }

    fn facet(&mut self, facet: &str) {
        let local = facet.strip_prefix(XSD).filter(|&local| is_word(local) && local != "langRange");
        match (local, COMPARISONS.iter().find(|(_, name)| Some(*name) == local)) {
            (_, Some(&(sign, _))) => self.put(sign),
            (Some(local), _) => self.put(local),
            _ => self.name(facet, false),
        }
    }
}

impl Print for &str {
    fn print(self, printer: &mut Printer) {
        printer.out.push_str(self);
    }
}

impl<T: Print> Print for Joined<'_, T> {
    fn print(self, printer: &mut Printer) {
        printer.operands(self.0, self.1, Looseness::Or);
    }
}

impl<T: Print> Print for Operand<T> {
    fn print(self, printer: &mut Printer) {
        if self.0.looseness(printer.kb) > self.1 {
            put!(printer, "(", self.0, ")")
        } else {
            printer.put(self.0)
        }
    }
}

impl Print for Entity {
    fn print(self, printer: &mut Printer) {
        let Kb { terms, labels, .. } = printer.kb;
        let name = terms.name_of(self);
        match (self, labels.get(&self).filter(|_| printer.style == NameStyle::Labels)) {
            (_, Some(label)) if is_word(label) => printer.put(&**label),
            (_, Some(label)) => push_delimited(&mut printer.out, '`', label, '`'),
            (Entity::Individual(id), _) if terms.individuals.is_hidden(id) => {
                put!(printer, "_:b", &*id.index().to_string());
            }
            (Entity::Individual(_), _) => printer.name(name, true),
            _ => {
                let sorts =
                    terms.entities_named(name).filter(|entity| !matches!(entity, Entity::Individual(_)));
                printer.name(name, sorts.count() == 1);
            }
        }
    }
}

impl Print for Individual {
    fn print(self, printer: &mut Printer) {
        printer.put(Entity::Individual(self));
    }
}

impl Print for DataProperty {
    fn print(self, printer: &mut Printer) {
        printer.put(Entity::DataProperty(self));
    }
}

impl Print for Trait {
    fn print(self, printer: &mut Printer) {
        printer.put(match self {
            Trait::Transitive => "transitive",
            Trait::Functional => "functional",
            Trait::InverseFunctional => "inverse functional",
            Trait::Symmetric => "symmetric",
            Trait::Asymmetric => "asymmetric",
            Trait::Reflexive => "reflexive",
            Trait::Irreflexive => "irreflexive",
        });
    }
}

impl Print for Concept {
    fn print(self, printer: &mut Printer) {
        match printer.kb.terms[self] {
            ConceptNode::Top => printer.put("top"),
            ConceptNode::Bottom => printer.put("bottom"),
            ConceptNode::Class(class) => printer.put(Entity::Class(class)),
            ConceptNode::OneOf(ref members) => put!(printer, "{", list(members), "}"),
            ConceptNode::Not(part) => put!(printer, "not ", tight(part)),
            ConceptNode::And(ref parts) => printer.operands(parts, " and ", Looseness::Tight),
            ConceptNode::Or(ref parts) => printer.operands(parts, " or ", Looseness::And),
            ConceptNode::Exists(role, filler) => {
                put!(printer, "exists ", Quantified(role), ".", tight(filler))
            }
            ConceptNode::ForAll(role, filler) => {
                put!(printer, "forall ", Quantified(role), ".", tight(filler))
            }
            ConceptNode::HasSelf(role) => put!(printer, "exists ", Quantified(role), ".self"),
            ConceptNode::Count(bound, number, role, filler) => {
                printer.count(bound, number);
                printer.put(Quantified(role));
                if filler != Concept::TOP {
                    put!(printer, ".", tight(filler));
                }
            }
            ConceptNode::DataExists(property, range) => put!(printer, "exists ", property, ".", tight(range)),
            ConceptNode::DataForAll(property, range) => put!(printer, "forall ", property, ".", tight(range)),
            ConceptNode::DataCount(bound, number, property, range) => {
                printer.count(bound, number);
                put!(printer, property, ".", tight(range));
            }
        }
    }

    fn looseness(self, kb: &Kb) -> Looseness {
        match kb.terms[self] {
            ConceptNode::And(_) => Looseness::And,
            ConceptNode::Or(_) => Looseness::Or,
            _ => Looseness::Tight,
        }
    }
}

/// A role after a quantifier, where a negation is easier to read in brackets.
#[derive(Clone, Copy)]
struct Quantified(Role);

impl Print for Quantified {
    fn print(self, printer: &mut Printer) {
        match printer.kb.terms[self.0] {
            RoleNode::Not(_) => put!(printer, "(", self.0, ")"),
            _ => printer.put(tight(self.0)),
        }
    }
}

impl Print for Role {
    fn print(self, printer: &mut Printer) {
        match printer.kb.terms[self] {
            RoleNode::Universal => printer.put("universal"),
            RoleNode::Empty => printer.put("bottom"),
            RoleNode::Basic(role) if role.is_inverse() => {
                put!(printer, "inv(", Entity::Property(role.property()), ")")
            }
            RoleNode::Basic(role) => printer.put(Entity::Property(role.property())),
            RoleNode::Not(part) => put!(printer, "not ", tight(part)),
            RoleNode::And(ref parts) => printer.operands(parts, " and ", Looseness::Tight),
            RoleNode::Or(ref parts) => printer.operands(parts, " or ", Looseness::And),
        }
    }

    fn looseness(self, kb: &Kb) -> Looseness {
        match kb.terms[self] {
            RoleNode::And(_) => Looseness::And,
            RoleNode::Or(_) => Looseness::Or,
            _ => Looseness::Tight,
        }
    }
}

impl Print for DataRange {
    fn print(self, printer: &mut Printer) {
        match printer.kb.terms[self] {
            DataRangeNode::Any => printer.name(LITERAL, false),
            DataRangeNode::Datatype(datatype) => printer.put(Entity::Datatype(datatype)),
            DataRangeNode::Restricted(datatype, ref facets) => {
                printer.put(Entity::Datatype(datatype));
                for (index, (facet, value)) in facets.iter().enumerate() {
                    printer.put(if index == 0 { "[" } else { ", " });
                    printer.facet(facet);
                    put!(printer, " ", *value, if index + 1 == facets.len() { "]" } else { "" });
                }
            }
            DataRangeNode::OneOf(ref values) => put!(printer, "{", list(values), "}"),
            DataRangeNode::Not(part) => put!(printer, "not ", tight(part)),
            DataRangeNode::And(ref parts) => printer.operands(parts, " and ", Looseness::Tight),
            DataRangeNode::Or(ref parts) => printer.operands(parts, " or ", Looseness::And),
        }
    }

    fn looseness(self, kb: &Kb) -> Looseness {
        match kb.terms[self] {
            DataRangeNode::And(_) => Looseness::And,
            DataRangeNode::Or(_) => Looseness::Or,
            _ => Looseness::Tight,
        }
    }
}

impl Print for Literal {
    fn print(self, printer: &mut Printer) {
        let terms = &printer.kb.terms;
        let LiteralNode { lexical, datatype, language } = &terms[self];
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = lexical.strip_prefix('-').unwrap_or(lexical);
        let is_number = match terms[*datatype].strip_prefix(XSD) {
            Some("integer") => is_digits(unsigned),
            Some("decimal") => {
                unsigned.split_once('.').is_some_and(|(whole, part)| is_digits(whole) && is_digits(part))
            }
            _ => false,
        };
        if is_number {
            return printer.put(&**lexical);
        }
        push_delimited(&mut printer.out, '"', lexical, '"');
        match language {
            Some(language) => put!(printer, "@", &*printable(language)),
            None if terms[*datatype] == *STRING => {}
            None => put!(printer, "^^", Entity::Datatype(*datatype)),
        }
    }
}

impl Print for Variable {
    fn print(self, printer: &mut Printer) {
        let name = &printer.kb.terms[self];
        printer.put("?");
        if is_word(name) { printer.put(name) } else { printer.name(name, false) }
    }
}

impl Print for Argument {
    fn print(self, printer: &mut Printer) {
        match self {
            Argument::Variable(variable) => printer.put(variable),
            Argument::Individual(individual) => printer.put(individual),
        }
    }
}

impl Print for DataArgument {
    fn print(self, printer: &mut Printer) {
        match self {
            DataArgument::Variable(variable) => printer.put(variable),
            DataArgument::Literal(literal) => printer.put(literal),
        }
    }
}

impl Print for &RuleAtom {
    fn print(self, printer: &mut Printer) {
        match *self {
            RuleAtom::Concept(concept, argument) => match printer.kb.terms[concept] {
                ConceptNode::Class(_) => put!(printer, concept, "(", argument, ")"),
                _ => put!(printer, "(", concept, ")(", argument, ")"),
            },
            RuleAtom::Role(role, from, to) => put!(printer, Quantified(role), "(", from, ", ", to, ")"),
            RuleAtom::Data(property, from, value) => put!(printer, property, "(", from, ", ", value, ")"),
            RuleAtom::Range(range, value) => put!(printer, tight(range), "(", value, ")"),
            RuleAtom::Same(first, second) => put!(printer, first, " = ", second),
            RuleAtom::Different(first, second) => put!(printer, first, " != ", second),
            RuleAtom::BuiltIn(ref iri, ref arguments) => {
                printer.put("builtin ");
                printer.name(iri, false);
                put!(printer, "(", list(arguments), ")");
            }
        }
    }
}
