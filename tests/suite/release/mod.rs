//! What earlier releases gave, this one gives. `tests/data/README.md` describes the recordings, and
//! what may differ from them.

mod bench;
mod case;
mod comparison;
mod corrections;
mod coverage;
mod equations;
mod files;
mod output;
mod record;
mod stored;
mod tolerance;
mod transcript;

use bench::Bench;
use case::Case;
use comparison::Comparison;
use transcript::{Recording, Release, Topic};

/// How this build's answer to `case` differs from what was recorded.
fn changes(release: &Release, recording: &Recording, case: &Case) -> Vec<String> {
    let now = Bench::of_this_build(release).observe(case);
    Comparison::of(recording).differences("", &recording.observed, &now)
}

fn assert_unchanged(topic: Topic) {
    let mut failures = Vec::new();
    for release in Release::all() {
        for recording in release.recordings(topic) {
            let found = changes(&release, &recording, &recording.case);
            if !found.is_empty() {
                failures.push(format!("{}: $ {}\n  {}", release.name(), recording.case.line, found.join("\n  ")));
            }
        }
    }
    assert!(failures.is_empty(), "{} commands have changed:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn solve_gives_the_same_curves() {
    assert_unchanged(Topic::Solve);
}

#[test]
fn constraints_give_the_same_curves_and_multipliers() {
    assert_unchanged(Topic::Constraints);
}

#[test]
fn the_roots_and_their_digits_are_the_same() {
    assert_unchanged(Topic::Roots);
}

#[test]
fn check_gives_the_same_verdicts() {
    assert_unchanged(Topic::Check);
}

#[test]
fn derive_gives_the_same_equations() {
    assert_unchanged(Topic::Derive);
}

#[test]
fn every_flag_does_the_same() {
    assert_unchanged(Topic::Flags);
}

#[test]
fn heal_closes_the_same_gaps() {
    assert_unchanged(Topic::Heal);
}

#[test]
fn smooth_gives_the_same_curves() {
    assert_unchanged(Topic::Smooth);
}

#[test]
fn stored_files_mean_the_same() {
    assert_unchanged(Topic::Stored);
}

#[test]
fn a_slightly_different_problem_does_not_pass_for_the_recorded_one() {
    struct Change {
        line: &'static str,
        flags: &'static str,
        shows_at: &'static str,
    }
    let variations = [
        Change { line: "solve kepler --json", flags: "--param mass=1.00001", shows_at: "/output/control_points/" },
        Change { line: "derive bending --json", flags: "--param evenness=1/11", shows_at: "/output/equations/0/value" },
        Change {
            line: "derive bending --pieces 1 --nodes 2 --form unknowns --json",
            flags: "--param evenness=0.1001",
            shows_at: "/output/equations/0/text",
        },
        Change { line: "derive buckling --form smooth --json", flags: "--param rod=1.3", shows_at: "/output/general/" },
        Change {
            line: "solve catenary --json",
            flags: "--param total=3.001",
            shows_at: "/output/constraints/0/multiplier",
        },
        Change { line: "solve around-disc --json", flags: "--param radius=1.001", shows_at: "/output/value" },
        Change { line: "check circle --json", flags: "--pieces 15", shows_at: "/output/rank" },
        Change {
            line: "heal leaf.svg --with elastica --json",
            flags: "--constraint 'beta = 1.001 alpha'",
            shows_at: "/output/gaps/0/control_points/",
        },
        Change {
            line: "smooth arc.csv --tolerance 0.1 --columns east,north --json",
            flags: "--fix-ends",
            shows_at: "/output/0/knots/",
        },
        Change { line: "solve example-5 --plot plot.svg", flags: "--no-grid", shows_at: "/files/plot.svg/has_grid" },
        Change {
            line: "solve part.dxf -o out.dxf --dxf-version R12",
            flags: "--as polyline",
            shows_at: "/details/out.dxf/",
        },
    ];
    for Change { line, flags, shows_at } in variations {
        let mut is_recorded = false;
        for release in Release::all() {
            for recording in release.every_recording().iter().filter(|recording| recording.case.line == line) {
                let found = changes(&release, recording, &Case::parse(&format!("{line} {flags}")));
                assert!(found.iter().any(|difference| difference.starts_with(shows_at)), "{line}: {found:?}");
                is_recorded = true;
            }
        }
        assert!(is_recorded, "{line}");
    }
}
