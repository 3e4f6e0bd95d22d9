//! Norms of noise inside chance constraints, against closed forms and quadrature.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering};

use ccopt::file::{self, Format, ReadOptions};
use ccopt::{
    Error, Method, Model, Observer, Point, Progress, Settings, Solution, Start, Status, Verdict,
};

use super::support::*;

const NORMAL: &str = "law = 'normal', std = 1, size = 2";
const LANDING: &str = "'norm(a + z) <= r'";

/// A model in a radius `r`, an aim `a` in the plane, and noise `z`. `rest` has its objective.
fn model(rest: &str, law: &str, holds: &str, risk: impl Into<Option<f64>>) -> Result<Model> {
    let level = risk.into().map_or(String::new(), |risk| format!(", risk = {risk:e}"));
    let text = format!(
        "{rest}\nvariables.r = {{}}\nvariables.a = {{ size = 2 }}\nrandom.z = {{ {law} }}\n\
         chance.c = {{ holds = [{holds}]{level} }}"
    );
    read(&text)
}

fn read(text: &str) -> Result<Model> {
    Ok(file::parse(text, Format::Toml, &ReadOptions::default())?.model)
}

/// The radius that standard normal noise in the plane exceeds with this risk.
fn rayleigh(risk: f64) -> f64 {
    (-2.0 * risk.ln()).sqrt()
}

/// P(‖centre + deviations∘ζ‖ > radius) for standard normal ζ, as a sum over strips of the disc.
fn outside(centre: [f64; 2], deviations: [f64; 2], radius: f64) -> f64 {
    let strip = |k: u32| {
        let (half, x) = ((f64::from(k) + 0.5) * PI / 200.0).sin_cos();
        let below = |y: f64| normal_cdf((y * radius - centre[1]) / deviations[1]);
        let density = (-0.5 * ((x * radius - centre[0]) / deviations[0]).powi(2)).exp();
        density * (below(half) - below(-half)) * half * radius
    };
    1.0 - (0..200).map(strip).sum::<f64>() * (PI / 2.0).sqrt() / (200.0 * deviations[0])
}

/// The least value is between the true one at the risk and that at 98% of it, and above the bound.
#[track_caller]
fn assert_least(solution: &Solution, risk: f64, optimum: impl Fn(f64) -> f64) {
    let (best, worst) = (optimum(risk), optimum(0.98 * risk));
    let is_between = solution.objective().is_some_and(|found| best <= found && found <= worst);
    assert!(is_between && solution.bound <= Some(best), "{best} to {worst}: {solution:?}");
}

#[track_caller]
fn assert_covers(point: &Point, risk: f64) {
    let [lower, upper] = point.chance[0].interval;
    assert!(lower <= 1.0 - risk && 1.0 - risk <= upper, "the risk is {risk}: {point:?}");
}

#[test]
fn a_landing_circle_has_rayleighs_radius_at_any_risk_place_and_scale() -> Result {
    let cases =
        [(0.05, 3.0, 2.5), (1e-4, 0.0, 1.0), (0.8, 0.0, 1.0), (0.1, 1e9, 1.0), (0.1, 0.0, 1e-7)];
    for (risk, mean, deviation) in cases {
        let law = format!("law = 'normal', mean = [{mean:e}, 0], std = {deviation:e}");
        let solution = model("minimize = 'r'", &law, LANDING, risk)?.solve()?;
        assert_least(&solution, risk, |risk| deviation * rayleigh(risk));
        let [r, a, b] = optimal(&solution).values().try_into()?;
        assert_covers(optimal(&solution), outside([a + mean, b], [deviation; 2], r));
    }
    Ok(())
}

#[test]
fn six_normal_terms_have_the_radius_of_chi_square() -> Result {
    let law = "law = 'normal', std = 1, size = 6";
    let solution = model("minimize = 'r'", law, "'norm(z) <= r'", 0.01)?.solve()?;
    let tail = |half: f64| (-half).exp() * (1.0 + half + 0.5 * half * half);
    assert_least(&solution, 0.01, |risk| threshold(0.0, 9.0, |r| tail(0.5 * r * r) <= risk));
    assert_eq!(solution.status(), Status::Optimal);
    Ok(())
}

