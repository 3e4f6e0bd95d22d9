//! The LP format of CPLEX, as solvers write it and as people type it.

mod bounds;
mod draft;
mod expression;
mod keyword;
mod lexer;
mod parser;
mod rows;
#[cfg(test)]
mod tests;

use self::keyword::Section;
use self::lexer::{Dialect, Kind, Lexer};
use self::parser::Parser;
use crate::error::{Cause, Error, Warning};
use crate::program::Program;

/// Whether text of unknown format starts as an LP file does.
pub fn is_lp(text: &str) -> bool {
    let mut lexer = Lexer::new(text, Dialect::Plain);
    let line = text.trim_start().lines().next().unwrap_or_default();
    let opens =
        matches!(keyword::read(&mut lexer), Some(Section::Objective { .. } | Section::Rows));
    // `minimize = "x"` is TOML.
    line.starts_with('\\')
        || (opens && !line.contains(['"', '\'']) && !matches!(lexer.token.kind, Kind::Compare(_)))
}

/// Reads an LP file. Integer variables are an error unless `relax_integers` makes them continuous.
pub fn parse(
    text: &str,
    relax_integers: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Program, Error> {
    let mut parser = Parser::new(text, Dialect::of(text));
    if let Err(error) = sections(&mut parser) {
        // A solver's file may have been edited by someone who leaves out spaces. Reading it so is
        // safe only if it has shown no name that needs them.
        let is_limit = matches!(error.cause(), Cause::Limit(..));
        if parser.lexer.dialect == Dialect::Plain || parser.draft.has_odd_names() || is_limit {
            return Err(error);
        }
        parser = Parser::new(text, Dialect::Plain);
        sections(&mut parser)?;
    }
    parser.draft.finish(relax_integers, warnings)
}

fn sections(parser: &mut Parser<'_>) -> Result<(), Error> {
    let mut section = opening(parser)?;
    loop {
        let keyword = parser.keyword;
        section = match section {
            Section::Objective { maximize } => rows::objective(parser, maximize),
            Section::Rows => parser.statements(section, rows::row),
            Section::Bounds => parser.statements(section, bounds::bound),
            Section::Integers { binary } => {
                parser.statements(section, |parser| bounds::integer(parser, binary))
            }
            // Some writers open every section, even an empty one.
            Section::Unsupported(what) => parser.statements(section, |parser| {
                let error = Error::invalid(format!("{what} are not supported"));
                Err(parser.lexer.mark(error, keyword))
            }),
            Section::End if parser.lexer.token.kind == Kind::End => return Ok(()),
            Section::End => Err(parser.refuse("only comments may follow `End`")),
        }?;
        if matches!(section, Section::Objective { .. }) {
            let error = Error::invalid("the file may have one objective, which comes first");
            return Err(parser.lexer.mark(error, parser.keyword));
        }
    }
}

fn opening(parser: &mut Parser<'_>) -> Result<Section, Error> {
    let first = parser.lexer.token;
    match keyword::read(&mut parser.lexer) {
        Some(section @ (Section::Objective { .. } | Section::Rows)) => Ok(section),
        _ if parser.lexer.text.trim().is_empty() => Err(Error::syntax("the file is empty")),
        _ if first.kind == Kind::Slash => Err(parser.lexer.mark(parser::lp_solve(), first)),
        _ if first.kind == Kind::End => Err(parser.refuse("the file has nothing but comments")),
        _ => Err(parser.unexpected("`Minimize` or `Maximize` at the start of an LP file")),
    }
}
