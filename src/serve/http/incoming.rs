//! Reading requests, within bounds on their size and on the time that they take to arrive.

use std::io::{ErrorKind, Read};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use super::reply::HttpStatus;

/// Browsers send a few hundred bytes, and the cookies of every other program that was served from this machine.
const HEAD_BYTES: usize = 64 << 10;
const HEADERS: usize = 100;
/// A drawing of about 100,000 entities, which is as much as a browser draws with ease.
pub(in crate::serve) const BODY_BYTES: usize = 32 << 20;
const CHUNK_BYTES: usize = 16 << 10;

/// A connection that stays silent for this long is closed.
const IDLE: Duration = Duration::from_secs(60);
/// From the first byte of a request to its last. On one machine even the largest takes under a second.
const ARRIVAL: Duration = Duration::from_secs(10);
/// How long the rest of a refused request is read and thrown away.
const LINGER: Duration = Duration::from_secs(2);

/// Why a request is not answered as it asks.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::serve) enum Unanswered {
    Gone,
    Refused(HttpStatus, &'static str),
}

const MALFORMED: Unanswered = Unanswered::Refused(HttpStatus::BadRequest, "the request is malformed");
const LONG_HEAD: Unanswered = Unanswered::Refused(HttpStatus::HeadTooLarge, "the headers are too large");
const LONG_BODY: Unanswered = Unanswered::Refused(HttpStatus::BodyTooLarge, "the request is too large");
const UNMEASURED: Unanswered = Unanswered::Refused(HttpStatus::LengthRequired, "the request must state its length");
const LATE: Unanswered = Unanswered::Refused(HttpStatus::Timeout, "the request took too long to arrive");

#[derive(Debug)]
pub(in crate::serve) struct RequestHead {
    pub method: String,
    /// Without the query.
    pub path: String,
    pub host: Option<String>,
    pub origin: Option<String>,
    /// Whether the client will send no other on this connection.
    pub is_last: bool,
    body_bytes: usize,
}

impl RequestHead {
    fn of(request: &httparse::Request) -> Result<Self, Unanswered> {
        // Of a header that is given twice, there is no telling which was meant.
        let header = |name: &str| {
            let mut own = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            match (own.next(), own.next()) {
                (first, None) => Ok(first.map(|header| String::from_utf8_lossy(header.value).into_owned())),
                _ => Err(MALFORMED),
            }
        };
        if header("transfer-encoding")?.is_some() {
            return Err(UNMEASURED);
        }
        let closes = header("connection")?.is_some_and(|value| value.eq_ignore_ascii_case("close"));
        Ok(Self {
            method: request.method.ok_or(MALFORMED)?.into(),
            path: request.path.and_then(|target| target.split('?').next()).ok_or(MALFORMED)?.into(),
            host: header("host")?,
            origin: header("origin")?,
            is_last: closes || request.version == Some(0),
            body_bytes: header("content-length")?.map_or(Ok(0), |length| length.parse().map_err(|_| MALFORMED))?,
        })
    }
}

/// The reading side of a connection.
pub(in crate::serve) struct Incoming<'a> {
    stream: &'a TcpStream,
    /// What has arrived and is not used yet.
    buffer: Vec<u8>,
    deadline: Instant,
}

impl<'a> Incoming<'a> {
    pub fn new(stream: &'a TcpStream) -> Self {
        Self { stream, buffer: Vec::new(), deadline: Instant::now() }
    }

    pub fn head(&mut self) -> Result<RequestHead, Unanswered> {
        if self.buffer.is_empty() {
            self.deadline = Instant::now() + IDLE;
            self.receive().map_err(|_| Unanswered::Gone)?;
        }
        self.deadline = Instant::now() + ARRIVAL;
        loop {
            let mut headers = [httparse::EMPTY_HEADER; HEADERS];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&self.buffer[..self.buffer.len().min(HEAD_BYTES)]) {
                Ok(httparse::Status::Complete(length)) => {
                    let head = RequestHead::of(&request)?;
                    self.buffer.drain(..length);
                    return Ok(head);
                }
                Ok(httparse::Status::Partial) if self.buffer.len() < HEAD_BYTES => self.receive()?,
                Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => return Err(LONG_HEAD),
                Err(_) => return Err(MALFORMED),
            }
        }
    }

    pub fn body(&mut self, head: &RequestHead) -> Result<Vec<u8>, Unanswered> {
        if head.body_bytes > BODY_BYTES {
            return Err(LONG_BODY);
        }
        while self.buffer.len() < head.body_bytes {
            self.receive()?;
        }
        let next = self.buffer.split_off(head.body_bytes);
        Ok(std::mem::replace(&mut self.buffer, next))
    }

    /// Whether the client still waits. A browser closes the connection of a request that its page has aborted.
    pub fn is_open(&self) -> bool {
        let peeked = self.stream.set_nonblocking(true).and_then(|()| self.stream.peek(&mut [0]));
        let is_restored = self.stream.set_nonblocking(false).is_ok();
        is_restored && peeked.map_or_else(|error| error.kind() == ErrorKind::WouldBlock, |count| count > 0)
    }

    /// Closing a socket with unread bytes resets it, and the client may then lose the reply that says why.
    pub fn hang_up(mut self) {
        let _ = self.stream.shutdown(Shutdown::Write);
        self.deadline = Instant::now() + LINGER;
        while self.receive().is_ok() {
            self.buffer.clear();
        }
    }

    fn receive(&mut self) -> Result<(), Unanswered> {
        let remaining = self.deadline.saturating_duration_since(Instant::now());
        if remaining.is_zero() {
            return Err(LATE);
        }
        let mut chunk = [0; CHUNK_BYTES];
        match self.stream.set_read_timeout(Some(remaining)).and_then(|()| self.stream.read(&mut chunk)) {
            Ok(0) => return Err(Unanswered::Gone),
            Ok(count) => self.buffer.extend(&chunk[..count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => return Err(LATE),
            Err(_) => return Err(Unanswered::Gone),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::{Ipv4Addr, TcpListener};

    use super::*;

    /// The client's end and the server's, after the client has sent this.
    fn connected(sent: &str) -> [TcpStream; 2] {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        client.write_all(sent.as_bytes()).unwrap();
        [client, listener.accept().unwrap().0]
    }

    #[test]
    fn a_body_that_stalls_is_given_up() {
        let [_client, server] = connected("POST / HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf");
        let mut incoming = Incoming::new(&server);
        let head = incoming.head().unwrap();
        incoming.deadline = Instant::now() + Duration::from_millis(1);
        assert_eq!(incoming.body(&head), Err(LATE));
    }

    #[test]
    fn a_client_that_leaves_is_noticed() {
        let [client, server] = connected("GET / HTTP/1.1\r\n\r\n");
        let mut incoming = Incoming::new(&server);
        incoming.head().unwrap();
        assert!(incoming.is_open());
        drop(client);
        assert_eq!(incoming.head().unwrap_err(), Unanswered::Gone);
        assert!(!incoming.is_open());
    }
}