#[test]
fn over_many_seeds_an_aim_that_is_pulled_off_centre_meets_the_quadrature() -> Result {
    let law = "law = 'normal', std = [1, 3]";
    let model = model("minimize = 'r - 0.6*a[0]'", law, LANDING, 0.1)?;
    let radius =
        |a: f64, risk: f64| threshold(0.0, 30.0, |r| outside([a, 0.0], [1.0, 3.0], r) <= risk);
    let [best, worst] = [0.1, 0.098].map(|risk| minimum(0.0, 9.0, |a| radius(a, risk) - 0.6 * a));
    let mut settings = Settings::default();
    for seed in 0..std::env::var("PROPTEST_CASES").map_or(3, |_| 100) {
        settings.seed = seed;
        let solution = model.solve_with(&settings)?;
        assert_least(&solution, 0.1, |risk| if risk == 0.1 { best } else { worst });
        let [r, a, b] = optimal(&solution).values().try_into()?;
        assert_covers(optimal(&solution), outside([a, b], [1.0, 3.0], r));
    }
    Ok(())
}

/// A circle inside the disc holds by its area wherever it is, so the risk has no curvature there.
#[test]
fn a_circle_in_a_uniform_disc_moves_to_its_rim_for_the_least_gain() -> Result {
    let law = "law = 'uniform_ball', size = 2";
    let solution = model("minimize = 'r - 0.02*a[0]'", law, LANDING, 0.3)?.solve()?;
    let at_rim = |risk: f64| 1.02 * (1.0 - risk).sqrt() - 0.02;
    let found = optimal(&solution).objective;
    assert!(at_rim(0.3) - 1e-4 <= found && found <= at_rim(0.294), "{solution:?}");
    Ok(())
}

#[test]
fn student_noise_has_the_radius_of_the_f_law_and_is_not_called_optimal() -> Result {
    for dof in [1.0_f64, 5.0] {
        let law = format!("law = 'student_t', dof = {dof}, scale = 1, size = 2");
        let solution = model("minimize = 'r'", &law, LANDING, 0.05)?.solve()?;
        assert_least(&solution, 0.05, |risk| (dof * (risk.powf(-2.0 / dof) - 1.0)).sqrt());
        assert!(feasible(&solution).chance[0].binding && solution.bound.is_some());
    }
    Ok(())
}

#[test]
fn a_norm_of_one_term_is_a_band() -> Result {
    let solve = |holds| model("minimize = 'r'", NORMAL, holds, 0.05);
    assert!(assert_optimum(&solve("'norm([a[0] + z[0]]) <= r'")?, Z975)?.chance[0].exact);
    // With a second term that has no noise, it is sampled as a cone.
    let sampled = solve("'norm([a[0] + z[0], a[1]]) <= r'")?.solve()?;
    assert_least(&sampled, 0.05, |risk| threshold(0.0, 9.0, |r| 2.0 * normal_cdf(-r) <= risk));
    assert!(!optimal(&sampled).chance[0].exact);
    Ok(())
}

#[test]
fn noise_in_the_head_takes_its_quantile() -> Result {
    let holds = "'norm(a + 1e-9*z) <= 10 + z[0]'";
    let solution = model("minimize = '3*a[0] + 4*a[1]'", NORMAL, holds, 0.05)?.solve()?;
    let quantile = |risk: f64| threshold(0.0, 9.0, |t| normal_cdf(-t) <= risk);
    assert_least(&solution, 0.05, |risk| 5.0 * (quantile(risk) - 10.0));
    Ok(())
}

#[test]
fn a_cone_and_a_side_share_their_risk() -> Result {
    let (law, holds) = ("law = 'normal', std = 1, size = 3", "'norm(z[:2]) <= r', 'z[2] <= a[0]'");
    let solution = model("minimize = 'r + 3*a[0]'", law, holds, 0.1)?.solve()?;
    let optimum = |risk: f64| {
        let least = threshold(0.0, 9.0, |a| normal_cdf(-a) < risk);
        minimum(least, 9.0, |a| rayleigh(1.0 - (1.0 - risk) / normal_cdf(a)) + 3.0 * a)
    };
    assert_least(&solution, 0.1, optimum);
    assert_eq!(solution.status(), Status::Optimal);
    Ok(())
}

