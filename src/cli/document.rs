//! Ontologies as the output of a command. A file is written piece by piece, since it may be larger than memory.

use std::io;

use formats::write::{self, WriteError};
use syntax::{Kb, Ontology};

use super::context::Context;
use super::file::replace_by;
use super::format::Format;
use super::report::{Body, Failure, Report};

/// Writes an ontology, and returns warnings.
type Writer<'a> = &'a dyn Fn(&mut dyn io::Write) -> Result<Vec<String>, WriteError>;

/// Delivers the statements of `kb`, with its annotations, in `format`.
pub(super) fn of_kb(kb: &Kb, format: Format, context: &mut Context) -> Result<Report, Failure> {
    deliver(&|out| write::write(kb, format.syntax(), out), context)
}

/// As [`of_kb`], but functional syntax on standard output is a plain list, which scripts read line by line.
pub(super) fn listing(kb: &Kb, format: Format, context: &mut Context) -> Result<Report, Failure> {
    if format.syntax() != write::Syntax::Functional || context.options.output.is_some() {
        return of_kb(kb, format, context);
    }
    deliver(&|out| write::write(kb, write::Syntax::FunctionalListing, out), context)
}

/// Delivers `ontology`, which is in the terms of `kb`, in `format`.
pub(super) fn of_ontology(
    kb: &Kb,
    ontology: &Ontology,
    format: Format,
    context: &mut Context,
) -> Result<Report, Failure> {
    deliver(&|out| write::write_ontology(kb, ontology, format.syntax(), out), context)
}

fn deliver(writer: Writer, context: &mut Context) -> Result<Report, Failure> {
    context.settings.budget.enter("writing");
    let Some(path) = &context.options.output else {
        let mut bytes = Vec::new();
        context.log.warnings.extend(writer(&mut bytes).map_err(|fault| Failure::Input(fault.to_string()))?);
        return Ok(Report::text(String::from_utf8_lossy(&bytes).into()));
    };
    context.log.warnings.extend(save(path, writer)?);
    Ok(Report { body: Body::Saved, ..Report::text(String::new()) })
}

/// Puts what `writer` writes at `path`, and returns its warnings.
pub(super) fn save(path: &std::path::Path, writer: Writer) -> Result<Vec<String>, Failure> {
    let mut warnings = Vec::new();
    let outcome =
        replace_by(path, &mut |out| writer(out).map(|own| warnings = own).map_err(io::Error::other));
    outcome.map(|()| warnings).map_err(|fault| match fault.downcast::<WriteError>() {
        Ok(fault @ WriteError::Inexpressible { .. }) => Failure::Input(fault.to_string()),
        Ok(WriteError::Io(fault)) | Err(fault) => {
            Failure::Input(format!("cannot write {}: {fault}", path.display()))
        }
    })
}
