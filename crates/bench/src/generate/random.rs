//! Random knowledge bases and random modal formulas.
//!
//! Each is drawn beside a random interpretation. To *plant* a model is to keep only the axioms that are true there.

use std::array;

use super::dice::Dice;
use super::world::{
    Concept, ELEMENTS, Relation, Role, Set, compose, contains, select, transitive_closure, union,
};

/// How often an axiom is drawn again before planting gives up on it.
const ATTEMPTS: usize = 100;

/// The logic of a random knowledge base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    /// Conjunctions and existential restrictions
    El,
    /// Horn axioms that need no unnamed elements
    Dlp,
    /// All Boolean operators, with `∃` and `∀`
    #[default]
    Alc,
    /// ALC with inverse roles
    Alci,
    /// ALC with qualified number restrictions
    Alcq,
    /// ALCI with transitive roles and role inclusions
    Shi,
    /// SHI with qualified number restrictions
    Shiq,
    /// Transitivity, role inclusions, nominals and counting, without inverses
    Shoq,
    /// SHIQ with nominals
    Shoiq,
    /// SHOIQ with role chains and the other role axioms of OWL 2
    Sroiq,
    /// SHIQ with role conjunctions
    ShiqAnd,
    /// SHOQ with role conjunctions
    ShoqAnd,
    /// SHIQ with safe Boolean roles
    ShiqSafe,
    /// SROIQ with any Boolean roles
    SroiqBoolean,
    /// SHOI with concept products
    ShoiProduct,
}

impl Dialect {
    /// Whether the logic has the construct that `letter` stands for in the names of logics.
    fn has(self, letter: char) -> bool {
        let letters = match self {
            Self::El => "SHO∘",
            Self::Dlp | Self::Shi => "SHI",
            Self::Alc => "",
            Self::Alci => "I",
            Self::Alcq => "Q",
            Self::Shiq => "SHIQ",
            Self::Shoq => "SHOQ",
            Self::Shoiq => "SHOIQ",
            Self::Sroiq => "SHROIQ∘",
            Self::ShiqAnd => "SHIQ⊓",
            Self::ShoqAnd => "SHOQ⊓",
            Self::ShiqSafe => "SHIQb",
            Self::SroiqBoolean => "SHROIQ∘bB",
            Self::ShoiProduct => "SHOI×",
        };
        letters.contains(letter)
    }
}

/// The names, with their meanings. The individual `a{i}` denotes the element `i % ELEMENTS`.
struct Signature<'a> {
    dialect: Dialect,
    dice: &'a mut Dice,
    classes: Vec<Concept>,
    individuals: usize,
    /// The simple roles come first.
    roles: Vec<Role>,
    simple: usize,
}

/// A knowledge base of `dialect` over `classes` names, with `ratio` inclusions for each.
pub(super) fn kb(dialect: Dialect, classes: usize, ratio: f64, is_planted: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    let names = random_classes(classes, dice);
    let (roles, simple) = role_box(dialect, &names, dice, &mut out);
    let individuals = classes / 4 + 1;
    let mut signature = Signature { dialect, dice, classes: names, individuals, roles, simple };
    let inclusions = (classes as f64 * ratio) as usize;
    out += &draw(inclusions, is_planted, || signature.inclusion());
    out += &draw(2 * individuals, is_planted, || signature.concept_assertion());
    out + &draw(individuals, is_planted, || signature.role_assertion())
}

/// Clauses of one modal logic K about one individual, after Patel-Schneider and Sebastiani. A clause has three
/// literals. Above the deepest level one or two of them are boxes, so that no formula is trivially propositional.
pub(super) fn modal(variables: usize, depth: u8, ratio: f64, is_planted: bool, dice: &mut Dice) -> String {
    fn clause(variables: &[Concept], role: &Role, depth: u8, dice: &mut Dice) -> Concept {
        let plain = if depth == 0 { 3 } else { dice.between(1, 2) };
        let mut atoms: Vec<_> =
            dice.distinct(plain, variables.len()).into_iter().map(|index| variables[index].clone()).collect();
        atoms.resize_with(3, || role.for_all(&clause(variables, role, depth - 1, dice)));
        Concept::any(&atoms.into_iter().map(|atom| signed(atom, dice)).collect::<Vec<_>>())
    }
    let names = random_classes(variables, dice);
    let role = Role { text: "r".into(), pairs: random_relation(dice) };
    draw((variables as f64 * ratio) as usize, is_planted, || {
        let clause = clause(&names, &role, depth, dice);
        (format!("a : {}", clause.text), contains(clause.members, 0))
    })
}

/// `count` lines from `axiom`, which also tells whether its axiom is true in the interpretation.
fn draw(count: usize, is_planted: bool, mut axiom: impl FnMut() -> (String, bool)) -> String {
    let kept = |_| (0..ATTEMPTS).map(|_| axiom()).find(|&(_, is_true)| is_true || !is_planted);
    (0..count).filter_map(kept).map(|(text, _)| text + "\n").collect()
}

fn random_classes(count: usize, dice: &mut Dice) -> Vec<Concept> {
    (0..count)
        .map(|index| Concept { text: format!("A{index}"), members: select(|_| dice.chance(0.5)) })
        .collect()
}

fn random_relation(dice: &mut Dice) -> Relation {
    array::from_fn(|_| select(|_| dice.chance(0.2)))
}

