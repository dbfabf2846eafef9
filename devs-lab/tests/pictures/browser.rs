//! Drives the page in headless Chromium.

use std::process::Command;

use devs_core::prelude::*;
use devs_lab::blocks::{Sink, SinkIn, Ticket};
use devs_lab::experiment::Experiment;
use devs_lab::grid::Grid;
use devs_lab::measure::{Collector, Histogram};
use devs_lab::report::Film;
use serde_json::{Value, json};

use crate::models::{HOSTILE, desk_report};

/// `CHROMIUM` names the browser if it is not on the path under a usual name.
fn chromium() -> Option<String> {
    let usual = ["chromium", "chromium-browser", "google-chrome"].map(String::from);
    let works = |name: &String| {
        Command::new(name).arg("--version").output().is_ok_and(|o| o.status.success())
    };
    std::env::var("CHROMIUM").into_iter().chain(usual).find(works)
}

/// Opens the page with the script appended, and returns what that found.
fn drive(browser: &str, html: &str) -> Value {
    let folder = crate::folder("browser");
    let catch = "<body><script>const errors = []; onerror = (text) => errors.push(text);</script>";
    let script = format!("<script>{}</script></body>", include_str!("drive.js"));
    let page = folder.join("page.html");
    std::fs::write(&page, html.replace("<body>", catch).replace("</body>", &script)).unwrap();

    let mut command = Command::new(browser);
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    command.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--timeout=60000",
    ]);
    // Chromium's sandbox refuses to start as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&page.metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", folder.join("profile").display()));
    let output =
        command.args(["--window-size=1400,1000", "--dump-dom"]).arg(&page).output().unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let (_, found) = (dom.rsplit_once(r#"<script id="found" type="application/json">"#))
        .unwrap_or_else(|| {
            panic!("the page did not run: {}", String::from_utf8_lossy(&output.stderr))
        });
    serde_json::from_str(found.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_slider_steps_through_the_run_and_hostile_names_stay_text() {
    let Some(browser) = chromium() else {
        assert!(
            std::env::var_os("CI").is_none(),
            "CI needs Chromium: install it, or name it in CHROMIUM"
        );
        // Unlike `eprintln!`, this is not captured by the test harness.
        let skipped = b"skipped: the report's browser test needs Chromium\n";
        return std::io::Write::write_all(&mut std::io::stderr(), skipped).unwrap();
    };
    let mut report = desk_report();
    report.add_fact(HOSTILE, HOSTILE);
    report.add_problem(HOSTILE);
    let sink = || Sink::new().histogram(Histogram::new(0..2, 2));
    let job = || (Time::from_secs(1), SinkIn::Job(Ticket { number: 0, created: Time::ZERO }));
    let mut sim = Simulation::builder(sink()).observer(Collector::new()).build();
    sim.inject(job().0, job().1).unwrap();
    sim.run().unwrap();
    report.add_measures(&Collector::read(&mut sim));
    // At the last point every replication fails, so it has no error bar.
    let build = |setting: &&str| if *setting == "c" { panic!("{HOSTILE}") } else { sink() };
    let sweep = Experiment::sweep(HOSTILE, [HOSTILE, "b", "c"], build).replications(2);
    let sweep =
        sweep.inputs(|| vec![job()]).measure(HOSTILE, |_| Some(1.0)).measure("none", |_| None);
    let results = sweep.run().unwrap();
    report.add_results(&results);
    let classes = [(HOSTILE, [255, 0, 0]), ("blue", [0, 0, 255])];
    let mut film = Film::new(HOSTILE, &Grid::new(4, 3), classes);
    for second in 0..3 {
        film.add_frame(Time::from_secs(second), |cell| usize::from(cell % 4 < second as usize));
    }
    report.add_film(film);

    let found = drive(&browser, &report.to_html());
    assert_eq!(found["errors"], json!([]));
    assert_eq!(found["injected"], false);
    assert_eq!(found["badNumbers"], false);
    assert_eq!(found["heading"], HOSTILE.replace('\0', "␀"));

    let moment = |time, state, parked: &[&str], absent: &[&str], wires: &[&str]| json!({ "time": time, "state": state, "parked": parked, "absent": absent, "wires": wires });
    let moments = [
        moment("0.000 s", "Early", &[], &["slow"], &[]),
        moment("1.000 s", "Early", &[], &["slow"], &["fast in text"]),
        moment("2.000 s", "Early", &[], &["slow"], &[" out answer"]),
        moment("10.000 s", "Late", &["fast"], &[], &[]),
        moment("11.000 s", "Late", &["fast"], &[], &["slow in text"]),
        moment("14.000 s", "Late", &["fast"], &[], &[" out answer"]),
    ];
    assert_eq!(found["moments"], json!(moments));
    assert_eq!(found["present"], json!([["Early,Early"; 3], ["Late,Late"; 3]].concat()));
    assert_eq!(found["firstValue"], HOSTILE);
    assert_eq!(found["jumps"], json!(["10.000 s", "2.000 s", "14.000 s"]));
    assert_eq!(found["zoomed"], json!([true, false]));
    assert_eq!(found["errorBars"], 2 * (results.rows().len() - 1));
    assert_eq!(found["grid"], json!({ "size": [4, 3], "caption": "At 2 s", "slid": "blue: 3" }));
}
