//! The expressions of Manchester syntax. Class expressions and data ranges share one grammar.

use super::Parser;
use crate::read::ReadError;
use crate::read::dl::tree::{Expression, Quantifier, Shape, Value, facet_iri};
use crate::read::functional::unescape;
use syntax::vocabulary::XSD;
use syntax::{Bound, EntityKind};

type Parsed = Result<Expression, ReadError>;

impl Parser<'_> {
    /// One or more items with `separator` between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let mut items = vec![item(self)?];
        while self.tokens.take(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// One operand, or several with `operators` between them.
    pub(super) fn joined(
        &mut self,
        operators: &[&str],
        operand: fn(&mut Self) -> Parsed,
        shape: fn(Vec<Expression>) -> Shape,
    ) -> Parsed {
        let start = self.tokens.span.start;
        let mut operands = vec![operand(self)?];
        while operators.iter().any(|operator| self.tokens.take(operator)) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { self.since(start, shape(operands)) })
    }

    fn since(&self, start: usize, shape: Shape) -> Expression {
        Expression { shape, span: start..self.tokens.previous_end }
    }

    /// Goes one level down.
    pub(super) fn nested<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        if self.depth > self.tokens.document.max_nesting {
            return Err(self.tokens.document.too_deep(self.tokens.span.clone()));
        }
        self.depth += 1;
        let found = inside(self);
        self.depth -= 1;
        found
    }

    pub(super) fn description(&mut self) -> Parsed {
        self.joined(&["or"], |parser| parser.joined(&["and", "that"], Self::primary, Shape::And), Shape::Or)
    }

    /// Moves past `operator`, unless it is a name here.
    fn take_prefix_operator(&mut self, operator: &str) -> bool {
        if self.tokens.peek() != operator {
            return false;
        }
        // The OWL API puts parentheses around what it negates or inverts.
        let is_name =
            self.declared.contains(operator) && self.tokens.second() != "(" && !self.tokens.next().at_name();
        !is_name && self.tokens.take(operator)
    }

    /// What `read` finds where values are data, or where they are individuals.
    pub(super) fn with_data<T>(&mut self, is_data: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_data, is_data);
        let found = read(self);
        self.is_in_data = outer;
        found
    }

    /// Whether the last name of `property` is declared as a data property.
    pub(super) fn leads_to_data(&self, property: &Expression) -> bool {
        let written = self.tokens.document.text[property.span.clone()].split_whitespace().next_back();
        written.is_some_and(|written| self.declared.is_a(written, EntityKind::DataProperty))
    }

    fn primary(&mut self) -> Parsed {
        let start = self.tokens.span.start;
        let shape = if self.take_prefix_operator("not") {
            Shape::Not(Box::new(self.nested(Self::primary)?))
        } else if self.tokens.take("{") {
            let members = self.separated(",", Self::leaf)?;
            self.tokens.expect("}").map(|()| Shape::Set(members))?
        } else {
            let is_restricted = is_short_datatype(self.tokens.peek()) && self.tokens.second() == "[";
            let first = self.with_data(self.is_in_data || is_restricted, Self::property)?;
            match first.name() {
                Some(datatype) if self.tokens.take("[") => {
                    let facets = self.with_data(true, |parser| parser.separated(",", Self::facet))?;
                    self.tokens.expect("]").map(|()| Shape::Facets(datatype, facets))?
                }
                _ => return self.restriction(first),
            }
        };
        Ok(self.since(start, shape))
    }

    /// The restriction on `property` that follows it, or else `property` itself.
    fn restriction(&mut self, property: Expression) -> Parsed {
        let (start, keyword) = (property.span.start, self.tokens.peek());
        if !matches!(keyword, "some" | "only" | "value" | "Self" | "min" | "max" | "exactly") {
            return Ok(property);
        }
        self.tokens.advance();
        let quantifier = match keyword {
            "Self" => return Ok(self.since(start, Shape::HasSelf(Box::new(property)))),
            "some" if !self.declared.contains("Self") && self.tokens.take("Self") => {
                return Ok(self.since(start, Shape::HasSelf(Box::new(property))));
            }
            "some" | "value" => Quantifier::Exists,
            "only" => Quantifier::ForAll,
            "min" => self.count(Bound::AtLeast)?,
            "max" => self.count(Bound::AtMost)?,
            _ => self.count(Bound::Exactly)?,
        };
        let has_filler = || {
            self.tokens.at_operand()
                || (self.declared.contains(self.tokens.peek()) && !self.tokens.next().at_operand())
        };
        let is_data = self.leads_to_data(&property);
        let filler = match quantifier {
            Quantifier::Count(..) if !has_filler() || self.is_at_axiom_keyword() => {
                self.since(start, Shape::Top)
            }
            _ if keyword == "value" => {
                self.with_data(is_data, Self::leaf).map(|value| self.since(start, Shape::Set(vec![value])))?
            }
            _ => self.with_data(is_data, |parser| parser.nested(Self::primary))?,
        };
        Ok(self.since(start, Shape::Restriction(quantifier, Box::new([property, filler]))))
    }

    fn count(&mut self, bound: Bound) -> Result<Quantifier, ReadError> {
        let number =
            self.tokens.peek().parse().map_err(|_| self.tokens.expected("a number from 0 to 2^64 - 1"))?;
        self.tokens.advance();
        Ok(Quantifier::Count(bound, number))
    }

    /// A name, an inverse, or anything in parentheses.
    pub(super) fn property(&mut self) -> Parsed {
        let start = self.tokens.span.start;
        let shape = if self.take_prefix_operator("inverse") {
            Shape::Inverse(Box::new(self.nested(Self::property)?))
        } else if self.tokens.take("(") {
            let inside = self.nested(Self::description)?;
            return self.tokens.expect(")").map(|()| inside);
        } else if self.tokens.peek().starts_with("_:") {
            return self.leaf();
        } else {
            self.name()?
        };
        Ok(self.since(start, shape))
    }

    /// The property of a fact, which may have `not` before it.
    pub(super) fn negated_property(&mut self) -> Parsed {
        let (start, negated) = (self.tokens.span.start, self.take_prefix_operator("not"));
        let property = self.property()?;
        Ok(if negated { self.since(start, Shape::Not(Box::new(property))) } else { property })
    }

    fn name(&mut self) -> Result<Shape, ReadError> {
        let iri = self.iri()?;
        Ok(Shape::Name(self.names.intern(iri.into()), false))
    }

    /// A name in full.
    pub(super) fn iri(&mut self) -> Result<String, ReadError> {
        let token = self.tokens.peek();
        let iri = match (self.tokens.full_iri(), token.split_once(':').unwrap_or(("", token))) {
            (Some(iri), _) => iri.into(),
            _ if !self.tokens.at_name() && !self.declared.contains(token) => {
                return Err(self.tokens.expected("a name"));
            }
            _ if is_short_datatype(token) && !self.is_own_name(token) => format!("{XSD}{token}"),
            (None, (prefix, _))
                if let Some(scope) = self.scope
                    && (token.starts_with('\'') || !self.prefixes.contains_key(prefix)) =>
            {
                let fault = |fault| self.tokens.document.error(self.tokens.span.clone(), fault);
                scope.full_name(token, self.names).map_err(fault)?
            }
            (None, (prefix, local)) => match self.prefixes.get(prefix) {
                Some(namespace) => format!("{namespace}{local}"),
                None if prefix.is_empty() => local.into(),
                None => {
                    let message = format!("the prefix `{prefix}:` is not declared");
                    return Err(self.tokens.document.error(self.tokens.span.clone(), message));
                }
            },
        };
        self.tokens.advance();
        Ok(iri)
    }

    /// Whether `token` is a name of the document here, though it reads like a datatype or a literal.
    fn is_own_name(&self, token: &str) -> bool {
        if self.is_in_data {
            self.declared.is_a(token, EntityKind::Datatype)
        } else {
            self.declared.contains(token)
        }
    }

    fn facet(&mut self) -> Result<(Box<str>, Expression), ReadError> {
        let token = self.tokens.peek();
        if token.contains(':') {
            return Ok((self.iri()?.into(), self.leaf()?));
        }
        if !token.starts_with(|first: char| first.is_alphabetic() || matches!(first, '<' | '>')) {
            return Err(self.tokens.expected("a facet, such as `>= 18` or `length 3`"));
        }
        self.tokens.advance();
        Ok((facet_iri(token), self.leaf()?))
    }

    /// An individual, a literal or a variable.
    pub(super) fn leaf(&mut self) -> Parsed {
        let (start, token) = (self.tokens.span.start, self.tokens.peek());
        let shape = if self.tokens.take("?") {
            Shape::Variable(self.iri()?.into())
        } else if let Some(label) = token.strip_prefix("_:") {
            self.tokens.advance();
            Shape::Anonymous(label.into())
        } else if let Some(quoted) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            self.tokens.advance();
            let language =
                self.tokens.peek().strip_prefix('@').inspect(|_| self.tokens.advance()).unwrap_or_default();
            let datatype =
                if self.tokens.take("^^") { Some(self.with_data(true, Self::iri)?.into()) } else { None };
            Shape::Literal(Box::new(Value {
                text: unescape(quoted).into(),
                language: language.into(),
                datatype,
            }))
        } else if let Some((text, datatype)) = unquoted_literal(token).filter(|_| !self.is_own_name(token)) {
            self.tokens.advance();
            let datatype = Some(format!("{XSD}{datatype}").into());
            Shape::Literal(Box::new(Value { text: text.into(), language: "".into(), datatype }))
        } else {
            self.name()?
        };
        Ok(self.since(start, shape))
    }
}

fn is_short_datatype(token: &str) -> bool {
    matches!(token, "integer" | "decimal" | "float" | "string")
}

/// The text and the XSD type of a number or a truth value.
fn unquoted_literal(token: &str) -> Option<(&str, &str)> {
    let is_number =
        |text: &str| text.parse::<f64>().is_ok() && text.ends_with(|last: char| last.is_ascii_digit());
    match token.strip_suffix(['f', 'F']) {
        Some(float) if is_number(float) => Some((float, "float")),
        _ if matches!(token, "true" | "false") => Some((token, "boolean")),
        _ if !is_number(token) => None,
        _ if token.contains(['e', 'E']) => Some((token, "double")),
        _ => Some((token, if token.contains('.') { "decimal" } else { "integer" })),
    }
}
