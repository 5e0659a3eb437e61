//! The tutorials print what they say that they print.
//!
//! Each is followed from top to bottom in a scratch folder that holds a copy of `examples/`. Of its indented blocks,
//!
//! - one that starts with `# name.lag` is a file that the reader saves under that name;
//! - one that starts with `$ ` holds commands, each followed by its output and then its notes;
//! - any other is a formula.
//!
//! In the output, `...` stands for one or more lines, or at the end of a line for the rest of it. A command must succeed,
//! unless `$ echo $?` follows it to show its exit status.

use std::path::Path;

use crate::common::Folder;

const INDENT: &str = "    ";
const OMISSION: &str = "...";
/// Numbers agree to this share of their size. Lengths are printed to eight digits, of which rounding may turn the last.
const LAST_DIGIT: f64 = 1e-7;
/// They also agree to within this. It is the most that a constraint may fail by, and ten times the largest residual of a root.
const NEGLIGIBLE: f64 = 1e-9;

enum Instruction<'a> {
    Save { name: &'a str, text: String },
    Run { command: &'a str, shown: Vec<&'a str> },
}

/// The indented blocks of a page, without their indent. As in Markdown, a blank line does not end one.
fn blocks(page: &str) -> Vec<Vec<&str>> {
    let lines: Vec<&str> = page.lines().collect();
    let between_prose = lines.split(|line| !line.is_empty() && !line.starts_with(INDENT));
    between_prose
        .map(|run| without_blank_ends(run).iter().map(|line| line.strip_prefix(INDENT).unwrap_or(line)).collect())
        .filter(|block: &Vec<&str>| !block.is_empty())
        .collect()
}

fn without_blank_ends<'l, 'a>(mut lines: &'l [&'a str]) -> &'l [&'a str] {
    while let ["", rest @ ..] | [rest @ .., ""] = lines {
        lines = rest;
    }
    lines
}

fn instructions(page: &str) -> Result<Vec<Instruction<'_>>, String> {
    let mut instructions = Vec::new();
    for block in blocks(page) {
        if block[0].starts_with("$ ") {
            for lines in block.chunk_by(|_, next| !next.starts_with("$ ")) {
                let shown = without_blank_ends(&lines[1..]).to_vec();
                instructions.push(Instruction::Run { command: &lines[0]["$ ".len()..], shown });
            }
        } else if let Some(line) = block.iter().find(|line| line.starts_with("$ ") || line.starts_with("varicurve ")) {
            return Err(format!("`{line}` would not be run: its block must start with `$ `"));
        } else if let Some(name) = block[0].strip_prefix("# ").filter(|name| name.ends_with(".lag")) {
            instructions.push(Instruction::Save { name, text: block.join("\n") + "\n" });
        }
    }
    Ok(instructions)
}

/// As a shell parts them, if the only quotes are single ones around whole words.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('\'').enumerate();
    parts.flat_map(|(k, part)| if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }).collect()
}

/// The number that starts the text, if one does, and what follows it.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let longest = text.find(|c: char| !c.is_ascii_digit() && !"-.e".contains(c)).unwrap_or(text.len());
    let mut ends = (1..=longest).rev().filter(|&end| text.as_bytes()[end - 1].is_ascii_digit());
    ends.find_map(|end| Some((text[..end].parse().ok()?, &text[end..])))
}

fn differ_by_rounding(a: f64, b: f64) -> bool {
    (a - b).abs() <= NEGLIGIBLE.max(LAST_DIGIT * a.abs())
}

fn line_agrees(mut shown: &str, mut real: &str) -> bool {
    loop {
        if shown.strip_suffix(OMISSION).is_some_and(|start| real.starts_with(start)) {
            return true;
        }
        (shown, real) = match (leading_number(shown), leading_number(real), shown.chars().next()) {
            (Some((a, shown)), Some((b, real)), _) if differ_by_rounding(a, b) => (shown, real),
            (None, None, Some(c)) if real.starts_with(c) => (&shown[c.len_utf8()..], &real[c.len_utf8()..]),
            _ => return shown.is_empty() && real.is_empty(),
        };
    }
}

fn output_agrees(shown: &[&str], real: &[&str]) -> bool {
    match (shown, real) {
        ([OMISSION, shown @ ..], _) => (1..=real.len()).any(|skipped| output_agrees(shown, &real[skipped..])),
        ([line, shown @ ..], [own, real @ ..]) => line_agrees(line, own) && output_agrees(shown, real),
        _ => shown.is_empty() && real.is_empty(),
    }
}

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("examples")).unwrap();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            std::fs::copy(entry.path(), folder.path("examples").join(entry.file_name())).unwrap();
        }
    }
    folder
}

