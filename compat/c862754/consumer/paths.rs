//! Every public path, and the traits that the types implement. Compiling is the test.

use std::fmt::{Debug, Display};
use std::hash::Hash;

macro_rules! implement {
    ($bound:path: $($kind:ty),+) => {
        const _: fn() = || {
            fn holds<T: $bound>() {}
            $(holds::<$kind>();)+
        };
    };
}

trait Shared: Clone + Debug + Send + Sync {}
impl<T: Clone + Debug + Send + Sync> Shared for T {}
trait Value: Shared + PartialEq {}
impl<T: Shared + PartialEq> Value for T {}
trait Plain: Value + Copy {}
impl<T: Value + Copy> Plain for T {}
trait Key: Plain + Eq + Hash {}
impl<T: Plain + Eq + Hash> Key for T {}
trait Failure: std::error::Error + Send + Sync + 'static {}
impl<T: std::error::Error + Send + Sync + 'static> Failure for T {}

mod of_ccopt {
    use ccopt::file::limits::{
        COLUMNS, DIMENSION, EXPRESSION_TERMS, FILE_BYTES, LINE_BYTES, NESTING, TERMS, TOML_TOKENS,
        VALUES,
    };
    use ccopt::file::{
        self, Cause, Excerpt, Format, Loaded, Lp, NoiseLaw, Perturbation, Place, ReadOptions,
        Warning, parse, read, read_solution, schema,
    };
    use ccopt::inclusion::{Domain, Field, Form, Inclusion, Objective};
    use ccopt::{
        ChanceCheck, ChanceReport, Conflict, CustomEvent, Error, Expr, ExprError, Frequency, Law,
        Level, Method, Model, Observer, Outcome, Parameter, Point, Progress, Random, Ray,
        Reachable, Row, Schedule, Settings, Solution, Status, Variable, Verdict, Verification,
        Violation, dot, layercake, minkowski, monotone, sum,
    };

    use super::{Debug, Display, Failure, Key, Plain, Shared, Value};

    const _: [usize; 5] = [COLUMNS, DIMENSION, EXPRESSION_TERMS, FILE_BYTES, LINE_BYTES];
    const _: [usize; 4] = [NESTING, TERMS, TOML_TOKENS, VALUES];

