//! Finding the plans in what a program prints, among its banners and log lines.

use std::collections::{HashMap, VecDeque};

use freqlab_core::planning::Network;

use super::fields::{PLAIN, fields, header, is_word, number, row, whole};
use super::leftovers::Leftovers;

/// What a plan for some network looks like.
pub struct PlanShape<'a> {
    /// The network whose names the cells go by. Without one they go by number, from 1.
    pub names: Option<&'a Network>,
    pub demands: Vec<usize>,
    /// The highest frequency that is allowed.
    pub highest: u32,
    /// Whether a plan may leave carriers unserved. Such a plan needs its header.
    pub may_be_partial: bool,
}

impl PlanShape<'_> {
    /// Hands over each plan, as the frequencies that each cell holds.
    ///
    /// A plan ends with the row that meets the last demand. After a header, other lines may come
    /// between its rows. Without a header, only rows that follow each other make a plan.
    pub fn read(&self, text: &str, cut_off: bool, mut found: impl FnMut(&[Vec<u32>])) -> Leftovers {
        let mut draft = PartialPlan::new(self, &mut found);
        let mut columns = PLAIN;
        // Whether the rows stand under another table's heading, such as `iteration,cost`.
        let mut in_other_table = false;
        let mut last_remark = None;
        for raw in text.split_inclusive('\n').filter(|line| !line.trim().is_empty()) {
            let fields = fields(raw);
            if let Some(header) = header(&fields) {
                draft.close();
                draft.unread.close(self);
                draft.headed = true;
                columns = header;
                in_other_table = false;
                continue;
            }
            let row = row(&fields, columns)
                .and_then(|(name, number)| Some((self.cell(name, draft.headed)?, number)));
            if let Some((Ok(cell), number)) = row
                && (in_other_table || !draft.headed)
            {
                draft.unread.add(self, cell, number, raw);
            }
            match row.map(|(cell, number)| (cell, whole(number))) {
                Some((_, Some(_))) if in_other_table => {}
                Some((_, Some(frequency)))
                    if cut_off && !raw.ends_with('\n') && frequency <= self.highest / 10 =>
                {
                    // The program may have been stopped before the number's last digit.
                }
                Some((Ok(cell), Some(frequency))) => draft.push(cell, frequency),
                Some((Err(fault), Some(_))) => draft.note_fault(fault),
                Some((Ok(_), None)) if draft.headed && !in_other_table => {
                    _ = draft.odd_row.get_or_insert(shown(raw))
                }
                _ => {
                    in_other_table = fields.len() > 1 && fields.iter().all(|field| is_word(field));
                    last_remark = Some(raw);
                    if !draft.headed {
                        draft.close();
                    }
                }
            }
        }
        draft.close();
        draft.unread.close(self);

        Leftovers {
            // Among log lines, a stray pair of numbers is just another log line.
            fault: draft
                .headed_fault
                .or(draft.bare_fault.filter(|_| last_remark.is_none() && !draft.has_plan)),
            near_plan: draft.unread.near_plan,
            last_remark: last_remark.map(shown),
        }
    }

    /// The cell that a field names, or why there is none, if it seems to be meant as a cell.
    fn cell(&self, field: &str, is_in_a_plan: bool) -> Option<Result<usize, String>> {
        if let Some(network) = self.names {
            // Our tables have an apostrophe before a name that looks like a formula.
            let cell = network.find(field).or_else(|| network.find(field.strip_prefix('\'')?));
            let unknown = || Err(format!("the network has no cell `{}`", shown(field)));
            return cell.map(Ok).or(is_in_a_plan.then(unknown));
        }
        let number = whole(number(field)?)? as usize;
        let cells = self.demands.len();
        let cell = number.checked_sub(1).filter(|&cell| cell < cells);
        Some(cell.ok_or_else(|| format!("there is no cell {number}: they count from 1 to {cells}")))
    }

    fn describe(&self, cell: usize) -> String {
        let name = self.names.map_or((cell + 1).to_string(), |n| shown(&n.cell(cell).name));
        format!("cell {name} has demand {}", self.demands[cell])
    }
}

fn shown(text: &str) -> String {
    text.trim().chars().filter(|c| !c.is_control()).take(80).collect()
}

/// The rows of the plan that is being read.
struct PartialPlan<'a> {
    shape: &'a PlanShape<'a>,
    found: &'a mut dyn FnMut(&[Vec<u32>]),
    carriers: usize,
    held: Vec<Vec<u32>>,
    /// The cell of each row so far.
    rows: VecDeque<usize>,
    headed: bool,
    /// The first line under the header that has a cell and a number which is no frequency.
    odd_row: Option<String>,
    has_plan: bool,
    unread: Unread,
    headed_fault: Option<String>,
    bare_fault: Option<String>,
}

