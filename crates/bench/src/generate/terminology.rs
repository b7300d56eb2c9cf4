//! EL terminologies in the shape of medical ones.
//!
//! Each branch has a fixed number of levels, and grows in width. A class takes its parents, and a body structure
//! its whole, from one neighbourhood of the level above. Its description refines that of its first parent. So the
//! number of subsumers of a class is bounded, though it grows a little as more classes lie on the last level. Where
//! it can, a definition names a primitive ancestor in place of the parent, which the reasoner has to find.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::dice::Dice;

/// The levels of a branch below its root.
const LEVELS: usize = 9;
const MOST_GROUPS: usize = 3;
/// The chances of one and of another further parent.
const FURTHER_PARENTS: [f64; 2] = [0.3, 0.05];
/// How far apart in their level the parents of a class may be.
const NEIGHBOURHOOD: usize = 6;

const ROLE_AXIOMS: &str = "\
transitive partOf
role componentOf <= partOf
role regionOf <= partOf
role directSite <= procedureSite
role causativeAgent <= associatedWith
role preciseIngredient <= ingredient
";

/// A top-level branch.
struct Branch {
    name: &'static str,
    /// Its share of all classes, in percent.
    share: usize,
    /// The chance that a class is fully defined.
    defined: f64,
    /// What a role group may hold. All fillers come from earlier branches.
    attributes: &'static [Attribute],
}

/// Roles of which each is more general than the later ones, and the index of the branch of their fillers.
type Attribute = (&'static [&'static str], usize);

const STRUCTURE: usize = 0;
const MORPHOLOGY: usize = 1;
const ORGANISM: usize = 2;
const SUBSTANCE: usize = 3;
const QUALIFIER: usize = 4;

const BRANCHES: [Branch; 8] = [
    Branch { name: "Structure", share: 11, defined: 0.15, attributes: &[] },
    Branch { name: "Morphology", share: 3, defined: 0.0, attributes: &[] },
    Branch { name: "Organism", share: 11, defined: 0.0, attributes: &[] },
    Branch { name: "Substance", share: 9, defined: 0.0, attributes: &[] },
    Branch { name: "Qualifier", share: 4, defined: 0.0, attributes: &[] },
    Branch {
        name: "Product",
        share: 8,
        defined: 0.6,
        attributes: &[(&["ingredient", "preciseIngredient"], SUBSTANCE), (&["doseForm"], QUALIFIER)],
    },
    Branch {
        name: "Procedure",
        share: 18,
        defined: 0.5,
        attributes: &[
            (&["procedureSite", "directSite"], STRUCTURE),
            (&["method"], QUALIFIER),
            (&["usingSubstance"], SUBSTANCE),
        ],
    },
    Branch {
        name: "Finding",
        share: 36,
        defined: 0.6,
        attributes: &[
            (&["findingSite"], STRUCTURE),
            (&["morphology"], MORPHOLOGY),
            (&["associatedWith", "causativeAgent"], ORGANISM),
        ],
    },
];

/// A class by its number in its branch, whose root is 0.
type Member = u32;

/// An existential restriction: the index of its role in the attribute, and its filler.
type Value = (u8, Member);

/// A value for each attribute of the branch, or for some.
type Group = [Option<Value>; 3];

/// What later classes need to know of a class.
#[derive(Default)]
struct GeneratedClass {
    children: Vec<Member>,
    /// The nearest class, from this one upwards, that is more than its parent with narrower role groups.
    genus: Member,
    groups: Vec<Group>,
}

/// A terminology of `classes` classes. `factor` scales the share of defined ones, which is a third at 1.
pub(super) fn terminology(classes: usize, factor: f64, dice: &mut Dice) -> String {
    let mut builder = Builder { out: ROLE_AXIOMS.into(), branches: Vec::new(), factor, dice };
    let mut percent = 0;
    for branch in &BRANCHES {
        let before = classes * percent / 100;
        percent += branch.share;
        builder.branch(branch, classes * percent / 100 - before);
    }
    builder.out
}

/// The members of each level of a branch of `size` classes. The levels widen by one factor.
fn levels(size: usize) -> Vec<Range<usize>> {
    let ends = |growth: f64| {
        (0..LEVELS).scan((1.0, 1.0), move |(width, end): &mut (f64, f64), _| {
            *width *= growth;
            *end += *width;
            Some(*end as usize)
        })
    };
    let mut growth = 1.0;
    while ends(growth).last() < Some(size) {
        growth += 0.001;
    }
    let bounds = [0, 1].into_iter().chain(ends(growth)).map(|end| end.min(size)).dedup().collect_vec();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

struct Builder<'a> {
    out: String,
    /// The finished branches.
    branches: Vec<Vec<GeneratedClass>>,
    factor: f64,
    dice: &'a mut Dice,
}

