//! A search for finite models, written from the semantics alone: each axiom is grounded over a fixed domain and
//! handed to a SAT solver. A model proves consistency. Finding none proves nothing.

mod data;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use syntax::DataProperty;
use syntax::data::{Datatypes, Value};

use base::index::{Id, IdVec};
use checker::{Link, Model, Node, NodeId};
use syntax::{
    Argument, Axiom, BasicRole, Bound, Class, Concept, ConceptNode, Individual, Kb, Property, Role, RoleNode,
    RuleAtom, Terms, Trait,
};

/// A smallest model of `kb` with at most `largest` elements, each of them a root. It has no data values.
pub fn find_model(kb: &Kb, largest: usize) -> Option<Model> {
    find_model_with_values(kb, largest, &[])
}

/// The same where elements may have the data `values`. Data variables range over just those.
pub fn find_model_with_values(kb: &Kb, largest: usize, values: &[Value]) -> Option<Model> {
    (1..=largest).find_map(|size| {
        let mut grounding = Grounding::new(kb, size);
        grounding.values = values;
        let axioms = kb.axioms().map(|axiom| grounding.axiom(axiom)).collect_vec();
        grounding.is_satisfiable(&axioms).then(|| grounding.model())
    })
}

/// The interpretations over the elements `0..size`. Each expression becomes a literal that is true exactly
/// when the expression is.
pub struct Grounding<'a> {
    terms: &'a Terms,
    size: usize,
    solver: BasicSolver,
    classes: IdVec<Class, Vec<Lit>>,
    /// Indexed by `source * size + target`.
    properties: IdVec<Property, Vec<Lit>>,
    individuals: IdVec<Individual, Vec<Lit>>,
    concepts: FxHashMap<(Concept, usize), Lit>,
    datatypes: Datatypes,
    values: &'a [Value],
    /// Whether an element has a value, which is given by its place in `values`.
    data: FxHashMap<(DataProperty, usize, usize), Lit>,
}

impl<'a> Grounding<'a> {
    /// All interpretations of the names of `kb`, or all with unique names if it asks for them.
    pub fn new(kb: &'a Kb, size: usize) -> Self {
        let (terms, mut solver) = (&kb.terms, BasicSolver::default());
        let mut fresh =
            |count: usize| (0..count).map(|_| Lit::new(solver.new_var_default(), true)).collect_vec();
        let classes = terms.classes.ids().map(|_| fresh(size)).collect();
        let properties = terms.properties.ids().map(|_| fresh(size * size)).collect();
        let individuals: IdVec<_, _> = terms.individuals.ids().map(|_| fresh(size)).collect();
        for places in individuals.values() {
            solver.add_clause_reuse(&mut places.clone());
            for (one, other) in pairs(places) {
                solver.add_clause_reuse(&mut vec![!one, !other]);
            }
        }
        let (datatypes, (concepts, values, data)) = (Datatypes::new(kb), Default::default());
        let mut this =
            Self { terms, size, solver, classes, properties, individuals, concepts, datatypes, values, data };
        if kb.unique_names {
            let different = this.axiom(&Axiom::Different(terms.individuals.visible().collect()));
            this.solver.add_clause_reuse(&mut vec![different]);
        }
        this
    }

    /// Which statements of `kb` are true in a random interpretation. It satisfies as many role axioms as it
    /// can, which chance alone would seldom do, and follows the `coins` in everything else.
    pub fn random_truths(mut self, kb: &Kb, coins: impl Iterator<Item = bool>) -> Vec<bool> {
        let axioms = kb.axioms().map(|axiom| self.axiom(axiom)).collect_vec();
        let about_roles =
            |axiom: &Axiom| matches!(axiom, Axiom::SubRole(..) | Axiom::Chain(..) | Axiom::RoleTrait(..));
        let role_axioms = kb.axioms().zip(&axioms).filter(|pair| about_roles(pair.0)).map(|pair| *pair.1);
        let atoms =
            [self.individuals.values(), self.classes.values(), self.properties.values()].concat().concat();
        let mut chosen = Vec::new();
        for wish in role_axioms
            .chain(atoms.into_iter().zip(coins).map(|(atom, coin)| if coin { atom } else { !atom }))
        {
            chosen.push(wish);
            if !self.is_satisfiable(&chosen) {
                chosen.pop();
            }
        }
        assert!(self.is_satisfiable(&chosen), "the domain has room for the individuals");
        axioms.into_iter().map(|axiom| self.is_true(axiom)).collect()
    }

