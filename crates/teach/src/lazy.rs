//! The lazy engine's normal form and positions in words.

use automata::Player::{Builder, Spoiler};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::arena::{Arena, Sketch};
use super::lesson::Lesson;
use super::notation::{self, all_of, at_least, edge};
use crate::drawing::{Drawing, Flow, Shape, Stroke};
use base::budget::Unknown;
use base::index::{Id, IdVec};
use checker::Model;
use engine::compile::{Atom, AtomLit, Element, Meaning, NormalForm};
use engine::lazy::trace::Visit;
use engine::lazy::{Fact, GroundLit};
use engine::tasks::{Log, Session, Settings, Undecided};
use syntax::{BasicRole, Entity, Kb};

/// The most positions that are written out.
const MOST_POSITIONS: u64 = 20_000;

const RULES: &str = "Builder claims that there is a model, and Spoiler doubts it. Builder first picks letters and edges \
    for all individuals. Then, in turn, Spoiler (S) picks a successor that is asked for, and Builder (B) picks a letter \
    with what it needs. The lazy engine keeps one move of Builder at each position. When a position is lost, it keeps \
    only the core, the needs that cannot be met together, and learns to avoid the moves that led there.";

/// A knowledge base whose game the lazy engine has played.
pub(super) struct Lazy {
    kb: Kb,
    session: Session,
    is_won: bool,
    atoms: IdVec<Atom, String>,
    elements: FxHashMap<Element, String>,
}

impl Lazy {
    /// Plays the game of `kb`. Returns Builder's strategy as a model too, if he wins.
    pub fn new(kb: &Kb, settings: &Settings) -> Result<(Self, Option<Model>), Undecided> {
        let (given, mut kb) = (kb, kb.clone());
        let mut session = Session::plain(&mut kb, settings, &mut Log::default())?;
        session.game.list_models();
        let is_won = session.is_consistent()?;
        let model = is_won
            .then(|| session.game.whole_model(given, &[], Default::default(), &session.budget))
            .transpose()?;
        let name =
            |individual| (session.element(individual), notation::name(&kb, Entity::Individual(individual)));
        let elements = kb.terms.individuals.visible().map(name).collect();
        let mut lazy = Self { kb, session, is_won, atoms: IdVec::default(), elements };
        for atom in lazy.form().atoms.ids() {
            let name = lazy.name_for(atom);
            lazy.atoms.push(name);
        }
        Ok((lazy, model))
    }

    fn form(&self) -> &NormalForm {
        self.session.game.form()
    }

    /// The positions that play has reached.
    pub fn positions(&self) -> u64 {
        self.session.game.statistics().positions
    }

    /// A name of the user's, a short definition, or a number.
    fn name_for(&self, atom: Atom) -> String {
        const LONGEST: usize = 40;
        match (self.form().class_of(atom), self.form().atoms[atom]) {
            _ if atom == Atom::TOP => "⊤".into(),
            (Some(class), _) => notation::name(&self.kb, Entity::Class(class)),
            (_, Meaning::Flag) => format!("G#{}", atom.index()),
            _ => self.definition(atom).filter(|text| text.len() <= LONGEST).unwrap_or_else(|| numbered(atom)),
        }
    }

    /// What `atom` implies beyond the clauses, unless that mentions an atom with no name yet.
    fn definition(&self, atom: Atom) -> Option<String> {
        let form = self.form();
        Some(match form.atoms[atom] {
            Meaning::Nominal(element) => format!("{{{}}}", self.element(element)),
            Meaning::Loop(role) => format!("∃{}.Self", self.role(role)),
            Meaning::Link(role, element) => format!("∃{}.{{{}}}", self.role(role), self.element(element)),
            Meaning::AtLeast(demand) => {
                let demand = form.at_leasts[demand];
                self.atoms.get(demand.filler.id())?;
                at_least(demand.count, &self.role(demand.role), &self.literal(demand.filler))
            }
            Meaning::AtMost(limit) => {
                let limit = form.at_mosts[limit];
                format!("≤{} {}.{}", limit.count, self.role(limit.role), self.atoms.get(limit.qualifier)?)
            }
            _ => return None,
        })
    }

    fn literal(&self, literal: AtomLit) -> String {
        match (literal.is_positive(), literal.id()) {
            (true, atom) => self.atoms[atom].clone(),
            (false, Atom::TOP) => "⊥".into(),
            (false, atom) => format!("¬{}", self.atoms[atom]),
        }
    }

