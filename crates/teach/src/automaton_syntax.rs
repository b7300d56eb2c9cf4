//! The text format for alternating looping tree automata.
//!
//! ```text
//! automaton
//! children 2
//! letters a, b
//! start q
//! q, a -> (1, q) and ((2, p) or (0, p))
//! p, * -> true
//! ```
//!
//! Several lines for one state and letter are alternatives, and no line means `false`.

use std::ops::Range;

use automata::{Automaton, Direction, Formula};
use indexmap::{IndexMap, IndexSet};

use formats::read::{Excerpt, ReadError};

const MOST_CHILDREN: usize = 64;
const DEEPEST_BRACKETS: usize = 200;

/// An automaton with a name for each of its states and letters.
#[derive(Debug)]
pub struct NamedAutomaton {
    /// The automaton, which knows its states and letters by number.
    pub automaton: Automaton,
    /// The name of each state, by its number.
    pub states: Vec<String>,
    /// The name of each letter, by its number.
    pub letters: Vec<String>,
}

type Transition<'a> = Formula<(Direction, &'a str)>;

/// Whether `text` is meant as an automaton: its first word is `automaton`, on a line of its own.
pub fn is_automaton(text: &str) -> bool {
    let mut parser = Parser::new("", text);
    parser.skip_blank_lines();
    parser.eat("automaton") && parser.end_of_line().is_ok()
}

/// Reads `text`, which messages call `file`. States that the start cannot reach are left out.
pub fn read(file: &str, text: &str) -> Result<NamedAutomaton, ReadError> {
    let mut parser = Parser::new(file, text);
    parser.heading("automaton", |_| Ok(()))?;
    parser.children = parser.heading("children", |parser| parser.number(1..MOST_CHILDREN + 1))?;
    let letters = parser.heading("letters", Parser::letters)?;
    let start = parser.heading("start", Parser::state)?;
    let mut rules: IndexMap<&str, Vec<(Option<usize>, Transition)>> = IndexMap::new();
    while !parser.skip_blank_lines().is_empty() {
        let state = parser.name("a state")?;
        parser.expect(",")?;
        let letter = letters.get_index_of(parser.peek());
        if letter.is_none() && parser.peek() != "*" {
            return Err(parser.unexpected("one of the letters, or `*` for all"));
        }
        parser.advance();
        parser.expect("->")?;
        rules.entry(state).or_default().push((letter, parser.disjunction(0)?));
        parser.end_of_line()?;
    }
    if let Some((state, span)) = parser.used.iter().find(|(state, _)| !rules.contains_key(state)) {
        let error =
            ReadError::at(Excerpt::new(file, text, span.clone()), format!("`{state}` has no transition"));
        return Err(error.help(format!("for a state that accepts nothing, write `{state}, * -> false`")));
    }
    let (automaton, states) = Automaton::explore(parser.children, letters.len(), start, |state, letter| {
        let matching = rules[state].iter().filter(|rule| rule.0.is_none_or(|own| own == letter.0));
        Formula::any(matching.map(|rule| rule.1.clone()))
    });
    let (states, letters) = (states.into_iter().map(Into::into), letters.into_iter().map(Into::into));
    Ok(NamedAutomaton { automaton, states: states.collect(), letters: letters.collect() })
}

