//! Well-known formats that are not read. Each is refused by its name, since most would pass for a table of points.

use super::failure::unreadable;
use super::text;
use crate::base::error::Error;

/// A text shows its format within so many lines.
const HEADING: usize = 400;

const AS_DRAWING: &str = "save it as DXF, plain SVG or CSV";
const AS_CURVES: &str = "save its curves or a section of it as DXF";
const AS_TABLE: &str = "save its points as CSV";
const AS_MAP: &str = "save its points as CSV, with the columns x and y or lon and lat";
const TRACED: &str = "trace it in a drawing program, and save that as SVG";
const UNPACKED: &str = "unpack it, or save it as DXF, plain SVG or CSV";
const ITS_SOURCE: &str = "give the drawing that it was made from, as DXF or SVG";

#[derive(Clone, Copy)]
pub(super) struct Foreign {
    name: &'static str,
    remedy: &'static str,
}

const fn named(name: &'static str, remedy: &'static str) -> Foreign {
    Foreign { name, remedy }
}

/// Those that a file names in its first bytes.
const SIGNATURES: [(&[&[u8]], Foreign); 28] = [
    (&[b"AC10"], named("DWG", AS_DRAWING)),
    (&[b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"], named("compressed", UNPACKED)),
    (&[b"PK\x03\x04"], named("a zip or Excel file", AS_DRAWING)),
    (&[b"\xd0\xcf\x11\xe0"], named("an Excel file, or a CAD program's own", AS_DRAWING)),
    (&[b"%PDF"], named("PDF", AS_DRAWING)),
    (&[b"%!PS", b"\xc5\xd0\xd3\xc6"], named("PostScript or EPS", AS_DRAWING)),
    (&[b"\xd7\xcd\xc6\x9a"], named("a Windows metafile", AS_DRAWING)),
    (&[b"{\\rtf"], named("RTF", "save it as plain text")),
    (&[b"ISO-10303"], named("STEP, which is only written", AS_DRAWING)),
    (&[b"3D Geometry File Format"], named("Rhino's 3DM", AS_CURVES)),
    (&[b"DBRep_DrawableShape", b"CASCADE Topology"], named("OpenCASCADE's BREP", AS_CURVES)),
    (&[b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ"], named("Parasolid", AS_CURVES)),
    (&[b"glTF"], named("glTF", AS_CURVES)),
    (&[b"ply\n", b"ply\r"], named("PLY", AS_TABLE)),
    (&[b"OFF\n", b"OFF\r"], named("an OFF mesh", AS_CURVES)),
    (&[b"$MeshFormat"], named("a Gmsh mesh", AS_CURVES)),
    (&[b"# vtk DataFile"], named("VTK", AS_TABLE)),
    (&[b"LASF"], named("a LAS point cloud", AS_TABLE)),
    (&[b"\0\0\x27\x0a"], named("a shapefile", AS_MAP)),
    (&[b"SQLite format"], named("a GeoPackage or another SQLite database", AS_MAP)),
    (&[b"\x93NUMPY"], named("a NumPy array", AS_TABLE)),
    (&[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"], named("a MAT file", AS_TABLE)),
    (&[b"\x89HDF"], named("HDF5", AS_TABLE)),
    (&[b"\x89PNG"], named("a PNG image", TRACED)),
    (&[b"\xff\xd8\xff"], named("a JPEG image", TRACED)),
    (&[b"GIF87a", b"GIF89a"], named("a GIF image", TRACED)),
    (&[b"II*\0", b"MM\0*"], named("a TIFF image", TRACED)),
    (&[b"OTTO\0", b"\0\x01\0\0\0", b"wOFF", b"wOF2"], named("a font", "save its outlines as SVG")),
];

/// By the outermost element, in small letters.
const XML_ROOTS: [(&str, Foreign); 11] = [
    ("gpx", named("GPX", AS_MAP)),
    ("kml", named("KML", AS_MAP)),
    ("trainingcenterdatabase", named("TCX", AS_MAP)),
    ("osm", named("OpenStreetMap's XML", AS_MAP)),
    ("featurecollection", named("GML", AS_MAP)),
    ("landxml", named("LandXML", AS_DRAWING)),
    ("lightburnproject", named("a LightBurn project", AS_DRAWING)),
    ("mxfile", named("a draw.io diagram", AS_DRAWING)),
    ("collada", named("COLLADA", AS_CURVES)),
    ("x3d", named("X3D", AS_CURVES)),
    ("html", named("HTML", "save the drawing in it by itself, as SVG")),
];

/// What GeoJSON has as its `type`, and WKT as its first word.
const MAP_SHAPES: [&str; 6] =
    ["LineString", "MultiLineString", "Polygon", "MultiPolygon", "MultiPoint", "GeometryCollection"];

const STL: Foreign = named("an STL mesh", AS_CURVES);

impl Foreign {
    pub fn refusal(self) -> Error {
        unreadable(format!("this is {}", self.name)).with_hint(self.remedy)
    }

    pub fn of_bytes(bytes: &[u8]) -> Option<Self> {
        let signed = SIGNATURES.iter().find(|(starts, _)| starts.iter().any(|start| bytes.starts_with(start)));
        let holds = |at: usize, mark: &[u8]| bytes.get(at..at + mark.len()) == Some(mark);
        let count_at = |at: usize| Some(u64::from(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
        let size = bytes.len() as u64;
        signed.map(|(_, format)| *format).or_else(|| match () {
            () if holds(0, b"BM") && count_at(2) == Some(size) => Some(named("a BMP image", TRACED)),
            () if holds(0, b"RIFF") && holds(8, b"WEBP") => Some(named("a WebP image", TRACED)),
            () if holds(0, b"RIFF") && holds(8, b"CDR") => Some(named("CorelDRAW's own format", AS_DRAWING)),
            () if holds(0, b"\x01\0\0\0") && holds(40, b" EMF") => Some(named("a Windows metafile", AS_DRAWING)),
            // A title of 80 bytes, a count, and 50 bytes for each triangle.
            () => (count_at(80).map(|triangles| 84 + 50 * triangles) == Some(size)).then_some(STL),
        })
    }

    /// For a text that starts with a tag. It need not be valid XML, and HTML seldom is.
    pub fn of_markup(text: &str) -> Option<Self> {
        let mut rest = text;
        let root = loop {
            rest = rest.split_once('<')?.1;
            match rest.strip_prefix("!--") {
                Some(comment) => rest = comment.split_once("-->")?.1,
                None if rest.starts_with(['?', '!']) => {}
                None => {
                    break rest.split(|c: char| c.is_whitespace() || "/>".contains(c)).next()?.rsplit(':').next()?;
                }
            }
        };
        XML_ROOTS.iter().find(|(known, _)| root.eq_ignore_ascii_case(known)).map(|(_, format)| *format)
    }

    /// By the `type` of a JSON object.
    pub fn of_json_type(kind: &str) -> Option<Self> {
        (MAP_SHAPES.contains(&kind) || matches!(kind, "Feature" | "FeatureCollection"))
            .then_some(named("GeoJSON", AS_MAP))
    }

    /// For a text that would otherwise be taken for a table.
    pub fn of_lines(text: &str) -> Option<Self> {
        let lines: Vec<_> = text::lines(text).take(HEADING).collect();
        let any = |test: fn(&str) -> bool| lines.iter().any(|line| test(line.trim_start()));
        let starts =
            |test: fn(&str) -> bool| lines.iter().find(|line| !line.trim().is_empty()).is_some_and(|line| test(line));
        let is_obj = || {
            let mut all = text::lines(text);
            any(|line| line.starts_with("v "))
                && all.any(|line| ["f ", "l ", "curv "].iter().any(|key| line.starts_with(key)))
        };
        // A signature may have stood behind a byte-order mark or space.
        Self::of_bytes(text.trim_start().as_bytes()).or_else(|| {
            Some(match () {
                () if starts(is_iges_start) => named("IGES, which is only written", AS_DRAWING),
                () if any(|line| line.starts_with("facet normal")) => STL,
                () if is_obj() => named("Wavefront OBJ", AS_CURVES),
                () if starts(is_wkt) => named("WKT", AS_MAP),
                () if any(|line| line.starts_with("%FS")) => named("Gerber", ITS_SOURCE),
                () if starts(|line| line.trim() == "M48") => named("an Excellon drill file", ITS_SOURCE),
                () if any(is_g_code_move) => named("G-code", ITS_SOURCE),
                () if any(is_hpgl_move) => named("HPGL", ITS_SOURCE),
                () => return None,
            })
        })
    }
}

/// Column 73 holds the letter of the section, and the next seven the number of the line.
fn is_iges_start(line: &str) -> bool {
    let number = line.get(..80).and_then(|card| card.get(72..)?.strip_prefix(['S', 'G', 'C']));
    number.is_some_and(|number| number.trim_start_matches([' ', '0']) == "1")
}

/// Such as `LINESTRING Z (0 0 0, 1 1 1)`, and not a title like `Polygon (12 points)`.
fn is_wkt(line: &str) -> bool {
    let Some((head, points)) = line.split_once('(') else { return false };
    let shape = head.rsplit(';').next().and_then(|head| head.split_whitespace().next()).unwrap_or_default();
    MAP_SHAPES.iter().any(|known| shape.eq_ignore_ascii_case(known))
        && points.contains(',')
        && points.chars().all(|c| c.is_ascii_digit() || " ,.()+-eE".contains(c))
}

/// Such as `N10 G01 X1.5 Y2`: nothing but letters with their numbers, among them a move and a coordinate.
fn is_g_code_move(line: &str) -> bool {
    let code = line.split([';', '(']).next().unwrap_or_default().to_ascii_uppercase().replace([' ', '\t'], "");
    let letters = code.matches(char::is_alphabetic);
    let words: Vec<_> =
        letters.zip(code.split(char::is_alphabetic).skip(1).map(|number| number.parse::<f64>().ok())).collect();
    code.starts_with(['N', 'G'])
        && words.iter().all(|(_, number)| number.is_some())
        && words.iter().any(|(letter, _)| *letter == "G")
        && words.iter().any(|(letter, _)| matches!(*letter, "X" | "Y"))
}

/// Such as `PU0,0;PD10,0;`.
fn is_hpgl_move(line: &str) -> bool {
    let is_move = |command: &str| {
        let place = ["PU", "PD", "PA"].iter().find_map(|name| command.trim_start().strip_prefix(name));
        let numbers = place.unwrap_or_default().split([',', ' ']).filter(|word| !word.is_empty());
        numbers
            .map(|word| word.parse::<i64>().ok())
            .try_fold(0, |count, number| number.map(|_| count + 1))
            .is_some_and(|count| count > 0 && count % 2 == 0)
    };
    line.trim_end().strip_suffix(';').is_some_and(|commands| commands.split(';').any(is_move))
}
