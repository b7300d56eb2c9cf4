//! The game's last model as tables: the facts about individuals, or the whole graph of the strategy.

use itertools::Itertools;
use roaring::RoaringBitmap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Binding;
use super::join::{Bindings, Pair, Relation, Tables};
use crate::compile::{Atom, Element};
use crate::lazy::{Fact, Game};
use crate::reduce::rewriting::{Definitions, Dialect, Pattern, QueryAtom};
use base::budget::{Budget, Unknown};
use base::grouped::Grouped;
use base::index::{Id, IdVec};
use checker::{Model, NodeId};
use syntax::{BasicRole, Class, DataProperty, Individual, Literal, Property, RBox};

/// Which facts the patterns ask for.
#[derive(Default)]
pub(super) struct Schema {
    pub relations: FxHashSet<Relation>,
    /// The class of each `∃d.{v}` that a variable may match.
    pub values: FxHashMap<(DataProperty, Literal), Class>,
    /// The tables that no model changes.
    pub ranges: FxHashMap<Relation, Vec<Pair>>,
    /// The properties whose edges between individuals the game lists, in its order.
    pub listed: Vec<Property>,
}

/// Tables in the making.
struct Rows<'a> {
    schema: &'a Schema,
    /// The relation that each class fills, and the value if it is that of a data property.
    filled: Grouped<Class, (Relation, Option<Literal>)>,
    pairs: FxHashMap<Relation, Vec<Pair>>,
}

impl<'a> Rows<'a> {
    fn new(schema: &'a Schema) -> Self {
        let classes = schema.relations.iter().filter_map(|&relation| match relation {
            Relation::Class(class) => Some((class, (relation, None))),
            _ => None,
        });
        let values = (schema.values.iter())
            .map(|(&(property, literal), &class)| (class, (Relation::Data(property), Some(literal))));
        Self { schema, filled: classes.chain(values).collect(), pairs: schema.ranges.clone() }
    }

    fn add(&mut self, relation: Relation, pairs: impl IntoIterator<Item = Pair>) {
        self.pairs.entry(relation).or_default().extend(pairs);
    }

    fn add_member(&mut self, binding: Binding, class: Class) {
        for &(relation, value) in &self.filled[class] {
            self.pairs.entry(relation).or_default().push([binding, value.map_or(binding, Binding::Value)]);
        }
    }

    fn is_wanted(&self, relation: Relation) -> bool {
        self.schema.relations.contains(&relation)
    }
}

fn product<'a>(firsts: &'a [Binding], seconds: &'a [Binding]) -> impl Iterator<Item = Pair> + 'a {
    firsts.iter().flat_map(move |&first| seconds.iter().map(move |&second| [first, second]))
}

impl Schema {
    /// The facts about individuals that hold in the last model, or only those that needed no decision.
    pub fn at_root(&self, game: &Game, only_forced: bool) -> Tables {
        let form = game.form();
        let names: Grouped<Element, Binding> = form
            .element_of
            .iter()
            .map(|(individual, &element)| (element, Binding::Individual(individual)))
            .collect();
        let owners: Grouped<BasicRole, Property> =
            form.listed.iter().copied().zip(self.listed.iter().copied()).collect();
        let counts = |fact: Fact| !only_forced || game.is_forced(fact);
        let mut rows = Rows::new(self);
        let [wants_all, wants_same] =
            [Relation::Everything, Relation::Same].map(|relation| rows.is_wanted(relation));
        for (element, own) in names.iter().filter(|entry| !entry.1.is_empty()) {
            let atoms = game.letter_of(element).filter(|&(_, is_forced)| is_forced || !only_forced);
            for class in atoms.filter_map(|(atom, _)| form.class_of(atom)) {
                own.iter().for_each(|&name| rows.add_member(name, class));
            }
            for (other, role) in game.edges_of(element) {
                for &property in owners[role].iter().filter(|_| counts(Fact::edge(element, role, other))) {
                    rows.add(Relation::Role(property), product(own, &names[other]));
                }
            }
            if wants_all {
                rows.add(Relation::Everything, own.iter().map(|&name| [name; 2]));
            }
            if wants_same {
                let equals = game.equals_of(element).filter(|&other| counts(Fact::same(element, other)));
                equals
                    .chain([element])
                    .for_each(|other| rows.add(Relation::Same, product(own, &names[other])));
            }
        }
        Tables::new(rows.pairs, false)
    }

    /// The facts of a match of `root query` among the individuals.
    pub fn facts_of(
        &self,
        game: &Game,
        definitions: &Definitions,
        root_query: &Pattern,
        bindings: &Bindings,
    ) -> Vec<Fact> {
        let form = game.form();
        let element = |individual: Individual| form.element_of[individual];
        let fact = |&atom: &QueryAtom| {
            let [Some(Binding::Individual(first)), Some(second)] = atom.ends().map(|end| bindings[end])
            else {
                return None;
            };
            match (Relation::of(atom, definitions), second) {
                (Relation::Class(class), _) => Some(Fact::Is(element(first), Atom::of(class))),
                (Relation::Data(property), Binding::Value(literal)) => {
                    Some(Fact::Is(element(first), Atom::of(self.values[&(property, literal)])))
                }
                (Relation::Role(property), Binding::Individual(second)) => {
                    let at = self.listed.iter().position(|&listed| listed == property);
                    let role = form.listed[at.expect("the roles of all queries are listed")];
                    Some(Fact::edge(element(first), role, element(second)))
                }
                (Relation::Same, Binding::Individual(second)) => {
                    Some(Fact::same(element(first), element(second)))
                }
                _ => None,
            }
        };
        root_query.atoms.iter().filter_map(fact).collect()
    }

