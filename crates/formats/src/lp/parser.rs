//! The state of a reading: where it stands, and whether a word there is a keyword or a name.

use super::draft::Draft;
use super::keyword::{self, Section};
use super::lexer::{Dialect, Kind, Lexer, Token};
use crate::error::Error;
use crate::limits;
use crate::message::quoted;

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub draft: Draft<'a>,
    /// The keyword that opened the current section.
    pub keyword: Token<'a>,
    /// The first keyword, which shows how the file writes them.
    first: Token<'a>,
    /// Whether a keyword has had a colon after it, as a label does.
    has_colons: bool,
    statements: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        let lexer = Lexer::new(text, dialect);
        Self {
            lexer,
            draft: Draft::default(),
            keyword: lexer.token,
            first: lexer.token,
            has_colons: false,
            statements: 0,
        }
    }

    /// Reads the statements of a section, and returns the section that follows.
    pub(super) fn statements(
        &mut self,
        section: Section,
        statement: impl Fn(&mut Self) -> Result<(), Error>,
    ) -> Result<Section, Error> {
        self.has_colons |= self.lexer.take(Kind::Colon);
        loop {
            self.draft.settle();
            if let Some((next, after)) = self.keyword_in(section) {
                self.open(after);
                return Ok(next);
            }
            if self.lexer.token.kind == Kind::End {
                return Err(self.unexpected("`End`"));
            }
            self.statements += 1;
            limits::check(self.statements, limits::VALUES, "rows, bounds and integers")
                .map_err(|error| error.on_line(self.lexer.token.line))?;
            statement(self)?;
        }
    }

    /// Moves past a keyword.
    pub(super) fn open(&mut self, after: Lexer<'a>) {
        (self.keyword, self.lexer) = (self.lexer.token, after);
    }

    /// The section that opens where a statement of `section` could start, and the place after its
    /// keyword. Rows and variables may be called `bin`, `max` or `end`.
    pub(super) fn keyword_in(&self, section: Section) -> Option<(Section, Lexer<'a>)> {
        let (word, mut after) = (self.lexer.token, self.lexer);
        let found = keyword::read(&mut after)?;
        let (next, is_known) = (after.token, self.draft.has(word.text));
        let is_name = match next.kind {
            _ if self.is_phrase(&after) => false,
            Kind::End => false,
            _ if next.starts_line() => is_known && !self.is_set_as_keyword(word),
            Kind::Colon if self.lexer.dialect != Dialect::Plain => true,
            Kind::Colon => {
                !(after.peek().starts_line() || (self.has_colons && self.is_set_as_keyword(word)))
            }
            Kind::Sign(_) => is_known || found != Section::Bounds,
            Kind::Name if next.is("free") && section == Section::Bounds => true,
            Kind::Name | Kind::Number(_) => is_known && !self.is_set_as_keyword(word),
            _ => true,
        };
        (!is_name).then_some((found, after))
    }

    /// Whether more than one token stands between here and `after`.
    pub(super) fn is_phrase(&self, after: &Lexer<'_>) -> bool {
        after.token.offset != self.lexer.peek().offset
    }

    /// Whether a word stands as the first keyword does: no further in, and with a capital or not.
    pub(super) fn is_set_as_keyword(&self, word: Token<'_>) -> bool {
        let has_capital = |token: Token<'_>| token.text.starts_with(char::is_uppercase);
        word.indent.is_some_and(|indent| Some(indent) <= self.first.indent)
            && (has_capital(word) == has_capital(self.first) || !self.draft.has(word.text))
    }

    /// The column that the current token names, which is then passed.
    pub(super) fn column(&mut self) -> Result<usize, Error> {
        if !self.is_at_name() {
            return Err(self.unexpected("a variable"));
        }
        let name = self.lexer.advance();
        self.draft.column(name, self.lexer.dialect)
    }

    /// Whether the current token can be a name. In a solver's file a number can.
    pub(super) fn is_at_name(&self) -> bool {
        match self.lexer.token.kind {
            Kind::Number(_) => self.lexer.dialect != Dialect::Plain,
            kind => kind == Kind::Name,
        }
    }

    /// An error at the current token.
    pub(super) fn refuse(&self, message: impl Into<String>) -> Error {
        self.lexer.mark(Error::syntax(message), self.lexer.token)
    }

    /// The error for a token that is not the `expected` one, with its likely cause.
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let token = self.lexer.token;
        let hint = match token.kind {
            Kind::End => {
                return self.refuse("the file ends here without `End`; it may have been cut off");
            }
            Kind::Semicolon => return self.lexer.mark(lp_solve(), token),
            Kind::Arrow => return self.refuse("indicator constraints are not supported"),
            Kind::Set => return self.refuse("special ordered sets are not supported"),
            Kind::Times | Kind::Power | Kind::Square => {
                "; a coefficient comes before its variable, and products stand in `[ ]`"
            }
            Kind::Slash => "; write a fraction as a decimal",
            Kind::Stray if token.text == "," => {
                "; numbers have no commas, and variables are not listed"
            }
            Kind::Stray if token.text == "(" => "; brackets must be multiplied out",
            Kind::Stray if token.text.contains(char::is_control) => {
                ", which is a control character"
            }
            _ => "",
        };
        self.refuse(format!("expected {expected}, found {}{hint}", quoted(token.text)))
    }
}

pub(super) fn lp_solve() -> Error {
    Error::syntax(
        "this looks like the format of lp_solve, which is not read; here a row ends without `;`, \
         rows follow `Subject To`, and a comment starts with `\\`. `lp_solve -wfmps` writes MPS",
    )
}
