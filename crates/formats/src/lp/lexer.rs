//! Cuts an LP file into tokens, one at a time.

use crate::error::Error;

/// How far to look for a closing bracket, or for the colon of a label. CPLEX allows names of 255.
const REACH: usize = 300;

/// How the words of a file are told apart.
///
/// The format forbids names such as `1A` and `a-b`, but three solvers write them all the same. They
/// sign their files, and put spaces around each name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// A sign ends a name, and digits start a number.
    Plain,
    /// Only a space ends a name. A coefficient of 1 is left out.
    Gurobi,
    /// Only a space ends a name, and each has a coefficient.
    Highs,
    /// As for HiGHS, but a bound never starts with its variable.
    Scip,
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        let signatures = [
            ("LP format - for model browsing", Self::Gurobi),
            ("File written by HiGHS", Self::Highs),
            ("SCIP STATISTICS", Self::Scip),
        ];
        let mut comments = text.trim_start().lines().take_while(|line| line.starts_with('\\'));
        let signed = |line: &str| signatures.into_iter().find(|(mark, _)| line.contains(mark));
        comments.find_map(signed).map_or(Self::Plain, |(_, dialect)| dialect)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The same relation, with its sides exchanged.
    pub(super) fn flipped(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Name,
    Number(f64),
    /// 1 or -1.
    Sign(f64),
    Compare(Relation),
    Times,
    Power,
    /// `²`.
    Square,
    Slash,
    Open,
    Close,
    Colon,
    /// `::`, which defines a special ordered set.
    Set,
    /// `->`, which follows an indicator.
    Arrow,
    Semicolon,
    /// A mark that can start nothing.
    Stray,
    End,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
    pub line: usize,
    /// The bytes before it on its line, if it is the first token there.
    pub indent: Option<usize>,
}

impl Token<'_> {
    pub(super) fn starts_line(&self) -> bool {
        self.indent.is_some() || self.kind == Kind::End
    }

    pub(super) fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// The value of a number or of `inf`. Magnitudes of 1e20 and beyond are infinite.
    pub(super) fn limit(&self) -> Option<f64> {
        match self.kind {
            Kind::Number(value) if value < 1e20 => Some(value),
            Kind::Number(_) => Some(f64::INFINITY),
            _ => (self.is("inf") || self.is("infinity") || self.is("∞")).then_some(f64::INFINITY),
        }
    }
}

