//! The flags on how files and pictures are made, which several commands share.

use clap::{Args, ValueEnum};

use super::values::positive;
use crate::{DxfVersion, PlotOptions, Rendering, WriteOptions};

/// How curves go into files.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Writing {
    #[command(flatten)]
    kinds: FileKinds,
    /// How far what is written may stray from the curve [default: 1e-6 of its length, or 1e-4 for arcs and polylines]
    #[arg(long, value_name = "DISTANCE", requires = "output", value_parser = positive)]
    tolerance: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct FileKinds {
    /// What curves are written as [default: cubic in DXF, arcs in R12, and else as exactly as the format allows]
    #[arg(long = "as", value_enum, ignore_case = true, value_name = "KIND", requires = "output")]
    rendering: Option<RenderingArg>,
    /// Of a new DXF file [default: R2000]
    #[arg(long, value_enum, ignore_case = true, value_name = "VERSION", requires = "output")]
    dxf_version: Option<VersionArg>,
}

#[derive(Clone, Copy, ValueEnum)]
enum RenderingArg {
    /// A cubic spline that keeps G2 joins
    Cubic,
    /// The spline itself, at its own degree
    Exact,
    /// Tangent arcs and lines
    Arcs,
    Polyline,
}

#[derive(Clone, Copy, ValueEnum)]
enum VersionArg {
    #[value(name = "R12", alias = "12")]
    R12,
    #[value(name = "R2000", alias = "2000")]
    R2000,
}

impl Writing {
    pub fn options(&self) -> WriteOptions {
        WriteOptions { tolerance: self.tolerance, ..self.kinds.options() }
    }
}

impl FileKinds {
    pub fn options(&self) -> WriteOptions {
        let rendering = self.rendering.map(|rendering| match rendering {
            RenderingArg::Cubic => Rendering::Cubic,
            RenderingArg::Exact => Rendering::Exact,
            RenderingArg::Arcs => Rendering::Arcs,
            RenderingArg::Polyline => Rendering::Polyline,
        });
        let dxf_version = self.dxf_version.map(|version| match version {
            VersionArg::R12 => DxfVersion::R12,
            VersionArg::R2000 => DxfVersion::R2000,
        });
        WriteOptions { rendering, dxf_version, ..WriteOptions::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Plot")]
pub(super) struct Plotting {
    /// Leave out the names of the control points
    #[arg(long, requires = "plot")]
    no_labels: bool,
    /// Leave out the grid and its numbers
    #[arg(long, requires = "plot")]
    no_grid: bool,
    /// Leave out the curvature comb
    #[arg(long, requires = "plot")]
    no_comb: bool,
    /// Leave out the control polygon
    #[arg(long, requires = "plot")]
    no_polygon: bool,
    /// Leave out the legend and the scale of the comb
    #[arg(long, requires = "plot")]
    no_legend: bool,
    /// Leave out the title
    #[arg(long, requires = "plot")]
    no_title: bool,
}

impl Plotting {
    pub fn options(&self) -> PlotOptions {
        PlotOptions {
            labels: !self.no_labels,
            grid: !self.no_grid,
            comb: !self.no_comb,
            polygon: !self.no_polygon,
            legend: !self.no_legend,
            title: !self.no_title,
        }
    }
}
