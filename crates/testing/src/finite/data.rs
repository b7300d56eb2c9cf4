//! Data properties over a fixed list of values. A value is given by its place in that list.

use batsat::{Lit, SolverInterface};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use syntax::{Axiom, DataArgument, DataProperty, DataRange, Literal, RuleAtom};

use super::{Grounding, pairs};

impl Grounding<'_> {
    /// Whether the element `x` has `value` for `property`.
    pub(super) fn has(&mut self, property: DataProperty, x: usize, value: usize) -> Lit {
        *self
            .data
            .entry((property, x, value))
            .or_insert_with(|| Lit::new(self.solver.new_var_default(), true))
    }

    /// The values inside `range`, or outside it.
    pub(super) fn members(&self, range: DataRange, inside: bool) -> Vec<usize> {
        let set = self.datatypes.set(self.terms, range).expect("the range is well formed");
        self.values.iter().positions(|value| set.contains(value) == inside).collect()
    }

    fn place(&self, literal: Literal) -> usize {
        let value = self.datatypes.value(self.terms, literal).expect("the literal is well typed");
        self.values.iter().position(|listed| *listed == value).expect("the list has each literal")
    }

    /// Whether `x` has `number` values inside `range`, or outside it.
    pub(super) fn has_values(
        &mut self,
        number: u64,
        property: DataProperty,
        range: DataRange,
        inside: bool,
        x: usize,
    ) -> Lit {
        // The literal at `n` says that there are `n` among the values so far.
        let mut reached = (0..=number).map(|n| if n == 0 { self.and([]) } else { self.or([]) }).collect_vec();
        for value in self.members(range, inside) {
            let has = self.has(property, x, value);
            for n in (1..reached.len()).rev() {
                let with_this = self.and([reached[n - 1], has]);
                reached[n] = self.or([reached[n], with_this]);
            }
        }
        reached[number as usize]
    }

    /// Whether both elements have one value, each for the property beside it.
    pub(super) fn share_a_value(&mut self, owners: [(DataProperty, usize); 2]) -> Lit {
        self.any(0..self.values.len(), |g, value| g.all(owners, |g, (property, x)| g.has(property, x, value)))
    }

    /// All ways to give values to the data arguments of `atoms`.
    pub(super) fn bindings<'r>(
        &self,
        atoms: impl Iterator<Item = &'r RuleAtom>,
    ) -> Vec<FxHashMap<DataArgument, usize>> {
        let argument = |atom: &RuleAtom| match *atom {
            RuleAtom::Data(.., value) | RuleAtom::Range(_, value) => Some(value),
            _ => None,
        };
        let options = |argument| match argument {
            DataArgument::Variable(_) => (0..self.values.len()).map(|value| (argument, value)).collect(),
            DataArgument::Literal(literal) => vec![(argument, self.place(literal))],
        };
        let options = atoms.filter_map(argument).unique().map(options).collect_vec();
        options.into_iter().multi_cartesian_product().map(FxHashMap::from_iter).collect()
    }

    pub(super) fn data_axiom(&mut self, axiom: &Axiom) -> Lit {
        match *axiom {
            Axiom::SubDataProperty(sub, sup) => {
                self.all(iproduct!(self.domain(), 0..self.values.len()), |g, (x, value)| {
                    let clause = [!g.has(sub, x, value), g.has(sup, x, value)];
                    g.or(clause)
                })
            }
            Axiom::EquivalentDataProperties(ref all) => {
                self.all(pairs(all), |g, (sub, sup)| g.data_axiom(&Axiom::SubDataProperty(sub, sup)))
            }
            Axiom::DisjointDataProperties(ref all) => self
                .all(iproduct!(pairs(all), self.domain()), |g, ((one, other), x)| {
                    !g.share_a_value([(one, x), (other, x)])
                }),
            Axiom::DataDomain(property, concept) => self.for_all(|g, x, _| {
                [!g.has_values(1, property, DataRange::ANY, true, x), g.concept(concept, x)]
            }),
            Axiom::DataRange(property, range) => {
                self.all(self.domain(), |g, x| !g.has_values(1, property, range, false, x))
            }
            Axiom::FunctionalData(property) => {
                self.all(self.domain(), |g, x| !g.has_values(2, property, DataRange::ANY, true, x))
            }
            Axiom::HasValue(a, property, literal) => {
                self.for_all(|g, x, _| [!g.individuals[a][x], g.has(property, x, g.place(literal))])
            }
            Axiom::LacksValue(a, property, literal) => {
                self.for_all(|g, x, _| [!g.individuals[a][x], !g.has(property, x, g.place(literal))])
            }
            Axiom::DefineDatatype(..) => self.and([]),
            ref other => panic!("the search for finite models does not know {other:?}"),
        }
    }
}
