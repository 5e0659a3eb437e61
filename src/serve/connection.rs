//! One connection: each request is read, let in or turned away, and answered.

use std::io;
use std::net::TcpStream;
use std::sync::Arc;

use super::api::{self, ApiRoute, FaultJson, PageState};
use super::assets;
use super::http::{HttpStatus, Incoming, OwnAddress, Reply, RequestHead, Unanswered};
use super::job::{JobRunner, TIME_LIMIT, Unfinished};

/// What all connections share.
pub(super) struct PageSite {
    pub address: OwnAddress,
    pub state: Arc<PageState>,
    pub jobs: JobRunner,
}

impl PageSite {
    /// Answers requests until the client leaves, or one is turned away.
    pub fn converse(&self, stream: &TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let mut incoming = Incoming::new(stream);
        loop {
            let reply = match incoming.head().and_then(|head| self.reply(&head, &mut incoming)) {
                Ok(reply) => reply,
                Err(Unanswered::Gone) => return Ok(()),
                Err(Unanswered::Refused(status, why)) => Reply::refusal(status, why).closing(),
            };
            reply.send(stream)?;
            if reply.closes {
                incoming.hang_up();
                return Ok(());
            }
        }
    }

    fn reply(&self, head: &RequestHead, incoming: &mut Incoming) -> Result<Reply, Unanswered> {
        self.address.admit(head)?;
        let body = incoming.body(head)?;
        let reply = match (head.method.as_str(), assets::find(&head.path), api::find(&head.path)) {
            ("GET", Some(asset), _) => asset,
            ("POST", _, Some(route)) => self.work(route, body, incoming)?,
            (_, None, None) => Reply::refusal(HttpStatus::NotFound, "there is no such page"),
            _ => return Err(Unanswered::Refused(HttpStatus::BadRequest, "files take GET, and questions take POST")),
        };
        Ok(if head.is_last { reply.closing() } else { reply })
    }

    fn work(&self, route: ApiRoute, body: Vec<u8>, incoming: &Incoming) -> Result<Reply, Unanswered> {
        let state = Arc::clone(&self.state);
        Ok(match self.jobs.run(move || route(&state, &body), || incoming.is_open()) {
            Ok(Ok(reply)) => reply,
            Ok(Err(error)) => Reply::json(HttpStatus::Unprocessable, &FaultJson::of(&error)),
            Err(Unfinished::Abandoned) => return Err(Unanswered::Gone),
            Err(Unfinished::Busy) => Reply::refusal(HttpStatus::Unavailable, "the server is busy with other work"),
            Err(Unfinished::Panicked) => Reply::refusal(HttpStatus::Broken, "varicurve has run into a bug of its own"),
            Err(Unfinished::OutOfTime) => {
                let seconds = TIME_LIMIT.as_secs();
                let why = format!("this takes over {seconds} s, which only the command line allows");
                Reply::refusal(HttpStatus::Unavailable, &why)
            }
        })
    }
}
