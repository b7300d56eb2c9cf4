//! A conjunctive query in the middle of being rewritten.

use std::collections::BTreeSet;

use itertools::Itertools;

use base::index::{Id, IdVec, Interner, ids};
use syntax::{
    Argument, BasicRole, Concept, Conjunction, DataArgument, DataProperty, DataRange, Individual, Literal,
    Property, RoleNode, RuleAtom, Terms, Variable,
};

ids! {
    /// A variable or a constant of a [`Pattern`].
    Var;
}

/// What a variable ranges over. When two are merged, the later kind wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Any,
    /// The elements of the trees, which no individual denotes.
    Unnamed,
    /// The individuals, hidden ones too.
    Root,
    /// The individuals that may stand in an answer.
    Named,
    Individual(Individual),
    Value,
    Literal(Literal),
}

/// An atom over variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Concept(Var, Concept),
    Role(Var, Property, Var),
    Data(Var, DataProperty, Var),
    Range(Var, DataRange),
    /// Between two roots only; any other equality is a merger.
    Same(Var, Var),
}

impl Part {
    /// `role(from, to)`
    pub fn edge(from: Var, role: BasicRole, to: Var) -> Self {
        let (from, to) = if role.is_inverse() { (to, from) } else { (from, to) };
        Self::Role(from, role.property(), to)
    }

    /// The two arguments, or the only one twice.
    pub fn ends(self) -> [Var; 2] {
        match self {
            Self::Concept(only, _) | Self::Range(only, _) => [only, only],
            Self::Role(from, _, to) | Self::Data(from, _, to) | Self::Same(from, to) => [from, to],
        }
    }

    fn renamed(self, new: impl Fn(Var) -> Var) -> Self {
        match self {
            Self::Concept(only, concept) => Self::Concept(new(only), concept),
            Self::Range(only, range) => Self::Range(new(only), range),
            Self::Role(from, property, to) => Self::Role(new(from), property, new(to)),
            Self::Data(from, property, to) => Self::Data(new(from), property, new(to)),
            Self::Same(first, second) => Self::Same(new(first), new(second)),
        }
    }
}

/// A conjunctive query, with what has been guessed about its matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    kinds: Vec<Kind>,
    pub head: Vec<Var>,
    pub parts: BTreeSet<Part>,
    /// Pairs of which the first lies above the second in its tree.
    pub(super) above: BTreeSet<(Var, Var)>,
}

/// What a variable of a pattern was in its rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Written {
    Variable(Variable),
    Constant(Kind),
}

impl From<Argument> for Written {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Variable(variable) => Self::Variable(variable),
            Argument::Individual(individual) => Self::Constant(Kind::Individual(individual)),
        }
    }
}

impl From<DataArgument> for Written {
    fn from(argument: DataArgument) -> Self {
        match argument {
            DataArgument::Variable(variable) => Self::Variable(variable),
            DataArgument::Literal(literal) => Self::Constant(Kind::Literal(literal)),
        }
    }
}

impl Pattern {
    /// The pattern of `rule`, and the names that its variables have there.
    pub fn new(rule: &Conjunction, terms: &Terms) -> (Self, IdVec<Var, Option<Variable>>) {
        let mut written = Interner::<Var, Written>::default();
        let head =
            rule.head.iter().map(|&variable| written.intern(Written::Variable(variable))).collect_vec();
        let mut parts = BTreeSet::new();
        for atom in &rule.body {
            let mut var = |argument: Written| written.intern(argument);
            match *atom {
                RuleAtom::Concept(concept, only) => parts.insert(Part::Concept(var(only.into()), concept)),
                RuleAtom::Range(range, only) => parts.insert(Part::Range(var(only.into()), range)),
                RuleAtom::Data(property, from, to) => {
                    parts.insert(Part::Data(var(from.into()), property, var(to.into())))
                }
                RuleAtom::Same(first, second) => {
                    parts.insert(Part::Same(var(first.into()), var(second.into())))
                }
                RuleAtom::Role(role, from, to) => {
                    let (from, to) = (var(from.into()), var(to.into()));
                    match terms[role] {
                        RoleNode::Basic(role) => parts.insert(Part::edge(from, role, to)),
                        RoleNode::Universal | RoleNode::Empty => {
                            let concept =
                                if terms[role] == RoleNode::Empty { Concept::BOTTOM } else { Concept::TOP };
                            parts.insert(Part::Concept(from, concept))
                                | parts.insert(Part::Concept(to, concept))
                        }
                        _ => unreachable!("the readers refuse Boolean roles"),
                    }
                }
                RuleAtom::Different(..) | RuleAtom::BuiltIn(..) => {
                    unreachable!("the readers refuse {atom:?}")
                }
            };
        }
        let values = rule.values();
        let kind = |(var, written): (Var, &Written)| match *written {
            Written::Constant(kind) => kind,
            Written::Variable(variable) if values.contains(&Argument::Variable(variable)) => Kind::Value,
            Written::Variable(_) if head.contains(&var) => Kind::Named,
            Written::Variable(_) => Kind::Any,
        };
        let mut pattern =
            Self { kinds: written.iter().map(kind).collect(), head, parts, above: BTreeSet::new() };
        pattern.merge_equals();
        let name = |(_, written): (Var, &Written)| match *written {
            Written::Variable(variable) => Some(variable),
            Written::Constant(_) => None,
        };
        (pattern, written.iter().map(name).collect())
    }

