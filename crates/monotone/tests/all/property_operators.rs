//! Laws that every set and every resolvent obeys, and slow twins of the fast formulas.

use monotone::nalgebra::DMatrix;
use monotone::resolvents::*;
use monotone::sets::*;
use monotone::{ConvexSet, Error, Operator, Resolvent, Result, SetValued, Yosida};
use proptest::prelude::*;

use crate::support::{Source, Vector, config, resolved};

const SLACK: f64 = 1e-8;

/// A set, and by how much a point breaks its definition.
type Defined = (Box<dyn ConvexSet>, Box<dyn Fn(&Vector) -> f64>);

fn sets(source: &mut Source) -> Result<Vec<Defined>> {
    let n = source.n;
    let (low, center) = (source.vector(), source.vector());
    let high = &low + source.vector().abs();
    let normal = source.vector().add_scalar(0.25);
    // More equations than their rank.
    let rank = n.div_ceil(2);
    let matrix = DMatrix::from_vec(n, rank, source.entries(n * rank)) * source.matrix(rank);
    let right = &matrix * source.vector();
    let list = |v: &Vector| v.as_slice().to_vec();
    Ok(vec![
        (
            Box::new(Bounds::new(list(&low), list(&high))?),
            Box::new(move |z| (&low - z).max().max((z - &high).max())),
        ),
        (Box::new(Orthant::new(n)), Box::new(|z| -z.min())),
        (Box::new(Ball::new(list(&center), 1.5)?), Box::new(move |z| (z - &center).norm() - 1.5)),
        (Box::new(Simplex::with_total(n, 2.0)?), Box::new(|z| (z.sum() - 2.0).abs().max(-z.min()))),
        (Box::new(HalfSpace::new(list(&normal), 0.5)?), Box::new(move |z| normal.dot(z) - 0.5)),
        (
            Box::new(AffineSet::new(&matrix, right.as_slice())?),
            Box::new(move |z| (&matrix * z - &right).amax()),
        ),
        (Box::new(SecondOrderCone::new(n)?), Box::new(move |z| z.rows(1, n - 1).norm() - z[0])),
        (
            Box::new(Product::new().with(Simplex::new(1)?).with(Orthant::new(n - 1))),
            Box::new(|z| (z[0] - 1.0).abs().max(-z.min())),
        ),
    ])
}

trait Both: Resolvent + SetValued {}
impl<T: Resolvent + SetValued> Both for T {}

fn operators(source: &mut Source) -> Result<Vec<Box<dyn Both>>> {
    let n = source.n;
    let mut all: Vec<Box<dyn Both>> = vec![
        Box::new(L1Norm::new(n)),
        Box::new(EuclideanNorm::new(n)),
        Box::new(Maximum::new(n)),
        Box::new(LogBarrier::new(n)),
        Box::new(source.linear(0.0)?.0),
        Box::new(Scaled::new(Maximum::new(n), 2.5)?),
        Box::new(Shifted::new(L1Norm::new(n), source.list(), source.list())?),
    ];
    for (set, _) in sets(source)? {
        all.push(Box::new(NormalCone(set)));
    }
    Ok(all)
}

fn resolvents(source: &mut Source) -> Result<Vec<Box<dyn Resolvent>>> {
    let mut all: Vec<Box<dyn Resolvent>> = Vec::new();
    all.extend(operators(source)?.into_iter().map(|t| t as Box<dyn Resolvent>));
    for operator in operators(source)? {
        all.push(Box::new(Inverse(operator)));
    }
    for operator in operators(source)? {
        all.push(Box::new(Yosida::new(operator, 0.7)?));
    }
    Ok(all)
}

fn applied(operator: &dyn Operator, z: &Vector) -> Result<Vector> {
    let mut value = z.clone();
    operator.apply(z.as_slice(), value.as_mut_slice())?;
    Ok(value)
}

fn sources() -> impl Strategy<Value = (usize, u64)> {
    (1..8usize, any::<u64>())
}