    fn role(&self, role: BasicRole) -> String {
        if role.property().index() < self.kb.terms.properties.len() {
            return notation::role(&self.kb, role);
        }
        format!("r#{}{}", role.property().index(), if role.is_inverse() { "⁻" } else { "" })
    }

    fn element(&self, element: Element) -> String {
        match element {
            Element::HERE => "this".into(),
            Element::PARENT => "parent".into(),
            Element::PROBE => "some element".into(),
            _ => self.elements.get(&element).cloned().unwrap_or_else(|| format!("e#{}", element.index())),
        }
    }

    /// A claim, as seen from `subject`.
    fn claim(&self, subject: Element, GroundLit { fact, holds }: GroundLit) -> String {
        let sign = if holds { "" } else { "¬" };
        match fact {
            Fact::Is(element, atom) => {
                let literal = self.literal(AtomLit::with_sign(atom, holds));
                let is_plain = element == subject || element == Element::WORLD;
                if is_plain { literal } else { format!("{}: {literal}", self.element(element)) }
            }
            Fact::Edge(from, property, to) => {
                let role = self.role(BasicRole::forward(property));
                format!("{sign}{role}({}, {})", self.element(from), self.element(to))
            }
            Fact::Same(first, second) => {
                format!("{} {} {}", self.element(first), if holds { "=" } else { "≠" }, self.element(second))
            }
            Fact::Serves(owner, _, witness) => {
                format!("{sign}({} is a witness for {})", self.element(witness), self.element(owner))
            }
            Fact::Denied(_) => format!("{sign}(the query has no match)"),
            Fact::Advised(_) => format!("{sign}(the individuals are as arithmetic advises)"),
            Fact::Avoids(_) => format!("{sign}(the parent does not count this)"),
            Fact::Beyond(element) => {
                format!("{sign}(there are more elements than {})", self.element(element))
            }
        }
    }

    /// The rules of the normal form, and its assertions.
    fn rules(&self) -> impl Iterator<Item = String> {
        let form = self.form();
        let clauses = form.clauses.iter().map(|(_, clause)| {
            implication(
                clause.iter().map(|literal| (literal.is_positive(), self.atoms[literal.id()].clone())),
            )
        });
        let universals = form.universals.iter().map(|rule| {
            format!("{} ⊑ ∀{}.{}", self.atoms[rule.trigger], self.role(rule.role), self.literal(rule.target))
        });
        let definitions = self.atoms.iter().filter_map(|(atom, name)| {
            self.definition(atom).filter(|text| text != name).map(|text| format!("{name} ⊑ {text}"))
        });
        let global = form.at_mosts.values().iter().filter(|limit| limit.guard == Atom::TOP).map(|limit| {
            format!("⊤ ⊑ ≤{} {}.{}", limit.count, self.role(limit.role), self.atoms[limit.qualifier])
        });
        let roles = form.role_clauses.iter().map(|(_, clause)| {
            format!(
                "role {}",
                implication(clause.iter().map(|role| (role.is_positive(), self.role(role.id()))))
            )
        });
        let assertions = form.assertions.iter().map(|&(element, literal)| GroundLit::is(element, literal));
        let edges = form.edges.iter().map(|&(from, role, to)| Fact::edge(from, role, to).positive());
        let facts = assertions.chain(edges).map(|claim| self.claim(Element::HERE, claim));
        clauses.chain(universals).chain(definitions).chain(global).chain(roles).chain(facts)
    }

    /// Adds the normal form to `lesson`.
    pub fn teach(&self, lesson: &mut Lesson) {
        let prose = "The lazy engine never lists the letters. It gives names to subconcepts until only simple rules \
            are left. The names are the states of its automaton, and the rules are the transitions. X#… names a concept, \
            r#… a role, and G#… a statement about the whole model, which holds at all elements or at none.";
        lesson.section("The normal form", prose).lines(self.rules());
    }