    /// Two names may denote one element, so an equality of two individuals has to stay.
    fn merge_equals(&mut self) {
        let is_merger = |this: &Self, part: &Part| {
            matches!(part, Part::Same(..))
                && part.ends().iter().any(|&end| matches!(this.kind(end), Kind::Any | Kind::Value))
        };
        while let Some(&equality) = self.parts.iter().find(|part| is_merger(self, part)) {
            let [first, second] = equality.ends();
            self.parts.remove(&equality);
            if self.kind(first) != Kind::Value {
                self.parts.insert(Part::Concept(first, Concept::TOP));
            }
            self.merge(first, second);
        }
    }

    /// What `var` ranges over.
    pub fn kind(&self, var: Var) -> Kind {
        self.kinds[var.index()]
    }

    /// Lets `var` range over `kind`.
    pub fn set(&mut self, var: Var, kind: Kind) {
        self.kinds[var.index()] = kind;
    }

    /// All variables, also those that no atom has any more.
    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        (0..self.kinds.len()).map(Var::new)
    }

    /// A new variable.
    pub(super) fn fresh(&mut self, kind: Kind) -> Var {
        self.kinds.push(kind);
        Var::new(self.kinds.len() - 1)
    }

    /// Whether `var` may stand for an element that no individual denotes.
    pub fn is_inner(&self, var: Var) -> bool {
        self.kind(var) <= Kind::Unnamed
    }

    /// Whether `var` is an individual or a literal.
    pub fn is_constant(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Individual(_) | Kind::Literal(_))
    }

    /// The variables in atoms that may stand for unnamed elements.
    pub fn inner(&self) -> BTreeSet<Var> {
        self.parts.iter().flat_map(|part| part.ends()).filter(|&var| self.is_inner(var)).collect()
    }

    /// The roles of the atoms between two variables, as seen from the first.
    pub(super) fn roles(&self, from: Var, to: Var) -> Vec<BasicRole> {
        let role = |part: &Part| match *part {
            Part::Role(first, property, second) if [first, second] == [from, to] => {
                Some(BasicRole::forward(property))
            }
            Part::Role(first, property, second) if [first, second] == [to, from] => {
                Some(BasicRole::forward(property).inverse())
            }
            _ => None,
        };
        self.parts.iter().filter_map(role).collect()
    }

    /// The pairs of variables that a role or a data property leads from and to.
    pub(super) fn edges(&self) -> impl Iterator<Item = [Var; 2]> {
        self.parts
            .iter()
            .filter(|part| matches!(part, Part::Role(..) | Part::Data(..)))
            .map(|part| part.ends())
    }

    /// The variables that share an edge with `var`; itself too if it has a loop.
    pub(super) fn neighbours(&self, var: Var) -> BTreeSet<Var> {
        let other = |[from, to]: [Var; 2]| if from == var { Some(to) } else { (to == var).then_some(from) };
        self.edges().filter_map(other).collect()
    }

    /// Makes two variables one.
    pub(super) fn merge(&mut self, first: Var, second: Var) {
        let (kept, gone) = (first.min(second), first.max(second));
        let kind = self.kind(first).max(self.kind(second));
        self.set(gone, Kind::Any);
        self.set(kept, kind);
        let new = |var| if var == gone { kept } else { var };
        self.head.iter_mut().for_each(|var| *var = new(*var));
        self.parts = self.parts.iter().map(|part| part.renamed(new)).collect();
        self.above = self.above.iter().map(|&(upper, lower)| (new(upper), new(lower))).collect();
    }

    /// The same query with individuals for all its variables. Its matches are matches of `self`.
    pub fn on_individuals(&self) -> Self {
        let mut pattern = self.clone();
        self.inner().into_iter().for_each(|var| pattern.set(var, Kind::Root));
        pattern
    }
}