impl<'a> PartialPlan<'a> {
    fn new(shape: &'a PlanShape<'a>, found: &'a mut dyn FnMut(&[Vec<u32>])) -> Self {
        Self {
            shape,
            found,
            carriers: shape.demands.iter().sum(),
            held: vec![vec![]; shape.demands.len()],
            rows: VecDeque::new(),
            headed: false,
            odd_row: None,
            has_plan: false,
            unread: Unread::default(),
            headed_fault: None,
            bare_fault: None,
        }
    }

    fn push(&mut self, cell: usize, frequency: u32) {
        let demand = self.shape.demands[cell];
        if self.held[cell].len() == demand {
            self.note_fault(format!("{} but holds more", self.shape.describe(cell)));
            // The plan so far was given up, or its first rows were log lines.
            if self.headed {
                self.close();
            }
            while self.held[cell].len() == demand {
                let Some(oldest) = self.rows.pop_front() else { return };
                self.held[oldest].remove(0);
            }
        }
        self.held[cell].push(frequency);
        self.rows.push_back(cell);
        if self.rows.len() == self.carriers {
            self.close();
        }
    }

    fn close(&mut self) {
        let is_partial_plan = self.shape.may_be_partial && self.headed && !self.rows.is_empty();
        let is_whole = self.rows.len() == self.carriers;
        if let Some(line) = self.odd_row.take().filter(|_| !is_whole) {
            self.note_fault(format!("the frequency in `{line}` is not a whole number from 0"));
        }
        if is_whole || is_partial_plan {
            (self.found)(&self.held);
            self.has_plan = true;
            if !self.headed {
                self.unread.take_back(&self.held);
                self.unread.close(self.shape);
            }
        } else if !self.rows.is_empty() && self.fault().is_none() {
            let demands = &self.shape.demands;
            let short = (0..demands.len()).find(|&cell| self.held[cell].len() < demands[cell]);
            if let Some(cell) = short {
                let given = self.held[cell].len();
                self.note_fault(format!("{} but holds {given}", self.shape.describe(cell)));
            }
        }
        for cell in self.rows.drain(..) {
            self.held[cell].clear();
        }
        self.headed = false;
    }

    fn fault(&mut self) -> &mut Option<String> {
        if self.headed { &mut self.headed_fault } else { &mut self.bare_fault }
    }

    /// The first fault is kept, since the later ones may follow from it.
    fn note_fault(&mut self, fault: String) {
        self.fault().get_or_insert(fault);
    }
}

/// The rows since the last plan or header that went into no plan. A few are taken for log lines.
#[derive(Default)]
struct Unread {
    /// For each cell that has such rows, how many.
    rows: HashMap<usize, usize>,
    /// The line to show for them: the first whose number is not whole, or else the first.
    example: Option<(bool, String)>,
    /// Such a line of the first rows that had most of a plan.
    near_plan: Option<String>,
}

impl Unread {
    fn add(&mut self, shape: &PlanShape<'_>, cell: usize, number: f64, line: &str) {
        if number > f64::from(shape.highest) {
            return;
        }
        *self.rows.entry(cell).or_default() += 1;
        let is_odd = whole(number).is_none();
        if self.example.as_ref().is_none_or(|&(was_odd, _)| is_odd && !was_odd) {
            self.example = Some((is_odd, shown(line)));
        }
    }

    /// These rows made a plan after all.
    fn take_back(&mut self, held: &[Vec<u32>]) {
        for (&cell, rows) in &mut self.rows {
            *rows = rows.saturating_sub(held[cell].len());
        }
    }

