//! The objective and the rows.

use super::draft::Sides;
use super::expression::{Expression, Side};
use super::keyword::{self, Section};
use super::lexer::{Kind, Lexer, Relation, Token};
use super::parser::Parser;
use crate::error::Error;
use crate::program::Row;

const SEVERAL: &str = "several objectives are not supported";

/// Reads the objective, and returns the section that follows.
pub(super) fn objective(parser: &mut Parser<'_>, maximize: bool) -> Result<Section, Error> {
    let first = parser.lexer.token;
    if first.is("multi-objectives") || (first.is("multi") && parser.lexer.peek().text == "-") {
        return Err(parser.refuse(SEVERAL));
    }
    parser.lexer.take(Kind::Colon);
    let name = if is_empty(parser) { None } else { objective_name(parser) };
    let mut sum = Expression::default();
    if !is_empty(parser) {
        add_terms(parser, &mut sum, Side::Objective)?;
    }
    if !sum.constant.is_finite() {
        let error = Error::invalid("the constant of the objective cannot be infinite");
        return Err(error.on_line(first.line));
    }
    let mut after = parser.lexer;
    let Some(section) = keyword::read(&mut after) else { return Err(after_objective(parser)) };
    parser.open(after);
    parser.draft.set_objective(name, maximize, sum.constant, sum.linear, sum.quadratic);
    Ok(section)
}

/// Whether a keyword stands where the objective's name or first term would.
fn is_empty(parser: &Parser<'_>) -> bool {
    let word = parser.lexer.token;
    parser.keyword_in(Section::Rows).is_some_and(|(section, mut after)| match section {
        _ if parser.is_phrase(&after) => true,
        Section::Rows => word.starts_line() && keyword::read(&mut after) != Some(Section::Rows),
        _ => parser.is_set_as_keyword(word) && after.token.kind != Kind::Colon,
    })
}

/// Takes the objective's label. In `max x st c: x <= 1` it has none.
fn objective_name<'a>(parser: &mut Parser<'a>) -> Option<&'a str> {
    let mut after = parser.lexer;
    let name = after.label()?;
    let opens_rows = |(at, _): (usize, &str)| {
        keyword::read(&mut Lexer::new(&name[at..], after.dialect)) == Some(Section::Rows)
    };
    if name.match_indices(' ').any(opens_rows) {
        return None;
    }
    parser.lexer = after;
    Some(name)
}

fn after_objective(parser: &Parser<'_>) -> Error {
    let mut ahead = parser.lexer;
    match ahead.token.starts_line() && ahead.label().is_some() {
        true => parser.refuse(format!("rows need `Subject To` above them, and {SEVERAL}")),
        false => parser.unexpected("`+`, `-` or `Subject To`"),
    }
}

fn add_terms(parser: &mut Parser<'_>, sum: &mut Expression, side: Side) -> Result<(), Error> {
    sum.add_term(parser, side)?;
    while matches!(parser.lexer.token.kind, Kind::Sign(_)) {
        sum.add_term(parser, side)?;
    }
    Ok(())
}

/// Reads `left <= right` or `lower <= middle <= upper`, with any comparison.
pub(super) fn row(parser: &mut Parser<'_>) -> Result<(), Error> {
    let first = parser.lexer.token;
    if first.is("scenario") && parser.is_set_as_keyword(first) && !parser.lexer.line_compares() {
        return Err(parser.refuse("several scenarios are not supported"));
    }
    let name = parser.lexer.label().unwrap_or_default();
    let mut left = Expression::default();
    let is_empty = matches!(parser.lexer.token.kind, Kind::Compare(_));
    if !is_empty {
        add_terms(parser, &mut left, Side::Left)?;
    }
    let Kind::Compare(relation) = parser.lexer.token.kind else {
        return Err(parser.unexpected("`+`, `-` or a comparison"));
    };
    parser.lexer.advance();
    let may_be_range = left.is_constant() && !is_empty;
    let right = right_side(parser, first, may_be_range)?;
    parser.draft.mark_used(if left.is_constant() { &right } else { &left }.columns());

    let mut sides = Sides::default();
    let terms = if left.is_constant() && !right.is_constant() {
        sides.set(relation.flipped(), left.constant - right.constant);
        if matches!(parser.lexer.token.kind, Kind::Compare(_)) {
            sides.set(relation, far_side(parser, first, relation)? - right.constant);
        }
        right
    } else {
        sides.set(relation, right.constant - left.constant);
        left.linear.extend(right.linear.iter().map(|&(j, a)| (j, -a)));
        left.quadratic.extend(right.quadratic.iter().map(|&(i, j, q)| (i, j, -q)));
        left
    };
    end_of_row(parser)?;
    let (lower, upper) = sides.or(f64::NEG_INFINITY, f64::INFINITY);
    if !(lower < f64::INFINITY && upper > f64::NEG_INFINITY) {
        let error = Error::invalid("this row has an infinite side that no point can meet");
        return Err(parser.lexer.mark(error, first));
    }
    let (entries, quadratic) = (terms.linear, terms.quadratic);
    let row = Row { name: name.to_owned(), lower, upper, entries, quadratic, line: first.line };
    parser.draft.add_row(row).map_err(|error| error.on_line(first.line))
}

/// What follows a comparison. A row needs no name, so a sign that starts a line may open a new row.
/// `row` is the first token of this one.
fn right_side(
    parser: &mut Parser<'_>,
    row: Token<'_>,
    may_be_range: bool,
) -> Result<Expression, Error> {
    let first = parser.lexer.token;
    let is_left_out =
        parser.lexer.peek().kind == Kind::Colon || keyword::read(&mut { parser.lexer }).is_some();
    if first.starts_line() && first.kind == Kind::Name && is_left_out {
        return Err(parser.unexpected("a right-hand side"));
    }
    let mut sum = Expression::default();
    loop {
        sum.add_term(parser, Side::Right)?;
        let next = parser.lexer.token;
        let Kind::Sign(sign) = next.kind else { return Ok(sum) };
        if !next.starts_line() {
            continue;
        }
        if sum.is_constant() || (!may_be_range && parser.lexer.line_compares()) {
            return Ok(sum);
        }
        if sign < 0.0 && next.indent <= row.indent {
            return Err(parser.refuse(
                "this line may go on with the row above, or start a new one; name the new row, or \
                 move the `-` up",
            ));
        }
    }
}

/// The last number of a two-sided row whose first comparison is `relation`.
fn far_side(parser: &mut Parser<'_>, row: Token<'_>, relation: Relation) -> Result<f64, Error> {
    let second = parser.lexer.advance();
    let far = right_side(parser, row, false)?;
    if second.kind != Kind::Compare(relation) || relation == Relation::Equal || !far.is_constant() {
        return Err(parser.lexer.mark(bad_range(), second));
    }
    Ok(far.constant)
}

fn bad_range() -> Error {
    Error::syntax("a two-sided row has a number at each end, and `<=` twice or `>=` twice")
}

/// Another row may follow on the same line only if it has a name.
fn end_of_row(parser: &Parser<'_>) -> Result<(), Error> {
    let (next, mut ahead) = (parser.lexer.token, parser.lexer);
    match next.kind {
        Kind::Compare(_) => Err(parser.lexer.mark(bad_range(), next)),
        _ if next.starts_line() => Ok(()),
        Kind::Name if ahead.peek().kind == Kind::Colon || keyword::read(&mut ahead).is_some() => {
            Ok(())
        }
        _ => Err(parser.unexpected("the end of the row")),
    }
}
