//! Reading SVG. Each subpath is one curve, in the user units of the outermost element.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use nalgebra::Matrix4;
use roxmltree::{Document, Node};

use super::conditions::{is_branch, unmet_condition};
use super::coordinates::{PIXELS_PER_MM, Viewport, transform, units};
use super::css::Sheet;
use super::look::{Effects, follows_extent, look};
use super::painting::Painting;
use super::shapes::{Subpath, geometry_properties, is_shaped_by_css, outline, parse_path};
use super::style::{Declared, Inherited, could_shape, sheet_text};
use super::xml::{attribute, link, parse, tag, too_deep};
use crate::base::error::{ErrorKind, Result};
use crate::base::geometry::Vec3;
use crate::base::limits;
use crate::formats::appearance::Appearance;
use crate::formats::drawing::Drawing;
use crate::formats::failure::unreadable;
use crate::formats::item::{Address, Filling, Layer, Metadata, Primitive, SvgAddress, Usage};

/// Trying this many rules of a style sheet on an element costs as much as one part of a drawing.
const RULES_IN_A_PART: usize = 64;

pub(in crate::formats) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    let document = parse(text)?;
    let root = document.root_element();
    let css = sheet_text(&document);
    let sheet = Sheet::parse(&css);
    for rule in sheet.unapplied.iter().filter(|rule| could_shape(rule)) {
        drawing.skip(format!("style rule `{}`, which is not applied", rule.head));
    }
    let declared = Declared::on(root, &sheet);
    drawing.units = units(&declared);
    let viewport = Viewport::of(drawing.units.page);
    let scope = Context {
        map: transform(&declared)?,
        viewport,
        style: Inherited::default().with(&declared),
        layer: None,
        painting: Painting::default().with(&declared),
        effects: Effects::default(),
        user: None,
        depth: 0,
    };

    let ids = elements_by_id(&document);
    let mut reader = Reader { drawing, ids, referred: referred_ids(&document), sheet: &sheet, unpainted: Vec::new() };
    reader.children(root, &scope)?;

    // A file in which nothing has a colour is plain geometry, and all of it counts.
    let Reader { unpainted, .. } = reader;
    if unpainted.len() < drawing.items.len() {
        for item in unpainted {
            let about = &mut drawing.items[item].about;
            if about.usage != Usage::Hidden {
                about.usage = Usage::Hidden;
                about.description += ", hidden";
            }
        }
    }
    Ok(())
}

/// Of elements with the same id, the first counts.
fn elements_by_id<'a>(document: &'a Document) -> HashMap<&'a str, Node<'a, 'a>> {
    document.descendants().rev().filter_map(|node| Some((attribute(node, "id")?, node))).collect()
}

/// What `<use>`, text on a path, animations and Inkscape's effects refer to.
fn referred_ids<'a>(document: &'a Document) -> HashSet<&'a str> {
    let attributes = document.descendants().flat_map(|node| node.attributes());
    let links = attributes.filter(|attribute| attribute.namespace().is_some() || attribute.name() == "href");
    links.filter_map(|attribute| attribute.value().trim().strip_prefix('#')).collect()
}

/// What an element takes from those around it.
#[derive(Clone)]
struct Context {
    map: Matrix4<f64>,
    viewport: Viewport,
    style: Inherited,
    layer: Option<Arc<Layer>>,
    painting: Painting,
    effects: Effects,
    /// The outermost `<use>` or `<switch>` that led here, with the map of its parent.
    user: Option<(roxmltree::NodeId, Matrix4<f64>)>,
    depth: usize,
}