    fn close(&mut self, shape: &PlanShape<'_>) {
        let met: usize = self.rows.drain().map(|(cell, rows)| rows.min(shape.demands[cell])).sum();
        let example = self.example.take();
        let too_few =
            if shape.may_be_partial { 0 } else { shape.demands.iter().sum::<usize>() / 2 };
        if met > too_few && self.near_plan.is_none() {
            self.near_plan = example.map(|(_, line)| line);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The plans for two cells of demands 2 and 1, in lines separated by `|`.
    fn read(text: &str, cut_off: bool, may_be_partial: bool) -> (Vec<Vec<u32>>, Leftovers) {
        let shape = PlanShape { names: None, demands: vec![2, 1], highest: 30, may_be_partial };
        let mut plans = vec![];
        let leftovers =
            shape.read(&text.replace('|', "\n"), cut_off, |held| plans.push(held.concat()));
        (plans, leftovers)
    }

    #[test]
    fn a_plan_is_found_whatever_surrounds_it() {
        for text in [
            "1,1|1,3|2,5",
            "Toy solver, teaching licence|1,1|1,3|2,5|bye|",
            "cell,frequency|1,1|still here|1,3||step,cost|now printing|2,5|2,9|",
            "2,70|cell,frequency|1,1|1,3|2,5|cell,frequency|1,7|",
            "cell,frequency|1,7|2,7|cell,frequency|1,1|1,3|2,5|",
            "cell,frequency|1,7|1,8|restart|1,1|1,3|2,5|",
            "1,99|1,1|1,3|2,5|",
            "2,99|improved|1,1|1,3|2,5|",
            "step,cost|1,9|1,8|2,7|cell,frequency|1,1|1,3|2,5|",
            "cell,frequency|1,1|1,2,3|1,0.5|1,3|2,5|",
            "note;Frequency;\"cell\"|a;5,0;2|b;1;1|c;3;1|",
            "cell\tfrequency|1\t1.0| 1 \t 3|2\t5\t|",
        ] {
            assert_eq!(read(text, false, false).0, [[1, 3, 5]], "{text}");
        }
    }

    #[test]
    fn plans_that_follow_each_other_are_not_mixed() {
        assert_eq!(read("1,1|1,3|2,5|1,2|1,4|2,6|1,9|", true, false).0, [[1, 3, 5], [2, 4, 6]]);
    }

    #[test]
    fn a_last_line_that_may_lack_a_digit_is_not_read() {
        assert!(read("1,5|1,7|2,3", true, false).0.is_empty());
        assert_eq!(read("1,5|1,7|2,3", false, false).0, [[5, 7, 3]]);
        assert_eq!(read("1,1|1,7|2,4", true, false).0, [[1, 7, 4]]);
    }

    #[test]
    fn a_partial_plan_needs_its_header() {
        let text = "1,9|log|cell,frequency|2,5|cell,frequency|1,1|2,5|";
        assert_eq!(read(text, false, true).0, [vec![5], vec![1, 5]]);
    }

    #[test]
    fn a_number_within_a_solver_s_tolerance_is_whole() {
        let text = "1,0.9999999999999998|1.0000000001,3.000002e+00|2,+4.9999991|";
        assert_eq!(read(text, false, false).0, [[1, 3, 5]]);
        assert_eq!(read("1;-1,2e-13|1;3|2;5|", false, false).0, [[0, 3, 5]]);
        assert!(read("1,1.001|1,3|2,5|", false, false).0.is_empty());
    }

    #[test]
    fn a_second_plan_that_cannot_be_read_is_not_passed_over() {
        let after_a_plan = |second: &str, may_be_partial| {
            let text = format!("cell,frequency|1,1|1,8|2,9|{second}|");
            let leftovers = read(&text, false, may_be_partial).1;
            leftovers.fault.or(leftovers.near_plan).unwrap_or_default()
        };
        for may_be_partial in [false, true] {
            for (second, quoted) in [
                ("cell,frequency|1,1|1,2.5|2,5", "`1,2.5`"),
                ("cell,frequency|1,1|1,3|2,-1", "`2,-1`"),
                ("cell,frequency|1,1|1,3|2,NaN", "`2,NaN`"),
                ("1,1|1,2.5|2,5", "1,2.5"),
                ("1,2|improved|1,4|2,5", "1,2"),
                ("site,channel|1,2|1,4|2,5", "1,2"),
            ] {
                assert!(after_a_plan(second, may_be_partial).contains(quoted), "{second}");
            }
        }
        for harmless in ["2,7|bye", "step,cost|1,900|2,800", "2,7|1,1|1,3|2,5|1,1|1,4|2,6"] {
            assert_eq!(after_a_plan(harmless, false), "", "{harmless}");
        }
        assert_eq!(after_a_plan("cell,frequency|1,1|status,feasible|2,5", true), "2,5");
    }

    #[test]
    fn only_what_was_meant_as_a_plan_is_a_fault() {
        let fault = |text| read(text, false, false).1.fault.unwrap_or_default();
        assert!(
            fault("banner|cell,frequency|1,1|1,3|").ends_with("cell 2 has demand 1 but holds 0")
        );
        assert!(fault("0,1|0,3|1,5|").contains("there is no cell 0"));
        assert_eq!(fault("banner|1,50|no plan|"), "");
        assert_eq!(fault("cell,frequency|"), "");
    }
}
