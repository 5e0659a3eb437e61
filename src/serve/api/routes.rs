//! Which function answers which question.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::opening::FirstProblem;
use super::solvers::{ReadProblem, SolverCache};
use super::text::ProblemText;
use super::{equations, givens, healing, opening, solving};
use crate::base::error::{Error, ErrorKind, Result};
use crate::formats::{Written, text};
use crate::serve::http::{HttpStatus, Reply};
use crate::tools::heal::Healing;

/// What the server keeps between requests.
pub(in crate::serve) struct PageState {
    first: FirstProblem,
    solvers: SolverCache,
}

impl PageState {
    pub fn new(first: FirstProblem) -> Self {
        Self { first, solvers: SolverCache::default() }
    }
}

/// From the body of a request to the reply.
pub(in crate::serve) type ApiRoute = fn(&PageState, &[u8]) -> Result<Reply>;

pub(in crate::serve) fn find(path: &str) -> Option<ApiRoute> {
    Some(match path.strip_prefix("/api/")? {
        "opening" => |state, _| json(opening::opening(&state.first)),
        "lag-text" => |_, body| json(text::decode(Upload::of(body).file)?),
        "givens" => |_, body| json(givens::givens(&ReadProblem::new(&read::<ProblemText>(body)?.text)?)),
        "check" => |_, body| verbatim(read::<ProblemText>(body)?.parse()?.check()?.to_json()),
        "equations" => |_, body| json(equations::typeset(&read(body)?)?),
        "solve" => |state, body| json(solving::solve(&state.solvers, &read(body)?)?),
        "compare" => |state, body| json(solving::compare(&state.solvers, &read(body)?)?),
        "roots" => |_, body| json(solving::roots(&read(body)?)?),
        "curve-file" => |_, body| file(solving::curve_file(&read(body)?)?),
        "heal" => |_, body| json(healing::picture(&healed(body)?)?),
        "healed-file" => |_, body| file(healing::healed_file(&healed(body)?)?),
        _ => return None,
    })
}

fn read<Question: DeserializeOwned>(body: &[u8]) -> Result<Question> {
    serde_json::from_slice(body)
        .map_err(|error| Error::new(ErrorKind::Syntax, format!("the request cannot be read: {error}")))
}

/// A body with a question on its first line, and the content of a file after that.
struct Upload<'a> {
    question: &'a [u8],
    file: &'a [u8],
}

impl<'a> Upload<'a> {
    fn of(body: &'a [u8]) -> Self {
        let mut parts = body.splitn(2, |&byte| byte == b'\n');
        Self { question: parts.next().unwrap_or_default(), file: parts.next().unwrap_or_default() }
    }
}

fn healed(body: &[u8]) -> Result<Healing> {
    let Upload { question, file } = Upload::of(body);
    healing::heal(&read(question)?, file)
}

fn json(answer: impl Serialize) -> Result<Reply> {
    Ok(Reply::json(HttpStatus::Ok, &answer))
}

fn verbatim(json: String) -> Result<Reply> {
    Ok(Reply::new(HttpStatus::Ok, "application/json", json.into()))
}

/// A drawing may hold scripts, so it never goes out as a type that a browser would show.
fn file(written: Written) -> Result<Reply> {
    Ok(Reply::new(HttpStatus::Ok, "application/octet-stream", written.bytes))
}
