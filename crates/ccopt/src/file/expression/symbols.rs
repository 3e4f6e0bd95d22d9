//! The names of a model file, and what they stand for.

use std::borrow::Cow;

use formats::message::quoted;
use formats::name::canonical;
use indexmap::IndexMap;

use crate::file::error::Error;
use crate::{Array, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::file) enum Kind {
    Data,
    Variable,
    Random,
    Let,
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Data => "data",
            Self::Variable => "a variable",
            Self::Random => "a random term",
            Self::Let => "an expression of `let`",
        }
    }
}

#[derive(Debug)]
pub(in crate::file) enum Symbol {
    /// Its turn has not come.
    Declared,
    /// A column of an MPS or LP file. There may be millions.
    Column(Variable),
    /// With the columns that its law was fitted to, if any.
    Array(Box<Array>, Vec<String>),
}

impl From<Array> for Symbol {
    fn from(array: Array) -> Self {
        Self::Array(Box::new(array), Vec::new())
    }
}

/// The value of a name, and the columns that it was fitted to.
type Found<'a> = (Cow<'a, Array>, &'a [String]);

#[derive(Debug, Default)]
pub(in crate::file) struct Symbols(IndexMap<String, (Kind, Symbol)>);

impl Symbols {
    /// Takes a name, unless it is taken.
    pub(in crate::file) fn declare(&mut self, name: &str, kind: Kind) -> Result<(), Error> {
        let earlier = self.0.insert(canonical(name).into_owned(), (kind, Symbol::Declared));
        let Some((earlier, _)) = earlier else { return Ok(()) };
        Err(Error::invalid(format!("{} is already the name of {}", quoted(name), earlier.noun())))
    }

    /// Gives a declared name its value.
    pub(in crate::file) fn define(&mut self, name: &str, symbol: impl Into<Symbol>) {
        if let Some(entry) = self.0.get_mut(&*canonical(name)) {
            entry.1 = symbol.into();
        }
    }

    pub(in crate::file) fn kind(&self, name: &str) -> Option<Kind> {
        self.0.get(&*canonical(name)).map(|entry| entry.0)
    }

    /// `None` if the model has no such name.
    pub(super) fn get(&self, name: &str) -> Option<Result<Found<'_>, Error>> {
        Some(match self.0.get(&*canonical(name))? {
            (_, Symbol::Array(array, columns)) => Ok((Cow::Borrowed(&**array), columns)),
            (_, Symbol::Column(variable)) => Ok((Cow::Owned((*variable).into()), &[])),
            (kind, Symbol::Declared) => Err(Error::invalid(format!(
                "{} is {}{}, and this must be made of numbers and data alone",
                quoted(name),
                kind.noun(),
                if *kind == Kind::Let { " that has a variable or a random term" } else { "" },
            ))),
        })
    }

    pub(super) fn unknown(&self, name: &str) -> Error {
        Error::unknown("name", name, self.0.keys().map(String::as_str))
    }
}