    implement!(Shared: Model, CustomEvent, Expr, Row, Law, Loaded, Lp);
    implement!(Value: Solution, Outcome, Point, ChanceReport, Conflict, Reachable, Ray, Progress);
    implement!(Value: Verification, ChanceCheck, Violation, Settings, Parameter, Error);
    implement!(Value: ReadOptions, Place, Excerpt, Warning);
    implement!(Plain: Level, Method, Schedule, Frequency, ExprError, Form);
    implement!(Plain: Format, NoiseLaw, Perturbation);
    implement!(Key: Variable, Random, Status, Verdict);
    implement!(Eq: Method, Schedule, ExprError, Form, Format, NoiseLaw, Place, Excerpt, Warning);
    implement!(Ord: Verdict);
    implement!(Copy: Field<'static>, Domain<'static>);
    implement!(Debug: Inclusion<'static>, Field<'static>, Domain<'static>);
    implement!(Default: Model, Expr, Settings, Method, Schedule, Conflict, Form, ReadOptions, Place);
    implement!(Display: Status, Verdict, Method, NoiseLaw, Warning, Excerpt);
    implement!(Failure: Error, ExprError, file::Error, Cause);
    implement!(From<Cause>: file::Error);
    implement!(From<Error>: file::Error);
    implement!(monotone::Stochastic: Field<'static>);
}

mod of_layercake {
    use layercake::confidence::{bounded_mean, clopper_pearson};
    use layercake::density::{self, Custom, Independent, LinearImage, Product, Radial};
    use layercake::joint::NormalBox;
    use layercake::sampled::reference::{theorem_1, theorem_2, theorem_2_with_proposal};
    use layercake::sampled::{
        AbsoluteDot, Check, Estimate, Estimator, Homogeneous, Polyhedron, PolyhedronEstimate,
        Sampling, Sequence, Slab, Sublevel, quantile_gauge,
    };
    use layercake::special::{normal_cdf, normal_pdf, normal_quantile, normal_tail};
    use layercake::{
        Density, Elliptical, Error, ExactLaw, IndependentSum, MIN_RISK, Result, Scalar, Tail,
        minkowski, nalgebra, psd_factor,
    };

    use super::{Display, Failure, Key, Plain, Shared, Value};

    implement!(density::Density: Custom, Independent, LinearImage, Product, Radial);
    implement!(Shared: Custom, Independent, LinearImage, Product, Radial);
    implement!(Shared: Elliptical, IndependentSum, NormalBox, Polyhedron);
    implement!(Value: Check, Estimate, PolyhedronEstimate, Error);
    implement!(Plain: Tail, Sampling, Estimator, Sequence);
    implement!(Key: Scalar);
    implement!(Eq: Sampling, Estimator, Sequence);
    implement!(Copy: AbsoluteDot, Slab<'static>, Sublevel<'static>);
    implement!(Default: Estimator, Sequence);
    implement!(Display: Scalar);
    implement!(Failure: Error);
    implement!(From<minkowski::Error>: Error);
}

mod of_minkowski {
    use minkowski::homogeneous::{
        Function, GaugePower, Homogeneous, Integral, Maximum, log_integral_ratio, sublevel_integral,
    };
    use minkowski::{
        Body, Cuboid, Ellipsoid, Error, ExactSampler, FacetPolytope, Intersection, LinearImage,
        LogVolume, MembershipBody, PBall, Polar, Product, Result, Sampler, Scaled, VertexPolytope,
        Zonotope, nalgebra,
    };

    use super::{Failure, Plain, Shared, Value};

    implement!(Shared: Cuboid, Ellipsoid, FacetPolytope, MembershipBody, VertexPolytope, Zonotope);
    implement!(Shared: Intersection, LinearImage, Polar, Product, Scaled, Sampler);
    implement!(Shared: Function, GaugePower, Maximum);
    implement!(Plain: PBall, Integral, LogVolume);
    implement!(Value: Error);
    implement!(Failure: Error);
}

mod of_monotone {
    use monotone::algorithms::{
        Accuracy, DouglasRachford, ErrorRule, Extragradient, ForwardBackwardForward,
        InexactProximalPoint, InnerSolver, ProximalPoint, Schedule, StochasticApproximation,
    };
    use monotone::resolvents::{
        EuclideanNorm, Inverse, L1Norm, Linear, LogBarrier, Maximum, NormalCone, Scaled, Shifted,
    };
    use monotone::sets::{
        AffineSet, Ball, Bounds, HalfSpace, Orthant, Product, SecondOrderCone, Simplex,
    };
    use monotone::{
        Algorithm, Batch, ChaCha8Rng, ConvexSet, Dimension, Driver, Error, FnOperator, Noiseless,
        Operator, Outcome, Progress, Resolvent, Result, SetValued, Step, Stochastic, Stop, Yosida,
        nalgebra, rand,
    };

    use super::{Failure, Plain, Shared};

    implement!(Shared: AffineSet, Ball, Bounds, HalfSpace, Orthant, SecondOrderCone, Simplex);
    implement!(Shared: EuclideanNorm, L1Norm, LogBarrier, Maximum, NormalCone<Ball>, Driver);
    implement!(Shared: Inverse<L1Norm>, Scaled<L1Norm>, Shifted<L1Norm>, Yosida<L1Norm>);
    implement!(Shared: ProximalPoint<L1Norm>, DouglasRachford<L1Norm, L1Norm>);
    implement!(Plain: Accuracy, Batch, ErrorRule, Outcome, Schedule, Step, Stop);
    implement!(Copy: Progress<'static>);
    implement!(Default: Driver, ErrorRule, Product<'static>);
    implement!(Failure: Error);
    implement!(SetValued: EuclideanNorm, L1Norm, Linear, LogBarrier, Maximum, NormalCone<Ball>);
    implement!(SetValued: Scaled<L1Norm>, Shifted<L1Norm>);
    implement!(Operator: Linear, Scaled<Linear>, Shifted<Linear>, Yosida<L1Norm>, Box<dyn Operator>);
    implement!(Resolvent: Yosida<L1Norm>, &L1Norm, Box<dyn Resolvent>);
}
