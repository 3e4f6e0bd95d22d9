//! Random bodies of every kind, each with a definition that does not use the crate.

use std::sync::Arc;

use minkowski::nalgebra::{DMatrix, DVector};
use minkowski::{
    Body, Cuboid, Ellipsoid, FacetPolytope, Intersection, LinearImage, MembershipBody, PBall,
    Polar, Product, Scaled, VertexPolytope, Zonotope,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Vector = DVector<f64>;
type Norm = Box<dyn Fn(&Vector) -> f64>;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn ball(n: usize, p: f64) -> PBall {
    PBall::new(n, p).unwrap()
}

/// The cross-polytope by its 2ⁿ⁻¹ pairs of facets, or the cube by its pairs of vertices.
pub(crate) fn sign_vectors(n: usize) -> DMatrix<f64> {
    DMatrix::from_fn(1 << (n - 1), n, |i, j| if i >> j & 1 == 0 { 1.0 } else { -1.0 })
}

/// A body that has only the required methods, so that everything else is numerical.
#[derive(Debug)]
pub(crate) struct Bare<B>(pub(crate) B);

impl<B: Body> Body for Bare<B> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.0.gauge(point)
    }
}

/// What a body is checked against: its gauge, or else its support function, written out.
pub(crate) enum Definition {
    Gauge(Norm),
    Support(Norm),
}

pub(crate) struct Specimen {
    pub(crate) name: &'static str,
    pub(crate) body: Arc<dyn Body>,
    pub(crate) definition: Definition,
    /// The relative accuracy of its subgradients and its support function.
    pub(crate) tolerance: f64,
}

fn by_gauge(
    name: &'static str,
    body: impl Body + 'static,
    gauge: impl Fn(&Vector) -> f64 + 'static,
) -> Specimen {
    Specimen {
        name,
        body: Arc::new(body),
        definition: Definition::Gauge(Box::new(gauge)),
        tolerance: 1e-8,
    }
}

fn by_support(
    name: &'static str,
    body: impl Body + 'static,
    support: impl Fn(&Vector) -> f64 + 'static,
) -> Specimen {
    Specimen {
        name,
        body: Arc::new(body),
        definition: Definition::Support(Box::new(support)),
        tolerance: 1e-8,
    }
}

fn p_norm(x: &Vector, p: f64) -> f64 {
    x.iter().map(|x| x.abs().powf(p)).sum::<f64>().powf(p.recip())
}

