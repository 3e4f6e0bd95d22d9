//! The order in which named expressions can be evaluated, though they are written in any.

use std::collections::HashMap;

use formats::message::quoted;
use formats::name::canonical;

use super::expression::names;

/// The most names of a cycle that its message lists.
const MOST_LISTED: usize = 20;

/// A name, and the names that its expressions use.
pub(super) struct Entry<'a> {
    pub name: &'a str,
    pub uses: Vec<&'a str>,
}

impl<'a> Entry<'a> {
    pub(super) fn new(name: &'a str, texts: Vec<&'a str>) -> Self {
        Self { name, uses: texts.into_iter().flat_map(names).collect() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done { is_fixed: bool },
}

/// Each entry after those that it uses, with whether it is fixed: whether every other name that it
/// rests on passes that test. An error is an entry on a cycle, and what to say of it.
pub(super) fn sorted(
    entries: &[Entry<'_>],
    is_fixed: impl Fn(&str) -> bool,
) -> Result<Vec<(usize, bool)>, (usize, String)> {
    let places: HashMap<_, _> =
        entries.iter().map(|entry| canonical(entry.name)).zip(0..).collect();
    let place = |name: &str| places.get(&canonical(name)).copied();
    let (mut visits, mut order) = (vec![Visit::New; entries.len()], Vec::new());
    for root in 0..entries.len() {
        // Each entry that is open, and how many of its uses have been followed.
        let mut path = Vec::from_iter((visits[root] == Visit::New).then_some((root, 0)));
        while let Some((index, followed)) = path.pop() {
            visits[index] = Visit::Open;
            let Some(&name) = entries[index].uses.get(followed) else {
                let is_fixed = entries[index].uses.iter().all(|name| {
                    place(name).map_or_else(
                        || is_fixed(name),
                        |k| visits[k] == Visit::Done { is_fixed: true },
                    )
                });
                visits[index] = Visit::Done { is_fixed };
                order.push((index, is_fixed));
                continue;
            };
            path.push((index, followed + 1));
            match place(name).map(|next| (next, visits[next])) {
                Some((next, Visit::New)) => path.push((next, 0)),
                Some((next, Visit::Open)) => {
                    let on_cycle = path.iter().map(|step| step.0).skip_while(|&k| k != next);
                    return Err((next, cycle(on_cycle.map(|k| entries[k].name).collect())));
                }
                _ => {}
            }
        }
    }
    Ok(order)
}

fn cycle(names: Vec<&str>) -> String {
    let mut listed: Vec<String> = names.iter().take(MOST_LISTED).map(|name| quoted(name)).collect();
    if names.len() > MOST_LISTED {
        listed.push(format!("{} more", names.len() - MOST_LISTED));
    }
    format!("it is defined by itself, in a cycle: {} → {}", listed.join(" → "), listed[0])
}