/// A place in the text, and the token there. A copy looks ahead.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub token: Token<'a>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        let token = Token { kind: Kind::End, text: "", offset: 0, line: 1, indent: None };
        let mut lexer = Self { text, dialect, token };
        lexer.seek(0);
        lexer
    }

    /// Moves on, and returns the token that it leaves.
    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.token;
        self.seek(token.offset + token.text.len());
        token
    }

    pub(super) fn take(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// The token after the current one.
    pub(super) fn peek(mut self) -> Token<'a> {
        self.advance();
        self.token
    }

    /// Takes a run of signs, and returns their product.
    pub(super) fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Kind::Sign(sign) = self.token.kind {
            *product.get_or_insert(1.0) *= sign;
            self.advance();
        }
        product
    }

    /// Whether a comparison stands here or later on this line.
    pub(super) fn line_compares(mut self) -> bool {
        while !matches!(self.advance().kind, Kind::Compare(_)) {
            if self.token.starts_line() {
                return false;
            }
        }
        true
    }

    /// Takes a name and its colon. Unlike a variable, it may start with a digit and hold hyphens or
    /// spaces.
    pub(super) fn label(&mut self) -> Option<&'a str> {
        let rest = &self.text[self.token.offset..];
        let rest = &rest[..rest.floor_char_boundary(REACH)];
        let (mut at, mut has_space, mut has_sign, mut is_balanced) = (0, false, false, true);
        loop {
            let c = rest[at..].chars().next()?;
            let is_free = self.dialect != Dialect::Plain && !has_space;
            match c {
                ':' if at > 0 && !rest[at..].starts_with("::") => break,
                '\n' | ':' => return None,
                '<' | '>' | '=' | '\\' if !is_free => return None,
                '+' | '-' => has_sign = true,
                '[' | '(' if is_balanced => match enclosed(&rest[at..]) {
                    Some(length) => at += length - 1,
                    None => is_balanced = false,
                },
                _ => has_space |= c.is_whitespace(),
            }
            at += c.len_utf8();
        }
        let name = rest[..at].trim_end();
        if has_sign && name.contains(' ') {
            return None;
        }
        self.seek(self.token.offset + at + 1);
        Some(name)
    }

    /// Places an error at a token.
    pub(super) fn mark(&self, error: Error, token: Token<'_>) -> Error {
        let start = token.offset.min(self.text.trim_end().len());
        error.at(self.text, start..start + token.text.len())
    }

    /// Reads the first token at or after `offset`, which is on the line of the current one.
    fn seek(&mut self, mut offset: usize) {
        let (mut line, mut line_start) = (self.token.line, (offset == 0).then_some(0));
        while let Some(c) = self.text[offset..].chars().next() {
            let length = match c {
                '\\' => comment(&self.text[offset..]),
                _ if is_blank(c) => c.len_utf8(),
                _ => break,
            };
            for at in (offset..offset + length).filter(|&at| self.text.as_bytes()[at] == b'\n') {
                (line, line_start) = (line + 1, Some(at + 1));
            }
            offset += length;
        }
        let rest = &self.text[offset..];
        let (kind, length) =
            if self.dialect == Dialect::Plain { plain(rest) } else { spaced(rest) };
        let indent = line_start.map(|start| offset - start);
        self.token = Token { kind, text: &rest[..length], offset, line, indent };
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// The length of the comment that `text` starts with: `\* ... *\`, or else the rest of the line.
fn comment(text: &str) -> usize {
    let block = text.strip_prefix("\\*").and_then(|rest| {
        let end = rest.find('\\')?;
        rest[..end].ends_with('*').then_some(end + 3)
    });
    block.or_else(|| text.find('\n')).unwrap_or(text.len())
}

/// The kind and the length of the first token, by the rules of the format.
pub(super) fn plain(text: &str) -> (Kind, usize) {
    operator(text).or_else(|| number(text)).unwrap_or_else(|| (Kind::Name, name(text)))
}

/// The kind and the length of the first token, where a name may hold any mark.
fn spaced(text: &str) -> (Kind, usize) {
    let (kind, length) = plain(text);
    let word = match kind {
        Kind::Name | Kind::Number(_) | Kind::Stray => text.split(is_blank).next().unwrap_or(text),
        _ => return (kind, length),
    };
    let word = word.strip_suffix("^2").unwrap_or(word);
    let word = word.split(':').next().unwrap_or(word);
    if word.len() == length { (kind, length) } else { (Kind::Name, word.len()) }
}

fn operator(text: &str) -> Option<(Kind, usize)> {
    use Relation::{AtLeast, AtMost, Equal};
    let kind = match text.as_bytes() {
        [] => return Some((Kind::End, 0)),
        [b'<', b'=', ..] | [b'=', b'<', ..] => Some(Kind::Compare(AtMost)),
        [b'>', b'=', ..] | [b'=', b'>', ..] => Some(Kind::Compare(AtLeast)),
        [b'=', b'=', ..] => Some(Kind::Compare(Equal)),
        [b'-', b'>', ..] => Some(Kind::Arrow),
        [b':', b':', ..] => Some(Kind::Set),
        [b'*', b'*', ..] => Some(Kind::Power),
        [b'<', b'>', ..] | [b'!', b'=', ..] => Some(Kind::Stray),
        _ => None,
    };
    if let Some(kind) = kind {
        return Some((kind, 2));
    }
    let c = text.chars().next()?;
    let kind = match c {
        '+' => Kind::Sign(1.0),
        '-' | '−' | '–' => Kind::Sign(-1.0),
        '<' | '≤' => Kind::Compare(AtMost),
        '>' | '≥' => Kind::Compare(AtLeast),
        '=' => Kind::Compare(Equal),
        '*' | '×' | '·' => Kind::Times,
        '^' => Kind::Power,
        '²' => Kind::Square,
        '/' => Kind::Slash,
        '[' => Kind::Open,
        ']' => Kind::Close,
        ':' => Kind::Colon,
        ';' => Kind::Semicolon,
        ',' | ')' => Kind::Stray,
        _ if c.is_control() => Kind::Stray,
        // `2 (x + y)` has no variables `(x` and `y)`.
        '(' if enclosed(text).is_none_or(|length| text[..length].contains('-')) => Kind::Stray,
        _ => return None,
    };
    Some((kind, c.len_utf8()))
}

/// An `e` belongs to the number only if digits follow it.
fn number(text: &str) -> Option<(Kind, usize)> {
    let bytes = text.as_bytes();
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    match bytes[end..] {
        _ if end == 0 => return None,
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    Some((Kind::Number(text[..end].parse().ok()?), end))
}

/// The length of the name that `text` starts with.
pub(super) fn name(text: &str) -> usize {
    let (mut at, mut is_balanced) = (0, true);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let ends = match c {
            _ if c.is_ascii_alphanumeric() => false,
            '[' | '(' if is_balanced => {
                let length = enclosed(rest);
                is_balanced = length.is_some();
                at += length.map_or(0, |length| length - 1);
                c == '[' && !is_balanced
            }
            '(' | ')' | '/' => false,
            ';' | ',' => rest[1..].chars().next().is_none_or(is_blank),
            _ => is_blank(c) || c == '\\' || operator(rest).is_some(),
        };
        if ends {
            break;
        }
        at += c.len_utf8();
    }
    at
}

/// The length of the subscript that `text` starts with, such as `[-1]`, `(a, b)` or `('New York')`.
fn enclosed(text: &str) -> Option<usize> {
    let (mut depth, mut is_quoted, mut last) = (0, false, b' ');
    for (at, byte) in text.bytes().enumerate().take(REACH) {
        match byte {
            b'\n' => return None,
            b'\'' | b'"' if is_quoted || b"([, _".contains(&last) => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'[' | b'(' => depth += 1,
            b']' | b')' if depth == 1 => return Some(at + 1),
            b']' | b')' => depth -= 1,
            b' ' if last == b',' => {}
            b'+' if last == b'e' && text.starts_with('[') => {}
            b' ' | b'\t' | b'+' | b'*' | b'^' | b'<' | b'>' => return None,
            _ => {}
        }
        last = byte;
    }
    None
}
