//! None of the chips here solves a project of the course: those that have its names wrap the built-in ones.

mod cases;
mod engine;
mod plain;
mod random;
mod verilog;

use std::path::PathBuf;
use std::sync::Arc;

use hack_source::Report;
use hack_source::files::Memory;

use crate::{Chip, Edition, Library, Refused};

fn library(files: &Memory, edition: Edition) -> Library<'_> {
    Library::new(files, vec![PathBuf::new()], edition)
}

fn load(files: &Memory, name: &str, report: &mut Report) -> Result<Arc<Chip>, Refused> {
    library(files, Edition::Desktop).chip(name, report)
}
