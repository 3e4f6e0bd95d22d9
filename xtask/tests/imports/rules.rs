//! The two rules on imports. Each returns all its offences, as lines of text.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::resolve::route;
use crate::sources::Modules;

/// For a parent, one of its children and another: the places where the first uses the second.
type Uses<'a> = BTreeMap<(&'a [String], String, String), Vec<String>>;

fn uses_among_siblings(modules: &Modules) -> Uses<'_> {
    let mut uses = Uses::new();
    for (from, module) in modules {
        for (line, path) in &module.written {
            let Some(route) = route(modules, from, path) else { continue };
            // A lone name is no module, but may be a variable that is called like one.
            if path.len() == 1 && route.names_module {
                continue;
            }
            let imported =
                module.imported.iter().any(|(name, full)| *name == path[0] && full != path);
            for to in &route.modules {
                let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) else { continue };
                let pair = (&from[..fork], from[fork].clone(), to[fork].clone());
                let place = format!("{}:{line}: `{}`", module.file.display(), path.join("::"));
                let places = uses.entry(pair).or_default();
                // What a `use` brings in is listed at the `use`, not each time that it is named.
                if !(places.contains(&place) || imported && !places.is_empty()) {
                    places.push(place);
                }
            }
        }
    }
    uses
}

/// The uses that lie on a circle of siblings. The rarest come first, being the easiest to cut.
pub(crate) fn circles(modules: &Modules) -> Vec<String> {
    let uses = uses_among_siblings(modules);
    let mut pairs: Vec<_> = uses.iter().collect();
    pairs.sort_by_key(|((parent, ..), places)| (*parent, places.len()));
    let mut offences = Vec::new();
    for ((parent, user, used), places) in pairs {
        if let Some(back) = shortest_way(&uses, parent, used, user) {
            let parent = [&["crate".to_owned()], *parent].concat().join("::");
            let circle = format!("{user} → {} in `{parent}`", back.join(" → "));
            offences
                .extend(places.iter().map(|place| format!("{place} is on the circle {circle}")));
        }
    }
    offences
}

fn shortest_way(uses: &Uses, parent: &[String], start: &str, end: &str) -> Option<Vec<String>> {
    let mut ways = VecDeque::from([vec![start.to_owned()]]);
    let mut seen = BTreeSet::new();
    while let Some(way) = ways.pop_front() {
        let last = way.last()?;
        if last == end {
            return Some(way);
        }
        for (within, user, used) in uses.keys() {
            if *within == parent && user == last && seen.insert(used) {
                ways.push_back([&way[..], std::slice::from_ref(used)].concat());
            }
        }
    }
    None
}

/// The top-level modules that `order` lacks, and the uses of a module later in it than the user.
pub(crate) fn against_order(modules: &Modules, order: &[&str]) -> Vec<String> {
    let rank = |name: &str| order.iter().position(|listed| *listed == name);
    let mut offences = Vec::new();
    for (key, module) in modules {
        if let [name] = &key[..]
            && rank(name).is_none()
        {
            offences
                .push(format!("{}:1: `{name}` has no place in the order", module.file.display()));
        }
    }
    for ((parent, user, used), places) in uses_among_siblings(modules) {
        if parent.is_empty() && rank(&user).zip(rank(&used)).is_some_and(|(a, b)| a < b) {
            let fault = format!("makes `{user}` use `{used}`, which comes after it");
            offences.extend(places.iter().map(|place| format!("{place} {fault}")));
        }
    }
    offences
}