struct Parser<'a> {
    file: &'a str,
    text: &'a str,
    /// The next token. It is empty at the end of the text.
    span: Range<usize>,
    children: usize,
    /// The states that must have a transition, each with a place that uses it.
    used: Vec<(&'a str, Range<usize>)>,
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

impl<'a> Parser<'a> {
    fn new(file: &'a str, text: &'a str) -> Self {
        let mut parser = Self { file, text, span: 0..0, children: 0, used: Vec::new() };
        parser.advance();
        parser
    }

    fn peek(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    fn advance(&mut self) {
        let is_blank = |next: char| next != '\n' && next.is_whitespace() || next == '\u{feff}';
        let mut rest = self.text[self.span.end..].trim_start_matches(is_blank);
        if rest.starts_with('#') {
            rest = rest.trim_start_matches(|next| next != '\n');
        }
        let length = match rest.len() - rest.trim_start_matches(is_in_word).len() {
            0 if rest.starts_with("->") => 2,
            0 => rest.chars().next().map_or(0, char::len_utf8),
            word => word,
        };
        let start = self.text.len() - rest.len();
        self.span = start..start + length;
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Returns the token that follows them.
    fn skip_blank_lines(&mut self) -> &'a str {
        while self.eat("\n") {}
        self.peek()
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        let span = if self.peek() == "\n" { self.span.start..self.span.start } else { self.span.clone() };
        ReadError::at(Excerpt::new(self.file, self.text, span), format!("expected {expected}"))
    }

    fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn end_of_line(&mut self) -> Result<(), ReadError> {
        if self.eat("\n") || self.peek().is_empty() {
            Ok(())
        } else {
            Err(self.unexpected("the end of the line"))
        }
    }

    fn heading<T>(
        &mut self,
        keyword: &str,
        value: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.skip_blank_lines();
        let order = "the first four lines are `automaton`, `children N`, `letters a, b` and `start q`";
        self.expect(keyword).map_err(|error| error.help(order))?;
        let value = value(self)?;
        self.end_of_line().map(|()| value)
    }

    fn name(&mut self, what: &str) -> Result<&'a str, ReadError> {
        let name = self.peek();
        if !name.starts_with(is_in_word) {
            return Err(self.unexpected(what));
        }
        self.advance();
        Ok(name)
    }

    fn state(&mut self) -> Result<&'a str, ReadError> {
        self.used.push((self.peek(), self.span.clone()));
        self.name("a state")
    }

    fn number(&mut self, range: Range<usize>) -> Result<usize, ReadError> {
        let number = self.peek().parse().ok().filter(|number| range.contains(number));
        let refuse = || self.unexpected(&format!("a number from {} to {}", range.start, range.end - 1));
        number.ok_or_else(refuse).inspect(|_| self.advance())
    }

    fn letters(&mut self) -> Result<IndexSet<&'a str>, ReadError> {
        let mut letters = IndexSet::from([self.name("a letter")?]);
        while self.eat(",") {
            letters.insert(self.name("a letter")?);
        }
        Ok(letters)
    }

    fn disjunction(&mut self, depth: usize) -> Result<Transition<'a>, ReadError> {
        let mut alternatives = vec![vec![self.operand(depth)?]];
        loop {
            if self.eat("or") || self.eat("∨") {
                alternatives.push(Vec::new());
            } else if !self.eat("and") && !self.eat("∧") {
                return Ok(Formula::any(alternatives.into_iter().map(Formula::all)));
            }
            let last = alternatives.len() - 1;
            alternatives[last].push(self.operand(depth)?);
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Transition<'a>, ReadError> {
        if let Ok(value) = self.peek().parse() {
            self.advance();
            return Ok(Formula::constant(value));
        }
        if depth == DEEPEST_BRACKETS {
            return Err(self.unexpected(&format!("at most {DEEPEST_BRACKETS} brackets inside each other")));
        }
        if !self.eat("(") {
            return Err(self.unexpected("`true`, `false`, or a child and a state such as `(1, q)`"));
        }
        let formula = if self.peek().starts_with(char::is_numeric) {
            let direction = self.number(0..self.children + 1)?;
            self.expect(",")?;
            Formula::Atom((direction, self.state()?))
        } else {
            self.disjunction(depth + 1)?
        };
        self.expect(")").map(|()| formula)
    }
}

#[cfg(test)]
mod tests {
    use automata::{Letter, State};

    use super::*;

    const HEAD: &str = "# words\r\nautomaton # more\r\nchildren 2\nletters a, b\nstart q\n";

    #[test]
    fn lines_are_alternatives_and_conjunction_binds_tighter() {
        let text = format!("{HEAD}q, a -> (1, q) or (2, q) ∧ (0, p')\np', b -> true\nq, * -> ((2, p'))");
        assert!(is_automaton(&text) && !is_automaton("automaton : Machine"));
        let NamedAutomaton { automaton, states, .. } = read("x", &text).unwrap();
        let atom = |direction, state| Formula::Atom((direction, State(state)));
        let expected = Formula::any([atom(1, 0), Formula::all([atom(2, 0), atom(0, 1)]), atom(2, 1)]);
        assert_eq!(states, ["q", "p'"]);
        assert_eq!(*automaton.transition(State(0), Letter(0)), expected);
        assert_eq!(*automaton.transition(State(1), Letter(0)), Formula::FALSE);
    }

    #[test]
    fn faults_have_a_place_and_a_cause() {
        for (line, column, cause) in [
            ("q, c -> true", 4, "one of the letters"),
            ("q, a -> (3, q)", 10, "from 0 to 2"),
            ("q, a -> (1, p)", 13, "`p` has no transition"),
            ("q, a -> (1, q) and\n", 19, "`true`, `false`"),
            ("q, a -> true true", 14, "the end of the line"),
            (&format!("q, a -> {}", "(".repeat(9999)), 209, "at most 200 brackets"),
        ] {
            let error = read("x", &format!("{HEAD}{line}")).unwrap_err();
            assert_eq!((error.line(), error.column()), (Some(6), Some(column)), "{error}");
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