    /// The graph of `model`, closed under the role axioms. The model maps into it, so what has no match here has
    /// none there.
    pub fn in_graph(&self, mut model: Model, dialect: &Dialect, budget: &Budget) -> Result<Tables, Unknown> {
        // Individuals that shared a successor would all seem to be related.
        for root in model.roots.clone() {
            for at in 0..model.nodes[root].children.len() {
                let copy = model.nodes[model.nodes[root].children[at].target].clone();
                model.nodes[root].children[at].target = model.nodes.push(copy);
            }
        }
        let mut bindings_of: IdVec<NodeId, Vec<Binding>> = IdVec::filled(model.nodes.len(), Vec::new());
        model
            .individuals
            .iter()
            .for_each(|(individual, &node)| bindings_of[node].push(Binding::Individual(individual)));
        let mut rows = Rows::new(self);
        for (id, node) in model.nodes.iter() {
            if bindings_of[id].is_empty() {
                bindings_of[id].push(Binding::Unnamed(id));
            }
            for &binding in &bindings_of[id] {
                node.classes.iter().for_each(|&class| rows.add_member(binding, class));
                rows.add(Relation::Everything, [[binding; 2]]);
            }
            if rows.is_wanted(Relation::Same) {
                rows.add(Relation::Same, product(&bindings_of[id], &bindings_of[id]));
            }
        }
        if !dialect.joins_any_pairs {
            let property = |relation: &Relation| {
                if let Relation::Role(property) = *relation { Some(property) } else { None }
            };
            let asked = self.relations.iter().filter_map(property).collect();
            for (property, successors) in closed_roles(&model, asked, &dialect.rbox, budget)? {
                for (from, to) in edges(&successors) {
                    let [from, to] = [from, to].map(|node| &bindings_of[NodeId::new(node)]);
                    rows.add(Relation::Role(property), product(from, to));
                }
            }
        }
        Ok(Tables::new(rows.pairs, dialect.joins_any_pairs))
    }
}

/// The numbers of the successors of each node.
type Successors = Vec<RoaringBitmap>;

fn edges(successors: &Successors) -> impl Iterator<Item = (usize, usize)> {
    successors.iter().enumerate().flat_map(|(from, own)| own.iter().map(move |to| (from, to as usize)))
}

/// The edges of `properties` and of all that feed them, with those that follow from inclusions and chains.
fn closed_roles(
    model: &Model,
    mut properties: Vec<Property>,
    rbox: &RBox,
    budget: &Budget,
) -> Result<FxHashMap<Property, Successors>, Unknown> {
    let mut feeds: Vec<(Vec<BasicRole>, Property)> = Vec::new();
    let mut next = 0;
    while let Some(&head) = properties.get(next) {
        let role = BasicRole::forward(head);
        let chains = rbox
            .chains(role)
            .iter()
            .map(|chain| chain.members.iter().filter_map(|member| member.basic()).collect());
        for path in rbox.direct_subs(role).map(|sub| vec![sub]).chain(chains) {
            let new =
                path.iter().map(|role| role.property()).filter(|property| !properties.contains(property));
            properties.extend(new.unique().collect_vec());
            feeds.push((path, head));
        }
        next += 1;
    }

    let none = vec![RoaringBitmap::new(); model.nodes.len()];
    let mut closed: FxHashMap<_, _> =
        properties.into_iter().map(|property| (property, none.clone())).collect();
    for (id, node) in model.nodes.iter() {
        let links = node.links.iter().map(|link| (link.target, &link.roles));
        let children = node.children.iter().map(|child| (child.target, &child.roles));
        for (other, roles) in links.chain(children).chain([(id, &node.loops)]) {
            for role in roles {
                let (from, to) = if role.is_inverse() { (other, id) } else { (id, other) };
                closed
                    .entry(role.property())
                    .and_modify(|own| _ = own[from.index()].insert(to.index() as u32));
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (path, head) in feeds.iter().rev() {
            budget.check()?;
            let step = |role: &BasicRole| {
                if !role.is_inverse() {
                    return closed[&role.property()].clone();
                }
                let mut inverse = none.clone();
                edges(&closed[&role.property()]).for_each(|(from, to)| _ = inverse[to].insert(from as u32));
                inverse
            };
            let compose = |first: Successors, second: Successors| {
                let ends = |own: &RoaringBitmap| {
                    own.iter().fold(RoaringBitmap::new(), |ends, stop| ends | &second[stop as usize])
                };
                first.iter().map(ends).collect()
            };
            let found = path.iter().map(step).reduce(compose).unwrap_or_default();
            for (own, found) in closed.entry(*head).or_default().iter_mut().zip(found) {
                changed |= !found.is_subset(own);
                *own |= found;
            }
        }
    }
    Ok(closed)
}
