//! Remembers from test to test how a translator wants to be called.

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hack_calling::process::OwnTool;
use hack_calling::samples::TRANSLATOR;
use hack_calling::{Caller, Shared};
use hack_process::CommandLine;

/// Its clones share what has been learnt.
#[derive(Clone)]
pub struct Translator(pub(super) Arc<Caller<Shared>>);

impl Translator {
    pub fn new(tool: Shared) -> Self {
        Self(Arc::new(Caller::new(tool, TRANSLATOR)))
    }
}

impl fmt::Debug for Translator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Translator")
    }
}

/// It holds the one that was used last, since a plan's command can be changed.
#[derive(Clone, Debug, Default)]
pub(super) struct Translators(Arc<Mutex<Option<Known>>>);

#[derive(Debug)]
struct Known {
    command: CommandLine,
    time_limit: Duration,
    translator: Translator,
}

impl Translators {
    pub(super) fn get(&self, command: &CommandLine, time_limit: Duration) -> Translator {
        let mut last = self.0.lock().expect("no holder panics");
        last.take_if(|known| known.command != *command || known.time_limit != time_limit);
        let known = last.get_or_insert_with(|| Known {
            command: command.clone(),
            time_limit,
            translator: Translator::new(Arc::new(OwnTool::new(command.clone(), time_limit))),
        });
        known.translator.clone()
    }
}
