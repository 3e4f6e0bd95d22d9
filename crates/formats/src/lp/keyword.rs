//! The sections of an LP file, and the words that open them.

use super::lexer::{Kind, Lexer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Objective {
        maximize: bool,
    },
    Rows,
    Bounds,
    Integers {
        binary: bool,
    },
    /// What the section holds, in the plural.
    Unsupported(&'static str),
    End,
}

const SEMI: Section = Section::Unsupported("semi-continuous and semi-integer variables");

/// The spellings of each keyword. A phrase comes before the word that it starts with.
const KEYWORDS: [(&[&str], Section); 13] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective { maximize: false }),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective { maximize: true }),
    (
        &[
            "subject to",
            "such that",
            "s. t.",
            "st",
            "s.t.",
            "s.t",
            "st.",
            "subjectto",
            "subject_to",
        ],
        Section::Rows,
    ),
    // These must hold as any others do. Only a solver's treatment of them differs.
    (&["lazy constraints"], Section::Rows),
    (&["bounds", "bound"], Section::Bounds),
    (
        &["general constraints", "general constraint", "gencons", "g.c."],
        Section::Unsupported("general constraints"),
    ),
    (
        &["generals", "general", "gens", "gen", "integers", "integer", "ints", "int"],
        Section::Integers { binary: false },
    ),
    (&["binaries", "binary", "bins", "bin"], Section::Integers { binary: true }),
    (&["semi - continuous", "semi continuous", "semi - integer", "semis", "semi"], SEMI),
    (&["sos", "sos1", "sos2"], Section::Unsupported("special ordered sets")),
    (&["user cuts"], Section::Unsupported("user cuts")),
    (&["pwlobj", "pwl"], Section::Unsupported("piecewise-linear functions")),
    (&["end"], Section::End),
];

/// Takes the keyword that stands here, if the words spell one.
pub(super) fn read(lexer: &mut Lexer<'_>) -> Option<Section> {
    if lexer.token.kind != Kind::Name {
        return None;
    }
    let first = lexer.token;
    if first.is("semi-continuous") {
        lexer.advance();
        return Some(SEMI);
    }
    let after = |spelling: &str| {
        let (word, rest) = spelling.split_at_checked(first.text.len())?;
        if !first.is(word) || !(rest.is_empty() || rest.starts_with(' ')) {
            return None;
        }
        let mut ahead = *lexer;
        ahead.advance();
        let is_next =
            |word| Some(ahead.advance()).is_some_and(|at| at.is(word) && !at.starts_line());
        rest.split_whitespace().all(is_next).then_some(ahead)
    };
    let (section, ahead) = KEYWORDS.iter().find_map(|(spellings, section)| {
        Some((*section, spellings.iter().find_map(|spelling| after(spelling))?))
    })?;
    *lexer = ahead;
    // Gurobi may say how lazy the constraints are.
    let is_level = matches!(ahead.token.text, "1" | "2" | "3") && !ahead.token.starts_line();
    if first.is("lazy") && is_level && ahead.peek().starts_line() {
        lexer.advance();
    }
    Some(section)
}
