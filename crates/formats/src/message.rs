//! Text from a file, as a message shows it.

/// Characters kept on each side of the marked part of an excerpt. Twice as many may be marked.
pub(crate) const CONTEXT: usize = 36;

/// At most `most` characters of `text`, with nothing that a terminal would act on.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(most).collect();
    if chars.next().is_some() { shown + "..." } else { shown }
}

/// Text from a file as a message shows it: in backticks, and cut short.
pub fn quoted(text: &str) -> String {
    format!("`{}`", printable(text, 2 * CONTEXT))
}

/// The first few of `names`, quoted, and how many more there are.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown =
        names.by_ref().take(5).map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// What follows an unknown name: the one that was perhaps meant, and those that exist.
pub fn hint(nearest: &Option<String>, choices: &[String]) -> String {
    let choices = || choices.iter().map(|choice| quoted(choice)).collect::<Vec<_>>().join(", ");
    match (nearest, choices()) {
        (Some(nearest), all) if all.is_empty() => format!("; did you mean {}?", quoted(nearest)),
        (Some(nearest), all) => {
            format!("; did you mean {}? The choices are {all}", quoted(nearest))
        }
        (None, all) if all.is_empty() => String::new(),
        (None, all) => format!("; the choices are {all}"),
    }
}