/// Does all that a page says. Gives the folder as the reader would leave it, or the first thing that is untrue.
fn follow(page: &str) -> Result<Folder, String> {
    let folder = folder_with_examples();
    let mut status = 0;
    let mut instructions = instructions(page)?.into_iter().peekable();
    while let Some(instruction) = instructions.next() {
        let (command, shown) = match instruction {
            Instruction::Save { name, text } => {
                folder.write(name, text);
                continue;
            }
            Instruction::Run { command, shown } => (command, shown),
        };
        let real;
        (status, real) = match words(command)[..] {
            ["echo", "$?"] => (0, status.to_string()),
            ["varicurve", ref args @ ..] => {
                let run = folder.run(args);
                (run.code, run.out + &run.err)
            }
            _ => return Err(format!("`{command}` is no command of ours")),
        };
        if !output_agrees(&shown, &real.lines().map(str::trim_end).collect::<Vec<_>>()) {
            return Err(format!("`{command}` is shown to print\n\n{}\n\nbut prints\n\n{real}", shown.join("\n")));
        }
        if status != 0 && !matches!(instructions.peek(), Some(Instruction::Run { command: "echo $?", .. })) {
            return Err(format!("`{command}` fails with the status {status}, which is not shown:\n\n{real}"));
        }
    }
    Ok(folder)
}

#[track_caller]
fn assert_true_and_writes(page: &str, files: &[&str]) {
    let folder = follow(page).unwrap_or_else(|fault| panic!("{fault}"));
    for file in files {
        assert!(!folder.read(file).is_empty(), "{file} is empty");
    }
}

#[test]
fn the_tutorial_is_true() {
    let files = ["example-1.svg", "springs.lag", "rod.lag", "cable.lag", "cable.svg", "cable.dxf", "cable.step"];
    assert_true_and_writes(include_str!("../../docs/tutorial.md"), &files);
}

#[test]
fn the_healing_tutorial_is_true() {
    assert_true_and_writes(include_str!("../../docs/tutorial-healing.md"), &["changes.svg", "healed.dxf", "laser.dxf"]);
}

/// One free point between two springs comes to rest halfway.
const PAGE: &str = "Save this:

    # two.lag
    L = sum(i, norm2(I_<i,1>))
    continuity = G0
    degree = 2
    left = (0,0)
    right = (3,0)

Then:

    $ varicurve solve two.lag
    status          solved
    ...
    kind            minimum of L
    residual        1e-17
    L               4.5
    ...

    $ varicurve check two.lag -L 'x_2^2'
    verdict         underdet...
    ...
    $ echo $?
    1
";

#[test]
fn a_page_that_is_untrue_is_rejected() {
    assert_true_and_writes(PAGE, &["two.lag"]);
    for (right, wrong, fault) in [
        ("4.5", "4.50001", "`varicurve solve two.lag` is shown to print"),
        ("minimum", "maximum", "`varicurve solve two.lag` is shown to print"),
        ("right = (3,0)", "right = (4,0)", "`varicurve solve two.lag` is shown to print"),
        ("    residual        1e-17\n", "", "`varicurve solve two.lag` is shown to print"),
        ("underdet...", "overdet...", "`varicurve check two.lag -L 'x_2^2'` is shown to print"),
        ("    1\n", "    0\n", "`echo $?` is shown to print"),
        ("    $ echo $?\n    1\n", "", "fails with the status 1"),
        ("$ varicurve solve", "varicurve solve", "would not be run"),
        ("$ varicurve solve", "$ solve", "no command of ours"),
    ] {
        let found =
            follow(&PAGE.replace(right, wrong)).err().unwrap_or_else(|| panic!("`{wrong}` passes for `{right}`"));
        assert!(found.contains(fault), "{found}");
    }
}

#[test]
fn only_rounding_and_marked_omissions_are_forgiven() {
    let real = ["p_2 = (-1.25, 2.2e-16)", "length 3.6301883", "note: √10."];
    let agrees = |shown: &str| output_agrees(&shown.lines().collect::<Vec<_>>(), &real);
    for shown in [
        "p_2 = (-1.25, 0)\n...",
        "p_2 = (-1.25, -4e-13)\n...",
        "...\nlength 3.6301884\n...",
        "...\nlength 3.6...\nnote: √10.",
    ] {
        assert!(agrees(shown), "{shown}");
    }
    for shown in [
        "p_2 = (1.25, 0)\n...",
        "p_3 = (-1.25, 0)\n...",
        "p_2 = (-1.25, 1e-8)\n...",
        "p_2 = (-1.25, 0\n...",
        "...\nlength 3.63\n...",
        "...\nlength 3.7...\n...",
        "...\nlength 3.6301883",
        "...\nnote: √10.\n...",
        "...\nnote: √10.\nlength 3.6301883",
        "",
    ] {
        assert!(!agrees(shown), "{shown}");
    }
}
