use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use freqlab_core::format::{self, Model, Opened, Options, Table, write_dimacs, write_dimacs_lists};
use freqlab_core::planning::Network;

use super::files::NetworkFile;
use super::overwrite::{Overwrite, check_unread};
use super::save::{Storage, extension};
use super::{Status, say};
use crate::journal::replace_files;
use crate::output::spreadsheet::Dialect;
use crate::output::xml_safe;

/// Write a network in another form. A conversion that would lose a constraint is refused
#[derive(clap::Args)]
#[command(after_help = "Example:\n  freqlab convert instances/town --output town.xlsx")]
pub struct Convert {
    #[command(flatten)]
    file: NetworkFile,
    /// FILE.col for DIMACS, FILE.xlsx, FILE.ods or a folder for a planner's tables, or FILE.csv
    /// for the paper's matrix
    #[arg(long, short, value_name = "PATH", help_heading = None::<&str>)]
    output: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
}

/// The form that an output's name asks for.
#[derive(Clone, Copy, PartialEq)]
enum OutputForm {
    Folder,
    Workbook(Storage),
    Matrix(Storage),
    Dimacs,
}

/// A file's path and its content.
type File = (PathBuf, Vec<u8>);

impl Convert {
    pub(super) fn run(self) -> Result<Status> {
        let opened = self.file.open()?;
        let output = &self.output;
        check_unread(output, &opened, &[])?;
        let form = OutputForm::of(output)?;
        let network = opened.to_network()?;
        let files = form.encode(&opened, &network, output)?;
        for (path, _) in &files {
            check_unread(path, &opened, &[])?;
            self.overwrite.check(path, &|found| form.difference(&network, found).is_none())?;
        }
        form.check_read_back(&network, &files, output)?;

        let is_new_folder = form == OutputForm::Folder && !output.exists();
        if is_new_folder {
            fs::create_dir_all(output)
                .with_context(|| format!("cannot make {}", output.display()))?;
        }
        let files: Vec<_> = files.iter().map(|(path, bytes)| (&**path, &**bytes)).collect();
        replace_files(&files).inspect_err(|_| _ = is_new_folder.then(|| fs::remove_dir(output)))?;
        form.note_what_is_left_out(&opened, &network);
        Ok(Status::Success)
    }
}

impl OutputForm {
    fn of(output: &Path) -> Result<Self> {
        let name = output.display();
        let is_folder = output.is_dir() || output.to_string_lossy().ends_with(['/', '\\']);
        Ok(match (extension(output).as_str(), Storage::of(output)) {
            ("", _) if output.is_file() => bail!("{name} is a file: give --output another name"),
            (extension, _) if is_folder || extension.is_empty() => Self::Folder,
            ("col" | "dimacs", _) => Self::Dimacs,
            (_, Some(text @ Storage::Text(_))) => Self::Matrix(text),
            (_, Some(workbook)) => Self::Workbook(workbook),
            (extension, None) => bail!(
                "{name}: a network cannot be written as .{extension}. End the name in .col, .csv, \
                 .tsv, .xlsx or .ods, or give a folder"
            ),
        })
    }

    fn encode(self, opened: &Opened, network: &Network, output: &Path) -> Result<Vec<File>> {
        let tables = || {
            Table::of_network(network).map_err(|error| anyhow!("{error}: use the network as it is"))
        };
        let with_remedy = |error| {
            anyhow!("{error}. A planner's tables hold more: give --output a folder, .xlsx or .ods")
        };
        let bytes = match (self, &opened.model) {
            (Self::Folder, _) => {
                let file = |table: Table| {
                    let path = output.join(format!("{}.csv", table.name));
                    Ok((path, Storage::Text(Dialect::Comma).encode(&[table])?))
                };
                return tables()?.into_iter().map(file).collect();
            }
            (Self::Workbook(storage), _) => storage.encode(&tables()?)?,
            (Self::Matrix(storage), model) => {
                let instance = model.clone().into_instance().map_err(with_remedy)?;
                storage.encode(&[Table::of_matrix(&instance)?])?
            }
            (Self::Dimacs, Model::Paper(instance)) => {
                write_dimacs(instance, &names_as_comments(network)).into()
            }
            (Self::Dimacs, Model::General(_)) => {
                write_dimacs_lists(network, &names_as_comments(network))
                    .map_err(with_remedy)?
                    .into()
            }
        };
        Ok(vec![(output.into(), bytes)])
    }

