//! What is asked of a network, which decides the model that it runs on.

use std::path::PathBuf;
use std::sync::Arc;

use freqlab_core::format::{self, Options, open_held};
use freqlab_core::planning::{Cell, Channels, Cost, Network, Objective, Problem};
use freqlab_core::{Error, Instance};

/// A network with its objective, on one of the two models.
#[derive(Clone)]
pub enum Model {
    /// The paper's problem: the fewest frequencies, counted from 1.
    Paper(Arc<Instance>),
    General(Problem),
}

impl Model {
    /// A hash of the network and the question, which names a job's random stream.
    pub fn fingerprint(&self) -> String {
        match self {
            Self::Paper(instance) => instance.fingerprint(),
            Self::General(problem) => problem.fingerprint(),
        }
    }

    /// Whether the objective is a sum of costs, with no allowance beside it.
    pub fn is_plain_sum(&self) -> bool {
        use Objective::{Changes, Interference, Traffic};
        let Self::General(problem) = self else { return false };
        [Interference, Traffic, Changes].contains(&problem.objective())
            && problem.allowance().is_none()
    }

    /// Each cell's demand.
    pub fn demands(&self) -> Vec<usize> {
        match self {
            Self::Paper(instance) => (0..instance.cells()).map(|c| instance.demand(c)).collect(),
            Self::General(problem) => cells(problem).map(|cell| cell.demand).collect(),
        }
    }

    /// Each cell's name, unless they go by their numbers.
    pub fn names(&self) -> Option<Vec<String>> {
        match self {
            Self::Paper(instance) => instance.names().map(<[String]>::to_vec),
            Self::General(problem) => Some(cells(problem).map(|cell| cell.name.clone()).collect()),
        }
    }

    /// A hash of the cells and their rules, whatever the band and the objective.
    pub fn content(&self) -> String {
        match self {
            Self::Paper(instance) => instance.fingerprint(),
            Self::General(problem) => {
                problem.network().clone().with_band(Channels::default()).fingerprint()
            }
        }
    }
}

fn cells(problem: &Problem) -> impl Iterator<Item = &Cell> {
    (0..problem.network().cells()).map(|cell| problem.network().cell(cell))
}

/// The options of a command, or the keys of a spec, that go beyond the paper's problem.
#[derive(Clone, Default)]
pub struct Question {
    pub objective: Option<Objective>,
    pub band: Option<Channels>,
    /// The band from 1 to K. With nothing else, it asks for the fewest conflicts there.
    pub frequencies: Option<usize>,
    pub blocked: Option<Channels>,
    /// The file of the plan in use today.
    pub start: Option<PathBuf>,
    pub max_interference: Option<Cost>,
}

impl Question {
    /// The network on the paper's model, if that can hold it and the question is one of the paper's
    /// two: the least span, or the fewest conflicts in K frequencies. All else is for the general model.
    pub fn on_the_papers_model(&self, network: &format::Model) -> Option<Arc<Instance>> {
        let format::Model::Paper(instance) = network else { return None };
        let Self {
            objective,
            frequencies,
            band: None,
            blocked: None,
            start: None,
            max_interference: None,
        } = self
        else {
            return None;
        };
        matches!((objective, frequencies), (None, _) | (Some(Objective::Span), None))
            .then(|| Arc::new(instance.clone()))
    }

    /// The question on the general model. Doubts about it are added to `warnings`.
    pub fn pose(self, mut network: Network, warnings: &mut Vec<String>) -> Result<Problem, Error> {
        let default = match self.max_interference {
            Some(_) => Objective::Traffic,
            None => network.default_objective(),
        };
        if let Some(band) = self.band.or(self.frequencies.map(Channels::first).transpose()?) {
            network = network.with_band(band);
        }
        if let Some(blocked) = &self.blocked {
            if let Some(band) = network.band()
                && !blocked.without(band).is_empty()
            {
                let outside = blocked.without(band);
                warnings.push(format!("the band {band} does not hold the blocked {outside}"));
            }
            network = network.with_blocked(blocked);
        }
        warnings.extend(far_channels(&network));
        let mut start = None;
        if let Some(path) = &self.start {
            let mut held = open_held(path, &network, &Options::default())?;
            held.leave_out_strangers();
            let doubts = held.notes.iter().filter_map(|note| note.strip_prefix("warning: "));
            warnings.extend(doubts.map(String::from));
            let fixed = held.to_fixed(&network).map_err(|error| error.in_file(path))?;
            network = network.with_fixed(&fixed);
            start = Some(held);
        }
        let mut problem = Problem::new(network, self.objective.unwrap_or(default));
        if let Some(held) = start {
            problem = problem.with_start(held.rows())?;
        }
        if let Some(allowance) = self.max_interference {
            problem = problem.with_allowance(allowance);
        }
        Ok(problem)
    }
}

/// A warning if a cell lists a channel far above the band, where it has no effect.
fn far_channels(network: &Network) -> Option<String> {
    /// A narrowed band leaves out nearby channels on purpose.
    const FAR: usize = 100;
    let band = network.band()?;
    let limit = 2 * usize::from(band.highest()?) + FAR;
    (0..network.cells()).map(|cell| network.cell(cell)).find_map(|cell| {
        let lists = [("allowed", cell.allowed.as_ref()), ("blocked", Some(&cell.blocked))];
        lists.into_iter().find_map(|(kind, list)| {
            let list = list?;
            let is_stray =
                |&channel: &_| usize::from(channel) > limit && !list.contains(channel - 1);
            Some(format!(
                "the {kind} channel {} of `{}` is far outside the band {band}. Check that it is \
                 no date, and no two channels run together",
                list.iter().find(is_stray)?,
                cell.name
            ))
        })
    })
}
