//! Builds axioms from untyped sentences.

use super::sorts::evident_sort;
use super::terms::Interpreter;
use super::tree::{Atom, Expression, Relation, Sentence, Shape, Sort};
use crate::read::ReadError;
use syntax::EntityKind;
use syntax::{Annotations, Argument, Axiom, DataArgument, RuleAtom};

impl Interpreter<'_, '_> {
    /// Adds the axioms of a sentence that starts on `line`.
    pub fn sentence(
        &mut self,
        sentence: &Sentence,
        annotations: Annotations,
        line: u32,
    ) -> Result<(), ReadError> {
        self.inferred =
            matches!(sentence, Sentence::Relate(_, None, operands) if evident_sort(operands).is_none());
        let axiom = match sentence {
            Sentence::Declare(kind, names) => {
                return names.iter().try_for_each(|name| self.declare(*kind, name, annotations, line));
            }
            Sentence::Relate(relation, sort, operands) => self.relation(*relation, *sort, operands)?,
            Sentence::Partition(whole, parts) => {
                Axiom::DisjointUnion(self.concept(whole)?, self.all(parts, Self::concept)?)
            }
            Sentence::Inverses(first, second) => Axiom::InverseRoles(self.role(first)?, self.role(second)?),
            Sentence::Trait(_, sort, property) if self.is_data(*sort, property) => {
                Axiom::FunctionalData(self.data_property(property)?)
            }
            Sentence::Trait(which, _, role) => Axiom::RoleTrait(*which, self.role(role)?),
            Sentence::Domain(sort, property, concept) if self.is_data(*sort, property) => {
                Axiom::DataDomain(self.data_property(property)?, self.concept(concept)?)
            }
            Sentence::Domain(_, role, concept) => Axiom::Domain(self.role(role)?, self.concept(concept)?),
            Sentence::Range(sort, property, range)
                if self.is_data(*sort, property) || self.sorts.is_range(range) =>
            {
                Axiom::DataRange(self.data_property(property)?, self.range(range)?)
            }
            Sentence::Range(_, role, concept) => Axiom::Range(self.role(role)?, self.concept(concept)?),
            Sentence::Define(name, range) => {
                Axiom::DefineDatatype(self.terms.datatypes.intern(&self.names[*name]), self.range(range)?)
            }
            Sentence::Key(properties, concept) => {
                let (data, roles): (Vec<_>, Vec<_>) =
                    properties.iter().partition(|(sort, property)| self.is_data(*sort, property));
                Axiom::Key(
                    self.concept(concept)?,
                    self.all(&roles, |this, (_, role)| this.role(role))?,
                    self.all(&data, |this, (_, property)| this.data_property(property))?,
                )
            }
            Sentence::Rule(body, head) => {
                Axiom::Rule { body: self.all(body, Self::rule_atom)?, head: self.all(head, Self::rule_atom)? }
            }
            Sentence::Assert(atom) => self.assertion(atom)?,
        };
        self.sink.add_annotated(axiom, annotations, line);
        Ok(())
    }

    fn is_data(&self, sort: Option<Sort>, property: &Expression) -> bool {
        sort.map_or_else(|| self.sorts.is_data(property), |sort| sort == Sort::Data)
    }

    fn declare(
        &mut self,
        kind: EntityKind,
        expression: &Expression,
        annotations: Annotations,
        line: u32,
    ) -> Result<(), ReadError> {
        let name = match (kind, expression.name()) {
            (_, None) => return self.expected(expression, "a name"),
            (EntityKind::Class, _) => self.used_as(expression, Sort::Concept)?,
            (EntityKind::Property, _) => self.used_as(expression, Sort::Role)?,
            (EntityKind::DataProperty, _) => self.used_as(expression, Sort::Data)?,
            (_, Some(name)) => &self.names[name],
        };
        self.sink.declare(self.terms, kind, name, annotations, line);
        Ok(())
    }

    fn relation(
        &mut self,
        relation: Relation,
        sort: Option<Sort>,
        operands: &[Expression],
    ) -> Result<Axiom, ReadError> {
        let sort = match sort.unwrap_or_else(|| self.sorts.of(operands)) {
            Sort::Role if operands.iter().any(|operand| self.sorts.is_data(operand)) => Sort::Data,
            sort => sort,
        };
        Ok(match (relation, sort) {
            (Relation::Included, Sort::Concept) => {
                Axiom::SubClass(self.concept(&operands[0])?, self.concept(&operands[1])?)
            }
            (Relation::Included, Sort::Role) => self.role_inclusion(&operands[0], &operands[1])?,
            (Relation::Included, Sort::Data) => {
                Axiom::SubDataProperty(self.data_property(&operands[0])?, self.data_property(&operands[1])?)
            }
            (Relation::Equivalent, Sort::Concept) => {
                Axiom::EquivalentClasses(self.all(operands, Self::concept)?)
            }
            (Relation::Equivalent, Sort::Role) => Axiom::EquivalentRoles(self.all(operands, Self::role)?),
            (Relation::Equivalent, Sort::Data) => {
                Axiom::EquivalentDataProperties(self.all(operands, Self::data_property)?)
            }
            (Relation::Disjoint, Sort::Concept) => Axiom::DisjointClasses(self.all(operands, Self::concept)?),
            (Relation::Disjoint, Sort::Role) => Axiom::DisjointRoles(self.all(operands, Self::role)?),
            (Relation::Disjoint, Sort::Data) => {
                Axiom::DisjointDataProperties(self.all(operands, Self::data_property)?)
            }
        })
    }

