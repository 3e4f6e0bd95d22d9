//! The oracles against high-precision values. `reference/generate.py` states how they were found.

use layercake::{Elliptical, ExactLaw, IndependentSum};

use super::assert_close;
use super::cases::LAWS;

fn records(table: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().collect())
}

fn numbers(fields: &[&str]) -> Vec<f64> {
    fields.iter().map(|field| field.parse().unwrap()).collect()
}

/// The law and the weights of a sum, and the group of each term.
fn sum(fields: &[&str]) -> (IndependentSum, Vec<f64>, Vec<usize>) {
    let (mut laws, mut y, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    for (group, field) in fields.iter().enumerate() {
        let parts: Vec<&str> = field.split(':').collect();
        let law = LAWS.into_iter().find(|law| law.name() == parts[0]).unwrap();
        let [mut weight, count, ratio] = numbers(&parts[1..]).try_into().unwrap();
        for _ in 0..count as usize {
            laws.push(law);
            y.push(if y.len() % 3 == 1 { -weight } else { weight });
            groups.push(group);
            weight *= ratio;
        }
    }
    (IndependentSum::new(laws), y, groups)
}

#[test]
fn sums_match_in_tail_density_quantile_and_gradients() {
    let records: Vec<_> = records(include_str!("../../reference/sums.txt")).collect();
    assert!(records.len() > 250);
    for block in records.chunk_by(|_, next| next[0].parse::<f64>().is_ok()) {
        let (law, y, groups) = sum(&block[0][1..]);
        let (mut of_tail, mut of_quantile) = (y.clone(), y.clone());
        for point in &block[1..] {
            let point = numbers(point);
            let (t, risk, density) = (point[0], point[1], point[2]);
            let check = |what: &str, error: f64, tolerance: f64| {
                assert!(error.abs() <= tolerance, "{what}: {error:e} at {risk:e}, {:?}", block[0]);
            };
            let tail = law.tail_gradient(&y, t, &mut of_tail).unwrap();
            check("tail", law.tail(&y, t).unwrap() / risk - 1.0, 1e-9);
            check("tail with gradient", tail.risk / risk - 1.0, 1e-9);
            check("density", tail.density / density - 1.0, 1e-9);
            let quantile = law.quantile_gradient(&y, risk, &mut of_quantile).unwrap();
            check("quantile", quantile / t - 1.0, 1e-10);

            for (group, growth) in point[3..].iter().enumerate() {
                let members = || (0..y.len()).filter(|&i| groups[i] == group);
                let size: f64 = members().map(|i| y[i].abs()).sum();
                let mean = |g: &[f64]| members().map(|i| y[i] * g[i]).sum::<f64>() / size;
                let expected = growth / (density * size);
                check("tail gradient", mean(&of_tail) / density - expected, 1e-8);
                // Rounding the quantile moves it across a small term's whole effect.
                let rounding = 4.0 * f64::EPSILON * t * density / risk;
                check("quantile gradient", mean(&of_quantile) - expected, 1e-8 + rounding);
            }
        }
    }
}

#[test]
fn elliptical_laws_match_in_tail_density_and_quantile() {
    let records: Vec<_> = records(include_str!("../../reference/elliptical.txt")).collect();
    assert!(records.len() > 50);
    for record in records {
        let [parameter, z, risk, density] = numbers(&record[1..]).try_into().unwrap();
        let law = match record[0] {
            "student_t" => Elliptical::student_t(2, parameter).unwrap(),
            _ => Elliptical::uniform_ball(parameter as usize),
        };
        let mut y = vec![0.0; law.dimension()];
        y[1] = -4.0;
        let tail = law.tail_gradient(&y, 4.0 * z, &mut y.clone()).unwrap();
        assert_close(tail.risk, risk, 1e-11);
        assert_close(tail.density, density / 4.0, 1e-11);
        assert_close(law.quantile(&y, risk).unwrap(), 4.0 * z, 1e-11);
    }
}
