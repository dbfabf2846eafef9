use devs_lab::prelude::*;

use crate::models::{Desk, Mill};
use crate::{data, folder};

fn run<M: Model>(lab: &Lab<(), M>, args: &[&str]) -> (u8, String, String) {
    let (mut out, mut err) = (vec![], vec![]);
    let status = lab.run_with(args, &mut out, &mut err);
    (status, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

#[test]
fn the_flags_write_their_files_and_leave_the_table_as_it_is() {
    let folder = folder("flags");
    let [events, svg, html] =
        ["in.ev", "desk.svg", "desk.html"].map(|name| folder.join(name).display().to_string());
    std::fs::write(&events, "1 3 ask answer hello\n").unwrap();
    let lab = Lab::new(|()| Desk::new()).events();
    let plain = run(&lab, &["--events", &events]);
    let pictured = run(&lab, &["--events", &events, "--diagram", &svg, "--report", &html]);
    assert_eq!((pictured.0, pictured.1), (0, plain.1));
    assert!(std::fs::read_to_string(svg).unwrap().contains("Desk in state Late"));
    let html = std::fs::read_to_string(html).unwrap();
    assert!(html.contains("1 met, 0 missed"));
    assert_eq!(data(&html)["run"]["stepCount"], 3);
}

#[test]
fn a_file_that_cannot_be_written_is_refused_before_the_run() {
    let folder = folder("refused");
    for (flag, name) in
        [("--diagram", "mill.png"), ("--diagram", "no/mill.svg"), ("--report", "no/mill.html")]
    {
        let path = folder.join(name).display().to_string();
        let (status, out, err) = run(&Lab::new(|()| Mill::new(1)), &["--until", "1", flag, &path]);
        assert!(status == 2 && out.is_empty() && err.contains(&path), "{status} {err}");
    }
}

/// Fails after a second.
struct Fuse;

#[atomic]
impl Atomic for Fuse {
    fn time_advance(&self) -> Span {
        Span::from_secs(1)
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        cx.fail("<blown>");
    }
}

#[test]
fn a_failed_run_gets_its_report_with_the_cause() {
    let path = folder("failed").join("fuse.html").display().to_string();
    assert_eq!(run(&Lab::new(|()| Fuse), &["--report", &path]).0, 1);
    assert!(std::fs::read_to_string(path).unwrap().contains("&lt;blown&gt;</section>"));
}

#[cfg(unix)]
#[test]
fn a_private_file_stays_private_when_it_is_replaced() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::PermissionsExt;

    let path = crate::folder("private").join("report.html");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o600)).unwrap();
    devs_lab::report::Report::new("New").save(&path).unwrap();
    assert!(fs::read_to_string(&path).unwrap().contains("<h1>New"));
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
