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

/// What a variable ranges over. When two are merged, the later sort wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum VarSort {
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
pub enum QueryAtom {
    Concept(Var, Concept),
    Role(Var, Property, Var),
    Data(Var, DataProperty, Var),
    Range(Var, DataRange),
    /// Between two roots only; any other equality is a merger.
    Same(Var, Var),
}

impl QueryAtom {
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
    sorts: Vec<VarSort>,
    pub head: Vec<Var>,
    pub atoms: BTreeSet<QueryAtom>,
    /// Pairs of which the first lies above the second in its tree.
    pub(super) above: BTreeSet<(Var, Var)>,
}

/// What a variable of a pattern was in its rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Written {
    Variable(Variable),
    Constant(VarSort),
}

impl From<Argument> for Written {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Variable(variable) => Self::Variable(variable),
            Argument::Individual(individual) => Self::Constant(VarSort::Individual(individual)),
        }
    }
}

impl From<DataArgument> for Written {
    fn from(argument: DataArgument) -> Self {
        match argument {
            DataArgument::Variable(variable) => Self::Variable(variable),
            DataArgument::Literal(literal) => Self::Constant(VarSort::Literal(literal)),
        }
    }
}

impl Pattern {
    /// The pattern of `rule`, and the names that its variables have there.
    pub fn new(rule: &Conjunction, terms: &Terms) -> (Self, IdVec<Var, Option<Variable>>) {
        let mut written = Interner::<Var, Written>::default();
        let head =
            rule.head.iter().map(|&variable| written.intern(Written::Variable(variable))).collect_vec();
        let mut atoms = BTreeSet::new();
        for atom in &rule.body {
            let mut var = |argument: Written| written.intern(argument);
            match *atom {
                RuleAtom::Concept(concept, only) => {
                    atoms.insert(QueryAtom::Concept(var(only.into()), concept))
                }
                RuleAtom::Range(range, only) => atoms.insert(QueryAtom::Range(var(only.into()), range)),
                RuleAtom::Data(property, from, to) => {
                    atoms.insert(QueryAtom::Data(var(from.into()), property, var(to.into())))
                }
                RuleAtom::Same(first, second) => {
                    atoms.insert(QueryAtom::Same(var(first.into()), var(second.into())))
                }
                RuleAtom::Role(role, from, to) => {
                    let (from, to) = (var(from.into()), var(to.into()));
                    match terms[role] {
                        RoleNode::Basic(role) => atoms.insert(QueryAtom::edge(from, role, to)),
                        RoleNode::Universal | RoleNode::Empty => {
                            let concept =
                                if terms[role] == RoleNode::Empty { Concept::BOTTOM } else { Concept::TOP };
                            atoms.insert(QueryAtom::Concept(from, concept))
                                | atoms.insert(QueryAtom::Concept(to, concept))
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
        let sort = |(var, written): (Var, &Written)| match *written {
            Written::Constant(sort) => sort,
            Written::Variable(variable) if values.contains(&Argument::Variable(variable)) => VarSort::Value,
            Written::Variable(_) if head.contains(&var) => VarSort::Named,
            Written::Variable(_) => VarSort::Any,
        };
        let mut pattern =
            Self { sorts: written.iter().map(sort).collect(), head, atoms, above: BTreeSet::new() };
        pattern.merge_equals();
        let name = |(_, written): (Var, &Written)| match *written {
            Written::Variable(variable) => Some(variable),
            Written::Constant(_) => None,
        };
        (pattern, written.iter().map(name).collect())
    }

    /// Two names may denote one element, so an equality of two individuals has to stay.
    fn merge_equals(&mut self) {
        let is_merger = |this: &Self, atom: &QueryAtom| {
            matches!(atom, QueryAtom::Same(..))
                && atom.ends().iter().any(|&end| matches!(this.sort(end), VarSort::Any | VarSort::Value))
        };
        while let Some(&equality) = self.atoms.iter().find(|atom| is_merger(self, atom)) {
            let [first, second] = equality.ends();
            self.atoms.remove(&equality);
            if self.sort(first) != VarSort::Value {
                self.atoms.insert(QueryAtom::Concept(first, Concept::TOP));
            }
            self.merge(first, second);
        }
    }

    /// What `var` ranges over.
    pub fn sort(&self, var: Var) -> VarSort {
        self.sorts[var.index()]
    }

    /// Lets `var` range over `sort`.
    pub fn set(&mut self, var: Var, sort: VarSort) {
        self.sorts[var.index()] = sort;
    }

    /// All variables, also those that no atom has any more.
    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        (0..self.sorts.len()).map(Var::new)
    }

    /// A new variable.
    pub(super) fn fresh(&mut self, sort: VarSort) -> Var {
        self.sorts.push(sort);
        Var::new(self.sorts.len() - 1)
    }

    /// Whether `var` may stand for an element that no individual denotes.
    pub fn is_inner(&self, var: Var) -> bool {
        self.sort(var) <= VarSort::Unnamed
    }

    /// Whether `var` is an individual or a literal.
    pub fn is_constant(&self, var: Var) -> bool {
        matches!(self.sort(var), VarSort::Individual(_) | VarSort::Literal(_))
    }

    /// The variables in atoms that may stand for unnamed elements.
    pub fn inner(&self) -> BTreeSet<Var> {
        self.atoms.iter().flat_map(|atom| atom.ends()).filter(|&var| self.is_inner(var)).collect()
    }

    /// The roles of the atoms between two variables, as seen from the first.
    pub(super) fn roles(&self, from: Var, to: Var) -> Vec<BasicRole> {
        let role = |atom: &QueryAtom| match *atom {
            QueryAtom::Role(first, property, second) if [first, second] == [from, to] => {
                Some(BasicRole::forward(property))
            }
            QueryAtom::Role(first, property, second) if [first, second] == [to, from] => {
                Some(BasicRole::forward(property).inverse())
            }
            _ => None,
        };
        self.atoms.iter().filter_map(role).collect()
    }

    /// The pairs of variables that a role or a data property leads from and to.
    pub(super) fn edges(&self) -> impl Iterator<Item = [Var; 2]> {
        self.atoms
            .iter()
            .filter(|atom| matches!(atom, QueryAtom::Role(..) | QueryAtom::Data(..)))
            .map(|atom| atom.ends())
    }

    /// The variables that share an edge with `var`; itself too if it has a loop.
    pub(super) fn neighbours(&self, var: Var) -> BTreeSet<Var> {
        let other = |[from, to]: [Var; 2]| if from == var { Some(to) } else { (to == var).then_some(from) };
        self.edges().filter_map(other).collect()
    }

    /// Makes two variables one.
    pub(super) fn merge(&mut self, first: Var, second: Var) {
        let (kept, gone) = (first.min(second), first.max(second));
        let sort = self.sort(first).max(self.sort(second));
        self.set(gone, VarSort::Any);
        self.set(kept, sort);
        let new = |var| if var == gone { kept } else { var };
        self.head.iter_mut().for_each(|var| *var = new(*var));
        self.atoms = self.atoms.iter().map(|atom| atom.renamed(new)).collect();
        self.above = self.above.iter().map(|&(upper, lower)| (new(upper), new(lower))).collect();
    }

    /// The same query with individuals for all its variables. Its matches are matches of `self`.
    pub fn on_individuals(&self) -> Self {
        let mut pattern = self.clone();
        self.inner().into_iter().for_each(|var| pattern.set(var, VarSort::Root));
        pattern
    }
}
