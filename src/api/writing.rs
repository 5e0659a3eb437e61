//! The curve of an outcome as a file: by itself, with its neighbours, or within the user's drawing.

use crate::api::loading::{KeptDrawing, Origin, nothing_to_keep};
use crate::api::outcome::{Outcome, Root};
use crate::base::error::{Result, usage};
use crate::formats::{Item, Network, Output, OutputFormat, Primitive, Splice, Trace, WriteOptions, Written};

impl Outcome {
    /// The solution as the content of a file, in the units of the files that the problem was [loaded](crate::Problem::load)
    /// from. It is an error if there is no solution.
    pub fn write(&self, format: OutputFormat, options: &WriteOptions) -> Result<Written> {
        options.check()?;
        let root = self.solution().ok_or_else(|| {
            usage(format!("the status is {}, so there is no curve to write", self.status().name()), "the notes say why")
        })?;
        let unknown = Origin::default();
        let origin = self.origin().unwrap_or(&unknown);
        if options.keep {
            return with_gap(
                origin.drawing_to_keep(format, options)?.ok_or_else(nothing_to_keep)?,
                self.gap(root),
                options,
            );
        }
        let neighbour = |k: usize, name: &str| {
            let curve = self.neighbours[k].clone().filter(|_| options.with_neighbours)?;
            Some(Trace::new(curve, origin.primitives[k], name))
        };
        let output = Output {
            traces: [neighbour(0, "left"), Some(self.gap(root)), neighbour(1, "right")].into_iter().flatten().collect(),
            units: origin.units,
            options: *options,
            length: root.length(),
            report: self.to_json(),
        };
        output.write(format)
    }

    fn gap(&self, root: Root) -> Trace {
        let is_copied = self.extras.as_ref().and_then(|extras| extras.pattern).is_some_and(|pattern| pattern.is_copied);
        Trace::new(root.curve().clone(), if is_copied { Primitive::Polyline } else { Primitive::Spline }, "gap")
    }
}

/// The user's drawing, with the gap's curve in it.
fn with_gap(KeptDrawing { opened, ends }: &KeptDrawing, gap: Trace, options: &WriteOptions) -> Result<Written> {
    let items = &opened.drawing.items;
    let network = Network::new(items, &opened.drawing.such(Item::is_drawn));
    let tips = [gap.curve.start(), gap.curve.end()];
    if ends.iter().zip(tips).any(|(end, tip)| (items[end.item].tip(end.tip) - tip).norm() > network.tolerance) {
        return Err(usage(
            "the curve does not end on those of the drawing, so --keep cannot join it in",
            "leave out --keep",
        ));
    }
    let splice = opened.rendered(Splice::bridging(*ends, gap), options)?;
    opened.spliced(&[splice], &network)
}
