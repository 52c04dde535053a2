//! A whole `freqlab` command with one more crossover, which runs on every network.
//!
//! In a spec, write `kind = "memetic"`, `population = 10` and `crossover = "backbone"`.

use std::process::ExitCode;

use freqlab::{Operator, Parameter, Registry};
use freqlab_core::Random;
use freqlab_core::solver::{Children, Crossover, Parents};

/// A child keeps the genes on which its parents agree. Each other gene takes the cheapest of its
/// two parents' frequencies and a few random ones.
struct Backbone {
    strangers: usize,
}

impl Crossover for Backbone {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        let frequencies = parents.frequencies();
        for child in 0..children.wanted() {
            let mut plan = parents.plan(child);
            // The mate comes with its colours renamed or its band mirrored, to match.
            let mate = parents.mate_of(child);
            let mut open: Vec<usize> = (0..plan.len()).filter(|&g| plan[g] != mate[g]).collect();
            random.shuffle(&mut open);
            for gene in open {
                let mut choices = vec![mate[gene], plan[gene]];
                choices.extend((0..self.strangers).filter_map(|_| random.choose(&frequencies)));
                let priced = choices.iter().map(|&f| (children.cost_at(&plan, gene, f), f));
                plan[gene] = priced.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(plan[gene], |p| p.1);
                children.assign(child, gene, plan[gene]);
            }
        }
    }

    fn reads_conflicts(&self) -> bool {
        false
    }
}

fn main() -> ExitCode {
    let strangers = Parameter::whole("strangers", 0..=100, 1).help("The random frequencies tried");
    let backbone = Operator::new("backbone", |settings| Backbone {
        strangers: settings.whole("strangers") as usize,
    });
    Registry::new().crossover(backbone.parameter(strangers)).main()
}
