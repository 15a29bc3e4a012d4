//! A session on the server. Threads of that listen to the pages, and this one gives the session its time.

use std::collections::BTreeMap;
use std::net::TcpStream;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use hack_machine::Setup;
use hack_source::files::Files;
use tungstenite::WebSocket;

use crate::server::{Event, Server};
use crate::session::{Message, PageId, Session};

/// Serves the page for a program or a script, until the process is ended.
pub fn serve(server: Server, files: &dyn Files, path: &Path, setup: Setup) {
    let (sender, events) = mpsc::channel();
    std::thread::spawn(move || server.serve(&sender));
    let mut session = Session::new(files, path, setup);
    let mut sockets = BTreeMap::new();
    let start = Instant::now();
    loop {
        let (messages, rest) = session.tick(files, &|| start.elapsed());
        deliver(messages, &mut sockets, &mut session);
        let event = if sockets.is_empty() {
            events.recv().map_err(Into::into)
        } else {
            events.recv_timeout(rest)
        };
        let messages = match event {
            Ok(Event::Joined(page, socket)) => {
                sockets.insert(page, *socket);
                session.join(page)
            }
            Ok(Event::Said(page, request)) => session.request(files, page, &request),
            Ok(Event::Left(page)) => {
                sockets.remove(&page);
                session.leave(page);
                continue;
            }
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        deliver(messages, &mut sockets, &mut session);
    }
}

/// A page that does not take its message has left.
fn deliver(
    messages: Vec<(PageId, Message)>,
    sockets: &mut BTreeMap<PageId, WebSocket<TcpStream>>,
    session: &mut Session,
) {
    for (page, message) in messages {
        let Some(socket) = sockets.get_mut(&page) else { continue };
        let sent = match message {
            // The rest of the state follows at once, and takes it along.
            Message::Ram(bytes) => socket.write(bytes.into()),
            Message::Json(text) => socket.send(text.into()),
        };
        if sent.is_err() {
            sockets.remove(&page);
            session.leave(page);
        }
    }
}