/// One body of each kind in n dimensions.
pub(crate) fn specimens(n: usize, rng: &mut ChaCha8Rng) -> Vec<Specimen> {
    // The diagonal keeps the matrices well conditioned.
    let mut matrix = |rows| {
        let diagonal = 0.5 + 0.6 * n as f64;
        DMatrix::from_fn(rows, n, |i, j| {
            rng.random_range(-1.0..1.0) + 2.0 * diagonal * f64::from(i == j)
        })
        .map(|entry| entry / diagonal)
            + DMatrix::from_fn(rows, n, |i, _| f64::from(i >= n) * rng.random_range(-1.5..1.5))
    };
    let (square, tall) = (matrix(n), matrix(n + 3));
    let inverse = square.clone().try_inverse().unwrap();
    let widths = Vector::from_fn(n, |_, _| rng.random_range(-2.0..2.0_f64).exp());
    let p = rng.random_range(1.2..7.0);
    let q = p / (p - 1.0);
    let cuboid = || Cuboid::new(widths.as_slice().to_vec()).unwrap();
    let facets = || FacetPolytope::new(&tall).unwrap();
    let image = || LinearImage::new(ball(n, p), &square).unwrap();
    let stretched = Scaled::along_axes(facets(), widths.as_slice().to_vec()).unwrap();
    let both = || Intersection::new(vec![Arc::new(ball(n, p)), Arc::new(cuboid())]).unwrap();
    let product = Product::new(vec![Arc::new(ball(n, 2.0)), Arc::new(facets())]).unwrap();
    let smooth = MembershipBody::new(n, |x| x.iter().map(|x| x.abs().powi(3)).sum::<f64>() <= 8.0);
    let cornered = MembershipBody::new(n, |x| x.iter().all(|x| x.abs() <= 0.5));
    macro_rules! owning {
        ($($name:ident),* => $closure:expr) => {{
            $(let $name = $name.clone();)*
            $closure
        }};
    }
    let numerical = [
        by_gauge("smooth membership", smooth.unwrap(), |x| p_norm(x, 3.0) / 2.0),
        by_gauge("cornered membership", cornered.unwrap(), |x| 2.0 * x.amax()),
        by_gauge("bare polytope", Bare(facets()), owning!(tall => move |x| (&tall * x).amax())),
    ];
    let mut all = vec![
        by_gauge("1-ball", ball(n, 1.0), |x| p_norm(x, 1.0)),
        by_gauge("1.5-ball", ball(n, 1.5), |x| p_norm(x, 1.5)),
        by_gauge("2-ball", ball(n, 2.0), |x| p_norm(x, 2.0)),
        by_gauge("4-ball", ball(n, 4.0), |x| p_norm(x, 4.0)),
        by_gauge("p-ball", ball(n, p), move |x| p_norm(x, p)),
        by_gauge("cube", ball(n, f64::INFINITY), |x| x.amax()),
        by_gauge("cuboid", cuboid(), owning!(widths => move |x| x.component_div(&widths).amax())),
        by_support(
            "ellipsoid",
            Ellipsoid::new(&square.tr_mul(&square)).unwrap(),
            owning!(square => move |y| (&square * y).norm()),
        ),
        by_gauge(
            "parallelotope",
            FacetPolytope::new(&square).unwrap(),
            owning!(square => move |x| (&square * x).amax()),
        ),
        by_gauge("facets", facets(), owning!(tall => move |x| (&tall * x).amax())),
        by_gauge("degenerate facets", FacetPolytope::new(&sign_vectors(n)).unwrap(), |x| {
            p_norm(x, 1.0)
        }),
        by_support(
            "vertices",
            VertexPolytope::new(&tall).unwrap(),
            owning!(tall => move |y| (&tall * y).amax()),
        ),
        by_support(
            "few vertices",
            VertexPolytope::new(&square).unwrap(),
            owning!(square => move |y| (&square * y).amax()),
        ),
        by_support(
            "zonotope",
            Zonotope::new(&tall).unwrap(),
            owning!(tall => move |y| p_norm(&(&tall * y), 1.0)),
        ),
        by_gauge("scaled", Scaled::new(ball(n, p), 3.0).unwrap(), move |x| p_norm(x, p) / 3.0),
        by_gauge(
            "stretched",
            stretched,
            owning!(tall, widths => move |x| (&tall * x.component_div(&widths)).amax()),
        ),
        by_gauge("image", image(), owning!(inverse => move |x| p_norm(&(&inverse * x), p))),
        by_support(
            "shadow",
            LinearImage::new(ball(n + 3, p), &tall.transpose()).unwrap(),
            owning!(tall => move |y| p_norm(&(&tall * y), q)),
        ),
        by_gauge(
            "intersection",
            both(),
            owning!(widths => move |x| p_norm(x, p).max(x.component_div(&widths).amax())),
        ),
        by_gauge(
            "product",
            product,
            owning!(tall => move |x| x.rows(0, n).norm().max((&tall * x.rows(n, n)).amax())),
        ),
        by_support(
            "polar of an image",
            Polar::new(image()),
            owning!(inverse => move |y| p_norm(&(&inverse * y), p)),
        ),
        by_support(
            "polar of an intersection",
            Polar::new(both()),
            owning!(widths => move |y| p_norm(y, p).max(y.component_div(&widths).amax())),
        ),
        by_gauge(
            "bipolar",
            Polar::new(Polar::new(facets())),
            owning!(tall => move |x| (&tall * x).amax()),
        ),
    ];
    all.extend(numerical.map(|specimen| Specimen { tolerance: 2e-5, ..specimen }));
    all
}
