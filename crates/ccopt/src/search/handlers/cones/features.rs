//! The affine functions of the variables in which the risk of some cones is modelled.

use std::collections::{HashMap, HashSet};

use conic::Affine;

use crate::standard::NoisyCone;

/// The head of each cone at the mean, in order, and then what all the other numbers depend on.
#[derive(Debug)]
pub(super) struct Features {
    pub(super) functions: Vec<Affine>,
    pub(super) cones: Vec<Dependence>,
}

/// How one cone depends on them.
#[derive(Debug)]
pub(super) struct Dependence {
    /// Those that it has, its head first.
    pub(super) features: Vec<usize>,
    terms: Vec<Term>,
}

/// `coefficient × feature`, in an entry's centre or in the weight of a coordinate.
#[derive(Debug)]
struct Term {
    entry: usize,
    /// That of the coordinate.
    place: Option<usize>,
    /// Among those of its cone.
    feature: usize,
    coefficient: f64,
}

/// The centres and weights of a cone that are not constant, but for the centre of its head. Each
/// comes after its entry and the place of its coordinate.
fn varying(cone: &NoisyCone) -> impl Iterator<Item = (usize, Option<usize>, &Affine)> {
    let all = cone.entries.iter().enumerate().flat_map(|(i, entry)| {
        let weights = entry.weights.iter().map(move |y| (i, Some(y.place), &y.function));
        [(i, None, &entry.centre)].into_iter().chain(weights)
    });
    all.skip(1).filter(|(_, _, function)| !function.is_constant())
}

impl Features {
    /// The variables, or the centres and weights themselves if those are fewer.
    pub(super) fn fewest(cones: &[NoisyCone]) -> Self {
        let functions = || cones.iter().flat_map(varying).map(|(_, _, function)| function);
        let variables: HashSet<usize> = functions().flat_map(|f| &f.terms).map(|t| t.0).collect();
        Self::new(cones, variables.len() < functions().count())
    }

    /// The centres and weights themselves.
    pub(super) fn direct(cones: &[NoisyCone]) -> Self {
        Self::new(cones, false)
    }

    fn new(cones: &[NoisyCone], by_variables: bool) -> Self {
        let mut functions: Vec<Affine> = cones.iter().map(|c| c.head().centre.clone()).collect();
        let mut of_variable = HashMap::new();
        let mut add = |function: Affine| {
            functions.push(function);
            functions.len() - 1
        };
        let dependence = |(head, cone): (usize, &NoisyCone)| {
            let mut terms = vec![Term { entry: 0, place: None, feature: head, coefficient: 1.0 }];
            for (entry, place, function) in varying(cone) {
                let mut push = |feature, coefficient| {
                    terms.push(Term { entry, place, feature, coefficient });
                };
                if !by_variables {
                    push(add(function.clone()), 1.0);
                    continue;
                }
                for &(j, a) in &function.terms {
                    push(*of_variable.entry(j).or_insert_with(|| add(Affine::variable(j))), a);
                }
            }
            Dependence::new(terms)
        };
        let cones = cones.iter().enumerate().map(dependence).collect();
        Self { functions, cones }
    }

    pub(super) fn len(&self) -> usize {
        self.functions.len()
    }

    pub(super) fn at(&self, x: &[f64]) -> Vec<f64> {
        self.functions.iter().map(|function| function.at(x)).collect()
    }

    /// `slopes·(features − anchor)`, as a function of the variables.
    pub(super) fn change(&self, slopes: &[f64], anchor: &[f64]) -> Affine {
        let parts = slopes.iter().copied().zip(&self.functions).filter(|part| part.0 != 0.0);
        let each = slopes.iter().zip(&self.functions).zip(anchor);
        let constant = each.map(|((slope, function), at)| slope * (function.constant - at)).sum();
        Affine { constant, ..Affine::combination(parts) }
    }
}

impl Dependence {
    /// The `terms` name their features by their places among those of all the cones.
    fn new(mut terms: Vec<Term>) -> Self {
        let mut features: Vec<usize> = terms.iter().map(|term| term.feature).collect();
        features.sort_unstable();
        features.dedup();
        terms.iter_mut().for_each(|t| t.feature = features.partition_point(|&f| f < t.feature));
        Self { features, terms }
    }

    /// Writes the gradient of `shares·entries` in the cone's features, at the noise that is this
    /// `multiple` of `direction`.
    pub(super) fn pull_back(
        &self,
        shares: &[f64],
        (multiple, direction): (f64, &[f64]),
        gradient: &mut [f64],
    ) {
        gradient.fill(0.0);
        for term in &self.terms {
            let noise = term.place.map_or(1.0, |place| multiple * direction[place]);
            gradient[term.feature] += shares[term.entry] * term.coefficient * noise;
        }
    }
}