struct Reader<'a> {
    drawing: &'a mut Drawing,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    referred: HashSet<&'a str>,
    sheet: &'a Sheet<'a>,
    /// The items that have neither a fill nor a stroke.
    unpainted: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn children(&mut self, parent: Node<'a, 'a>, context: &Context) -> Result<()> {
        parent.children().filter(Node::is_element).try_for_each(|child| self.element(child, child, context))
    }

    /// `user` is the `<use>` that led here, or else the node itself.
    fn element(&mut self, node: Node<'a, 'a>, user: Node, outer: &Context) -> Result<()> {
        self.drawing.spend(4 + self.sheet.rules.len() / RULES_IN_A_PART)?;
        if outer.depth >= limits::NESTING {
            return Err(too_deep());
        }
        match self.contents(node, user, outer) {
            Err(error) if error.kind() != ErrorKind::Limit => {
                self.drawing.add(Err(error), bare_particulars(node, node))
            }
            result => result,
        }
    }

    fn contents(&mut self, node: Node<'a, 'a>, user: Node, outer: &Context) -> Result<()> {
        let Some(tag) = tag(node) else {
            // Inkscape keeps the state of its window in every file.
            if node.tag_name().name() != "namedview" {
                self.pass_over(node, "it is no element of SVG");
            }
            return Ok(());
        };
        if let Some(reason) = unmet_condition(node) {
            self.pass_over(node, reason);
            return Ok(());
        }
        let declared = Declared::on(node, self.sheet);
        let mut context = Context {
            map: outer.map * transform(&declared)?,
            style: outer.style.with(&declared),
            painting: outer.painting.with(&declared),
            depth: outer.depth + 1,
            ..outer.clone()
        };
        context.effects = outer.effects.with(&declared, &context.map);
        let shift = || -> Result<_> {
            let [x, y] = ["x", "y"].map(|name| outer.viewport.length(attribute(node, name), name));
            Ok(Matrix4::new_translation(&Vec3::new(x?, y?, 0.0)))
        };

        match tag {
            "title" | "desc" | "metadata" | "namedview" | "script" | "style" | "linearGradient" | "radialGradient"
            | "filter" => Ok(()),
            "defs" | "symbol" if node == user => {
                // What is defined here is drawn, and so read, where a `<use>` refers to it.
                for _ in node.descendants().filter(|&inner| geometry_properties(inner).is_some()) {
                    self.drawing.skip(format!("definition in <{tag}>, read only where it is used"));
                }
                Ok(())
            }
            _ if declared.is_switched_off() => {
                self.pass_over(node, "it is hidden");
                Ok(())
            }
            "switch" => {
                context.layer = layer(node, outer).or(context.layer);
                self.switch(node, [outer, &context])
            }
            "g" | "a" => {
                context.layer = layer(node, outer).or(context.layer);
                self.children(node, &context)
            }
            "svg" | "symbol" => {
                let (viewport, inner) = outer.viewport.inner(node, user)?;
                self.children(node, &Context { map: context.map * shift()? * inner, viewport, ..context })
            }
            "use" => {
                let target = link(node).and_then(|id| self.ids.get(id));
                let target = *target.ok_or_else(|| unreadable("it refers to nothing in this file"))?;
                let user = outer.user.or(Some((node.id(), outer.map)));
                self.element(target, node, &Context { map: context.map * shift()?, user, ..context })
            }
            _ => match outline(&declared, outer.viewport) {
                Some(data) => self.shape(&declared, user, &data?, [outer, &context]),
                None => {
                    self.drawing.skip(format!("<{tag}>"));
                    Ok(())
                }
            },
        }
    }

    /// It draws the first of its branches whose conditions are met.
    fn switch(&mut self, node: Node<'a, 'a>, [outer, context]: [&Context; 2]) -> Result<()> {
        let chosen = node.children().find(|&child| is_branch(child) && unmet_condition(child).is_none());
        for child in node.children().filter(Node::is_element) {
            if is_branch(child) && Some(child) != chosen {
                self.drawing.spend(1)?;
                self.pass_over(child, "its <switch> draws another");
            } else if matches!(tag(child), Some("g" | "a" | "svg")) {
                self.element(child, child, context)?;
            } else {
                // A path beside this one would not be drawn, and without it the next would. So it counts as a clone.
                let user = context.user.or(Some((node.id(), outer.map)));
                self.element(child, child, &Context { user, ..context.clone() })?;
            }
        }
        Ok(())
    }

    fn pass_over(&mut self, node: Node, reason: &str) {
        let name = attribute(node, "id").map(|id| format!(" {id}")).unwrap_or_default();
        self.drawing.skip(format!("<{}>{name} ({reason})", node.tag_name().name()));
    }

    fn shape(&mut self, declared: &Declared, user: Node, data: &str, [outer, context]: [&Context; 2]) -> Result<()> {
        let node = declared.node;
        self.drawing.spend(data.len() / 8)?;
        let subpaths = parse_path(data)?.subpaths;
        let shares_a_move = subpaths.windows(2).any(|pair| pair[0].number == pair[1].number);
        let is_editable = context.user.is_none()
            && !shares_a_move
            && context.map.is_invertible()
            && !is_shaped_by_css(declared)
            && self.stands_alone(node);
        let (site, parent_map) = context.user.unwrap_or((node.id(), outer.map));
        let paint = context.style.paint.clone();
        let has_area = subpaths.iter().any(|subpath| !subpath.path.is_straight());
        let paint_follows_extent = follows_extent(&paint, declared);
        let element = Arc::new(SvgAddress {
            node: site,
            own_map: context.map,
            parent_map,
            paint,
            has_area,
            paint_follows_extent,
            is_editable,
        });

        let appearance = self.appearance(declared, &subpaths, context);
        let dashes = context.style.paint.dashes.as_deref();
        let look = look(context.layer.as_deref(), &appearance, dashes, context.effects);
        let filling = filling(&appearance, context.painting.states_fill(), has_area);
        let count = subpaths.len();
        for (k, subpath) in subpaths.into_iter().enumerate() {
            let mut about = bare_particulars(node, user);
            about.usage = context.style.usage();
            about.is_marked_closed = subpath.ends_with_z;
            about.description.extend((count > 1).then(|| format!(", subpath {}", k + 1)));
            about.description.extend((about.usage == Usage::Hidden).then_some(", hidden"));
            let address = Address::Svg { element: element.clone(), subpath: subpath.number };
            let before = self.drawing.items.len();
            self.drawing.add(
                subpath.path.finish(&context.map),
                Metadata { layer: context.layer.clone(), look, filling, address, appearance, ..about },
            )?;
            self.unpainted.extend((before..self.drawing.items.len()).filter(|_| !context.style.is_painted()));
        }
        Ok(())
    }

    /// Of the shape whose subpaths are the next items.
    fn appearance(&self, declared: &Declared, subpaths: &[Subpath], context: &Context) -> Appearance {
        let scale = if declared.get("vector-effect") == Some("non-scaling-stroke") {
            self.drawing.units.millimetres.map_or(1.0, |unit| 1.0 / (unit * PIXELS_PER_MM))
        } else {
            context.map.determinant().abs().sqrt()
        };
        // Open curves for which no fill is stated are meant as lines, though a browser would blacken them.
        let is_area = context.painting.states_fill() || subpaths.iter().any(|subpath| subpath.path.is_closed());
        let region = (is_area && tag(declared.node) != Some("line")).then_some(self.drawing.items.len());
        context.painting.appearance(context.viewport, scale, region)
    }

    /// Whether nothing else in the file depends on the shape of this element.
    fn stands_alone(&self, node: Node) -> bool {
        let is_referred = |node: Node| attribute(node, "id").is_some_and(|id| self.referred.contains(id));
        let is_plain = |child: Node| matches!(child.tag_name().name(), "title" | "desc");
        // Inkscape draws such a path anew from attributes of its own.
        let is_generated =
            node.attributes().any(|own| own.namespace().is_some() && matches!(own.name(), "type" | "original-d"));
        // An element that an entity brought in stands before the root in the text.
        let is_in_place = node.range().start > node.document().root_element().range().start;
        is_in_place
            && !is_generated
            && !node.ancestors().any(is_referred)
            && node.children().filter(Node::is_element).all(is_plain)
    }
}

