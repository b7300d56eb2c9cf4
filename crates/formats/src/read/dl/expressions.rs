//! The expressions of `.dl`. Concepts, roles and data ranges share one grammar.

use super::lexer::Token;
use super::parser::Parser;
use super::scope::Scope;
use super::tree::{Expression, Name, Quantifier, Shape, Value, facet_iri};
use crate::read::ReadError;
use syntax::Bound;
use syntax::vocabulary::XSD;

type Parsed = Result<Expression, ReadError>;

impl Parser<'_> {
    /// From loosest to tightest: products and chains, `or`, `and`, then `not` and the quantifiers.
    pub fn expression(&mut self) -> Parsed {
        let first = self.disjunction()?;
        if *self.token() == Token::Times {
            self.joined(first, &Token::Times, Self::disjunction, Shape::Product)
        } else {
            self.joined(first, &Token::Compose, Self::disjunction, Shape::Chain)
        }
    }

    fn disjunction(&mut self) -> Parsed {
        let first = self.conjunction()?;
        self.joined(first, &Token::Or, Self::conjunction, Shape::Or)
    }

    fn conjunction(&mut self) -> Parsed {
        let first = self.unary()?;
        self.joined(first, &Token::And, Self::unary, Shape::And)
    }

    fn joined(
        &mut self,
        first: Expression,
        operator: &Token,
        operand: fn(&mut Self) -> Parsed,
        shape: fn(Vec<Expression>) -> Shape,
    ) -> Parsed {
        if self.token() != operator {
            return Ok(first);
        }
        let start = first.span.start;
        let operands = self.continued(first, operator, operand)?;
        Ok(self.since(start, shape(operands)))
    }

    /// An expression from `start` to the last token that was taken.
    fn since(&self, start: usize, shape: Shape) -> Expression {
        Expression { shape, span: start..self.lexer.tokens[self.position - 1].1.end }
    }

    /// Goes one level down. An operator and a bracket each count as one.
    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        if self.depth > self.document.max_nesting {
            return Err(self.document.too_deep(self.span()));
        }
        self.depth += 1;
        let found = inside(self);
        self.depth -= 1;
        found
    }

    fn unary(&mut self) -> Parsed {
        let start = self.span().start;
        let counts = matches!(self.ahead(1), Token::Number(_));
        let quantifier = match *self.token() {
            Token::Not => {
                self.position += 1;
                let operand = self.nested(Self::unary)?;
                return Ok(self.since(start, Shape::Not(Box::new(operand))));
            }
            Token::Exists => Quantifier::Exists,
            Token::ForAll => Quantifier::ForAll,
            Token::Bound(bound) => self.count(bound)?,
            Token::Included if counts => self.count(Bound::AtMost)?,
            Token::Equal if counts => self.count(Bound::Exactly)?,
            _ => return self.inverted(),
        };
        self.position += 1;
        let shape = self.nested(|parser| parser.restriction(quantifier))?;
        Ok(self.since(start, shape))
    }

    /// Moves from a bound to its number.
    fn count(&mut self, bound: Bound) -> Result<Quantifier, ReadError> {
        self.position += 1;
        let number = if let Token::Number(digits) = self.token() { digits.parse().ok() } else { None };
        let number = number.ok_or_else(|| self.expected("a number from 0 to 2^64 - 1"))?;
        Ok(Quantifier::Count(bound, number))
    }

    fn restriction(&mut self, quantifier: Quantifier) -> Result<Shape, ReadError> {
        let role = self.unary()?;
        let filler = if !self.take(&Token::Mark('.')) {
            if !matches!(quantifier, Quantifier::Count(..)) {
                return Err(self.expected("`.` after the role"));
            }
            Expression { shape: Shape::Top, span: role.span.clone() }
        } else if matches!(quantifier, Quantifier::Exists) && self.at_self() {
            self.position += 1;
            return Ok(Shape::HasSelf(Box::new(role)));
        } else {
            self.unary()?
        };
        Ok(Shape::Restriction(quantifier, Box::new([role, filler])))
    }

    fn at_self(&self) -> bool {
        matches!(self.token(), Token::Word(word) if word == "self" || word == "Self")
    }

    fn inverted(&mut self) -> Parsed {
        let start = self.span().start;
        let operand = self.primary()?;
        let mut inverses = 0;
        while self.take(&Token::Inverse) {
            inverses += 1;
        }
        Ok(if inverses % 2 == 0 { operand } else { self.since(start, Shape::Inverse(Box::new(operand))) })
    }

    fn primary(&mut self) -> Parsed {
        let start = self.span().start;
        let shape = match self.token() {
            Token::Mark('(') => match <[_; 1]>::try_from(self.bracketed('(', ')')?) {
                Ok([only]) => return Ok(only),
                Err(parts) => Shape::Tuple(parts),
            },
            Token::Mark('{') => Shape::Set(self.bracketed('{', '}')?),
            Token::Mark('?') => {
                self.position += 1;
                let (Token::Word(name) | Token::Backticked(name) | Token::Iri(name)) = self.token() else {
                    return Err(self.expected("the name of a variable"));
                };
                self.passing(Shape::Variable((**name).into()))
            }
            Token::Word(word) if word == "inv" && *self.ahead(1) == Token::Mark('(') => {
                self.position += 2;
                let role = self.nested(Self::expression)?;
                self.expect(&Token::Mark(')'), "`)`")?;
                Shape::Inverse(Box::new(role))
            }
            Token::Word(_) if self.at_self() => {
                return Err(self.document.error(self.span(), "`self` stands only in `exists R.self`"));
            }
            Token::Word(_) | Token::Backticked(_) | Token::Iri(_) => match self.name()? {
                (name, _) if self.take(&Token::Mark('[')) => {
                    let facets = self.separated(&Token::Mark(','), Self::facet)?;
                    self.expect(&Token::Mark(']'), "`,` or `]`")?;
                    Shape::Facets(name, facets)
                }
                (name, bare) => Shape::Name(name, bare),
            },
            Token::Number(_) | Token::Quoted(_) => Shape::Literal(Box::new(self.value()?)),
            &Token::Anonymous(label) => self.passing(Shape::Anonymous(label.into())),
            Token::Top => self.passing(Shape::Top),
            Token::Bottom => self.passing(Shape::Bottom),
            Token::Universal => self.passing(Shape::Universal),
            _ => return Err(self.expected("a name or an expression")),
        };
        Ok(self.since(start, shape))
    }

    /// Moves past the token that `found` was made of.
    fn passing<T>(&mut self, found: T) -> T {
        self.position += 1;
        found
    }

    /// Any number of expressions between two brackets.
    pub fn bracketed(&mut self, opener: char, closer: char) -> Result<Vec<Expression>, ReadError> {
        self.expect(&Token::Mark(opener), "`(`")?;
        let parts = if *self.token() == Token::Mark(closer) { Vec::new() } else { self.nested(Self::list)? };
        self.expect(&Token::Mark(closer), if closer == ')' { "`)`" } else { "`,` or `}`" }).map(|()| parts)
    }

    /// A name, and whether it is bare.
    pub fn name(&mut self) -> Result<(Name, bool), ReadError> {
        let (token, span) = &self.lexer.tokens[self.position];
        let (full, bare) = match token {
            Token::Iri(iri) => (iri.as_ref().into(), false),
            Token::Word(word) | Token::Backticked(word) => {
                let is_quoted = self.document.text[span.start..].starts_with('\'');
                let find = if is_quoted { Scope::find_label } else { Scope::find };
                let found = self.scope.map_or(Ok(None), |scope| find(scope, word, self.names));
                let found = found.map_err(|fault| self.document.error(span.clone(), fault))?;
                let full = match (found, &self.lexer.default_namespace) {
                    (Some(found), _) => found.into(),
                    (None, Some(namespace)) => [&**namespace, word].concat().into(),
                    (None, None) => std::borrow::Cow::Borrowed(&**word),
                };
                (full, true)
            }
            _ => return Err(self.expected("a name")),
        };
        let name = self.names.find(&*full).unwrap_or_else(|| self.names.intern(full.into()));
        Ok(self.passing((name, bare)))
    }

    fn facet(&mut self) -> Result<(Box<str>, Expression), ReadError> {
        let facet = match self.token() {
            Token::Bound(Bound::AtLeast) => facet_iri(">="),
            Token::Bound(Bound::AtMost) | Token::Included => facet_iri("<="),
            Token::Mark('>') => facet_iri(">"),
            Token::Mark('<') => facet_iri("<"),
            Token::Word(word) => facet_iri(word),
            Token::Iri(iri) => (**iri).into(),
            _ => return Err(self.expected("a facet, such as `>= 18` or `length 3`")),
        };
        self.position += 1;
        Ok((facet, self.nested(Self::primary)?))
    }

    /// A number or a string.
    pub fn value(&mut self) -> Result<Value, ReadError> {
        let (text, mut datatype): (Box<str>, _) = match self.token() {
            Token::Quoted(text) => ((**text).into(), None),
            &Token::Number(number) => {
                let decimal = if number.contains(['e', 'E']) { "double" } else { "decimal" };
                let datatype = if number.contains('.') { decimal } else { "integer" };
                (number.into(), Some(format!("{XSD}{datatype}").into()))
            }
            _ => return Err(self.expected("a literal")),
        };
        self.position += 1;
        let mut language = "";
        if let (None, &Token::Language(tag)) = (&datatype, self.token()) {
            language = self.passing(tag);
        } else if self.take(&Token::Carets) {
            let name = self.name()?.0;
            datatype = Some(self.names[name].clone());
        }
        Ok(Value { text, language: language.into(), datatype })
    }
}
