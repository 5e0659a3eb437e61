//! The files of `page/`, which are part of the program. A request picks one from this list, and never names a path.

use super::http::{HttpStatus, Reply};

macro_rules! page_files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

/// Each name with its content. `types.js` is only for the type checker.
const FILES: &[(&str, &str)] = page_files![
    "backdrop.js",
    "camera.js",
    "check.js",
    "compare.js",
    "dom.js",
    "downloads.js",
    "editor.js",
    "equations.js",
    "findings.js",
    "graph.js",
    "handles.js",
    "healer.js",
    "icon.svg",
    "index.html",
    "inquiry.js",
    "layout.css",
    "main.js",
    "marks.js",
    "picker.js",
    "pictures.css",
    "result.js",
    "roots.js",
    "server.js",
    "sliders.js",
    "source.js",
    "stage.js",
    "theme.css",
    "vectors.js",
    "viewport.js",
    "words.js",
    "workbench.js",
];

pub(super) fn find(path: &str) -> Option<Reply> {
    let wanted = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let (name, content) = FILES.iter().find(|(name, _)| *name == wanted)?;
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some(Reply::new(HttpStatus::Ok, media_type, content.as_bytes().into()))
}