/// By Lagrange's conditions each circle has `r·p/(1 − p)` in proportion to its cost, for its risk p.
#[test]
fn many_cones_of_unlike_cost_share_one_risk() -> Result {
    let costs = [0.02, 0.05, 0.1, 0.3, 1.0, 2.0, 5.0, 20.0];
    let text = format!(
        "minimize = '{costs:?} @ r'\nvariables.r = {{ size = 8 }}\n\
         random.z = {{ law = 'normal', std = 1, size = [8, 2] }}\n\
         chance.c = {{ holds = 'norm(z, axis=1) <= r', risk = 0.2 }}"
    );
    let radius = |slope: f64| threshold(0.1, 9.0, |r| r / (0.5 * r * r).exp_m1() <= slope);
    let holds = |price: f64| costs.map(|c| -(-0.5 * radius(price * c).powi(2)).exp_m1());
    let optimum = |risk: f64| {
        let price = threshold(0.0, 1.0, |price| holds(price).iter().product::<f64>() < 1.0 - risk);
        costs.iter().map(|cost| cost * radius(price * cost)).sum()
    };
    let solution = read(&text)?.solve()?;
    assert_least(&solution, 0.2, optimum);
    assert_eq!(solution.status(), Status::Optimal);
    Ok(())
}

#[test]
fn each_cone_may_have_a_risk_of_its_own() -> Result {
    let text = "minimize = 'sum(r)'\nvariables.r = { size = 20 }\n\
                random.z = { law = 'normal', std = 1, size = [20, 2] }\n\
                chance.c = { each = 'norm(z, axis=1) <= r', risk = 0.2 }";
    let solution = read(text)?.solve()?;
    assert_least(&solution, 0.2, |risk| 20.0 * rayleigh(risk));
    assert_eq!(optimal(&solution).chance.len(), 20);
    Ok(())
}

#[test]
fn noise_in_the_coefficients_gives_a_local_optimum_and_a_valid_bound() -> Result {
    let solution = model("minimize = '-sum(a)'", NORMAL, "'norm(a * z) <= 1'", 0.05)?.solve()?;
    assert_least(&solution, 0.05, |risk| -2.0 / rayleigh(risk));
    let [_, a, b] = feasible(&solution).values().try_into()?;
    assert_covers(feasible(&solution), outside([0.0; 2], [a, b], 1.0));
    Ok(())
}

#[test]
fn a_cone_whose_noise_vanishes_is_certain() -> Result {
    let rest = "minimize = 'r - 0.1*a[0]'\nconstraints.still = 'a[1] = 0'";
    let model = model(rest, NORMAL, "'norm(a[0]*z) + 5 <= r'", 0.05)?;
    let solution = model.solve()?;
    let point = optimal(&solution);
    assert_near(point.objective, 5.0, 1e-7);
    assert_eq!((point.values()[1], point.chance[0].interval), (0.0, [1.0; 2]));
    let verdict = |x: [f64; 3]| model.verify(&x).map(|found| found.verdict);
    assert_eq!(verdict([5.0 - 1e-8, 0.0, 0.0])?, Verdict::Holds);
    assert_eq!(verdict([5.0, 1e-9, 0.0])?, Verdict::Undecided);
    assert_eq!(verdict([5.0, 1e-3, 0.0])?, Verdict::Fails);
    Ok(())
}

#[test]
fn too_small_a_circle_is_infeasible_and_says_what_it_can_reach() -> Result {
    let rest = "minimize = 'r'\nconstraints.small = 'r <= 2.3'";
    let solution = model(rest, NORMAL, LANDING, 0.05)?.solve()?;
    let (conflict, best) = (conflict(&solution), 1.0 - outside([0.0; 2], [1.0; 2], 2.3));
    assert_eq!(
        (&conflict.constraints[..], &conflict.chance[..]),
        (&["small".into()][..], &["c".into()][..])
    );
    assert!((best - 0.005..=best).contains(&conflict.reachable[0].probability), "{conflict:?}");
    Ok(())
}

#[test]
fn a_ray_counts_only_if_the_cone_keeps_up_with_it() -> Result {
    let build = |objective, holds| model(objective, NORMAL, holds, 0.1);
    let (bounded, unbounded) = (
        build("minimize = 'r - 0.9*a[0]'", LANDING)?,
        build("minimize = 'r - 1.1*a[0]'", LANDING)?,
    );
    let solution = bounded.solve()?;
    assert_eq!(
        (solution.status(), unbounded.solve()?.status()),
        (Status::Optimal, Status::Unbounded)
    );
    let warm = unbounded.solve_from(&Start::from(&solution), &Settings::default(), &())?;
    assert_eq!(warm.status(), Status::Unbounded);

    // The radius must grow 2.146 times as fast as the noise.
    let steep = build("minimize = 'r - 9*a[0]'", "'norm(a[0]*z) <= r'")?.solve()?;
    assert_eq!(steep.status(), Status::Unbounded);
    let gentle = build("minimize = 'r - 2.1*a[0]'", "'norm(a[0]*z) <= r'")?.solve()?;
    assert_near(feasible(&gentle).objective, 0.0, 1e-7);
    assert!(!gentle.notes.iter().any(|note| note.contains("no point of the search")), "{gentle:?}");
    Ok(())
}

