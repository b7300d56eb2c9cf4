//! Role chains without automata: links are composed, as in rule R7 of Rudolph, Krötzsch and Hitzler, "All
//! Elephants are Bigger than All Mice".
//!
//! ```text
//! r ∘ s ⊑ t     becomes     ∃r.∃s.F ⊑ ∃t.F     for each target F that an s-edge may lead to
//! ```
//!
//! The new axioms follow from the chain, so an inconsistency always carries back. A model carries back if each
//! element is described in full by a target. In EL++ the targets are the fillers of existential restrictions
//! and the individuals; in DLP all elements with edges are individuals.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Unknown};
use crate::syntax::{Axiom, Concept, ConceptNode, Kb, Nnf, Part, Role, RoleNode, Statement, Terms, Trait};

/// What the targets are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Targets {
    /// Fillers and individuals, at the far end of edges.
    Fillers,
    /// Individuals, at either end of edges.
    Individuals,
}

/// Chains, and the axioms that take their place.
pub(crate) struct Composition {
    /// Indexes of statements.
    pub replaced: Vec<usize>,
    pub added: Vec<Statement>,
}

/// The members and the head of a chain or of a transitivity axiom.
pub(crate) fn as_chain(axiom: &Axiom) -> Option<(Vec<Role>, Role)> {
    match *axiom {
        Axiom::Chain(ref members, head) => Some((members.to_vec(), head)),
        Axiom::RoleTrait(Trait::Transitive, role) => Some((vec![role, role], role)),
        _ => None,
    }
}

/// Replaces the chains that feed the basic roles `wanted`, which makes those simple. The other chains stay.
pub(crate) fn compose(
    kb: &mut Kb,
    wanted: &[Role],
    targets: Targets,
    budget: &Budget,
) -> Result<Composition, Unknown> {
    let flows = Flows::of(kb);
    let relevant = flows.at_or_below(&mut kb.terms, wanted);
    let mut replaced = Vec::new();
    let mut ending_in: FxHashMap<Role, Vec<usize>> = FxHashMap::default();
    for (index, axiom) in kb.axioms().enumerate() {
        if let Some((members, head)) = as_chain(axiom)
            && kb.terms.leaves(head).iter().any(|role| *role != Role::UNIVERSAL && relevant.contains(role))
        {
            replaced.push(index);
            for last in members.last().into_iter().flat_map(|&last| kb.terms.leaves(last)) {
                ending_in.entry(last).or_default().push(index);
            }
        }
    }

    let mut ends = Ends::of(kb, targets, &relevant);
    let (mut added, mut composed) = (Vec::new(), FxHashSet::default());
    let mut next = 0;
    while let Some(&(role, target)) = ends.get_index(next) {
        if next % 1024 == 0 {
            budget.check()?;
        }
        next += 1;
        let above = flows.onward.get(&role).into_iter().flatten().filter(|&sup| relevant.contains(sup));
        ends.extend(above.map(|&sup| (sup, target)));
        for &index in ending_in.get(&role).into_iter().flatten() {
            if composed.insert((index, target))
                && let Some((members, head)) = as_chain(&kb.statements[index].axiom)
            {
                let path = members.iter().rfold(target, |rest, &member| kb.terms.exists(member, rest));
                let axiom = Axiom::SubClass(path, kb.terms.exists(head, target));
                added.push(Statement { axiom, origin: kb.statements[index].origin });
            }
        }
    }
    Ok(Composition { replaced, added })
}

/// How the edges of basic roles arise from one another. A product's edges arise from the universal role.
#[derive(Default)]
struct Flows {
    /// The roles whose edges may end where an edge of the key ends.
    onward: FxHashMap<Role, Vec<Role>>,
    /// The roles whose edges go into those of the key.
    sources: FxHashMap<Role, Vec<Role>>,
}

impl Flows {
    fn of(kb: &mut Kb) -> Self {
        let (mut flows, terms) = (Self::default(), &mut kb.terms);
        for Statement { axiom, .. } in &kb.statements {
            let inclusions = match *axiom {
                Axiom::SubRole(sub, sup) => vec![(vec![sub], sup)],
                Axiom::EquivalentRoles(ref all) => {
                    all.iter().zip(all.iter().cycle().skip(1)).map(|(&sub, &sup)| (vec![sub], sup)).collect()
                }
                Axiom::InverseRoles(one, other) => {
                    vec![(vec![terms.inverse(one)], other), (vec![terms.inverse(other)], one)]
                }
                Axiom::RoleTrait(Trait::Symmetric, role) => vec![(vec![terms.inverse(role)], role)],
                Axiom::Product(_, _, role) => vec![(vec![Role::UNIVERSAL], role)],
                _ => Vec::from_iter(as_chain(axiom)),
            };
            for (members, head) in inclusions {
                let mirrored = members.iter().rev().map(|&member| terms.inverse(member)).collect_vec();
                let inverse = terms.inverse(head);
                flows.add(terms, &members, head);
                flows.add(terms, &mirrored, inverse);
            }
        }
        flows
    }

