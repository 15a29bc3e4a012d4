//! Owns the machine: runs it, obeys the pages, tells them what has changed, and builds again when a file changes.

use std::collections::BTreeMap;
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use hack_source::Report;
use hack_source::files::{self, Disk, Files, folder_of, has_extension};
use serde::Deserialize;
use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

use super::pace::Pace;
use super::server::Event;
use crate::clock::{usual_cpu_clock, usual_vm_clock};
use crate::{Activity, Command, Debugger, Setup, open};

const LOOK_AT_FILES: Duration = Duration::from_millis(400);

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "camelCase")]
enum Request {
    /// The page has drawn the last state. It gets no other before, so a hidden tab costs nothing.
    Ready,
    /// Without a number there is no limit.
    Speed {
        speed: Option<f64>,
    },
    Restart,
    #[serde(untagged)]
    Debugger(Command),
}

struct Page {
    socket: WebSocket<TcpStream>,
    is_ready: bool,
    is_behind: bool,
}

pub(super) struct Session {
    disk: &'static dyn Files,
    path: PathBuf,
    setup: Setup,
    /// The last build that succeeded.
    debugger: Option<Box<dyn Debugger>>,
    /// What the last build had to say.
    diagnostics: Value,
    stamps: Vec<(PathBuf, Option<(SystemTime, u64)>)>,
    speed: Option<f64>,
    pages: BTreeMap<usize, Page>,
}

impl Session {
    pub(super) fn new(disk: &'static dyn Files, path: &Path, mut setup: Setup) -> Self {
        // A script counts steps, so its program must be the one that `hackemu test` runs.
        if !has_extension(path, "tst") {
            let usual = if setup.on_vm {
                usual_vm_clock()
            } else {
                usual_cpu_clock()
            };
            setup.translation.clock.get_or_insert(usual);
        }
        let mut session = Self {
            disk,
            path: path.to_owned(),
            setup,
            debugger: None,
            diagnostics: Value::Null,
            stamps: Vec::new(),
            speed: None,
            pages: BTreeMap::new(),
        };
        session.build();
        session.speed = Some(session.usual_speed());
        session
    }

