//! What is tested, and how.

use std::time::Duration;

use hack_process::CommandLine;

use super::translators::{Translator, Translators};
use crate::script::Settings;

/// Where the assembly under test comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Assembly {
    /// The file that is there, which is the student's work. It is built only if it is missing.
    #[default]
    AsFound,
    /// Our translation of the VM code.
    Translated,
    /// This command's translation of a copy of the VM code, within a time limit.
    TranslatedBy(CommandLine, Duration),
    /// The translation by a tool that need not be a process.
    #[doc(hidden)]
    TranslatedWith(Translator),
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    pub assembly: Assembly,
    pub translation: vmtranslator::Options,
    pub settings: Settings,
    /// Pass over the scripts that are for the hardware simulator.
    pub skip_hardware: bool,
    translators: Translators,
}

impl Plan {
    /// The user's own, if that is under test.
    pub(super) fn translator(&self) -> Option<Translator> {
        match &self.assembly {
            Assembly::AsFound | Assembly::Translated => None,
            Assembly::TranslatedBy(command, time_limit) => Some(self.translators.get(command, *time_limit)),
            Assembly::TranslatedWith(translator) => Some(translator.clone()),
        }
    }
}
