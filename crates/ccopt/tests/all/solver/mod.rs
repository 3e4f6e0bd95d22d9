//! The modelling API and the default method, with a file for each class of problem.

mod arrays;
mod bands;
mod cones;
mod control;
mod convex;
mod custom;
mod elliptical;
mod far;
mod invariance;
mod joint;
mod likeliest;
mod modelling;
mod moments;
mod network;
mod nonconvex;
mod property;
mod quadrature;
mod recursion;
mod sampled;
mod sums;
mod support;
mod totals;
mod warm;
