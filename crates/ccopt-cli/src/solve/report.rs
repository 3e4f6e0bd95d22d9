//! The readable report of a solve.

use std::collections::HashMap;

use ccopt::{ChanceReport, Conflict, Model, Outcome, Point, Ray, Settings, Solution, Status};

use super::{Answer, Nominal, variables};
use crate::format::{self, number};
use crate::table::{Table, facts};

/// The report, with at most `most` entries in each list.
pub(super) fn sections(
    (title, model): (&str, &Model),
    answer: &Answer,
    settings: &Settings,
    most: usize,
) -> Vec<String> {
    let Answer { solution, nominal } = answer;
    let mut sections = vec![summary(title, solution, nominal.as_ref())];
    if let Some(point) = solution.point() {
        sections.push(chances(model, point, settings.confidence, most));
    }
    sections.extend(nominal.as_ref().map(|nominal| nominal_risks(nominal, solution.point(), most)));
    match &solution.outcome {
        Outcome::Optimal(point) | Outcome::Feasible(point) => {
            sections.extend(variables::sections(point, most));
        }
        Outcome::Infeasible(conflict) => sections.push(conflicts(model, conflict, most)),
        Outcome::Unbounded(ray) => sections.push(direction(model, ray, most)),
        _ => {}
    }
    sections.push(format::notes(&solution.notes));
    sections
}

fn summary(title: &str, solution: &Solution, nominal: Option<&Nominal>) -> String {
    let meaning = match solution.status() {
        Status::Feasible => " (checked, but not known to be optimal)",
        Status::Limit => " (stopped before any point passed the check)",
        Status::Failed => " (neither a checked point nor a certificate was found)",
        _ => "",
    };
    let effort = format!(
        "{}, {}, {}",
        solution.method,
        format::count(solution.iterations as u64, "round"),
        format::seconds(solution.seconds)
    );
    let best =
        |nominal: &Nominal| nominal.objective.map_or(nominal.status.to_string(), format::objective);
    facts([
        ("model", Some(title.to_owned())),
        ("status", Some(format!("{}{meaning}", solution.status()))),
        ("objective", solution.objective().map(format::objective)),
        ("bound", solution.bound.map(format::objective)),
        ("without noise", nominal.map(best)),
        ("price of safety", nominal.and_then(price)),
        ("method", Some(effort)),
    ])
}

fn price(nominal: &Nominal) -> Option<String> {
    let (price, size) = (nominal.price_of_safety?, nominal.objective?.abs());
    Some(if price.abs() <= 1e-8 * size {
        "0".to_owned()
    } else if size > 1e-9 {
        format!("{} ({}%)", number(price, 6), number(100.0 * price / size, 3))
    } else {
        number(price, 6)
    })
}

/// Binding constraints first, by multiplier, and then the others by how much of their risk they use.
fn chances(model: &Model, point: &Point, confidence: f64, most: usize) -> String {
    let rank = |chance: &ChanceReport| match chance.required {
        None => (2, 0.0),
        Some(_) if chance.binding => (1, chance.multiplier),
        Some(required) => (0, chance.risk / (1.0 - required)),
    };
    let mut chances: Vec<_> = point.chance.iter().map(|chance| (rank(chance), chance)).collect();
    chances.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let rows = chances.iter().map(|(_, chance)| {
        let binds = chance.binding && chance.required.is_some();
        [
            chance.name.clone(),
            model.label(&chance.name).unwrap_or_default(),
            chance.required.map_or("maximised".to_owned(), |p| format::probability(1.0 - p)),
            format::probability(chance.risk),
            if chance.exact { String::new() } else { format::interval(chance.interval) },
            if binds { "yes" } else { "no" }.to_owned(),
            if binds { number(chance.multiplier, 4) } else { String::new() },
        ]
    });
    let header =
        ["chance constraint", "label", "required", "achieved", "interval", "binding", "multiplier"];
    let mut text = Table::new(header, rows, most).to_string();
    if chances.len() > most {
        let binding = point.chance.iter().filter(|chance| chance.binding).count();
        text += &format!("Binding: {binding} of {}.\n", chances.len());
    }
    if point.chance.iter().any(|chance| !chance.exact) {
        text += &format!("Sampled intervals hold together at confidence {confidence}.\n");
    }
    text
}

/// The rows that the nominal solution is likeliest to break.
fn nominal_risks(nominal: &Nominal, safe: Option<&Point>, most: usize) -> String {
    let chances = safe.iter().flat_map(|point| &point.chance);
    let safe: HashMap<_, _> = chances.map(|chance| (&chance.name, chance.risk)).collect();
    let mut risks: Vec<_> = nominal.risk.iter().filter(|(_, risk)| *risk > 0.0).collect();
    risks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let rows = risks.iter().map(|(name, risk)| {
        [name.clone(), number(*risk, 3), safe.get(name).map(|&r| number(r, 3)).unwrap_or_default()]
    });
    Table::new(["risk of breaking", "nominal solution", "this solution"], rows, most).to_string()
}

fn conflicts(model: &Model, conflict: &Conflict, most: usize) -> String {
    let kinds = [
        ("chance constraint", &conflict.chance),
        ("constraint", &conflict.constraints),
        ("bounds", &conflict.bounds),
    ];
    let reach = |name: &String| {
        let best = conflict.reachable.iter().find(|best| best.name == *name)?;
        let qualifier = if best.optimal { "" } else { "at least " };
        Some(format!("{qualifier}{}", format::probability(1.0 - best.probability)))
    };
    let mut rows = Vec::new();
    for (index, (kind, names)) in kinds.into_iter().enumerate() {
        rows.extend(names.iter().map(|name| {
            let best = if index == 0 { reach(name) } else { None };
            [
                name.clone(),
                model.label(name).unwrap_or_default(),
                kind.to_owned(),
                best.unwrap_or_default(),
            ]
        }));
    }
    Table::new(["in conflict", "label", "kind", "best probability within reach"], rows, most)
        .to_string()
}

fn direction(model: &Model, ray: &Ray, most: usize) -> String {
    let rows = ray.variables.iter().map(|(name, rate)| {
        [name.clone(), model.label(name).unwrap_or_default(), number(*rate, 6)]
    });
    let table = Table::new(["variable", "label", "rate"], rows, most);
    format!("The objective improves without end as these variables move:\n{table}")
}