    /// Refuses the files unless they give this network again, when read from a scratch folder.
    fn check_read_back(self, network: &Network, files: &[File], output: &Path) -> Result<()> {
        let remedy = match self {
            Self::Workbook(_) => {
                "A workbook has limits on its size, and keeps 15 digits of a number: give --output \
                 a folder"
            }
            _ => "Use the network as it is, or give --output another form or a new folder",
        };
        let refuse =
            |why: &str| anyhow!("{} was not written, because {why}. {remedy}", output.display());

        let scratch = trial_copy(files, output)
            .context("cannot write to a scratch folder: make room, or set TMPDIR")?;
        let name = output.file_name().filter(|_| self != Self::Folder).unwrap_or_default();
        let found = format::open(&scratch.path().join(name), &Options::default())
            .and_then(|opened| opened.to_network())
            .map_err(|error| {
                let folder = format!("{}{}", scratch.path().display(), std::path::MAIN_SEPARATOR);
                let error = error.to_string().replace(&folder, "");
                refuse(&format!("freqlab could not read it back ({error})"))
            })?;
        self.difference(network, &found).map_or(Ok(()), |what| Err(refuse(&what)))
    }

    /// How `found` differs from what this form should keep of a network, if it does.
    fn difference(self, network: &Network, found: &Network) -> Option<String> {
        if found.fingerprint() != network.fingerprint() {
            return Some("its costs or rules would change".into());
        }
        let is_kept = |&[old, new]: &[&String; 2]| match self {
            Self::Dimacs => true,
            Self::Workbook(Storage::Ods) => xml_safe(old).trim() == new,
            _ => old == new,
        };
        let mut names = (0..network.cells()).map(|c| [network, found].map(|n| &n.cell(c).name));
        let [old, _] = names.find(|names| !is_kept(names))?;
        Some(format!("the name {old:?} would change"))
    }

    fn note_what_is_left_out(self, opened: &Opened, network: &Network) {
        if self == Self::Dimacs && !names_as_comments(network).is_empty() {
            say("note: DIMACS numbers the cells from 1, so their names are only in its comments");
        }
        let has_optimum = matches!(&opened.model, Model::Paper(i) if i.optimum().is_some());
        if self != Self::Dimacs && has_optimum {
            say("note: the stated optimum is left out, since only DIMACS has a place for it");
        }
        if matches!(self, Self::Dimacs | Self::Matrix(_)) && opened.has_positions() {
            say("note: the coordinates are left out, since only a planner's tables have them");
        }
    }
}

fn trial_copy(files: &[File], output: &Path) -> std::io::Result<tempfile::TempDir> {
    let scratch = tempfile::tempdir()?;
    // The names of a folder's other files decide how it is read.
    for entry in fs::read_dir(output).into_iter().flatten().flatten() {
        if entry.path().is_file() {
            fs::write(scratch.path().join(entry.file_name()), "")?;
        }
    }
    for (path, bytes) in files {
        fs::write(scratch.path().join(path.file_name().unwrap_or_default()), bytes)?;
    }
    Ok(scratch)
}

/// A comment for each cell whose name is not its number in DIMACS.
fn names_as_comments(network: &Network) -> Vec<String> {
    let cells = (0..network.cells()).map(|cell| (cell + 1, &network.cell(cell).name));
    let renamed = cells.filter(|(number, name)| number.to_string() != **name);
    renamed.map(|(number, name)| format!("cell {number} is {}", name.replace('\n', " "))).collect()
}
