//! Reads a pipe as it fills, and keeps both ends of what came.

use std::io::{self, PipeWriter, Read};
use std::sync::{Arc, Mutex, MutexGuard, mpsc};
use std::time::Duration;

use super::ending::{Ending, MOST_OUTPUT, OUTPUT_KEPT};

pub(super) struct Capture {
    kept: Arc<Mutex<Kept>>,
    /// Its sender is dropped when the pipe has closed.
    closed: mpsc::Receiver<()>,
}

#[derive(Default)]
struct Kept {
    start: Vec<u8>,
    end: Vec<u8>,
    bytes: u64,
}

impl Capture {
    /// Keeps the first `most` bytes of what goes into the writer.
    pub(super) fn start(most: usize) -> io::Result<(Self, PipeWriter)> {
        let (mut reader, writer) = io::pipe()?;
        let (is_open, closed) = mpsc::channel();
        let kept = Arc::<Mutex<Kept>>::default();
        let shared = Arc::clone(&kept);
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                let mut kept = shared.lock().expect("no holder panics");
                kept.add(&buffer[..length], most);
                if kept.bytes > MOST_OUTPUT {
                    break;
                }
            }
            drop(is_open);
        });
        Ok((Self { kept, closed }, writer))
    }

    pub(super) fn bytes(&self) -> u64 {
        self.kept().bytes
    }

    /// The start, and the part to show.
    pub(super) fn finish(self, ending: Ending) -> (Vec<u8>, String) {
        // A child that has left the group may hold the pipe open for ever. A busy machine is slow to drain it.
        let _ = self.closed.recv_timeout(Duration::from_secs(2));
        let kept = self.kept();
        // How much a tool gets out before it is stopped is chance, and results must not differ from run to run.
        let shown = match ending {
            Ending::Exited(_) => &kept.end,
            _ => &kept.start[..kept.start.len().min(OUTPUT_KEPT)],
        };
        (kept.start.clone(), String::from_utf8_lossy(shown).into_owned())
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().expect("no holder panics")
    }
}

impl Kept {
    fn add(&mut self, bytes: &[u8], most: usize) {
        let room = most - self.start.len();
        self.start.extend(&bytes[..bytes.len().min(room)]);
        self.end.extend(bytes);
        self.end.drain(..self.end.len().saturating_sub(OUTPUT_KEPT));
        self.bytes += bytes.len() as u64;
    }
}