    pub(super) fn run(mut self, events: &Receiver<Event>) {
        let mut pace = Pace::new();
        let mut looked = Instant::now();
        loop {
            let rest = self.work(&mut pace);
            self.show_state();
            let event = if self.pages.is_empty() {
                events.recv().map_err(Into::into)
            } else {
                events.recv_timeout(rest)
            };
            match event {
                Ok(event) => self.handle(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if looked.elapsed() >= LOOK_AT_FILES {
                looked = Instant::now();
                if self.stamps != self.read_stamps() {
                    self.build();
                }
            }
        }
    }

    fn usual_speed(&self) -> f64 {
        let is_vm = self
            .debugger
            .as_ref()
            .map_or(self.setup.on_vm, |debugger| debugger.view().step == "step");
        let usual = if is_vm { usual_vm_clock() } else { usual_cpu_clock() };
        self.setup.translation.clock.unwrap_or(usual).hertz().into()
    }

    /// Returns how long there is nothing to do.
    fn work(&mut self, pace: &mut Pace) -> Duration {
        let speed = match self.debugger.as_ref().map(|debugger| debugger.activity()) {
            Some(Activity::Running) => self.speed,
            // A step over a whole game can be played, and one over a long sum is not held up by a slow clock.
            Some(Activity::Stepping) => self.speed.map(|speed| speed.max(self.usual_speed())),
            Some(Activity::Searching) => None,
            _ => return LOOK_AT_FILES,
        };
        let Some(debugger) = &mut self.debugger else {
            return LOOK_AT_FILES;
        };
        let mut has_moved = false;
        let rest = pace.work(speed, |steps| {
            has_moved = steps > 0;
            debugger.advance(steps);
        });
        if let Some(profile) = debugger.take_profile() {
            self.tell_all(&json!({ "type": "profile", "profile": profile }));
        }
        self.pages.values_mut().for_each(|page| page.is_behind |= has_moved);
        rest.min(LOOK_AT_FILES)
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Joined(number, mut socket) => {
                if socket.send(Message::text(self.program().to_string())).is_ok() {
                    self.pages.insert(
                        number,
                        Page {
                            socket: *socket,
                            is_ready: true,
                            is_behind: true,
                        },
                    );
                }
            }
            Event::Left(number) => drop(self.pages.remove(&number)),
            Event::Said(number, text) => {
                if let Ok(request) = serde_json::from_str(&text) {
                    self.grant(request, number);
                }
            }
        }
    }

    fn grant(&mut self, request: Request, page_number: usize) {
        match request {
            Request::Ready => {
                if let Some(page) = self.pages.get_mut(&page_number) {
                    page.is_ready = true;
                }
                return;
            }
            Request::Speed { speed } => self.speed = speed.map(|speed| speed.clamp(1.0, 1e10)),
            Request::Restart => self.build(),
            Request::Debugger(command) => {
                if let Some(debugger) = &mut self.debugger {
                    debugger.command(command);
                }
            }
        }
        self.pages.values_mut().for_each(|page| page.is_behind = true);
    }

    /// The new machine has the old one's breakpoints, and runs if that did.
    fn build(&mut self) {
        self.stamps = self.read_stamps();
        let mut report = Report::new();
        let built = open(self.disk, &self.path, &self.setup, &mut report);
        self.diagnostics =
            json!({ "text": report.render(false), "count": report.diagnostics().len(), "failed": built.is_err() });
        if let Ok(mut new) = built {
            if let Some(old) = &self.debugger {
                for at in &old.marks().breakpoints {
                    new.command(Command::Break { at: at.clone() });
                }
                old.marks()
                    .watches
                    .iter()
                    .for_each(|&address| new.command(Command::Watch { address }));
                if matches!(old.activity(), Activity::Running | Activity::Idle) && !has_extension(&self.path, "tst") {
                    new.command(Command::Run { backwards: false });
                }
            }
            self.debugger = Some(new);
        }
        self.tell_all(&self.program());
        self.pages.values_mut().for_each(|page| page.is_behind = true);
    }

    fn read_stamps(&self) -> Vec<(PathBuf, Option<(SystemTime, u64)>)> {
        let folder = if self.disk.is_folder(&self.path) {
            &self.path
        } else {
            folder_of(&self.path)
        };
        let mut paths = self.disk.list(folder).unwrap_or_default();
        paths.extend(
            self.setup
                .chips
                .iter()
                .flat_map(|folder| Disk.list(folder).unwrap_or_default()),
        );
        paths.retain(|path| {
            ["hdl", "jack", "vm", "asm", "hack", "tst", "cmp"]
                .iter()
                .any(|kind| has_extension(path, kind))
                && !files::is_clutter(path)
        });
        paths.sort();
        let stamp = |path: &Path| path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
        paths.into_iter().map(|path| (path.clone(), stamp(&path))).collect()
    }

    fn program(&self) -> Value {
        let name = files::name(&self.path.canonicalize().unwrap_or_else(|_| self.path.clone()));
        let files = self.debugger.as_ref().map_or(&[][..], |debugger| debugger.files());
        json!({ "type": "program", "name": name, "files": files, "diagnostics": self.diagnostics })
    }

    fn tell_all(&mut self, message: &Value) {
        let message = Message::text(message.to_string());
        self.pages.retain(|_, page| page.socket.send(message.clone()).is_ok());
    }

    /// All of RAM, and then the rest of the state.
    fn show_state(&mut self) {
        let Some(debugger) = &self.debugger else { return };
        self.pages.retain(|_, page| {
            if !(page.is_ready && page.is_behind) {
                return true;
            }
            page.is_ready = false;
            page.is_behind = false;
            let ram: Vec<_> = debugger.ram().iter().flat_map(|word| word.to_ne_bytes()).collect();
            let state =
                json!({ "type": "state", "view": debugger.view(), "marks": debugger.marks(), "speed": self.speed });
            page.socket
                .write(Message::binary(ram))
                .and_then(|()| page.socket.send(Message::text(state.to_string())))
                .is_ok()
        });
    }
}
