//! The server of the page, as a client sees it. `tests/page` has the tests that need a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::Child;

use serde_json::{Value, json};
use varicurve::Problem;

use crate::common::{CURVES, Folder, V, json_points, run};

/// `varicurve serve` on a free port, until this is dropped.
struct Served {
    child: Child,
    port: u16,
}

struct Answer {
    status: u16,
    head: String,
    body: String,
}

impl Answer {
    fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|error| panic!("{error}: {}", self.body))
    }
}

impl Served {
    fn new() -> Self {
        Self::start(&Folder::new(), &[])
    }

    fn start(folder: &Folder, source: &[&str]) -> Self {
        let mut child = folder.command(&[&["serve", "--port", "0"], source].concat()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n")).expect(&line);
        Self { child, port: port.parse().unwrap() }
    }

    /// `PORT` in the head stands for the server's.
    fn send(&self, head: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let head = head.replace("PORT", &self.port.to_string()).replace('\n', "\r\n");
        stream.write_all(format!("{head}\r\nConnection: close\r\n\r\n{body}").as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").expect(&reply);
        Answer { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    fn get(&self, path: &str) -> Answer {
        self.send(&format!("GET {path} HTTP/1.1\nHost: 127.0.0.1:PORT"), "")
    }

    fn post(&self, route: &str, body: &str) -> Answer {
        self.send(&format!("POST /api/{route} HTTP/1.1\nHost: 127.0.0.1:PORT\nContent-Length: {}", body.len()), body)
    }

    fn ask(&self, route: &str, question: Value) -> Value {
        let answer = self.post(route, &question.to_string());
        assert_eq!(answer.status, 200, "{question}: {}", answer.body);
        answer.json()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

/// The part of a text at a place, as a browser takes it.
fn at(text: &str, place: &Value) -> String {
    let [start, end] = ["start", "end"].map(|key| place[key].as_u64().unwrap() as usize);
    String::from_utf16(&text.encode_utf16().collect::<Vec<_>>()[start..end]).unwrap()
}

#[test]
fn the_page_and_all_that_it_loads_come_from_the_program() {
    let served = Served::new();
    let page = served.get("/");
    assert!(page.head.contains("text/html") && page.head.contains("default-src 'none'"), "{}", page.head);

    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/serve/page");
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_name().unwrap().to_str().unwrap();
        if name != "types.js" {
            assert!(served.get(&format!("/{name}")).body == std::fs::read_to_string(&file).unwrap(), "{name}");
        }
    }
}

#[test]
fn a_foreign_host_or_origin_is_turned_away() {
    let served = Served::new();
    let status = |headers: &str| served.send(&format!("POST /api/opening HTTP/1.1\n{headers}"), "").status;
    assert_eq!(status("Host: localhost:PORT\nOrigin: http://localhost:PORT"), 200);
    assert_eq!(status("Host: 127.0.0.1:PORT\nOrigin: http://127.0.0.1:PORT"), 200);
    for host in ["site.example:PORT", "localhost.site.example:PORT", "localhost", "127.0.0.1:1", ""] {
        assert_eq!(status(&format!("Host: {host}")), 403, "{host}");
    }
    for origin in ["http://site.example", "null", "http://localhost:1", "https://localhost:PORT", "localhost:PORT"] {
        assert_eq!(status(&format!("Host: localhost:PORT\nOrigin: {origin}")), 403, "{origin}");
    }
    assert_eq!(status("Accept: */*"), 403);
    assert_eq!(status("Host: localhost:PORT\nHost: site.example"), 400);
    assert_eq!(served.send("GET / HTTP/1.1\nHost: site.example", "").status, 403);
}

#[test]
fn no_request_names_a_file() {
    let folder = Folder::new();
    let drawing = r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M4 0H40V30H0V0H3"/></svg>"#;
    folder.write("own.lag", format!("L = I_<1,2> . I_<2,2>\n{CURVES}")).write("own.svg", drawing);
    let served = Served::start(&folder, &[]);
    for path in
        ["/own.lag", "/../own.lag", "/%2e%2e/own.lag", "//main.js", &format!("/{}", folder.path("own.lag").display())]
    {
        assert_eq!(served.get(path).status, 404, "{path}");
    }
    assert_eq!(served.post("solve", r#"{"text": "own.lag"}"#).status, 422);
    assert_eq!(served.post("heal", r#"{"name": "own.svg"}"#).status, 422);
    assert_eq!(served.post("heal", &format!("{{\"name\": \"other\"}}\n{drawing}")).json()["report"]["closed_after"], 1);
}

#[test]
fn a_request_that_is_too_large_or_malformed_is_refused_and_the_next_is_answered() {
    let served = Served::new();
    let status =
        |header: &str| served.send(&format!("POST /api/solve HTTP/1.1\nHost: localhost:PORT\n{header}"), "").status;
    assert_eq!(status("Content-Length: 33554433"), 413);
    assert_eq!(status("Content-Length: -1"), 400);
    assert_eq!(status("Transfer-Encoding: chunked"), 411);
    assert_eq!(status(&format!("Cookie: {}", "a".repeat(70_000))), 431);
    assert_eq!(served.send("\0\u{1}", "").status, 400);
    assert_eq!(served.get("/api/solve").status, 400);

    let routes = ["givens", "check", "equations", "solve", "compare", "roots", "curve-file", "heal", "healed-file"];
    let nested = "[".repeat(100_000);
    for body in ["", "{}", r#"{"text": 1}"#, r#"{"text": "L = ("}"#, &nested] {
        for route in routes {
            let answer = served.post(route, body);
            assert!(answer.status == 422 && answer.json()["message"].is_string(), "{route}: {}", answer.body);
        }
    }
    assert_eq!(served.get("/").status, 200);
}

#[test]
fn the_source_opens_with_its_errors_and_a_bad_argument_ends_the_program() {
    let folder = Folder::new();
    let served = Served::start(folder.write("mine.lag", "L = ("), &["mine.lag"]);
    let opening = served.ask("opening", json!({}));
    assert_eq!([&opening["name"], &opening["text"]], ["mine", "L = ("]);

    let taken = served.port.to_string();
    for (args, message) in [
        (["--port", &taken], "--port 0 picks a free port"),
        (["catenery", "--no-open"], "did you mean `catenary`"),
        (["part.dxf", "--no-open"], "drop the file on the page"),
    ] {
        let refused = run(&[&["serve"], &args[..]].concat());
        assert!(refused.code == 2 && refused.err.contains(message), "{}", refused.err);
    }
}

#[test]
fn a_dropped_file_is_decoded_as_on_the_command_line() {
    let utf16: String = "L = x_2".chars().flat_map(|letter| [letter, '\0']).collect();
    assert_eq!(Served::new().post("lag-text", &format!("{{}}\n{utf16}")).json(), "L = x_2");
}

#[test]
fn places_count_as_the_browser_does() {
    let served = Served::new();
    let text = "# 𝜅 ≥ 0\nparam w = (1 + 1) π\nparam v\nparam g = (0, 1)\nparam u = -3/2 # note\nL = sum(i, w v u g . I_<i,2>)\n\
                pieces = 2\nleft = [(0,0), (1,5; 2)]\nright = (n, u) [7, 0]";
    let givens = served.ask("givens", json!({ "text": text }));
    let params: Vec<_> =
        list(&givens["params"]).iter().map(|own| (at(text, &own["place"]), own["value"].as_f64())).collect();
    assert_eq!(
        params,
        [("(1 + 1) π".into(), Some(std::f64::consts::TAU)), (String::new(), None), ("-3/2".into(), Some(-1.5))]
    );
    let points: Vec<_> = list(&givens["lists"]).iter().flat_map(|own| list(&own["points"])).collect();
    let written: Vec<_> = points.iter().map(|point| at(text, &point["place"])).collect();
    assert_eq!(written, ["(0,0)", "(1,5; 2)", "(n, u)", "[7, 0]"]);
    assert_eq!([&points[1]["at"], &points[2]["at"]], [&json!([1.5, 2.0, 0.0]), &json!([5.0, -1.5, 0.0])]);

    let wrong = "# 𝜅\nL = κ² + oops";
    let fault = served.post("solve", &json!({ "text": wrong.replace("κ²", "x₂") }).to_string()).json();
    assert_eq!(at(wrong, &fault["place"]), "oops");
    assert_eq!([&fault["place"]["line"], &fault["place"]["column"]], [2, 10]);
}

/// The greatest distance between the control points that the server and the library find for a text.
fn disagreement(served: &Served, text: &str) -> f64 {
    let result = served.ask("solve", json!({ "text": text }));
    let own: Value = serde_json::from_str(&Problem::parse(text).unwrap().solve().unwrap().to_json()).unwrap();
    assert_eq!([&result["status"], &own["status"]], ["solved"; 2], "{text}");
    let [theirs, ours] = [&result["shape"]["polygon"], &own["control_points"]].map(json_points);
    assert_eq!(theirs.len(), ours.len(), "{text}");
    theirs.iter().zip(ours).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
}

#[test]
fn every_built_in_lagrangian_gives_the_curve_of_its_text_and_typeset_equations() {
    let served = Served::new();
    let opening = served.ask("opening", json!({}));
    assert_eq!(list(&opening["built_ins"]).len(), Problem::built_ins().count());
    for built_in in list(&opening["built_ins"]) {
        let text = ["text", "sample"].map(|key| built_in[key].as_str().unwrap_or_default()).concat();
        assert!(disagreement(&served, &text) < 1e-9, "{text}");

        for form in ["compact", "invariants"] {
            let passages =
                served.ask("equations", json!({ "text": text, "form": form, "conserved": false, "width": 300 }));
            let formulas: Vec<_> = list(&passages).iter().flat_map(|passage| list(&passage["formulas"])).collect();
            assert!(formulas.len() >= 2, "{text}");
            for part in formulas.iter().flat_map(|formula| list(&formula["lines"]).iter().chain([&formula["name"]])) {
                assert_eq!(part["tag"], "math", "{part}");
            }
        }
    }
}

#[test]
fn a_kept_solver_follows_points_and_parameters() {
    let served = Served::new();
    let first = served.ask("opening", json!({}))["text"].as_str().unwrap().to_owned();
    let moved = first.replace("(0,1)", "(0.3, 1.25)");
    let weighted = moved.replace("tight = 2", "tight = 0.7");
    assert!(first != moved && moved != weighted);
    for text in [&first, &moved, &weighted, &first] {
        assert!(disagreement(&served, text) < 1e-9, "{text}");
    }
}

#[test]
fn curves_that_are_written_in_n_keep_their_pieces() {
    let text = "L = integral(kappa^2)\nconstraint length = n + 1/2\nleft = (-1,-1) (0,0)\nright = (n,0) (n+1,-1)";
    assert!(disagreement(&Served::new(), text) < 1e-9);
}

#[test]
fn stations_have_the_curvature_of_a_circle_and_of_a_polygon_in_it() {
    let served = Served::new();
    let polygon = "L = sum(i, angle(I_<i,1>, I_<i+1,1>)^2)\nconstraint all(i, norm(I_<i,1>) = 1)\nclosed = true\ndegree = 1\npieces = 6";
    for text in [&run(&["list", "circle"]).out, polygon] {
        let result = served.ask("solve", json!({ "text": text }));
        let stations = list(&result["shape"]["stations"]);
        assert!(stations.len() > 6);
        for station in stations {
            assert!((station["curvature"].as_f64().unwrap().abs() - 1.0).abs() < 1e-3, "{station}");
        }
    }

    let bends = |y: i32| {
        let text = format!("L = integral(kappa^2) length\nleft = (-1,{y}) (0,0)\nright = (2,0) (3,{y})");
        served.ask("solve", json!({ "text": text }))["shape"]["stations"][64]["curvature"].as_f64().unwrap()
    };
    // Between these ends the arc has a radius of √2, and it turns left if it hangs down.
    assert!((bends(1) - 0.5f64.sqrt()).abs() < 0.05 && (bends(-1) + 0.5f64.sqrt()).abs() < 0.05);
}

#[test]
fn an_obstacle_has_the_outline_of_its_inequality() {
    let result = Served::new().ask("solve", json!({ "text": run(&["list", "around-disc"]).out }));
    let [obstacle] = list(&result["obstacles"]) else { panic!("{}", result["obstacles"]) };
    let [outline] = list(obstacle) else { panic!("{obstacle}") };
    let points = json_points(outline);
    assert!(points.iter().all(|point| (point.norm() - 1.0).abs() < 0.01));
    let area: V = points.windows(2).map(|pair| pair[0].cross(&pair[1]) / 2.0).sum();
    assert!((area.norm() - std::f64::consts::PI).abs() < 0.02);
}
