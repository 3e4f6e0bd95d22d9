//! The sections of an MPS file, and the lines that open them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// One triangle of the objective's Hessian.
    Triangle,
    /// The whole Hessian.
    Matrix,
    Unsupported,
    End,
}

pub(super) const SECTIONS: [(&str, Section); 21] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("QUADOBJ", Section::Triangle),
    ("QSECTION", Section::Triangle),
    ("QMATRIX", Section::Matrix),
    ("QCMATRIX", Section::Unsupported),
    ("CSECTION", Section::Unsupported),
    ("SOS", Section::Unsupported),
    ("INDICATORS", Section::Unsupported),
    ("LAZYCONS", Section::Unsupported),
    ("USERCUTS", Section::Unsupported),
    ("GENCONS", Section::Unsupported),
    ("PWLOBJ", Section::Unsupported),
    ("ENDATA", Section::End),
];

/// The section that `line` opens, and the rest of the line.
///
/// A keyword alone is never a record. With more on its line it opens a section only if that section
/// takes an argument, so rows, columns and sets may be called `RHS` or `NAME`.
pub(super) fn header(line: &str, current: Option<Section>) -> Option<(Section, &str)> {
    let trimmed = line.trim();
    let (word, rest) = trimmed.split_once(char::is_whitespace).unwrap_or((trimmed, ""));
    let rest = rest.trim_start();
    let indented = line.starts_with(char::is_whitespace);
    let in_head =
        matches!(current, None | Some(Section::Name | Section::Sense | Section::ObjectiveName));
    if indented && !in_head && !rest.is_empty() {
        return None;
    }
    let &(keyword, section) =
        SECTIONS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word))?;
    let opens = match section {
        _ if rest.is_empty() => !(indented && current == Some(Section::ObjectiveName)),
        Section::Name => in_head,
        Section::Sense | Section::ObjectiveName => in_head || !rest.contains(char::is_whitespace),
        Section::Unsupported => keyword == "CSECTION" || !rest.contains(char::is_whitespace),
        _ => keyword == "QSECTION" && !rest.contains(char::is_whitespace),
    };
    opens.then_some((section, rest))
}
