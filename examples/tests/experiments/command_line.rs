use std::process::Command;

fn stdout(program: &str, args: &str) -> String {
    let output = Command::new(program).args(args.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The mean, low and high of the row that begins so.
fn row(table: &str, start: &str) -> [f64; 3] {
    let figures = table.lines().find_map(|row| row.strip_prefix(start)).expect(start);
    figures.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn thirty_replications_of_mm1_give_an_interval_around_five() {
    let args = "--arrival-rate 0.8 --service-rate 1 --servers 1 --replications 30";
    let table = stdout(env!("CARGO_BIN_EXE_queue"), args);
    assert!(table.starts_with("measure,mean,low,high\ntime_in_system,"), "{table}");
    let [_, low, high] = row(&table, "time_in_system,");
    assert!(4.6 < low && low < 5.0 && 5.0 < high && high < 5.4, "{low} to {high}");
}

#[test]
fn a_staffing_sweep_is_the_same_on_any_number_of_threads() {
    let sweep = |threads| {
        let args = format!("--sweep doctors=3,6 --replications 6 --until 3d --threads {threads}");
        stdout(env!("CARGO_BIN_EXE_clinic"), &args)
    };
    let table = sweep(1);
    assert_eq!(sweep(5), table);
    assert!(row(&table, "3,walkout_share,")[1] > row(&table, "6,walkout_share,")[2], "{table}");
}

#[test]
fn a_bare_sweep_tries_every_alternative() {
    let table = stdout(env!("CARGO_BIN_EXE_checkout"), "--sweep layout --until 1h");
    let rows = table.lines().filter_map(|row| row.split_once(",time_in_system,"));
    let layouts: Vec<_> = rows.map(|(layout, _)| layout).collect();
    assert_eq!(layouts, ["one-line", "shortest", "in-turn", "at-random"]);
}

#[test]
fn reports_hold_plots_and_pictures() {
    let page = |program, name: &str, args: &str| {
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let run = Command::new(program).args(args.split(' ')).arg("--report").arg(&path).output();
        assert!(run.unwrap().status.success());
        std::fs::read_to_string(path).unwrap()
    };
    let epidemic = page(env!("CARGO_BIN_EXE_epidemic"), "epidemic.html", "--side 20 --until 40d");
    assert!(epidemic.matches("data:image/png").count() > 10 && epidemic.contains("census.cases"));
    let args = "--sweep servers=1,2 --replications 3 --until 100";
    assert!(page(env!("CARGO_BIN_EXE_queue"), "queue.html", args).contains("servers.utilisation"));
}
