//! The words of the expression language.

use std::ops::Range;

use formats::message::quoted;

use crate::file::error::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'t> {
    Number(f64),
    Name(&'t str),
    /// One of `+ - * / @ ^ ² ( ) [ ] , : . = ≤ ≥`, whichever way it was spelled.
    Mark(char),
    End,
}

/// Holds one token of look-ahead.
#[derive(Debug)]
pub(super) struct Lexer<'t> {
    pub text: &'t str,
    pub token: Token<'t>,
    pub span: Range<usize>,
    /// Where the token before this one ended.
    pub consumed: usize,
}

fn mark(c: char) -> Option<char> {
    match c {
        '+' | '-' | '*' | '/' | '^' | '²' | '(' | ')' | '[' | ']' | ',' | '=' | '≤' | '≥' => {
            Some(c)
        }
        '@' | ':' | '.' => Some(c),
        '−' | '–' => Some('-'),
        '×' | '·' | '⋅' => Some('*'),
        '÷' => Some('/'),
        _ => None,
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{200b}'
}

/// Beyond ASCII anything but a mark or a space is a letter, so that combining signs are too.
fn is_letter(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        !is_space(c) && mark(c).is_none()
    }
}

fn number_length(text: &[u8]) -> usize {
    let run = |from: usize, also: u8| {
        from + text[from..]
            .iter()
            .take_while(|&&byte| byte.is_ascii_digit() || byte == also)
            .count()
    };
    let mantissa = run(0, b'.');
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            run(mantissa + 2, b'0')
        }
        _ => mantissa,
    }
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Result<Self, Error> {
        let mut lexer = Self { text, token: Token::End, span: 0..0, consumed: 0 };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn advance(&mut self) -> Result<(), Error> {
        self.consumed = self.span.end;
        let mut rest = self.text[self.consumed..].trim_ascii_start();
        if rest.as_bytes().first().is_some_and(|byte| !byte.is_ascii_graphic()) {
            rest = rest.trim_start_matches(is_space);
        }
        let start = self.text.len() - rest.len();
        let fault = |length: usize, message: String| {
            Error::syntax(message).at(self.text, start..start + length)
        };
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let digits = &rest[..number_length(rest.as_bytes())];
                let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
                let value = value.ok_or_else(|| {
                    fault(digits.len(), format!("{} is not a finite number", quoted(digits)))
                })?;
                (Token::Number(value), digits.len())
            }
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Mark('≤'), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Mark('≥'), 2),
            [b'=', b'=', ..] => (Token::Mark('='), 2),
            [b'*', b'*', ..] => (Token::Mark('^'), 2),
            [b'<' | b'>', ..] => {
                return Err(fault(1, format!("a row cannot be strict; write `{}=`", &rest[..1])));
            }
            [byte @ (b'+' | b'-' | b'*' | b',' | b'[' | b']' | b'(' | b')'), ..] => {
                (Token::Mark(char::from(*byte)), 1)
            }
            [b'`', ..] => {
                let (name, _) = rest[1..]
                    .split_once('`')
                    .ok_or_else(|| fault(1, "this backtick is never closed".into()))?;
                (Token::Name(name), name.len() + 2)
            }
            _ => {
                let first = rest.chars().next().unwrap_or_default();
                let name = &rest[..rest.find(|c| !is_letter(c)).unwrap_or(rest.len())];
                match mark(first) {
                    Some(mark) => (Token::Mark(mark), first.len_utf8()),
                    None if name.is_empty() => {
                        return Err(fault(1, format!("unexpected {}", quoted(&rest[..1]))));
                    }
                    None => (Token::Name(name), name.len()),
                }
            }
        };
        (self.token, self.span) = (token, start..start + length);
        Ok(())
    }

    /// Moves past the next token if it is this mark.
    pub(super) fn take(&mut self, mark: char) -> Result<bool, Error> {
        if self.token == Token::Mark(mark) { self.advance().map(|()| true) } else { Ok(false) }
    }

    /// Whether the next token is the name of an argument: one that a lone `=` follows.
    pub(super) fn is_at_keyword(&self) -> bool {
        let rest = self.text[self.span.end..].trim_start().strip_prefix('=');
        matches!(self.token, Token::Name(_))
            && rest.is_some_and(|r| !r.starts_with(['=', '<', '>']))
    }

    /// An error about the text from `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize, error: Error) -> Error {
        error.at(self.text, start..self.consumed)
    }

    /// An error about the next token, which is not what was `expected`.
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let found = match self.token {
            Token::End => "the end".to_owned(),
            _ => quoted(&self.text[self.span.clone()]),
        };
        Error::syntax(format!("expected {expected}, found {found}"))
            .at(self.text, self.span.clone())
    }
}

/// The names of values in an expression, up to its first fault.
pub(in crate::file) fn names(text: &str) -> Vec<&str> {
    let (mut names, mut previous) = (Vec::new(), Token::End);
    let Ok(mut lexer) = Lexer::new(text) else { return names };
    while lexer.token != Token::End {
        let (token, is_keyword) = (lexer.token, lexer.is_at_keyword());
        if lexer.advance().is_err() {
            break;
        }
        let is_value =
            !is_keyword && previous != Token::Mark('.') && lexer.token != Token::Mark('(');
        if let (Token::Name(name), true) = (token, is_value) {
            names.push(name);
        }
        previous = token;
    }
    names
}

/// Whether an expression has no `@`, slice, transpose or keyword, and no function but `sum`, `dot`
/// and `mean`.
pub(super) fn has_no_array_syntax(text: &str) -> bool {
    let Ok(mut lexer) = Lexer::new(text) else { return false };
    let mut previous = Token::End;
    loop {
        match (previous, lexer.token) {
            (_, Token::End) => return true,
            (Token::Name("sum" | "dot" | "mean"), Token::Mark('(')) => {}
            (Token::Name(_), Token::Mark('(')) | (_, Token::Mark('@' | ':' | '.')) => return false,
            (Token::Mark(','), _) if lexer.is_at_keyword() => return false,
            _ => {}
        }
        previous = lexer.token;
        if lexer.advance().is_err() {
            return false;
        }
    }
}