/// Straight strokes have no area, so a fill that they inherit says nothing of them.
fn filling(appearance: &Appearance, states_fill: bool, has_area: bool) -> Filling {
    let has_stroke = appearance.stroke.is_some();
    match states_fill {
        true if appearance.fill.is_some() && (!has_stroke || has_area) => Filling::Stated,
        false if !has_stroke && has_area => Filling::Implied,
        _ => Filling::None,
    }
}

fn bare_particulars(node: Node, user: Node) -> Metadata {
    let name = attribute(user, "id").or(attribute(node, "id")).unwrap_or_default();
    Metadata::new(format!("<{}>", node.tag_name().name()), name, Primitive::Path)
}

/// One of Inkscape's layers, or else an outermost group with an id, as other programs write them.
fn layer(group: Node, outer: &Context) -> Option<Arc<Layer>> {
    let foreign = |name: &str| {
        group.attributes().find(|own| own.namespace().is_some() && own.name() == name).map(|own| own.value())
    };
    let name = foreign("label").or(attribute(group, "id"))?;
    let by_name = Usage::named(name);
    if foreign("groupmode") != Some("layer") && outer.layer.is_some() && by_name == Usage::Outline {
        return None;
    }
    let by_lock = if foreign("insensitive").is_some() { Usage::Locked } else { Usage::Outline };
    let inherited = outer.layer.as_ref().map_or(Usage::Outline, |layer| layer.usage);
    Some(Arc::new(Layer { name: name.into(), usage: by_name.max(by_lock).max(inherited), ..Layer::default() }))
}
