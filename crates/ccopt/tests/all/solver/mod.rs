//! The modelling API and the default method, with a file for each class of problem.

mod bands;
mod control;
mod custom;
mod elliptical;
mod joint;
mod likeliest;
mod modelling;
mod network;
mod property;
mod sampled;
mod sums;
mod support;
