//! Line plots on two logarithmic axes, written as SVG.

use std::error::Error;
use std::ops::Range;
use std::path::{Path, PathBuf};

use plotters::prelude::*;

/// Colours that stay apart under the common kinds of colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Where an example writes its figure `name`: in the directory given as its first argument, or
/// else in `target/figures`.
pub fn figure_path(name: &str) -> PathBuf {
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/figures");
    std::env::args_os().nth(1).map_or_else(default, PathBuf::from).join(name)
}

/// One curve. Points that a logarithmic axis cannot show are left out.
#[derive(Clone, Debug)]
pub struct Line {
    label: String,
    points: Vec<(f64, f64)>,
    dashed: bool,
}

impl Line {
    /// A solid line, for measurements.
    pub fn solid(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let shown = |v: f64| v > 0.0 && v.is_finite();
        let points = points.into_iter().filter(|&(x, y)| shown(x) && shown(y)).collect();
        Self { label: label.to_owned(), points, dashed: false }
    }

    /// A dashed line, for a reference rate or a formula.
    pub fn dashed(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { dashed: true, ..Self::solid(label, points) }
    }
}

/// The words around a plot.
#[derive(Clone, Copy, Debug)]
pub struct LogPlot<'a> {
    /// Stands above the plot.
    pub title: &'a str,
    /// Names the horizontal axis.
    pub x_label: &'a str,
    /// Names the vertical axis.
    pub y_label: &'a str,
}

impl LogPlot<'_> {
    /// Draws `lines`, with a legend on the right, and writes the picture to `path`.
    pub fn save(&self, lines: &[Line], path: &Path) -> Result<(), Box<dyn Error>> {
        let points = || lines.iter().flat_map(|line| &line.points);
        let x_range = span(points().map(|p| p.0), 1.1).ok_or("there is nothing to plot")?;
        let y_range = span(points().map(|p| p.1), 1.5).ok_or("there is nothing to plot")?;
        if let Some(directory) = path.parent() {
            std::fs::create_dir_all(directory)?;
        }
        let root = SVGBackend::new(path, (900, 460)).into_drawing_area();
        root.fill(&WHITE)?;
        let (plot, legend) = root.split_horizontally(650);
        let mut chart = ChartBuilder::on(&plot)
            .caption(self.title, ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(66)
            .build_cartesian_2d(x_range.log_scale(), y_range.log_scale())?;
        chart
            .configure_mesh()
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .label_style(("sans-serif", 16))
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for (index, line) in lines.iter().enumerate() {
            let style = COLOURS[index % COLOURS.len()].stroke_width(2);
            let points = line.points.iter().copied();
            let y = 60 + 24 * index as i32;
            if line.dashed {
                chart.draw_series(DashedLineSeries::new(points, 7, 5, style))?;
            } else {
                chart.draw_series(LineSeries::new(points, style))?;
                legend.draw(&PathElement::new([(9, y), (15, y)], style))?;
            }
            legend.draw(&PathElement::new([(0, y), (9, y)], style))?;
            legend.draw(&PathElement::new([(15, y), (24, y)], style))?;
            legend.draw(&Text::new(line.label.as_str(), (32, y - 6), ("sans-serif", 16)))?;
        }
        Ok(root.present()?)
    }
}

fn span(values: impl Iterator<Item = f64>, margin: f64) -> Option<Range<f64>> {
    let (low, high) = values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some(low / margin..high * margin)
}

fn tick(value: &f64) -> String {
    if (0.0099..1e4).contains(value) {
        format!("{}", (value * 1e3).round() / 1e3)
    } else {
        format!("{value:.0e}")
    }
}