fn steps() -> impl Strategy<Value = f64> {
    (-2.0..2.0).prop_map(|exponent| 10f64.powf(exponent))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_projection_is_the_nearest_point_of_the_set((n, seed) in sources()) {
        let mut source = Source::new(n, seed);
        for (index, (set, violation)) in sets(&mut source)?.into_iter().enumerate() {
            let (cone, z) = (NormalCone(set), source.vector());
            let nearest = resolved(&cone, 1.0, &z)?;
            prop_assert!(violation(&nearest) <= SLACK, "set {index}");
            if violation(&z) <= 0.0 {
                prop_assert!((&z - &nearest).norm() <= SLACK, "set {index}");
            }
            for _ in 0..8 {
                let other = resolved(&cone, 1.0, &source.vector())?;
                prop_assert!((&z - &nearest).dot(&(other - &nearest)) <= SLACK, "set {index}");
            }
        }
    }

    #[test]
    fn the_simplex_agrees_with_sorting(n in 1..200usize, seed: u64, total in steps()) {
        let z = Source::new(n, seed).vector();
        let mut sorted = z.as_slice().to_vec();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let levels = (1..=n).map(|k| (sorted[..k].iter().sum::<f64>() - total) / k as f64);
        let level = levels.fold(f64::MIN, f64::max);
        let fast = resolved(&NormalCone(Simplex::with_total(n, total)?), 1.0, &z)?;
        prop_assert!((fast - z.map(|z| (z - level).max(0.0))).norm() <= SLACK);
    }

    #[test]
    fn the_affine_set_agrees_with_the_normal_equations((n, seed) in sources()) {
        let mut source = Source::new(n + 2, seed);
        let matrix = source.matrix(n) + DMatrix::identity(n, n + 2) * 30.0;
        let (right, z) = (Vector::from(source.entries(n)), source.vector());
        let multipliers = (&matrix * matrix.transpose()).lu().solve(&(&matrix * &z - &right));
        let fast = resolved(&NormalCone(AffineSet::new(&matrix, right.as_slice())?), 1.0, &z)?;
        prop_assert!((z - matrix.transpose() * multipliers.unwrap() - fast).norm() <= SLACK);
    }

    /// This implies Lemma 6 (c): the resolvent is non-expansive.
    #[test]
    fn resolvents_are_firmly_non_expansive((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        for (index, operator) in resolvents(&mut source)?.iter().enumerate() {
            let (z, w) = (source.vector(), source.vector());
            let moved = resolved(operator, step, &z)? - resolved(operator, step, &w)?;
            prop_assert!(moved.norm_squared() <= moved.dot(&(&z - &w)) + SLACK, "operator {index}");
            prop_assert!(moved.norm() <= (z - w).norm() + SLACK, "operator {index}");
        }
    }

    /// Lemma 6 (a), on operators built to have a known zero and no other.
    #[test]
    fn the_yosida_approximation_has_the_same_zeros((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        let (linear, zero) = source.linear(0.5)?;
        let kink = Shifted::new(L1Norm::new(n), zero.as_slice().to_vec(), vec![0.5; n])?;
        for operator in [&linear as &dyn Resolvent, &kink] {
            let yosida = Yosida::new(operator, step)?;
            prop_assert!(yosida.residual(zero.as_slice())? <= SLACK);
            let other = &zero + source.vector().add_scalar(0.25).normalize();
            prop_assert!(yosida.residual(other.as_slice())? >= 1e-3);
        }
    }

    /// Lemma 6 (b), and the stronger cocoercivity.
    #[test]
    fn the_yosida_approximation_is_lipschitz((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        for operator in resolvents(&mut source)? {
            let yosida = Yosida::new(operator, step)?;
            let (z, w) = (source.vector(), source.vector());
            let change = applied(&yosida, &z)? - applied(&yosida, &w)?;
            prop_assert!(change.norm() <= (&z - &w).norm() / step + SLACK);
            prop_assert!(step * change.norm_squared() <= change.dot(&(z - w)) + 1e-6);
        }
    }

    #[test]
    fn resolvents_at_two_steps_describe_one_operator(
        (n, seed) in sources(), step in steps(), share in 0.01..1.0,
    ) {
        let mut source = Source::new(n, seed);
        for (index, operator) in resolvents(&mut source)?.iter().enumerate() {
            let z = source.vector();
            let y = resolved(operator, step, &z)?;
            let again = resolved(operator, share * step, &y.lerp(&z, share))?;
            prop_assert!((again - y).norm() <= SLACK, "operator {index}");
        }
    }

    #[test]
    fn the_resolvent_undoes_a_selection((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        for (index, operator) in operators(&mut source)?.iter().enumerate() {
            let (z, mut value) = (source.vector(), source.vector());
            let inside = resolved(operator, 1.0, &z)?;
            for (y, in_domain) in [(z, false), (inside, true)] {
                match operator.select(y.as_slice(), value.as_mut_slice()) {
                    Err(Error::OutsideDomain) if !in_domain => continue,
                    other => other?,
                }
                let back = resolved(operator, step, &(&y + step * &value))?;
                prop_assert!((back - y).norm() <= SLACK, "operator {index}");
            }
        }
    }

    #[test]
    fn the_resolvent_undoes_a_value((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        let huber = Yosida::new(L1Norm::new(n), 0.7)?;
        let operator = Scaled::new(Shifted::new(huber, source.list(), source.list())?, 3.0)?;
        let y = source.vector();
        let back = resolved(&operator, step, &(&y + step * applied(&operator, &y)?))?;
        prop_assert!((back - y).norm() <= SLACK);
    }

    /// Each conjugate is written on its own, so `Inverse` is tested and not assumed.
    #[test]
    fn moreaus_identity_holds((n, seed) in sources(), step in steps()) {
        let mut source = Source::new(n, seed);
        let (matrix, zeros) = (source.monotone_matrix(1.0), vec![0.0; n]);
        let inverse = matrix.clone().try_inverse().unwrap();
        let negative = Bounds::new(vec![f64::NEG_INFINITY; n], zeros.clone())?;
        let pairs: [(&dyn Resolvent, &dyn Resolvent); 5] = [
            (&L1Norm::new(n), &NormalCone(Bounds::new(vec![-1.0; n], vec![1.0; n])?)),
            (&EuclideanNorm::new(n), &NormalCone(Ball::new(zeros.clone(), 1.0)?)),
            (&Maximum::new(n), &NormalCone(Simplex::new(n)?)),
            (&NormalCone(Orthant::new(n)), &NormalCone(negative)),
            (&Linear::new(matrix, zeros.clone())?, &Linear::new(inverse, zeros.clone())?),
        ];
        for (index, (primal, dual)) in pairs.into_iter().enumerate() {
            let z = source.vector();
            let part = resolved(dual, 1.0 / step, &(&z / step))?;
            let sum = resolved(primal, step, &z)? + step * &part;
            prop_assert!((sum - &z).norm() <= SLACK, "pair {index}");
            let derived = resolved(&Inverse(primal), 1.0 / step, &(z / step))?;
            prop_assert!((derived - part).norm() <= SLACK, "pair {index}");
        }
    }
}
