//! Prints `.dl` in its ASCII spelling, with no more brackets than reading it back needs.

use rustc_hash::FxHashSet;

use super::spelling::{is_local_name, is_word, printable, push_delimited};
use super::{NameStyle, WriteError, each_axiom, labels};
use syntax::vocabulary::{COMPARISONS, STANDARD_PREFIXES, XSD};
use syntax::{Axiom, Bound, Entity, Kb};

/// The whole of `kb`. A name gains a declaration only if its sort might not be told otherwise.
pub(super) fn document(kb: &Kb) -> Result<String, WriteError> {
    let mut text = String::new();
    let mut line =
        |print: &dyn Fn(&mut Printer)| text.extend([&*Printer::show(kb, NameStyle::Prefixed, print), "\n"]);
    for (prefix, namespace) in kb.prefixes.iter().filter(|(prefix, _)| prefix.is_empty() || is_prefix(prefix))
    {
        line(&|printer| printer.directive(&format!("prefix {prefix}: "), namespace));
    }
    if let Some(iri) = &kb.iri {
        line(&|printer| printer.directive("ontology ", iri));
    }
    let declared =
        kb.axioms().filter_map(|axiom| if let Axiom::Declare(entity) = axiom { Some(entity) } else { None });
    let declared: FxHashSet<_> = declared.collect();
    for entity in super::declarable(&kb.terms).filter(|entity| !declared.contains(entity)) {
        if matches!(entity, Entity::DataProperty(_) | Entity::Datatype(_)) || has_several_sorts(kb, entity) {
            line(&|printer| printer.axiom(&Axiom::Declare(entity)));
        }
    }
    each_axiom(kb, |axiom| {
        line(&|printer| printer.axiom(axiom));
        Ok(())
    })?;
    for (entity, label) in labels(kb) {
        line(&|printer| {
            printer.put("label ");
            printer.put(entity);
            printer.put(" ");
            push_delimited(&mut printer.out, '"', label, '"');
        });
    }
    Ok(text)
}

/// The line that imports `iri`.
pub(super) fn import(kb: &Kb, iri: &str) -> String {
    Printer::show(kb, NameStyle::Prefixed, |printer| printer.directive("import ", iri)) + "\n"
}

/// Whether `prefix` can be declared, and then leaves the anonymous individuals `_:x` their meaning.
fn is_prefix(prefix: &str) -> bool {
    is_word(prefix) && prefix != "_"
}

/// Whether `entity` and something else of its name are among the concepts, properties and datatypes.
fn has_several_sorts(kb: &Kb, entity: Entity) -> bool {
    let has_sort = |entity: &Entity| !matches!(entity, Entity::Individual(_));
    has_sort(&entity) && kb.terms.entities_named(kb.terms.name_of(entity)).filter(has_sort).count() > 1
}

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

mod terms;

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

            Axiom::Instance(individual, concept) => {
                put!(self, individual, " : ", concept);
                if self.out.starts_with("prefix : <") {
                    self.out.replace_range(.."prefix".len(), "`prefix`");
                }
            }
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

    fn directive(&mut self, keyword: &str, iri: &str) {
        self.put(keyword);
        push_delimited(&mut self.out, '<', iri, '>');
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
        let is_taken =
            |namespace| self.kb.terms.entities_named(&format!("{namespace}{name}")).next().is_some();
        let bare = match default {
            // A name that a reduction made may move into the default namespace.
            Some((_, namespace)) if self.is_hidden(name) && !is_taken(namespace) => Some(name),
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
            .filter(|(prefix, local)| is_prefix(prefix) && is_local_name(local))
            .min_by_key(|(_, local)| local.len());
        match (prefixed, bare) {
            (Some((prefix, local)), _) => put!(self, prefix, ":", local),
            (None, Some(text)) => push_delimited(&mut self.out, '`', text, '`'),
            (None, None) => push_delimited(&mut self.out, '<', name, '>'),
        }
    }

    fn is_hidden(&self, name: &str) -> bool {
        let terms = &self.kb.terms;
        !name.contains(':')
            && (terms.classes.find(name).is_some_and(|class| terms.classes.is_hidden(class))
                || terms.properties.find(name).is_some_and(|property| terms.properties.is_hidden(property)))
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
