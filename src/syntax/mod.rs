//! Knowledge bases as data: names, hash-consed terms, and axioms with their places in the input.

mod axiom;
mod extract;
mod forward;
mod kb;
mod logic;
mod names;
mod nnf;
mod query;
mod rbox;
pub(crate) mod restrictions;
mod terms;
mod usage;
pub(crate) mod vocabulary;

pub(crate) use axiom::{Argument, Axiom, DataArgument, Entity, Origin, RuleAtom, Source, Statement, Trait};
pub(crate) use extract::Extractor;
pub(crate) use forward::Forward;
pub(crate) use kb::Kb;
pub(crate) use logic::{Construct, Logic};
pub(crate) use names::{Class, DataProperty, Datatype, Individual, Names, Property, Variable};
pub(crate) use nnf::{Nnf, Part};
pub(crate) use query::{Conjunction, Query, Union};
#[cfg(test)]
pub(crate) use rbox::tests as rbox_tests;
pub(crate) use rbox::{Member, RBox, Recursion};
pub(crate) use terms::{
    BasicRole, Bound, Concept, ConceptNode, DataRange, DataRangeNode, Literal, LiteralNode, Role, RoleNode,
    Terms,
};
