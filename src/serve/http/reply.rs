//! Writing replies.

use std::io::{self, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde::Serialize;
use serde_json::json;

/// A client that takes no byte for this long has stopped reading.
const STALL: Duration = Duration::from_secs(10);

/// The page runs only its own scripts, talks only to this server, and cannot make markup of a string. No other site may
/// frame it or embed what it serves.
const POLICY: &str = "\
Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'\r\n\
Cross-Origin-Resource-Policy: same-origin\r\n\
X-Content-Type-Options: nosniff\r\n\
Cache-Control: no-store\r\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::serve) enum HttpStatus {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    Timeout,
    LengthRequired,
    BodyTooLarge,
    Unprocessable,
    HeadTooLarge,
    Broken,
    Unavailable,
}

impl HttpStatus {
    fn line(self) -> &'static str {
        match self {
            Self::Ok => "200 OK",
            Self::BadRequest => "400 Bad Request",
            Self::Forbidden => "403 Forbidden",
            Self::NotFound => "404 Not Found",
            Self::Timeout => "408 Request Timeout",
            Self::LengthRequired => "411 Length Required",
            Self::BodyTooLarge => "413 Content Too Large",
            Self::Unprocessable => "422 Unprocessable Content",
            Self::HeadTooLarge => "431 Request Header Fields Too Large",
            Self::Broken => "500 Internal Server Error",
            Self::Unavailable => "503 Service Unavailable",
        }
    }
}

pub(in crate::serve) struct Reply {
    status: HttpStatus,
    media_type: &'static str,
    body: Vec<u8>,
    /// Whether the connection ends with it.
    pub closes: bool,
}

impl Reply {
    pub fn new(status: HttpStatus, media_type: &'static str, body: Vec<u8>) -> Self {
        Self { status, media_type, body, closes: false }
    }

    pub fn json(status: HttpStatus, value: &impl Serialize) -> Self {
        match serde_json::to_vec(value) {
            Ok(body) => Self::new(status, "application/json", body),
            Err(_) => Self::new(HttpStatus::Broken, "application/json", Vec::new()),
        }
    }

    /// It has the keys of a fault in a problem, so that the page shows both alike.
    pub fn refusal(status: HttpStatus, why: &str) -> Self {
        Self::json(status, &json!({ "message": why, "hint": null, "place": null }))
    }

    pub fn closing(self) -> Self {
        Self { closes: true, ..self }
    }

    pub fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: {}\r\n{POLICY}\r\n",
            self.status.line(),
            self.media_type,
            self.body.len(),
            if self.closes { "close" } else { "keep-alive" },
        );
        stream.set_write_timeout(Some(STALL))?;
        stream.write_all(&[head.as_bytes(), &self.body].concat())
    }
}
