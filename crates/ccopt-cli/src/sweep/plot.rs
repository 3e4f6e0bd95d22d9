//! A sweep as an SVG plot, with a logarithmic risk axis.

use std::ops::Range;

use ccopt::Status;
use plotters::prelude::*;

use super::Level;
use crate::failure::Failure;
use crate::format::{number, shortened};

const SIZE: (u32, u32) = (760, 460);
const FONT: &str = "sans-serif";
const SOLVED: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const GRID: RGBColor = RGBColor(0xe4, 0xe4, 0xe4);

/// The plot of levels of which at least one has an objective.
pub(super) fn draw(title: &str, maximizes: bool, levels: &[Level]) -> Result<String, Failure> {
    let mut svg = String::new();
    paint(&mut svg, title, maximizes, levels)
        .map_err(|error| Failure::new(format_args!("cannot draw the plot: {error}")))?;
    Ok(svg)
}

fn paint(
    svg: &mut String,
    title: &str,
    maximizes: bool,
    levels: &[Level],
) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
    let mut levels: Vec<_> = levels.iter().collect();
    levels.sort_by(|a, b| a.risk.total_cmp(&b.risk));
    let decades = padded(levels.iter().map(|level| level.risk.log10()), 0.1);
    let risks = 10f64.powf(decades.start)..10f64.powf(decades.end);
    let size = |level: &&Level| level.solution.objective().map(f64::abs);
    let size = levels.iter().filter_map(size).fold(0.0, f64::max);
    // Differences below the solver's tolerance must not fill the plot.
    let objectives = levels.iter().filter_map(|level| level.solution.objective());
    let objectives = padded(objectives, if size > 1e-9 { 1e-4 * size } else { 1e-6 });
    let label_width = 8 * number(-size, 6).len().max(8) as u32;

    let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(shortened(title, 64), (FONT, 22))
        .margin(16)
        .margin_right(28)
        .x_label_area_size(48)
        .y_label_area_size(label_width + 16)
        .build_cartesian_2d(
            risks.clone().log_scale().with_key_points(ticks(&risks)),
            objectives.clone(),
        )?;
    chart
        .configure_mesh()
        .x_desc("allowed risk (logarithmic)")
        .y_desc(format!("objective ({} is better)", if maximizes { "higher" } else { "lower" }))
        .x_label_formatter(&|risk| number(*risk, 3))
        .y_label_formatter(&|objective| number(*objective, 8))
        .y_labels(8)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .draw()?;

    let place = |level: &&Level| Some((level.risk, level.solution.objective()?));
    for run in levels.split(|level| level.solution.objective().is_none()) {
        chart.draw_series(LineSeries::new(run.iter().filter_map(place), SOLVED.stroke_width(2)))?;
    }
    let mut statuses: Vec<Status> = Vec::new();
    for status in levels.iter().rev().map(|level| level.solution.status()) {
        if !statuses.contains(&status) {
            statuses.push(status);
        }
    }
    // A level with no objective is marked at the edge toward which its objective has gone.
    let inset = 0.03 * (objectives.end - objectives.start);
    let (bottom, top) = (objectives.start + inset, objectives.end - inset);
    for status in statuses {
        let edge = if maximizes == (status == Status::Unbounded) { top } else { bottom };
        let these = levels.iter().filter(|level| level.solution.status() == status);
        let places = these.map(|level| place(level).unwrap_or((level.risk, edge)));
        let style = style(status);
        let has_objective = matches!(status, Status::Optimal | Status::Feasible);
        let series = if has_objective {
            let dots = chart.draw_series(places.map(|place| Circle::new(place, 4, style)))?;
            dots.legend(move |(x, y)| Circle::new((x + 10, y), 4, style))
        } else {
            let crosses = chart.draw_series(places.map(|place| Cross::new(place, 5, style)))?;
            crosses.legend(move |(x, y)| Cross::new((x + 10, y), 5, style))
        };
        series.label(status.to_string() + if has_objective { "" } else { " (no objective)" });
    }
    // More risk never hurts, so the curve leaves this corner free.
    let corner =
        if maximizes { SeriesLabelPosition::LowerRight } else { SeriesLabelPosition::UpperRight };
    chart
        .configure_series_labels()
        .position(corner)
        .label_font((FONT, 15))
        .background_style(WHITE.mix(0.7))
        .border_style(GRID)
        .draw()?;
    area.present()
}

/// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
fn style(status: Status) -> ShapeStyle {
    match status {
        Status::Optimal => SOLVED.filled(),
        Status::Feasible => SOLVED.stroke_width(2),
        Status::Infeasible => RGBColor(0xd5, 0x5e, 0x00).stroke_width(2),
        Status::Unbounded => RGBColor(0x00, 0x9e, 0x73).stroke_width(2),
        Status::Limit => RGBColor(0xcc, 0x79, 0xa7).stroke_width(2),
        _ => BLACK.stroke_width(2),
    }
}

/// The range of `values`, with a margin of at least `least` at each end.
fn padded(values: impl Iterator<Item = f64>, least: f64) -> Range<f64> {
    let ends = (f64::INFINITY, f64::NEG_INFINITY);
    let (low, high) = values.fold(ends, |(low, high), value| (value.min(low), value.max(high)));
    let margin = (0.07 * (high - low)).max(least);
    low - margin..high + margin
}

/// Round risks within `range`: the coarsest series that has three there.
fn ticks(range: &Range<f64>) -> Vec<f64> {
    let within = |steps: &[f64]| -> Vec<f64> {
        let all =
            (-10..=0).flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
        all.filter(|risk| range.contains(risk) && *risk <= 1.0).collect()
    };
    let finest = within(&[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0]);
    let coarser = [within(&[1.0]), within(&[1.0, 2.0, 5.0])];
    coarser.into_iter().find(|ticks| ticks.len() >= 3).unwrap_or(finest)
}