#[test]
fn the_greatest_probability_is_that_of_the_nearest_aim() -> Result {
    for (offset, radius) in [(0.0, 2.0), (1.0, 3.0), (2.0, 1.0)] {
        let rest = format!(
            "maximize_probability = 'c'\nconstraints.off = 'a[0] >= {offset}'\n\
             constraints.small = 'r <= {radius}'"
        );
        let solution = model(&rest, NORMAL, LANDING, None)?.solve()?;
        let (point, least) = (optimal(&solution), outside([offset, 0.0], [1.0; 2], radius));
        assert!((1.0 - point.objective - least).abs() <= 0.01 * least, "{least}: {point:?}");
        assert!(solution.bound >= Some(1.0 - least));
    }
    Ok(())
}

#[test]
fn plain_sampling_meets_the_quadrature() -> Result {
    let law = "law = 'normal', mean = [1e9, 0], std = [1, 3]";
    let model = model("minimize = 'r'", law, LANDING, 0.1)?;
    for (radius, verdict) in [(7.0, Verdict::Holds), (4.0, Verdict::Fails)] {
        let found = model.verify(&[radius, 2.0 - 1e9, -1.0])?;
        let [lower, upper] = found.chance[0].sampled.ok_or("no draws")?.interval;
        assert!((lower..=upper).contains(&(1.0 - outside([2.0, -1.0], [1.0, 3.0], radius))));
        assert_eq!((found.verdict, found.chance[0].exact_risk), (verdict, None));
    }
    Ok(())
}

#[test]
fn the_check_agrees_with_plain_sampling_under_any_law() -> Result {
    let holds = "'norm([a[0] + z[0] + z[1], a[1] + z[1]]) <= r + 0.3*z[0]', 'z[0] <= a[0] + 1'";
    for law in [
        "'laplace', std = 1, size = 2",
        "'triangular', scale = [2, 1]",
        "'uniform_ball', size = 2, p = 3",
    ] {
        let model = model("minimize = 'r + 0.2*a[0]'", &format!("law = {law}"), holds, 0.2)?;
        let solution = model.solve()?;
        let (point, plain) = (optimal(&solution), model.verify(optimal(&solution).values())?);
        let [lower, upper] = plain.chance[0].sampled.ok_or("no draws")?.interval;
        assert!(lower <= point.chance[0].interval[1] && point.chance[0].interval[0] <= upper);
    }
    Ok(())
}

/// Cancels after its first round.
struct OneRound(AtomicUsize);

impl Observer for OneRound {
    fn progress(&self, _: &Progress) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) > 0
    }
}

#[test]
fn a_stop_returns_a_checked_point() -> Result {
    let model = model("minimize = 'r'", "law = 'normal', std = [1, 3]", LANDING, 1e-3)?;
    let solution = model.solve_observed(&Settings::default(), &OneRound(0.into()))?;
    let [r, a, b] = feasible(&solution).values().try_into()?;
    assert_covers(feasible(&solution), outside([a, b], [1.0, 3.0], r));
    assert!(feasible(&solution).chance[0].interval[0] >= 0.999 && r < 20.0);
    Ok(())
}

#[test]
fn one_seed_gives_one_result_at_any_number_of_threads() -> Result {
    let law = "law = 'laplace', std = [1, 2]";
    let model = model("minimize = 'r - 0.5*a[0]'", law, LANDING, 0.2)?;
    let solve = |threads| -> Result<_> {
        let mut settings = Settings::default();
        settings.threads = Some(threads);
        let solution = model.solve_with(&settings)?;
        Ok((solution.outcome, solution.bound))
    };
    assert_eq!(solve(1)?, solve(3)?);
    Ok(())
}

#[test]
fn what_does_not_apply_to_a_norm_is_refused() -> Result {
    let mut settings = Settings::default();
    settings.method = Method::VrSpp;
    let refusal = model("minimize = 'r'", NORMAL, LANDING, 0.1)?.solve_with(&settings);
    assert!(matches!(refusal, Err(Error::Unsupported { cause }) if cause.contains("has a norm")));
    let swapped = model("minimize = 'r'", NORMAL, "'norm(a * z) <= r'", 0.9);
    assert!(swapped.is_err_and(|error| error.to_string().contains("swapped")));
    Ok(())
}