    fn role_inclusion(&mut self, left: &Expression, right: &Expression) -> Result<Axiom, ReadError> {
        Ok(match (&left.shape, left.parts()) {
            (Shape::Chain(links), _) => Axiom::Chain(self.all(links, Self::role)?, self.role(right)?),
            (Shape::Product(_), [from, to]) => {
                Axiom::Product(self.concept(from)?, self.concept(to)?, self.role(right)?)
            }
            (Shape::Product(_), _) => return self.expected(left, "a product of two concepts"),
            _ => Axiom::SubRole(self.role(left)?, self.role(right)?),
        })
    }

    /// Whether `property`, with `second` as its second argument, leads to a data value.
    fn has_value(&self, property: &Expression, second: &Expression) -> bool {
        self.sorts.is_data(property) || matches!(second.shape, Shape::Literal(_))
    }

    fn assertion(&mut self, atom: &Atom) -> Result<Axiom, ReadError> {
        Ok(match atom {
            Atom::Same(individuals) => Axiom::Same(self.all(individuals, Self::individual)?),
            Atom::Different(individuals) => Axiom::Different(self.all(individuals, Self::individual)?),
            Atom::Apply(predicate, arguments) => {
                let subject = self.individual(&arguments[0])?;
                match (&predicate.shape, arguments.get(1)) {
                    (_, None) => Axiom::Instance(subject, self.concept(predicate)?),
                    (Shape::Not(property), Some(value)) if self.has_value(property, value) => {
                        Axiom::LacksValue(subject, self.data_property(property)?, self.literal(value)?)
                    }
                    (_, Some(value)) if self.has_value(predicate, value) => {
                        Axiom::HasValue(subject, self.data_property(predicate)?, self.literal(value)?)
                    }
                    (_, Some(object)) => {
                        Axiom::Related(subject, self.role(predicate)?, self.individual(object)?)
                    }
                }
            }
            Atom::BuiltIn(..) => unreachable!("built-ins are parsed in rules only"),
        })
    }

    fn rule_atom(&mut self, atom: &Atom) -> Result<RuleAtom, ReadError> {
        Ok(match atom {
            Atom::Same(arguments) if arguments.len() > 2 => {
                return self.expected(&arguments[2], "two sides to `=`");
            }
            Atom::Same(pair) => RuleAtom::Same(self.argument(&pair[0])?, self.argument(&pair[1])?),
            Atom::Different(pair) => RuleAtom::Different(self.argument(&pair[0])?, self.argument(&pair[1])?),
            Atom::BuiltIn(iri, arguments) => {
                RuleAtom::BuiltIn(iri.clone(), self.all(arguments, Self::data_argument)?)
            }
            Atom::Apply(predicate, arguments) => match (&arguments[0], arguments.get(1)) {
                (only, None) if self.sorts.is_range(predicate) => {
                    RuleAtom::Range(self.range(predicate)?, self.data_argument(only)?)
                }
                (only, None) => RuleAtom::Concept(self.concept(predicate)?, self.argument(only)?),
                (first, Some(second)) if self.has_value(predicate, second) => RuleAtom::Data(
                    self.data_property(predicate)?,
                    self.argument(first)?,
                    self.data_argument(second)?,
                ),
                (first, Some(second)) => {
                    RuleAtom::Role(self.role(predicate)?, self.argument(first)?, self.argument(second)?)
                }
            },
        })
    }

    fn argument(&mut self, expression: &Expression) -> Result<Argument, ReadError> {
        match &expression.shape {
            Shape::Variable(name) => Ok(Argument::Variable(self.terms.variables.intern(name))),
            _ => self.individual(expression).map(Argument::Individual),
        }
    }

    fn data_argument(&mut self, expression: &Expression) -> Result<DataArgument, ReadError> {
        match &expression.shape {
            Shape::Variable(name) => Ok(DataArgument::Variable(self.terms.variables.intern(name))),
            _ => self.literal(expression).map(DataArgument::Literal),
        }
    }
}