    fn is_satisfiable(&mut self, assumptions: &[Lit]) -> bool {
        self.solver.solve_limited(assumptions) == lbool::TRUE
    }

    fn is_true(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// The interpretation that the solver found last.
    fn model(&self) -> Model {
        let roles = |x, y| {
            (0..2 * self.properties.len())
                .map(BasicRole::new)
                .filter(|&role| self.is_true(self.basic(role, x, y)))
                .collect_vec()
        };
        let node = |x| Node {
            classes: self.classes.ids().filter(|&class| self.is_true(self.classes[class][x])).collect(),
            loops: roles(x, x),
            links: (self.domain().map(|y| Link { target: NodeId::new(y), roles: roles(x, y) }))
                .filter(|link| link.target.index() != x && !link.roles.is_empty())
                .collect(),
            children: Vec::new(),
            values: (self.data.iter())
                .filter(|(key, has)| key.1 == x && self.is_true(**has))
                .map(|(&(property, _, value), _)| (self.values[value].clone(), property))
                .sorted()
                .collect(),
        };
        let place =
            |places: &Vec<Lit>| NodeId::new(places.iter().position(|&place| self.is_true(place)).unwrap());
        Model {
            nodes: self.domain().map(node).collect(),
            roots: self.domain().map(NodeId::new).collect(),
            individuals: self.individuals.values().iter().map(place).collect(),
            pairs: Some(Vec::new()),
            ..Model::default()
        }
    }

    fn domain(&self) -> std::ops::Range<usize> {
        0..self.size
    }

    fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let whole = Lit::new(self.solver.new_var_default(), true);
        let mut converse = vec![whole];
        for part in parts {
            self.solver.add_clause_reuse(&mut vec![!whole, part]);
            converse.push(!part);
        }
        self.solver.add_clause_reuse(&mut converse);
        whole
    }

    fn or(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(parts.into_iter().map(|part| !part))
    }

    fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut ground: impl FnMut(&mut Self, T) -> Lit,
    ) -> Lit {
        let parts = items.into_iter().map(|item| ground(self, item)).collect_vec();
        self.and(parts)
    }

    fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut ground: impl FnMut(&mut Self, T) -> Lit,
    ) -> Lit {
        !self.all(items, |this, item| !ground(this, item))
    }

    /// The clause that `literals` gives, for all elements `x` and `y`.
    fn for_all<const N: usize>(&mut self, literals: impl Fn(&mut Self, usize, usize) -> [Lit; N]) -> Lit {
        self.all(iproduct!(self.domain(), self.domain()), |this, (x, y)| {
            let literals = literals(this, x, y);
            this.or(literals)
        })
    }

    fn basic(&self, role: BasicRole, x: usize, y: usize) -> Lit {
        self.properties[role.property()]
            [if role.is_inverse() { y * self.size + x } else { x * self.size + y }]
    }

    fn role(&mut self, role: Role, x: usize, y: usize) -> Lit {
        match &self.terms[role] {
            RoleNode::Universal => self.and([]),
            RoleNode::Empty => self.or([]),
            RoleNode::Basic(basic) => self.basic(*basic, x, y),
            RoleNode::Not(inner) => !self.role(*inner, x, y),
            RoleNode::And(parts) => self.all(parts, |this, &part| this.role(part, x, y)),
            RoleNode::Or(parts) => self.any(parts, |this, &part| this.role(part, x, y)),
        }
    }

    fn at_least(&mut self, number: u64, role: Role, filler: Concept, x: usize) -> Lit {
        self.any(self.domain().combinations(number.min(self.size as u64 + 1) as usize), |this, successors| {
            this.all(successors, |this, y| {
                let parts = [this.role(role, x, y), this.concept(filler, y)];
                this.and(parts)
            })
        })
    }

    fn concept(&mut self, concept: Concept, x: usize) -> Lit {
        if let Some(&known) = self.concepts.get(&(concept, x)) {
            return known;
        }
        let literal = match self.terms[concept] {
            ConceptNode::Top => self.and([]),
            ConceptNode::Bottom => self.or([]),
            ConceptNode::Class(class) => self.classes[class][x],
            ConceptNode::OneOf(ref all) => self.any(all, |this, &individual| this.individuals[individual][x]),
            ConceptNode::Not(inner) => !self.concept(inner, x),
            ConceptNode::And(ref parts) => self.all(parts, |this, &part| this.concept(part, x)),
            ConceptNode::Or(ref parts) => self.any(parts, |this, &part| this.concept(part, x)),
            ConceptNode::Exists(role, filler) => self.at_least(1, role, filler, x),
            ConceptNode::ForAll(role, filler) => self.all(self.domain(), |this, y| {
                let parts = [!this.role(role, x, y), this.concept(filler, y)];
                this.or(parts)
            }),
            ConceptNode::Count(bound, number, role, filler) => {
                let enough = (bound != Bound::AtMost).then(|| self.at_least(number, role, filler, x));
                let few = (bound != Bound::AtLeast)
                    .then(|| !self.at_least(number.saturating_add(1), role, filler, x));
                self.and(enough.into_iter().chain(few))
            }
            ConceptNode::HasSelf(role) => self.role(role, x, x),
            ConceptNode::DataExists(property, range) => self.has_values(1, property, range, true, x),
            ConceptNode::DataForAll(property, range) => !self.has_values(1, property, range, false, x),
            ConceptNode::DataCount(bound, number, property, range) => {
                let enough =
                    (bound != Bound::AtMost).then(|| self.has_values(number, property, range, true, x));
                let few =
                    (bound != Bound::AtLeast).then(|| !self.has_values(number + 1, property, range, true, x));
                self.and(enough.into_iter().chain(few))
            }
        };
        self.concepts.insert((concept, x), literal);
        literal
    }

    fn axiom(&mut self, axiom: &Axiom) -> Lit {
        match *axiom {
            Axiom::Declare(_) => self.and([]),
            Axiom::SubClass(sub, sup) => self.for_all(|g, x, _| [!g.concept(sub, x), g.concept(sup, x)]),
            Axiom::EquivalentClasses(ref all) => {
                self.all(pairs(all), |g, (sub, sup)| g.axiom(&Axiom::SubClass(sub, sup)))
            }
            Axiom::DisjointClasses(ref all) => self.all(pairs(all), |g, (one, other)| {
                g.for_all(|g, x, _| [!g.concept(one, x), !g.concept(other, x)])
            }),
            Axiom::DisjointUnion(whole, ref parts) => {
                let conditions = [
                    self.axiom(&Axiom::DisjointClasses(parts.clone())),
                    self.all(parts, |g, &part| g.axiom(&Axiom::SubClass(part, whole))),
                    self.for_all(|g, x, _| {
                        [!g.concept(whole, x), g.any(parts, |g, &part| g.concept(part, x))]
                    }),
                ];
                self.and(conditions)
            }

            Axiom::SubRole(sub, sup) => self.for_all(|g, x, y| [!g.role(sub, x, y), g.role(sup, x, y)]),
            Axiom::Chain(ref members, head) => {
                let walks = (0..=members.len()).map(|_| self.domain()).multi_cartesian_product();
                self.all(walks, |g, walk| {
                    let steps = members.iter().zip(walk.windows(2));
                    let clause = [
                        !g.all(steps, |g, (&role, step)| g.role(role, step[0], step[1])),
                        g.role(head, walk[0], walk[members.len()]),
                    ];
                    g.or(clause)
                })
            }
            Axiom::EquivalentRoles(ref all) => {
                self.all(pairs(all), |g, (sub, sup)| g.axiom(&Axiom::SubRole(sub, sup)))
            }
            Axiom::DisjointRoles(ref all) => self.all(pairs(all), |g, (one, other)| {
                g.for_all(|g, x, y| [!g.role(one, x, y), !g.role(other, x, y)])
            }),
            Axiom::InverseRoles(one, other) => self.all(pairs(&[one, other]), |g, (one, other)| {
                g.for_all(|g, x, y| [!g.role(one, x, y), g.role(other, y, x)])
            }),
            Axiom::Domain(role, concept) => {
                self.for_all(|g, x, y| [!g.role(role, x, y), g.concept(concept, x)])
            }
            Axiom::Range(role, concept) => {
                self.for_all(|g, x, y| [!g.role(role, x, y), g.concept(concept, y)])
            }
            Axiom::RoleTrait(which, role) => self.role_trait(which, role),
            Axiom::Product(sources, targets, role) => {
                self.for_all(|g, x, y| [!g.concept(sources, x), !g.concept(targets, y), g.role(role, x, y)])
            }

            Axiom::Instance(a, concept) => {
                self.for_all(|g, x, _| [!g.individuals[a][x], g.concept(concept, x)])
            }
            Axiom::Related(a, role, b) => {
                self.for_all(|g, x, y| [!g.individuals[a][x], !g.individuals[b][y], g.role(role, x, y)])
            }
            Axiom::Same(ref all) => self.all(pairs(all), |g, (a, b)| {
                g.for_all(|g, x, _| [!g.individuals[a][x], g.individuals[b][x]])
            }),
            Axiom::Different(ref all) => self.all(pairs(all), |g, (a, b)| {
                g.for_all(|g, x, _| [!g.individuals[a][x], !g.individuals[b][x]])
            }),
            Axiom::Key(concept, ref roles, ref data) => {
                self.all(pairs(&self.domain().collect_vec()), |g, (x, y)| {
                    let shared = g.all(roles, |g, &role| {
                        g.any(g.domain(), |g, z| {
                            let parts = [g.is_named(z), g.role(role, x, z), g.role(role, y, z)];
                            g.and(parts)
                        })
                    });
                    let values = g.all(data, |g, &property| g.share_a_value([(property, x), (property, y)]));
                    let parts = [
                        shared,
                        values,
                        g.is_named(x),
                        g.is_named(y),
                        g.concept(concept, x),
                        g.concept(concept, y),
                    ];
                    !g.and(parts)
                })
            }
            Axiom::Rule { ref body, ref head } => self.rule(body, head),
            ref other => self.data_axiom(other),
        }
    }

    fn role_trait(&mut self, which: Trait, role: Role) -> Lit {
        let distinct = pairs(&self.domain().collect_vec());
        match which {
            Trait::Transitive => self.axiom(&Axiom::Chain([role, role].into(), role)),
            Trait::Functional => self
                .all(distinct, |g, (y, z)| g.for_all(|g, x, _| [!g.role(role, x, y), !g.role(role, x, z)])),
            Trait::InverseFunctional => self
                .all(distinct, |g, (y, z)| g.for_all(|g, x, _| [!g.role(role, y, x), !g.role(role, z, x)])),
            Trait::Symmetric => self.for_all(|g, x, y| [!g.role(role, x, y), g.role(role, y, x)]),
            Trait::Asymmetric => self.for_all(|g, x, y| [!g.role(role, x, y), !g.role(role, y, x)]),
            Trait::Reflexive => self.for_all(|g, x, _| [g.role(role, x, x)]),
            Trait::Irreflexive => self.for_all(|g, x, _| [!g.role(role, x, x)]),
        }
    }

    fn is_named(&mut self, x: usize) -> Lit {
        self.any(self.terms.individuals.visible(), |g, individual| g.individuals[individual][x])
    }

    fn rule(&mut self, body: &[RuleAtom], head: &[RuleAtom]) -> Lit {
        let arguments = |atom: &RuleAtom| match *atom {
            RuleAtom::Concept(_, only) | RuleAtom::Data(_, only, _) => vec![only],
            RuleAtom::Role(_, one, other) | RuleAtom::Same(one, other) | RuleAtom::Different(one, other) => {
                vec![one, other]
            }
            _ => Vec::new(),
        };
        let arguments = body.iter().chain(head).flat_map(arguments).unique().collect_vec();
        let elements = arguments.iter().map(|_| self.domain()).multi_cartesian_product();
        self.all(
            elements.cartesian_product(self.bindings(body.iter().chain(head))),
            |g, (elements, values)| {
                let at: FxHashMap<_, _> = arguments.iter().zip(elements).collect();
                let bound = g.all(&arguments, |g, argument| match *argument {
                    Argument::Variable(_) => g.is_named(at[argument]),
                    Argument::Individual(individual) => g.individuals[individual][at[argument]],
                });
                let atom = |g: &mut Self, atom: &RuleAtom| match atom {
                    RuleAtom::Concept(concept, only) => g.concept(*concept, at[only]),
                    RuleAtom::Role(role, source, target) => g.role(*role, at[source], at[target]),
                    RuleAtom::Data(property, owner, value) => g.has(*property, at[owner], values[value]),
                    RuleAtom::Range(range, value) if g.members(*range, true).contains(&values[value]) => {
                        g.and([])
                    }
                    RuleAtom::Same(one, other) if at[one] == at[other] => g.and([]),
                    RuleAtom::Different(one, other) if at[one] != at[other] => g.and([]),
                    _ => g.or([]),
                };
                let clause =
                    [!bound, !g.all(body, atom), if head.is_empty() { g.or([]) } else { g.all(head, atom) }];
                g.or(clause)
            },
        )
    }
}

/// The pairs of items at different places in `items`, in both orders.
fn pairs<T: Copy>(items: &[T]) -> Vec<(T, T)> {
    iproduct!(0..items.len(), 0..items.len())
        .filter(|(i, j)| i != j)
        .map(|(i, j)| (items[i], items[j]))
        .collect()
}