    /// The states. A plain arrow leads to a state that a neighbour must have, a dashed one to a state that a
    /// clause may ask of the same element.
    pub fn automaton(&self) -> Drawing {
        let (form, mut arrows) = (self.form(), Vec::new());
        for (_, clause) in form.clauses.iter() {
            let (head, body): (Vec<AtomLit>, Vec<_>) =
                clause.iter().partition(|literal| literal.is_positive());
            let head = if head.is_empty() { vec![!AtomLit::positive(Atom::TOP)] } else { head };
            let body = if body.is_empty() { vec![!AtomLit::positive(Atom::TOP)] } else { body };
            for (&from, &to) in body.iter().cartesian_product(&head) {
                let with = body
                    .iter()
                    .filter(|&&other| other != from)
                    .map(|&other| format!("with {}", self.literal(!other)));
                let or = head
                    .iter()
                    .filter(|&&other| other != to)
                    .map(|&other| format!("or {}", self.literal(other)));
                arrows.push((from.id(), to, with.chain(or).join(" "), Stroke::Dashed));
            }
        }
        let mut restrict = |from, quantifier: String, role, to| {
            arrows.push((from, to, format!("{quantifier}{}", self.role(role)), Stroke::Plain));
        };
        form.universals.iter().for_each(|rule| restrict(rule.trigger, "∀".into(), rule.role, rule.target));
        for demand in form.at_leasts.values() {
            restrict(demand.guard, format!("≥{} ", demand.count), demand.role, demand.filler);
        }
        for limit in form.at_mosts.values() {
            restrict(
                limit.guard,
                format!("≤{} ", limit.count),
                limit.role,
                AtomLit::positive(limit.qualifier),
            );
        }
        let (mut drawing, mut vertices) = (Drawing::new("The automaton", Flow::Down), FxHashMap::default());
        for (from, to, label, stroke) in arrows {
            let [from, to] = [AtomLit::positive(from), to].map(|state| {
                *vertices
                    .entry(state)
                    .or_insert_with(|| drawing.node(&[self.literal(state)], Shape::Round, Stroke::Plain))
            });
            drawing.edge(from, to, &label, stroke);
        }
        drawing
    }

    /// Builder's strategy and the lost positions, as a game.
    pub fn arena(&self) -> Result<Arena, Unknown> {
        if self.positions() > MOST_POSITIONS {
            return Err(Unknown::Limit(format!("{} positions are too many to write out", self.positions())));
        }
        let (visits, mut sketch) = (self.session.game.trace(self.is_won), Sketch::default());
        let dead_end = "each choice for the individuals breaks a rule or leads to a lost position";
        let start = sketch.add(Builder, vec!["letters for the individuals".into()], dead_end);
        let root = self.is_won.then(|| sketch.add(Spoiler, vec!["the individuals".into()], ""));
        root.into_iter().for_each(|root| sketch.connect(start, root, String::new()));
        let mut add = |Visit { element, obligations, outcome, .. }: &Visit| {
            let show = |claims: &[GroundLit]| all_of(claims.iter().map(|&claim| self.claim(*element, claim)));
            let core = outcome.as_ref().err().map(|core| format!("no element can have {}", show(core)));
            let need = (*element == Element::HERE).then(|| {
                sketch.add(Builder, vec![format!("needs {}", show(obligations))], &core.unwrap_or_default())
            });
            let letter = outcome.as_ref().ok().map(|facts| {
                let facts = show(&facts.iter().map(|fact| fact.positive()).collect_vec());
                let caption =
                    if need.is_some() { facts } else { format!("{}: {facts}", self.element(*element)) };
                sketch.add(Spoiler, vec![caption], "the letter asks for no new successor")
            });
            need.or(root)
                .zip(letter)
                .into_iter()
                .for_each(|(from, to)| sketch.connect(from, to, String::new()));
            (need, letter)
        };
        let positions = visits.iter().map(&mut add).collect_vec();
        for (visit, &(_, letter)) in visits.iter().zip(&positions) {
            for (successor, count, roles) in &visit.successors {
                if let Some((from, to)) = letter.zip(positions[*successor].0) {
                    sketch.connect(from, to, edge(*count, roles.iter().map(|&role| self.role(role))));
                }
            }
        }
        Ok(sketch.solve(RULES))
    }
}

fn numbered(atom: Atom) -> String {
    format!("X#{}", atom.index())
}

/// A clause of names, each with whether it is positive, as an inclusion.
fn implication(literals: impl Iterator<Item = (bool, String)>) -> String {
    let (head, body): (Vec<_>, Vec<_>) = literals.partition(|literal| literal.0);
    let side = |names: Vec<(bool, String)>, between, unit: &str| {
        if names.is_empty() { unit.into() } else { names.into_iter().map(|name| name.1).join(between) }
    };
    format!("{} ⊑ {}", side(body, " ⊓ ", "⊤"), side(head, " ⊔ ", "⊥"))
}
