//! Advice for statements that are written in the habits of another syntax.

use std::ops::Range;

use super::lexer::{STATEMENT_KEYWORDS, Token};
use crate::write::RESERVED_WORDS;
use syntax::Bound;

/// Advice on a statement that cannot be read past `position`, from the nearest word that looks like a keyword.
pub(super) fn hint(tokens: &[(Token, Range<usize>)], position: usize) -> Option<String> {
    let word = |index: usize| match &tokens.get(index)?.0 {
        Token::Word(word) => Some(&**word),
        _ => None,
    };
    let here = word(position).and_then(|word| manchester(word).or_else(|| capitalised(word)));
    here.or_else(|| capitalised(word(position.checked_sub(1)?)?)).or_else(|| match tokens[position].0 {
        Token::Bound(Bound::Exactly) => manchester("exactly"),
        Token::Mark(':') if position > 1 => {
            let prefix = word(position - 1)?;
            Some(format!("if `{prefix}:` is a prefix, declare it first: `prefix {prefix}: <...>`"))
        }
        Token::Mark('.') if position + 2 == tokens.len() => Some("a statement has no full stop".into()),
        Token::And | Token::Or if position == 0 => {
            Some("a line continues only while a bracket is open".into())
        }
        _ => None,
    })
}

fn manchester(word: &str) -> Option<String> {
    let spelling = match word.to_lowercase().as_str() {
        "some" => "exists r.C",
        "only" => "forall r.C",
        "value" => "exists r.{a}",
        "min" => "atleast 2 r.C",
        "max" => "atmost 2 r.C",
        "exactly" => "exactly 2 r.C",
        "that" => "C and D",
        "subclassof" => "C <= D",
        "equivalentto" => "C == D",
        "disjointwith" => "disjoint C, D",
        "subpropertyof" => "role r <= s",
        "inverseof" => "inverse r, s",
        "type" | "types" => "a : C",
        "sameas" => "a = b",
        "differentfrom" => "a != b",
        _ => return None,
    };
    Some(format!("this looks like Manchester syntax; here it is written `{spelling}`"))
}

fn capitalised(word: &str) -> Option<String> {
    let lower = word.to_lowercase();
    let is_keyword = RESERVED_WORDS.iter().chain(&STATEMENT_KEYWORDS).any(|keyword| *keyword == lower);
    (is_keyword && lower != word).then(|| format!("keywords are lower case: write `{lower}`"))
}
