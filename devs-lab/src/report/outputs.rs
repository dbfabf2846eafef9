//! The table of outputs and deadlines.

use std::collections::VecDeque;

use devs_core::Time;

use super::{grouped, seconds};
use crate::markup::{Escaped, put};
use crate::text::Seconds;

/// A long table keeps this many rows each of its first, its last, its met and its missed.
const ROWS: usize = 500;

#[derive(Clone, Debug)]
pub struct Row {
    /// `None` for a deadline that no output answered.
    pub time: Option<Time>,
    pub port: &'static str,
    pub value: String,
    /// When it was due, and whether it was met.
    pub deadline: Option<(Time, bool)>,
}

#[derive(Clone, Debug, Default)]
pub struct Outputs {
    /// Each row with its number.
    kept: Vec<(u64, Row)>,
    latest: VecDeque<(u64, Row)>,
    pub count: u64,
    pub met: u64,
    pub missed: u64,
}

impl Outputs {
    pub fn add(&mut self, row: Row) {
        let mut keep = self.count < ROWS as u64;
        if let Some((_, met)) = row.deadline {
            let count = if met { &mut self.met } else { &mut self.missed };
            *count += 1;
            keep |= *count <= ROWS as u64;
        }
        self.count += 1;
        if keep {
            return self.kept.push((self.count, row));
        }
        if self.latest.len() == ROWS {
            self.latest.pop_front();
        }
        self.latest.push_back((self.count, row));
    }

    pub fn thinned(&self) -> Option<String> {
        let shown = (self.kept.len() + self.latest.len()) as u64;
        let deadlines = match self.met + self.missed {
            0 => String::new(),
            _ => format!(", and the first {ROWS} met and {ROWS} missed deadlines"),
        };
        (shown < self.count).then(|| {
            let (shown, count) = (grouped(shown), grouped(self.count));
            format!("The table of outputs has {shown} of {count} rows: the first and last {ROWS}{deadlines}.")
        })
    }

    pub fn to_html(&self) -> String {
        let deadlines = self.met + self.missed > 0;
        let mut out = String::new();
        if deadlines {
            out += r#"<label class="hint"><input type="checkbox" id="only-deadlines"> Only rows with a deadline</label>"#;
        }
        out += r#"<div class="scroll"><table><thead><tr><th class="number">time</th><th>port</th><th>value</th>"#;
        if deadlines {
            out +=
                r#"<th class="number">deadline</th><th>result</th><th class="number">slack</th>"#;
        }
        out += "</tr></thead><tbody>\n";
        let mut rows: Vec<_> = self.kept.iter().chain(&self.latest).collect();
        rows.sort_by_key(|(number, _)| number);
        let mut previous = 0;
        for (number, row) in rows {
            if number - previous > 1 {
                let gap = grouped(number - previous - 1);
                put!(
                    out,
                    r#"<tr class="plain"><td class="hint" colspan="6">{gap} left out</td></tr>"#
                );
            }
            previous = *number;
            write_row(&mut out, row, deadlines);
        }
        out + "</tbody></table></div>"
    }
}

fn write_row(out: &mut String, row: &Row, deadlines: bool) {
    let time = row.time.map(Time::as_nanos);
    *out += if row.deadline.is_some() { "<tr" } else { r#"<tr class="plain""# };
    match time {
        Some(time) => {
            put!(out, r#" data-time="{}"><td class="number">{}</td>"#, seconds(time), Seconds(time))
        }
        None => *out += r#"><td class="number">no answer</td>"#,
    }
    put!(out, r#"<td>{}</td><td class="value">{}</td>"#, Escaped(row.port), Escaped(&row.value));
    if let Some((due, met)) = row.deadline {
        let (due, result) = (due.as_nanos(), if met { "met" } else { "missed" });
        let slack = time
            .map(|time| format!("{}{}", if met { "" } else { "−" }, Seconds(due.abs_diff(time))));
        put!(out, r#"<td class="number">{}</td><td class="{result}">{result}</td>"#, Seconds(due));
        put!(out, r#"<td class="number">{}</td>"#, slack.unwrap_or_default());
    } else if deadlines {
        *out += "<td></td><td></td><td></td>";
    }
    *out += "</tr>\n";
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missed_deadline_in_the_middle_of_a_long_table_stays() {
        let mut outputs = Outputs::default();
        for second in 1..=5000 {
            let deadline = (second == 2500).then_some((Time::from_secs(2498), false));
            outputs.add(Row {
                time: Some(Time::from_secs(second)),
                port: "out",
                value: "1".into(),
                deadline,
            });
        }
        let html = outputs.to_html();
        assert!(
            html.contains(
                r#"2498.000</td><td class="missed">missed</td><td class="number">−2.000"#
            )
        );
        assert!(html.contains("1,999 left out") && html.contains("2,000 left out"));
        assert!(outputs.thinned().unwrap().contains("1,001 of 5,000"));
    }
}
