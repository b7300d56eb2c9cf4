//! Anonymous individuals in a conclusion. They are existential variables, and OWL 2 DL requires the
//! assertions between them to form a forest, so each tree rolls up into one concept.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Counterexample, Reducer};
use syntax::{Axiom, Concept, ConceptNode, Individual, Role, RoleNode, Statement, Terms};

/// The individuals that an assertion is about.
fn subjects(axiom: &Axiom) -> Vec<Individual> {
    match *axiom {
        Axiom::Instance(only, _) | Axiom::HasValue(only, ..) | Axiom::LacksValue(only, ..) => vec![only],
        Axiom::Related(from, _, to) => vec![from, to],
        Axiom::Same(ref all) | Axiom::Different(ref all) => all.to_vec(),
        _ => Vec::new(),
    }
}

/// The indexes of `conclusion`: in groups that anonymous individuals connect, and those without any.
pub(super) fn components(terms: &Terms, conclusion: &[Statement]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let anonymous = |index: usize| {
        subjects(&conclusion[index].axiom).into_iter().filter(|&subject| terms.individuals.is_hidden(subject))
    };
    let (plain, others): (Vec<_>, Vec<_>) =
        (0..conclusion.len()).partition(|&index| anonymous(index).next().is_none());
    let mut mentions = others
        .iter()
        .flat_map(|&index| anonymous(index).map(move |subject| (subject, index)))
        .into_group_map();
    let mut placed = FxHashSet::default();
    let mut components = Vec::new();
    for start in others {
        let (mut component, mut todo) = (Vec::new(), vec![start]);
        while let Some(index) = todo.pop() {
            if placed.insert(index) {
                component.push(index);
                todo.extend(anonymous(index).filter_map(|subject| mentions.remove(&subject)).flatten());
            }
        }
        component.sort_unstable();
        components.extend((!component.is_empty()).then_some(component));
    }
    (components, plain)
}

/// What is said of the anonymous individuals of one component.
#[derive(Default)]
struct Tree {
    concepts: FxHashMap<Individual, Vec<Concept>>,
    /// The edges from each to each other individual.
    edges: FxHashMap<Individual, IndexMap<Individual, Vec<Role>>>,
    visited: FxHashSet<Individual>,
}

impl Reducer<'_> {
    /// The counterexample of `axioms`, which anonymous individuals connect: no elements satisfy them all.
    pub(super) fn existential(&mut self, axioms: &[&Axiom]) -> Result<Counterexample, String> {
        let mut tree = Tree::default();
        // The root is an individual that no edge enters, so that inverse roles are needed only if none is.
        let (mut sources, mut targets) = (Vec::new(), FxHashSet::default());
        for &axiom in axioms {
            sources.extend(subjects(axiom).first());
            match *axiom {
                Axiom::Related(from, role, to) if from == to => {
                    let has_loop = self.terms.concept(ConceptNode::HasSelf(role));
                    tree.concepts.entry(from).or_default().push(has_loop);
                }
                Axiom::Related(from, role, to) => {
                    targets.insert(to);
                    tree.edges.entry(from).or_default().entry(to).or_default().push(role);
                    tree.edges.entry(to).or_default().entry(from).or_default();
                }
                Axiom::Same(_) | Axiom::Different(_) => {
                    return Err("an equality or inequality is about an anonymous individual".into());
                }
                _ => {
                    for (subject, denied) in self.denial(axiom) {
                        tree.concepts.entry(subject).or_default().push(self.terms.not(denied));
                    }
                }
            }
        }
        let root = sources.iter().copied().find(|source| !targets.contains(source)).unwrap_or(sources[0]);
        let concept = self.roll_up(&mut tree, root, None)?;
        let absent = self.terms.not(concept);
        if !self.terms.individuals.is_hidden(root) {
            return Ok(self.at(&[(root, absent)]));
        }
        let nowhere = self.terms.for_all(Role::UNIVERSAL, absent);
        Ok(self.somewhere(&[nowhere]))
    }

    /// The concept of the subtree at `node`. A named individual other than the root is a leaf.
    fn roll_up(
        &mut self,
        tree: &mut Tree,
        node: Individual,
        parent: Option<Individual>,
    ) -> Result<Concept, String> {
        let is_named = !self.terms.individuals.is_hidden(node);
        if is_named && parent.is_some() {
            return Ok(self.terms.nominal(node));
        }
        if !tree.visited.insert(node) {
            return Err("the anonymous individuals form a cycle, which OWL 2 DL does not allow".into());
        }
        let mut parts = tree.concepts.remove(&node).unwrap_or_default();
        for (other, mut roles) in tree.edges.get(&node).cloned().unwrap_or_default() {
            if Some(other) == parent || is_named && tree.visited.contains(&other) {
                continue;
            }
            roles.extend(tree.edges[&other][&node].iter().map(|&role| self.terms.inverse(role)));
            let role = if let [only] = roles[..] {
                only
            } else {
                self.terms.roles.intern(RoleNode::And(roles.into()))
            };
            let filler = self.roll_up(tree, other, Some(node))?;
            parts.push(self.terms.exists(role, filler));
        }
        Ok(self.terms.and(parts))
    }
}
