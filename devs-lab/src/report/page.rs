//! Puts the page together. Tables and diagrams are plain HTML; the scripts draw the plots.

use serde_json::json;

use super::figures::Sweep;
use super::tables::{self, MAX_PLOTS, MAX_ROWS};
use super::{Film, Report, grouped};
use crate::diagram::{self, Diagram};
use crate::markup::{Escaped, put};

const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("page/chart.js"),
    include_str!("page/timeline.js"),
    include_str!("page/player.js"),
    include_str!("page/experiments.js"),
);
/// The browser itself refuses any request that the page might make.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// More plots than this would push the model a screen away from the slider that drives it.
const MAX_LEADING_PLOTS: usize = 6;

const PLAYER: &str = r#"<section id="player">
<button id="previous" aria-label="Previous step">‹</button><button id="play">Play</button><button id="next" aria-label="Next step">›</button>
<button id="previous-change" title="Previous structure change">‹ Change</button><button id="next-change" title="Next structure change">Change ›</button>
<button id="unzoom" hidden>Zoom out</button>
<input id="slider" type="range" min="0" value="0" aria-label="Step"><output id="clock"></output></section>"#;

#[derive(Default)]
struct Page {
    links: String,
    sections: String,
    thinned: Vec<String>,
}

impl Page {
    /// `aside` and `body` are HTML.
    fn section(&mut self, id: &str, title: &str, aside: &str, body: &str) {
        let title = Escaped(title);
        put!(self.links, r##"<a href="#{id}">{title}</a>"##);
        put!(self.sections, "<section id=\"{id}\"><h2>{title}{aside}</h2>\n{body}</section>\n");
    }

    fn limit(&mut self, what: &str, count: usize, limit: usize) {
        if count > limit {
            let (limit, count) = (grouped(limit as u64), grouped(count as u64));
            self.thinned.push(format!("The first {limit} of {count} {what} are shown."));
        }
    }

    fn results(&mut self, report: &Report) {
        if !report.figures.is_empty() {
            let rows: Vec<_> = report.figures.iter().map(|measure| (&[][..], measure)).collect();
            let body =
                tables::measures(&[], &rows) + r#"<div class="tiles" id="histograms"></div>"#;
            self.section("measures", "Measures", "", &body);
            self.limit("measures", rows.len(), MAX_ROWS);
        }
        for (index, sweep) in report.sweeps.iter().enumerate() {
            let rows = sweep.rows();
            let table = tables::measures(&sweep.parameters, &rows);
            let body = format!(r#"<div class="tiles" id="sweep-plots-{index}"></div>{table}"#);
            let title = format!("Sweep of {}", sweep.parameters.join(" and "));
            self.section(
                &format!("sweep-{index}"),
                &title,
                &hint("Bars are confidence intervals."),
                &body,
            );
            self.limit("rows of the sweep", rows.len(), MAX_ROWS);
            self.limit("plots of the sweep", sweep.measure_names().len(), MAX_PLOTS);
        }
    }

    fn grids(&mut self, grids: &[Film]) {
        for (index, grid) in grids.iter().enumerate() {
            let size = hint(&format!(
                "{} × {} cells",
                grouped(grid.width as u64),
                grouped(grid.height as u64)
            ));
            self.section(&format!("grid-{index}"), &grid.title, &size, "");
            self.thinned.extend(grid.thinned());
        }
    }

    fn model(&mut self, diagram: &Diagram, has_run: bool) {
        let mut body =
            format!(r#"<div class="beside"><div id="drawing">{}</div>"#, diagram.overview());
        if has_run {
            body += r#"<aside id="moment"><div id="events"></div></aside>"#;
        }
        body += "</div><details><summary>Each state, its transitions and the couplings in full</summary>";
        body += &diagram.figures();
        body += "</details>";
        let key = "Dashed boxes come and go, dashed wires are guarded, and a yellow port triggers a structure change.";
        self.section(
            "model",
            "Model",
            &(hint(key) + r#"<button id="fit">Full size</button>"#),
            &body,
        );
    }
}

fn hint(text: &str) -> String {
    format!(r#" <span class="hint">{}</span>"#, Escaped(text))
}

fn zooming() -> String {
    hint("Click to go there, drag to zoom.")
}

pub fn render(report: &Report) -> String {
    let mut page = Page::default();
    let mut facts = report.facts.clone();
    let run = report.run.as_ref();
    facts.extend(run.iter().flat_map(|run| run.facts.clone()));
    page.thinned.extend(run.iter().flat_map(|run| run.thinned.clone()));

    // The page leads with what tells most: cells, continuous state, an experiment, or the model.
    page.grids(&report.films);
    let first_plot = run.and_then(|run| run.data["plots"].get(0));
    let plots_lead = first_plot.is_some_and(|plot| plot["style"] == "curve")
        && run.is_some_and(|run| run.data["plots"].get(MAX_LEADING_PLOTS).is_none());
    if plots_lead {
        page.section("plots", "Plots", &zooming(), "");
    }
    if run.is_none() || !report.sweeps.is_empty() {
        page.results(report);
    }
    if let Some(diagram) = &report.diagram {
        page.model(diagram, run.is_some());
    }
    if let Some(run) = run {
        page.section("timeline", "Timeline", &zooming(), "");
        if first_plot.is_some() && !plots_lead {
            page.section("plots", "Plots", &zooming(), "");
        }
        if report.sweeps.is_empty() {
            page.results(report);
        }
        if run.outputs.count > 0 {
            page.section(
                "outputs",
                "Outputs",
                &hint("Times are in seconds."),
                &run.outputs.to_html(),
            );
        }
    }

    let mut histograms = tables::histograms(&report.figures);
    page.limit("histograms", histograms.len(), MAX_PLOTS);
    histograms.truncate(MAX_PLOTS);
    let data = json!({
        "run": run.map(|run| &run.data),
        "histograms": histograms,
        "sweeps": report.sweeps.iter().map(Sweep::to_json).collect::<Vec<_>>(),
        "grids": report.films.iter().map(Film::to_json).collect::<Vec<_>>(),
    });
    // Without a `<` no text can end the script element or open a comment in it.
    let data = data.to_string().replace('<', "\\u003c");

    let title = Escaped(&report.title);
    let mut out = format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}{}</style></head>\n\
         <body><header><h1>{title}</h1><dl class=\"facts\">",
        diagram::STYLE
    );
    for (name, value) in &facts {
        put!(out, "<div><dt>{}</dt><dd>{}</dd></div>", Escaped(name), Escaped(value));
    }
    put!(out, "</dl><nav>{}</nav></header>\n<main>\n", page.links);
    out += "<noscript><section>The slider and the plots need JavaScript.</section></noscript>\n";
    for problem in &report.problems {
        put!(out, "<section class=\"problem\" role=\"alert\">{}</section>\n", Escaped(problem));
    }
    if !page.thinned.is_empty() {
        out += r#"<section id="thinned"><h3>Thinned to keep the page small</h3><ul>"#;
        page.thinned.iter().for_each(|note| put!(out, "<li>{}</li>", Escaped(note)));
        out += "</ul></section>\n";
    }
    if run.is_some() {
        out += PLAYER;
    }
    put!(
        out,
        "{}</main>\n<script type=\"application/json\" id=\"data\">{data}</script>\n",
        page.sections
    );
    out + "<script>\n" + SCRIPT + "</script></body></html>\n"
}
