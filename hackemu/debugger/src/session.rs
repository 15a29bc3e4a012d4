//! Owns the machine: runs it, obeys the pages, tells them what has changed, and builds again when a file changes.
//!
//! It knows no socket, thread, clock or disk. Each call is given what it needs, and returns the messages to send.

use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};
use std::time::Duration;

use hack_machine::Setup;
use hack_source::Report;
use hack_source::files::{self, Files, Tree, folder_of, has_extension};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::clock::{usual_cpu_clock, usual_vm_clock};
use crate::command::{Activity, Command};
use crate::debugger::Debugger;
use crate::open::open;
use crate::pace::Pace;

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

/// Tells the pages of a session apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageId(pub usize);

/// What a page is told. `page/types.d.ts` describes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    Json(String),
    /// All of RAM, in this machine's order of bytes.
    Ram(Vec<u8>),
}

struct Page {
    is_ready: bool,
    is_behind: bool,
}

pub struct Session {
    name: String,
    path: PathBuf,
    setup: Setup,
    /// The last build that succeeded.
    debugger: Option<Box<dyn Debugger>>,
    /// What the last build had to say.
    diagnostics: Value,
    stamps: Vec<(PathBuf, Option<u64>)>,
    looked_at_files: Duration,
    speed: Option<f64>,
    pace: Pace,
    pages: BTreeMap<PageId, Page>,
    outbox: Vec<(PageId, Message)>,
}

impl Session {
    pub fn new(files: &dyn Files, path: &Path, mut setup: Setup) -> Self {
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
            name: files::name(&files.real_path(path).unwrap_or(path.to_owned())),
            path: path.to_owned(),
            setup,
            debugger: None,
            diagnostics: Value::Null,
            stamps: Vec::new(),
            looked_at_files: Duration::ZERO,
            speed: None,
            pace: Pace::new(),
            pages: BTreeMap::new(),
            outbox: Vec::new(),
        };
        session.build(files);
        session.speed = Some(session.usual_speed());
        session
    }

    pub fn join(&mut self, page: PageId) -> Vec<(PageId, Message)> {
        let new = Page {
            is_ready: true,
            is_behind: true,
        };
        self.pages.insert(page, new);
        vec![(page, Message::Json(self.program().to_string()))]
    }

    pub fn leave(&mut self, page: PageId) {
        self.pages.remove(&page);
    }

    /// Obeys a page's JSON, and ignores what is no request. The state that follows from it comes with the next tick.
    pub fn request(&mut self, files: &dyn Files, page: PageId, request: &str) -> Vec<(PageId, Message)> {
        if let Ok(request) = serde_json::from_str(request) {
            self.grant(files, request, page);
        }
        mem::take(&mut self.outbox)
    }

    /// Works for a few milliseconds at most, unless it has to build. `now` is the time since any fixed moment. Also returns
    /// how long the next tick can wait if no page speaks.
    pub fn tick(&mut self, files: &dyn Files, now: &dyn Fn() -> Duration) -> (Vec<(PageId, Message)>, Duration) {
        if now() >= self.looked_at_files + LOOK_AT_FILES {
            self.looked_at_files = now();
            if self.stamps != self.read_stamps(files) {
                self.build(files);
            }
        }
        let rest = self.work(now);
        self.show_state();
        (mem::take(&mut self.outbox), rest)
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
    fn work(&mut self, now: &dyn Fn() -> Duration) -> Duration {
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
        let rest = self.pace.work(now, speed, |steps| {
            has_moved = steps > 0;
            debugger.advance(steps);
        });
        if let Some(profile) = debugger.take_profile() {
            self.tell_all(&json!({ "type": "profile", "profile": profile }));
        }
        self.pages.values_mut().for_each(|page| page.is_behind |= has_moved);
        rest.min(LOOK_AT_FILES)
    }

    fn grant(&mut self, files: &dyn Files, request: Request, page: PageId) {
        match request {
            Request::Ready => {
                if let Some(page) = self.pages.get_mut(&page) {
                    page.is_ready = true;
                }
                return;
            }
            Request::Speed { speed } => self.speed = speed.map(|speed| speed.clamp(1.0, 1e10)),
            Request::Restart => self.build(files),
            Request::Debugger(command) => {
                if let Some(debugger) = &mut self.debugger {
                    debugger.command(command);
                }
            }
        }
        self.pages.values_mut().for_each(|page| page.is_behind = true);
    }

    /// The new machine has the old one's breakpoints, and runs if that did.
    fn build(&mut self, files: &dyn Files) {
        self.stamps = self.read_stamps(files);
        let mut report = Report::new();
        let built = open(files, &self.path, &self.setup, &mut report);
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

    fn read_stamps(&self, files: &dyn Files) -> Vec<(PathBuf, Option<u64>)> {
        let project = if self.setup.subfolders { &Tree(files) } else { files };
        let folder = if files.is_folder(&self.path) {
            &self.path
        } else {
            folder_of(&self.path)
        };
        let mut paths = project.list(folder).unwrap_or_default();
        paths.extend(
            self.setup
                .chips
                .iter()
                .flat_map(|folder| files.list(folder).unwrap_or_default()),
        );
        paths.retain(|path| {
            ["hdl", "jack", "vm", "asm", "hack", "tst", "cmp"]
                .iter()
                .any(|kind| has_extension(path, kind))
                && !files::is_clutter(path)
        });
        paths.sort();
        paths
            .into_iter()
            .map(|path| (path.clone(), files.stamp(&path)))
            .collect()
    }

    fn program(&self) -> Value {
        let files = self.debugger.as_ref().map_or(&[][..], |debugger| debugger.files());
        json!({ "type": "program", "name": self.name, "files": files, "diagnostics": self.diagnostics })
    }

    fn tell_all(&mut self, message: &Value) {
        let message = Message::Json(message.to_string());
        self.outbox
            .extend(self.pages.keys().map(|&page| (page, message.clone())));
    }

    /// All of RAM, and then the rest of the state.
    fn show_state(&mut self) {
        let Some(debugger) = &self.debugger else { return };
        for (&id, page) in self
            .pages
            .iter_mut()
            .filter(|(_, page)| page.is_ready && page.is_behind)
        {
            page.is_ready = false;
            page.is_behind = false;
            let ram = debugger.ram().iter().flat_map(|word| word.to_ne_bytes()).collect();
            let state =
                json!({ "type": "state", "view": debugger.view(), "marks": debugger.marks(), "speed": self.speed });
            self.outbox.push((id, Message::Ram(ram)));
            self.outbox.push((id, Message::Json(state.to_string())));
        }
    }
}
