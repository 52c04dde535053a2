use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use freqlab_core::format::stem;

use super::files::NetworkFile;
use super::overwrite::check_unread;
use super::question::Asked;
use super::save::extension;
use super::{Status, say};
use crate::journal::replace_file;
use crate::picture::{self, Scene};

/// Beyond these, nothing could be made out and a browser would crawl.
const MOST_CELLS: usize = 20_000;
const MOST_CARRIERS: usize = 100_000;

/// Draw a network and its plan, as a web page or an SVG file
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    freqlab show town --output town.html\n  \
    freqlab show town plan.csv --band 62-124 --output plan.svg")]
pub struct Show {
    /// The picture to write: FILE.html or FILE.svg
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    file: NetworkFile,
    /// A plan to draw with the network
    #[arg(help_heading = None::<&str>)]
    plan: Option<PathBuf>,
    #[command(flatten)]
    asked: Asked,
}

impl Show {
    pub(super) fn run(self) -> Result<Status> {
        let output = self.output.display();
        let render = match extension(&self.output).as_str() {
            "html" | "htm" => picture::page,
            "svg" => picture::svg,
            _ => bail!("{output}: a picture cannot be written so. End the name in .html or .svg"),
        };
        ensure!(
            self.plan.is_some() || self.asked.start.is_none(),
            "--start marks what a plan has changed: give that plan after the network"
        );
        let opened = self.file.open()?;
        check_unread(&self.output, &opened, &[&self.plan, &self.asked.start])?;
        let problem = self.asked.problem(opened.to_network()?)?;
        let network = problem.network();
        ensure!(
            network.cells() <= MOST_CELLS && network.carriers() <= MOST_CARRIERS,
            "{} is too large to draw: a picture holds up to {MOST_CELLS} cells and {MOST_CARRIERS} \
             carriers. `freqlab verify` names a plan's worst cells at any size",
            self.file.path.display()
        );
        let read_plan = |path: &PathBuf| {
            self.file
                .open_held(path, network)?
                .to_plan(network)
                .map_err(|error| error.in_file(path))
        };
        let plan = self.plan.as_ref().map(read_plan).transpose()?;

        let title = network.title().map_or_else(|| stem(&self.file.path), Into::into);
        let picture = render(&Scene::new(&problem, plan.as_ref()), &title);
        replace_file(&self.output, picture.as_bytes())?;
        say(format!("wrote {output}"));
        Ok(Status::Success)
    }
}
