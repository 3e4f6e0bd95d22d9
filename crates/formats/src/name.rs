//! When two names are the same, or nearly.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// The form in which names are compared, so that `é` is one name however it is stored.
pub fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// The form in which keywords and headings are compared: trimmed, lower case and of normal width.
pub fn folded(word: &str) -> String {
    word.trim().nfkc().flat_map(char::to_lowercase).collect()
}

/// The candidate that is spelled most like `name`, if any is close.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The distance is quadratic in the lengths, and nobody mistypes a name longer than this.
    const LONGEST: usize = 100;
    let name = name.to_lowercase();
    let reach = name.chars().count().div_ceil(3);
    let comparable = |other: &&str| other.len() <= LONGEST && name.len() <= LONGEST;
    let distance = |other: &str| {
        let other = other.to_lowercase();
        let abbreviates = name.len().min(other.len()) >= 3
            && (other.starts_with(&name) || name.starts_with(&other));
        strsim::osa_distance(&name, &other).min(if abbreviates { reach } else { usize::MAX })
    };
    let scored = candidates
        .into_iter()
        .filter(comparable)
        .take(200_000)
        .map(|other| (distance(other), other));
    scored
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
