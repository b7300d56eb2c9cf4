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
//!
//! A path that ends in an edge of a product `C × D ⊑ s` leads to all of `D` alike, so it gets one more product,
//! and no edge for each member. With `All(s, D)` for a fresh class of elements that `s` joins to all of `D`:
//!
//! ```text
//! C ⊑ All(s, D)        ∃r.All(s, D) ⊑ All(t, D)        All(t, D) × D ⊑ t
//! ```

mod inclusions;
mod products;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::inclusions::RoleInclusions;
use self::products::Products;
use base::budget::{Budget, Unknown};
use syntax::{
    Axiom, BasicRole, Concept, ConceptNode, Edited, Nnf, Part, Role, RoleNode, Statement, Terms, Trait,
};

/// What the targets are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Targets {
    /// Fillers and individuals, at the far end of edges.
    Fillers,
    /// Individuals, at either end of edges.
    Individuals,
}

/// Chains, and the axioms that take their place.
pub struct Composition {
    /// Indexes of statements.
    pub replaced: Vec<usize>,
    pub added: Vec<Statement>,
    /// Roles that products feed, each with a fresh role that must have its other edges. That one takes its
    /// place as the last step of a path.
    pub steps: Vec<(BasicRole, BasicRole)>,
}

/// The members and the head of a chain or of a transitivity axiom.
pub fn as_chain(axiom: &Axiom) -> Option<(Vec<Role>, Role)> {
    match *axiom {
        Axiom::Chain(ref members, head) => Some((members.to_vec(), head)),
        Axiom::RoleTrait(Trait::Transitive, role) => Some((vec![role, role], role)),
        _ => None,
    }
}

/// Replaces the chains that feed the basic roles `wanted`, which makes those simple. The other chains stay.
pub fn compose(
    kb: &mut Edited,
    wanted: &[Role],
    targets: Targets,
    budget: &Budget,
) -> Result<Composition, Unknown> {
    let inclusions = RoleInclusions::of(kb);
    let relevant = inclusions.at_or_below(kb.terms, wanted);
    let mut replaced = Vec::new();
    let mut ending_in: FxHashMap<Role, Vec<usize>> = FxHashMap::default();
    for (index, Statement { axiom, .. }) in kb.statements.iter() {
        if let Some((members, head)) = as_chain(axiom)
            && kb.terms.leaves(head).iter().any(|role| *role != Role::UNIVERSAL && relevant.contains(role))
        {
            replaced.push(index);
            for last in members.last().into_iter().flat_map(|&last| kb.terms.leaves(last)) {
                ending_in.entry(last).or_default().push(index);
            }
        }
    }

    let (mut ends, fillers) = Ends::of(kb, targets, &relevant);
    let mut products = Products::default();
    if targets == Targets::Fillers {
        products.follow(kb, &inclusions, &relevant, budget)?;
    }
    if !products.conjoined.is_empty() {
        // A product may lead to any element, even to the one member of a class that a question assumes.
        let terms = &mut *kb.terms;
        let mut all = fillers.into_iter().chain([Concept::TOP]).collect_vec();
        all.extend(terms.classes.ids().map(|class| terms.class(class)));
        all.extend(terms.individuals.ids().map(|individual| terms.nominal(individual)));
        ends.extend(products.conjoined.iter().copied().cartesian_product(all));
    }
    let mut steps = IndexMap::new();
    for &(role, _) in products.classes.keys().filter(|key| !products.conjoined.contains(&key.0)) {
        if let RoleNode::Basic(basic) = kb.terms[role] {
            steps
                .entry(role)
                .or_insert_with(|| (basic, BasicRole::forward(kb.terms.properties.fresh("step"))));
        }
    }

    let (mut added, mut composed) = (products.added, FxHashSet::default());
    let mut next = 0;
    while let Some(&(role, target)) = ends.get_index(next) {
        if next % 1024 == 0 {
            budget.check()?;
        }
        next += 1;
        let heads = inclusions
            .onward
            .get(&role)
            .into_iter()
            .flatten()
            .flat_map(|inclusion| kb.terms.leaves(inclusion.head));
        ends.extend(
            heads
                .filter(|head| *head != Role::UNIVERSAL && relevant.contains(head))
                .map(|head| (head, target)),
        );
        for &index in ending_in.get(&role).into_iter().flatten() {
            if composed.insert((index, target))
                && let Some((mut members, head)) = as_chain(&kb.statements[index].axiom)
            {
                if let Some(last) = members.last_mut()
                    && let Some(&(_, step)) = steps.get(last)
                {
                    *last = kb.terms.basic_role(step);
                }
                let axiom = Axiom::SubClass(path(kb.terms, &members, target), kb.terms.exists(head, target));
                added.push(Statement { axiom, origin: kb.statements[index].origin });
            }
        }
    }
    Ok(Composition { replaced, added, steps: steps.into_values().collect() })
}

/// `∃r1…∃rn.end`
fn path(terms: &mut Terms, roles: &[Role], end: Concept) -> Concept {
    roles.iter().rfold(end, |rest, &role| terms.exists(role, rest))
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
    /// Each relevant role with each of its targets, and the targets of all roles.
    fn of(
        kb: &mut Edited,
        targets: Targets,
        relevant: &IndexSet<Role>,
    ) -> (IndexSet<(Role, Concept)>, Vec<Concept>) {
        let (mut this, terms) = (Self::default(), &mut *kb.terms);
        for (_, Statement { axiom, .. }) in kb.statements.iter() {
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
        }
        (ends, this.edges.into_iter().map(|edge| edge.1).collect())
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