    fn add(&mut self, terms: &Terms, members: &[Role], head: Role) {
        for head in terms.leaves(head).into_iter().filter(|&head| head != Role::UNIVERSAL) {
            self.sources.entry(head).or_default().extend(members.iter().flat_map(|&role| terms.leaves(role)));
            for last in members.last().into_iter().flat_map(|&last| terms.leaves(last)) {
                self.onward.entry(last).or_default().push(head);
            }
        }
    }

    /// `roles`, their inverses, and all that feed them.
    fn at_or_below(&self, terms: &mut Terms, roles: &[Role]) -> IndexSet<Role> {
        let mut found: IndexSet<Role> = roles.iter().flat_map(|&role| [role, terms.inverse(role)]).collect();
        let mut next = 0;
        while let Some(&role) = found.get_index(next) {
            found.extend(self.sources.get(&role).into_iter().flatten());
            next += 1;
        }
        found
    }
}

/// Finds the targets that the axioms themselves give to each role.
#[derive(Default)]
struct Ends {
    /// Each existential restriction and role assertion, as a role and a target.
    edges: Vec<(Role, Concept)>,
    /// The nominals that are made true somewhere.
    nominals: Vec<Concept>,
    skeletons: FxHashMap<Part, Concept>,
}

impl Ends {
    fn of(kb: &mut Kb, targets: Targets, relevant: &IndexSet<Role>) -> IndexSet<(Role, Concept)> {
        let (mut this, terms) = (Self::default(), &mut kb.terms);
        for Statement { axiom, .. } in &kb.statements {
            for part in axiom.parts() {
                this.skeleton(terms, part);
            }
            if let Axiom::Related(from, role, to) = *axiom
                && !matches!(terms[role], RoleNode::Not(_))
            {
                this.edges.push((role, terms.nominal(to)));
                if targets == Targets::Individuals {
                    this.edges.push((terms.inverse(role), terms.nominal(from)));
                }
            }
        }
        let mut ends = IndexSet::new();
        for &(role, target) in &this.edges {
            let roles = terms.leaves(role).into_iter().filter(|role| relevant.contains(role));
            ends.extend(roles.map(|role| (role, target)));
        }
        if targets == Targets::Individuals {
            ends.extend(relevant.iter().copied().cartesian_product(this.nominals));
        } else if relevant.contains(&Role::UNIVERSAL) {
            // A product may lead to any element, even to the one member of a class that a question assumes.
            let mut all = this.edges.iter().map(|edge| edge.1).chain([Concept::TOP]).collect_vec();
            all.extend(terms.classes.ids().map(|class| terms.class(class)));
            all.extend(terms.individuals.ids().map(|individual| terms.nominal(individual)));
            ends.extend(all.into_iter().map(|target| (Role::UNIVERSAL, target)));
        }
        ends
    }

    /// `part` without its constraints, which derive nothing. Its edges and nominals are noted.
    fn skeleton(&mut self, terms: &mut Terms, part: Part) -> Concept {
        if let Some(&known) = self.skeletons.get(&part) {
            return known;
        }
        let skeleton = match terms.nnf(part) {
            Nnf::Literal(literal) if literal.is_positive() => {
                if let ConceptNode::OneOf(_) = terms[literal.id()] {
                    self.nominals.push(literal.id());
                }
                literal.id()
            }
            Nnf::And(parts) => {
                let parts = parts.into_iter().map(|part| self.skeleton(terms, part));
                let parts = parts.filter(|&part| part != Concept::TOP).collect_vec();
                terms.and(parts)
            }
            Nnf::Exists(role, filler) => {
                let target = self.skeleton(terms, filler);
                self.edges.push((role, target));
                terms.exists(role, target)
            }
            Nnf::Or(parts) => {
                for part in parts {
                    self.skeleton(terms, part);
                }
                Concept::TOP
            }
            _ => Concept::TOP,
        };
        self.skeletons.insert(part, skeleton);
        skeleton
    }
}