impl Builder<'_> {
    fn branch(&mut self, branch: &Branch, size: usize) {
        let (name, mut nodes) = (branch.name, vec![GeneratedClass::default()]);
        // Two classes with one definition would be equivalent, which a terminology avoids.
        let mut definitions = FxHashSet::default();
        for pair in levels(size).windows(2) {
            let (above, level) = (&pair[0], &pair[1]);
            for member in level.clone() {
                let mut place =
                    ((member - level.start) as u64 * above.len() as u64 / level.len() as u64) as usize;
                if !nodes[above.start + place].children.is_empty() && self.dice.chance(0.4) {
                    // Some classes get many children, and others one.
                    place -= place % 4;
                }
                let parent = above.start + place;
                let groups = self.refine(branch, &nodes[parent].groups);
                let further = self.further_conjuncts(branch, parent, above);
                let conjuncts = further.iter().cloned().chain(groups.iter().map(|group| show(branch, group)));
                let rest: String = conjuncts.flat_map(|conjunct| [" and ".into(), conjunct]).collect();
                let genus = nodes[parent].genus;
                let is_defined = (groups != nodes[parent].groups || !further.is_empty())
                    && self.dice.chance(branch.defined * self.factor)
                    && definitions.insert((genus, rest.clone()));
                if is_defined {
                    say!(self.out, "{name}{member} == {name}{genus}{rest}");
                } else {
                    say!(self.out, "{name}{member} <= {name}{parent}{rest}");
                }
                let genus = if is_defined && further.is_empty() { genus } else { member as Member };
                nodes[parent].children.push(member as Member);
                nodes.push(GeneratedClass { children: Vec::new(), genus, groups });
            }
        }
        self.branches.push(nodes);
    }

    /// The other parents of a class, and the whole that a body structure is a part of.
    fn further_conjuncts(&mut self, branch: &Branch, parent: usize, level: &Range<usize>) -> Vec<String> {
        let first = parent.saturating_sub(NEIGHBOURHOOD).max(level.start);
        let last = (parent + NEIGHBOURHOOD).min(level.end - 1);
        let mut conjuncts = Vec::new();
        for chance in FURTHER_PARENTS {
            let other = self.dice.between(first, last);
            if self.dice.chance(chance) && other != parent {
                conjuncts.push(format!("{}{other}", branch.name));
            }
        }
        if self.branches.len() == STRUCTURE && self.dice.chance(0.7) {
            let role = self.dice.pick(&["partOf", "partOf", "componentOf", "regionOf"]);
            conjuncts.push(format!("exists {role}.{}{}", branch.name, self.dice.between(first, last)));
        }
        conjuncts.dedup();
        conjuncts
    }

    /// The role groups of a child of a class with `inherited`: one value is narrower or new, if it can be.
    fn refine(&mut self, branch: &Branch, inherited: &[Group]) -> Vec<Group> {
        let mut groups = inherited.to_vec();
        if branch.attributes.is_empty() {
            return groups;
        }
        let is_new_group = groups.is_empty() || (groups.len() < MOST_GROUPS && self.dice.chance(0.05));
        if is_new_group {
            groups.push(Group::default());
        }
        let group = if is_new_group { groups.len() - 1 } else { self.dice.below(groups.len()) };
        let start = if is_new_group { 0 } else { self.dice.below(branch.attributes.len()) };
        for attribute in (0..branch.attributes.len()).map(|offset| (start + offset) % branch.attributes.len())
        {
            let ((roles, fillers), value) = (branch.attributes[attribute], &mut groups[group][attribute]);
            let (mut role, mut filler) = value.unwrap_or_default();
            for _ in 0..if value.is_some() { self.dice.between(1, 2) } else { self.dice.between(3, 6) } {
                let children = &self.branches[fillers][filler as usize].children;
                if !children.is_empty() {
                    filler = *self.dice.pick(children);
                }
            }
            if usize::from(role) + 1 < roles.len() && self.dice.chance(0.3) {
                role += 1;
            }
            if value.replace((role, filler)) != Some((role, filler)) {
                break;
            }
        }
        groups
    }
}

fn show(branch: &Branch, group: &Group) -> String {
    let restriction = |(value, &(roles, fillers)): (&Option<Value>, &Attribute)| {
        value.map(|(role, filler)| {
            format!("exists {}.{}{filler}", roles[usize::from(role)], BRANCHES[fillers].name)
        })
    };
    format!("exists group.({})", group.iter().zip(branch.attributes).filter_map(restriction).join(" and "))
}