fn signed(concept: Concept, dice: &mut Dice) -> Concept {
    if dice.chance(0.5) { concept.not() } else { concept }
}

/// Writes the role axioms of `dialect`. Returns roles that satisfy them, and how many of those are simple.
fn role_box(dialect: Dialect, classes: &[Concept], dice: &mut Dice, out: &mut String) -> (Vec<Role>, usize) {
    let [p, q, r] = array::from_fn(|_| random_relation(dice));
    let mut roles = vec![("p", p), ("q", q), ("r", r)];
    if dialect.has('×') {
        say!(*out, "A0 * A1 <= big");
        let rows = |element| if contains(classes[0].members, element) { classes[1].members } else { 0 };
        roles.push(("big", array::from_fn(rows)));
    }
    if dialect.has('H') {
        say!(*out, "role p <= s\nrole q <= s");
        roles.push(("s", union(p, q)));
    }
    let simple = roles.len();
    if dialect.has('S') {
        say!(*out, "role p <= t\ntransitive t\nrole r <= u\ntransitive u");
        roles.extend([("t", transitive_closure(p)), ("u", transitive_closure(r))]);
    }
    if dialect.has('∘') {
        say!(*out, "role q / r <= v");
        roles.push(("v", compose(q, r)));
    }
    (roles.into_iter().map(|(name, pairs)| Role { text: name.into(), pairs }).collect(), simple)
}

impl Signature<'_> {
    /// Whether to use the construct `letter`, if the logic has it.
    fn uses(&mut self, letter: char, probability: f64) -> bool {
        self.dialect.has(letter) && self.dice.chance(probability)
    }

    fn class(&mut self) -> Concept {
        self.dice.pick(&self.classes).clone()
    }

    fn basic_role(&mut self, must_be_simple: bool) -> Role {
        let end = if must_be_simple { self.simple } else { self.roles.len() };
        let role = self.dice.pick(&self.roles[..end]).clone();
        if self.uses('I', 0.3) { role.inverse() } else { role }
    }

    fn role(&mut self, must_be_simple: bool) -> Role {
        if self.uses('⊓', 0.4) {
            self.basic_role(must_be_simple).and(&self.basic_role(must_be_simple))
        } else if self.uses('B', 0.1) {
            self.basic_role(true).not()
        } else if self.uses('b', 0.4) {
            let (first, second) = (self.basic_role(true), self.basic_role(true));
            if self.dice.chance(0.5) { first.or(&second) } else { first.and(&second.not()) }
        } else if !must_be_simple && self.uses('R', 0.03) {
            Role::universal()
        } else {
            self.basic_role(must_be_simple)
        }
    }

    /// A class or a nominal.
    fn atom(&mut self) -> Concept {
        if !self.uses('O', 0.1) {
            return self.class();
        }
        let individual = self.dice.below(self.individuals);
        Concept { text: format!("{{a{individual}}}"), members: 1 << (individual % ELEMENTS) }
    }

    /// A class or its complement, or a restriction on one.
    fn literal(&mut self) -> Concept {
        let is_plain = self.dice.chance(0.65);
        let atom = if is_plain { self.class() } else { self.atom() };
        let filler = signed(atom, self.dice);
        if is_plain {
            filler
        } else if self.uses('R', 0.1) {
            signed(self.basic_role(true).has_self(), self.dice)
        } else if self.uses('Q', 0.4) {
            let (role, number) = (self.role(true), self.dice.between(1, 3));
            if self.dice.chance(0.5) {
                role.at_most(number, &filler)
            } else {
                role.at_least(number + 1, &filler)
            }
        } else {
            let role = self.role(false);
            if self.dice.chance(0.5) { role.exists(&filler) } else { role.for_all(&filler) }
        }
    }

    /// A class, or now and then `restriction` on an atom.
    fn horn_operand(&mut self, restriction: fn(&Role, &Concept) -> Concept) -> Concept {
        if self.dice.chance(0.6) { self.class() } else { restriction(&self.role(false), &self.atom()) }
    }

    fn is_horn(&self) -> bool {
        matches!(self.dialect, Dialect::El | Dialect::Dlp)
    }

    /// A clause of three operands, as an inclusion.
    fn inclusion(&mut self) -> (String, bool) {
        let (sub, sup) = if self.is_horn() {
            let sub = self.class().and(self.horn_operand(Role::exists));
            let quantifier = if self.dialect == Dialect::El { Role::exists } else { Role::for_all };
            (sub, if self.dice.chance(0.05) { Concept::bottom() } else { self.horn_operand(quantifier) })
        } else {
            (self.literal(), Concept::any(&[self.literal(), self.literal()]))
        };
        (format!("{} <= {}", sub.text, sup.text), !sub.members | sup.members == Set::MAX)
    }

    fn concept_assertion(&mut self) -> (String, bool) {
        let individual = self.dice.below(self.individuals);
        let concept =
            if self.is_horn() { self.class() } else { Concept::any(&[self.literal(), self.literal()]) };
        (format!("a{individual} : {}", concept.text), contains(concept.members, individual % ELEMENTS))
    }

    fn role_assertion(&mut self) -> (String, bool) {
        let (from, to) = (self.dice.below(self.individuals), self.dice.below(self.individuals));
        let role = self.dice.pick(&self.roles);
        (format!("(a{from}, a{to}) : {}", role.text), contains(role.pairs[from % ELEMENTS], to % ELEMENTS))
    }
}
