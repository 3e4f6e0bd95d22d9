//! Gauss–Kronrod rules.

/// The nodes from 1 down to 0 of a symmetric rule on [−1, 1]. Each has its Kronrod weight and then
/// its Gauss weight.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rule(&'static [[f64; 3]]);

/// Seven nodes, three of them Gauss's.
pub(super) const SHORT: Rule = Rule(&[
    [0.9604912687080203, 0.1046562260264673, 0.0],
    [0.7745966692414834, 0.2684880898683334, 0.5555555555555556],
    [0.4342437493468026, 0.4013974147759622, 0.0],
    [0.0, 0.4509165386584741, 0.8888888888888888],
]);

/// Twenty-one nodes, ten of them Gauss's.
pub(super) const LONG: Rule = Rule(&[
    [0.9956571630258081, 0.011694638867371874, 0.0],
    [0.9739065285171717, 0.032558162307964725, 0.06667134430868814],
    [0.9301574913557082, 0.054755896574351995, 0.0],
    [0.8650633666889845, 0.07503967481091996, 0.1494513491505806],
    [0.7808177265864169, 0.0931254545836976, 0.0],
    [0.6794095682990244, 0.10938715880229764, 0.21908636251598204],
    [0.5627571346686047, 0.12349197626206584, 0.0],
    [0.4333953941292472, 0.1347092173114733, 0.26926671930999635],
    [0.2943928627014602, 0.14277593857706009, 0.0],
    [0.14887433898163122, 0.14773910490133849, 0.29552422471475287],
    [0.0, 0.1494455540029169, 0.0],
]);

/// A node of a rule on an interval.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    /// Its distance from the start of the interval.
    pub(super) offset: f64,
    pub(super) kronrod: f64,
    /// Zero at the nodes that Kronrod's rule adds.
    pub(super) gauss: f64,
}

impl Rule {
    /// The nodes on an interval of this length.
    pub(super) fn nodes(self, length: f64) -> impl Iterator<Item = Node> {
        let radius = 0.5 * length;
        let mirrored = self.0.iter().map(|&[x, kronrod, gauss]| [-x, kronrod, gauss]);
        mirrored.chain(self.0.iter().rev().skip(1).copied()).map(move |[x, kronrod, gauss]| Node {
            offset: radius * (1.0 + x),
            kronrod: radius * kronrod,
            gauss: radius * gauss,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_up_to_its_degree() {
        for (rule, kronrod_degree, gauss_degree) in [(SHORT, 11, 5), (LONG, 31, 19)] {
            for degree in 0..=kronrod_degree {
                let is_exact = |weight: fn(&Node) -> f64| {
                    let sum: f64 =
                        rule.nodes(1.0).map(|n| weight(&n) * n.offset.powi(degree)).sum();
                    (sum - f64::from(degree + 1).recip()).abs() < 1e-15
                };
                assert!(is_exact(|node| node.kronrod), "{degree}");
                assert!(degree > gauss_degree || is_exact(|node| node.gauss), "{degree}");
            }
        }
    }
}
