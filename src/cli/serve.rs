//! The `serve` command.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use super::args::ServeArgs;
use super::console::{Exit, note, print};
use super::entries::{is_lagrangian, read_text};
use crate::base::error::{Result, usage};
use crate::serve::{FirstProblem, PageServer};

/// No well-known service has it. A fixed port keeps bookmarks and open tabs working from one run to the next.
const USUAL_PORT: u16 = 8427;

pub(super) fn run(args: &ServeArgs) -> Result<Exit> {
    let first = first_problem(&args.source)?;
    let server = match args.port {
        Some(port) => PageServer::bind(port),
        None => PageServer::bind(USUAL_PORT).or_else(|_| PageServer::bind(0)),
    };
    let server =
        server.map_err(|error| usage(format!("cannot listen there: {error}"), "--port 0 picks a free port"))?;

    print(format_args!("{}\n", server.url()))?;
    if io::stdout().is_terminal() {
        note("The page is at this address until you press Ctrl-C.");
        if !args.no_open {
            open_browser(server.url());
        }
    }
    server.run(first)
}

fn first_problem(source: &Path) -> Result<FirstProblem> {
    if !is_lagrangian(source) {
        return Err(usage(
            format!("{} is not a Lagrangian", source.display()),
            "to heal a drawing, run `varicurve serve` and drop the file on the page",
        ));
    }
    let name = source.file_stem().filter(|stem| *stem != "-").map_or("problem".into(), |stem| stem.to_string_lossy());
    Ok(FirstProblem { name: name.into(), text: read_text(source)?.text })
}

/// If this fails, the address is still there to be clicked.
fn open_browser(url: String) {
    let opener = if cfg!(target_os = "macos") {
        "open"
    } else if cfg!(windows) {
        "explorer"
    } else if ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some()) {
        "xdg-open"
    } else {
        return;
    };
    thread::spawn(move || {
        Command::new(opener).arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status()
    });
}
