//! Whether today's output still serves a reader of the recorded one.

use std::mem::discriminant;

use serde_json::Value;

use crate::shell::Result;

/// How `today` falls short of `recorded`, the contents of `file`.
pub(super) fn outputs(
    file: &str,
    recorded: &str,
    today: &str,
    tolerance: f64,
) -> Result<Vec<String>> {
    let read = |text: &str| -> Result<Value> {
        match file.rsplit('.').next() {
            Some("json") => Ok(serde_json::from_str(text)?),
            Some("csv") => Ok(table(text)),
            Some("svg") if text.contains("<svg") => Ok(Value::Null),
            _ => Err(format!("{file} is not JSON, CSV or SVG").into()),
        }
    };
    Ok(values("", &read(recorded)?, &read(today)?, tolerance))
}

/// A CSV file with no comma in a cell, as an object for each row.
fn table(text: &str) -> Value {
    let mut rows = text.lines().map(|line| line.split(',').map(|cell| cell.trim_matches('"')));
    let names: Vec<&str> = rows.next().into_iter().flatten().collect();
    let cell = |text: &str| text.parse::<f64>().map_or_else(|_| text.into(), Value::from);
    rows.map(|row| names.iter().copied().zip(row.map(cell)).collect::<Value>()).collect()
}

/// Fields may be added and nulls filled in. Only the values that state the answer are compared.
fn values(path: &str, recorded: &Value, today: &Value, tolerance: f64) -> Vec<String> {
    let inside = |path: String, recorded, today: Option<&Value>| match today {
        Some(today) => values(&path, recorded, today, tolerance),
        None => vec![format!("`{path}` is gone")],
    };
    let is_kept = match (recorded, today) {
        (Value::Null, _) => true,
        (Value::Object(fields), Value::Object(now)) => {
            let field = |(key, value)| inside(format!("{path}.{key}"), value, now.get(key));
            return fields.iter().flat_map(field).collect();
        }
        // Notes and names may be more or fewer.
        (Value::Array(items), Value::Array(now)) if items.first().is_some_and(Value::is_string) => {
            now.iter().all(Value::is_string)
        }
        (Value::Array(items), Value::Array(now)) => {
            let item = |(i, value)| inside(format!("{path}[{i}]"), value, now.get(i));
            return items.iter().enumerate().flat_map(item).collect();
        }
        _ => match path.rsplit('.').next() {
            Some("status") => recorded == today || (recorded == "feasible" && today == "optimal"),
            Some("verdict" | "version") => recorded == today,
            Some("objective") => (recorded.as_f64().zip(today.as_f64()))
                .is_some_and(|(then, now)| (now - then).abs() <= tolerance * then.abs().max(1.0)),
            _ if recorded.is_u64() => today.is_u64(),
            _ => discriminant(recorded) == discriminant(today),
        },
    };
    if is_kept { Vec::new() } else { vec![format!("`{path}` was {recorded}, and is {today}")] }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORDED: &str = r#"{ "status": "feasible", "objective": 100.0, "bound": null,
        "iterations": 3, "chance": { "a": { "interval": [0.9, 1.0] } }, "notes": ["why"] }"#;

    fn after(from: &str, to: &str) -> Vec<String> {
        assert!(RECORDED.contains(from));
        outputs("result.json", RECORDED, &RECORDED.replace(from, to), 1e-3).unwrap()
    }

    #[test]
    fn a_result_may_grow_and_improve() {
        for (from, to) in [
            ("null", r#"99.0, "gap": 0.01"#),
            ("feasible", "optimal"),
            ("100.0", "100.09"),
            ("3", "4"),
            (r#"["why"]"#, "[]"),
        ] {
            assert_eq!(after(from, to), [""; 0]);
        }
    }

    #[test]
    fn a_lost_field_a_new_type_and_another_answer_are_named() {
        for (from, to, fault) in [
            ("bound", "limit", "`.bound` is gone"),
            ("interval", "range", "`.chance.a.interval` is gone"),
            (", 1.0]", "]", "`.chance.a.interval[1]` is gone"),
            ("0.9", "null", "`.chance.a.interval[0]` was 0.9, and is null"),
            ("3", "3.5", "`.iterations` was 3, and is 3.5"),
            (r#"["why"]"#, "[1]", r#"`.notes` was ["why"], and is [1]"#),
            ("feasible", "limit", r#"`.status` was "feasible", and is "limit""#),
            ("100.0", "100.2", "`.objective` was 100.0, and is 100.2"),
        ] {
            assert_eq!(after(from, to), [fault]);
        }
    }

    #[test]
    fn a_table_keeps_its_columns() {
        let faults =
            |today| outputs("sweep.csv", "risk,\"objective\"\n0.1,5\n", today, 1e-3).unwrap();
        assert_eq!(faults("risk,gap,objective\n0.1,0,5.001\n"), [""; 0]);
        assert_eq!(faults("risk,cost\n0.1,5\n"), ["`[0].objective` is gone"]);
    }
}
