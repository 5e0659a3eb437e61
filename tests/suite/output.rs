//! Writing curves and plots.

use crate::common::*;
use crate::files::{dxf, neighbours};

fn part(folder: &Folder) -> &Folder {
    folder.write("part.dxf", dxf("", "0 LINE 10 -3 11 0 0 ARC 10 3 20 3 40 2 50 300 51 40"))
}

#[test]
fn each_format_reads_back_as_the_same_curves() {
    let folder = Folder::new();
    let outputs = [
        "-o",
        "a.dxf",
        "-o",
        "a.svg",
        "-o",
        "a.json",
        "-o",
        "a.csv",
        "--with-neighbours",
        "--tolerance",
        "1e-5",
        "--samples",
        "31",
        "--json",
    ];
    let run = part(&folder).run(&[&["solve", "--curves", "part.dxf"][..], &outputs].concat());
    let (gap, arc) = (json_curve(&run.json()), neighbours(&folder, &["--curves", "part.dxf"])[1].clone());
    assert!(run.err.contains("within 1.0e-5"));
    for (name, tolerance) in [("a.dxf", 1e-5), ("a.json", 1e-7), ("a.svg", 1e-5)] {
        let [first, second] = neighbours(&folder, &["--curves", name, "--pick", "2,3", "--ends", "end,end"]);
        assert!(farthest(&samples(&first, 200), &samples(&gap, 5000)) < tolerance, "{name}");
        assert!(farthest(&samples(&second, 200), &samples(&arc, 5000)) < tolerance, "{name}");
    }
    let csv = folder.read("a.csv");
    let rows = csv
        .lines()
        .filter_map(|line| line.strip_suffix(",gap"))
        .map(|row| vector(&row.split(',').map(|x| x.parse().unwrap()).collect::<Vec<_>>()));
    assert!(apart(&rows.collect::<Vec<_>>(), &samples(&gap, 30)) < 1e-12);
    let words: Vec<String> = folder.read("a.dxf").split_whitespace().map(String::from).collect();
    assert!(words.windows(3).any(|w| w == ["$INSUNITS", "70", "4"]) && folder.read("a.svg").contains("mm\""));
}

#[test]
fn a_cubic_goes_into_svg_exactly_and_alone() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["solve", "example-1", "-o", "a.svg"]).err, "");
    assert_eq!(
        folder.run(&["list", "a.svg"]).out,
        "1 curve\n   1  <path> \"gap\": 2D, degree 3, 4 points, from (4, 3) to (7, 2)\n"
    );
    let [gap, _] = neighbours(&folder, &["--curves", "a.svg"]);
    assert!(apart(&polygon(&gap)[1..3], &[V::new(6.5, 5.5, 0.0), V::new(5.0, 0.0, 0.0)]) < 1e-12);
}

#[test]
fn a_failed_run_leaves_existing_files_as_they_were() {
    let folder = Folder::new();
    let before = part(&folder).write("old.svg", "old").write("old.csv", "old").read("part.dxf");
    for (args, code) in [
        (&["solve", "example-2", "--scheme", "stationary", "--plot", "old.svg", "-o", "old.csv"][..], 1),
        (&["solve", "example-3", "-o", "old.csv", "-o", "old.svg"], 2),
        (&["solve", "example-1", "--plot", "old.svg", "-o", "missing/new.csv"], 2),
        (&["solve", "--curves", "part.dxf", "-o", "./part.dxf"], 2),
    ] {
        assert_eq!(folder.run(args).code, code, "{args:?}");
        assert_eq!([folder.read("old.svg"), folder.read("old.csv"), folder.read("part.dxf")], ["old", "old", &before]);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
    }
}

fn count(svg: &str, class: &str) -> usize {
    roxmltree::Document::parse(svg).unwrap().descendants().filter(|node| node.attribute("class") == Some(class)).count()
}

#[test]
fn a_plot_has_its_parts_at_one_scale() {
    let folder = Folder::new();
    for (args, pieces, polygons) in
        [(&["example-5"][..], 2, 1), (&["example-3"], 8, 4), (&["example-6", "--all"], 12, 6)]
    {
        assert_eq!(folder.run(&[&["solve", "--plot", "a.svg"], args].concat()).code, 0, "{args:?}");
        let svg = folder.read("a.svg");
        assert_eq!(
            (count(&svg, "piece"), count(&svg, "polygon"), count(&svg, "comb")),
            (pieces, polygons, 3 * polygons)
        );
        assert!(!svg.contains("NaN") && svg.contains(">5</tspan>"));
    }
    let svg = solved(&built_in("example-1", &[])).plot().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let centre = |node: roxmltree::Node| {
        Some(V::new(node.attribute("cx")?.parse().ok()?, -node.attribute("cy")?.parse::<f64>().ok()?, 0.0))
    };
    let dots: Vec<V> = document.descendants().filter_map(centre).collect();
    let shape: Vec<V> = dots.iter().map(|dot| (dot - dots[0]) * 3.0 / (dots[3].x - dots[0].x)).collect();
    assert!(apart(&shape, &[[0.0, 0.0], [2.5, 2.5], [1.0, -3.0], [3.0, -1.0]].map(|p| vector(&p))) < 1e-3);
}

#[test]
fn names_from_a_file_stay_out_of_what_is_written_and_off_the_terminal() {
    let folder = Folder::new();
    folder.write("a.dxf", dxf("", "0 LINE 5 \"><script/> 8 =cmd\u{1b}[2J 11 1 0 LINE 10 3 20 1 11 4"));
    let run = folder.run(&[
        "solve",
        "--curves",
        "a.dxf",
        "--with-neighbours",
        "-o",
        "b.svg",
        "-o",
        "b.csv",
        "--plot",
        "c.svg",
    ]);
    assert!(
        run.code == 0
            && ["b.svg", "b.csv", "c.svg"]
                .iter()
                .all(|name| !folder.read(name).contains("script") && !folder.read(name).contains("cmd"))
    );
    assert!(folder.run(&["list", "a.dxf"]).out.contains("=cmd [2J"));
}

#[test]
fn completions_and_help_know_the_commands() {
    assert!(["bash", "zsh", "fish"].iter().all(|shell| run(&["completions", shell]).out.contains("with-neighbours")));
    assert!(
        ["derive", "check", "solve", "heal", "batch", "list"]
            .iter()
            .all(|command| run(&[command, "--help"]).out.contains("Examples:"))
    );
}
