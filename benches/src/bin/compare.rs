//! Runs every workload on devs, the hand-written loops and the Rust peers, interleaved; checks that
//! all give the same result; and prints the table of ratios with peak memory and build time.
//!
//! Arguments: the names of workloads to run (default: all), and `--no-builds` to skip the build times.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 21;
const BUILD_ROUNDS: usize = 3;
/// A peer's run that takes longer than this many seconds is not repeated.
const SLOW: f64 = 0.5;
const PEERS: [&str; 3] = ["xdevs-no-std", "xdevs", "nexosim"];

/// A workload with its sizes, the target as a multiple of `hand`, and for each peer the sizes at
/// which it runs: smaller ones where the full ones take minutes to run or to compile.
struct Row(&'static str, &'static str, f64, [Option<&'static str>; 3]);

const ROWS: [Row; 11] = [
    Row("tandem", "2000000", 1.5, [Some("2000000"); 3]),
    Row("sparse", "100 17179869184", 2.0, [Some("100 4294967296"); 3]),
    Row("sparse", "10000 268435456", 2.5, [None, Some("10000 262144"), Some("10000 33554432")]),
    Row("sparse", "1000000 4194304", 4.0, [None; 3]),
    Row("li", "400 400", 3.5, [Some("20 20"), Some("400 400"), None]),
    Row("hi", "200 200", 3.0, [Some("20 20"), Some("200 200"), None]),
    Row("ho", "200 200", 3.5, [Some("20 20"), Some("200 200"), None]),
    Row("homod", "20 20", 2.0, [Some("5 5"), Some("20 20"), None]),
    Row("churn", "1000000", 3.5, [None; 3]),
    Row("mealy", "100 20000", 2.0, [None; 3]),
    Row("mealy", "1000 2000", 2.0, [None; 3]),
];

#[derive(Clone)]
struct Measured {
    seconds: f64,
    build: f64,
    transitions: f64,
    result: String,
    peak_megabytes: f64,
}

impl Measured {
    fn nanos(&self) -> f64 {
        self.seconds * 1e9 / self.transitions
    }
}

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Returns how long cargo took.
fn cargo(package: &Path, args: &[&str]) -> Result<f64> {
    let began = Instant::now();
    let mut command = Command::new(env!("CARGO"));
    command
        .args(args)
        .arg("--quiet")
        .current_dir(package)
        .env("CARGO_TARGET_DIR", package.join("target"));
    if !command.env("RUSTC_WRAPPER", "").status()?.success() {
        return Err(format!("cargo {} failed in {}", args.join(" "), package.display()).into());
    }
    Ok(began.elapsed().as_secs_f64())
}

fn measure(program: &(PathBuf, Option<&str>), workload: &str, sizes: &str) -> Result<Measured> {
    let output =
        Command::new(&program.0).args(program.1).arg(workload).args(sizes.split(' ')).output()?;
    let line = String::from_utf8(output.stdout)?;
    let fields: BTreeMap<_, _> =
        line.split_whitespace().filter_map(|field| field.split_once('=')).collect();
    let field = |name| {
        fields.get(name).ok_or_else(|| format!("{program:?} gave no {name} for {workload} {sizes}"))
    };
    Ok(Measured {
        seconds: field("seconds")?.parse()?,
        build: field("build_seconds")?.parse()?,
        transitions: field("transitions")?.parse()?,
        result: field("result")?.to_string(),
        peak_megabytes: field("peak_kilobytes")?.parse::<f64>()? * 1024.0 / 1e6,
    })
}

fn workloads(wanted: &[String]) -> Result<()> {
    let peers = here().join("peers");
    cargo(&peers, &["build", "--release"])?;
    cargo(here(), &["build", "--release", "--bin", "workload"])?;
    cargo(here(), &["build", "--profile", "plain", "--bin", "workload"])?;
    let peer = |engine| (peers.join("target/release/peers"), Some(engine));
    let devs = |profile: &str| (here().join("target").join(profile).join("workload"), None);

    println!(
        "| Workload | devs, ns | hand, ns | Ratio | Target | Without LTO | {} | Peak MB, devs / hand | Building, ms, devs / hand |",
        PEERS.join(" | ")
    );
    println!("{}|", "|---".repeat(11));

    for Row(name, sizes, target, peer_sizes) in &ROWS {
        if !wanted.is_empty() && !wanted.iter().any(|wanted| wanted == name) {
            continue;
        }
        let mut runs =
            vec![(devs("release"), *sizes), (peer("hand"), *sizes), (devs("plain"), *sizes)];
        for (engine, sizes) in PEERS.into_iter().zip(peer_sizes) {
            runs.extend(
                sizes.iter().flat_map(|&sizes| [(peer(engine), sizes), (devs("release"), sizes)]),
            );
        }
        let mut best: Vec<Measured> = runs
            .iter()
            .map(|(program, sizes)| measure(program, name, sizes))
            .collect::<Result<_>>()?;
        // The hand-written mealy loop is only additions, so that row is held against tandem's.
        let mut hand_on_tandem = f64::MAX;
        for _ in 1..ROUNDS {
            if *name == "mealy" {
                hand_on_tandem =
                    hand_on_tandem.min(measure(&peer("hand"), ROWS[0].0, ROWS[0].1)?.nanos());
            }
            for (at, ((program, sizes), best)) in runs.iter().zip(&mut best).enumerate() {
                if at < 3 || best.seconds + best.build < SLOW {
                    let again = measure(program, name, sizes)?;
                    (best.seconds, best.build) =
                        (best.seconds.min(again.seconds), best.build.min(again.build));
                }
            }
        }
        let pairs = [[&best[0], &best[1]], [&best[0], &best[2]]]
            .into_iter()
            .chain(best[3..].chunks(2).map(|pair| [&pair[0], &pair[1]]));
        if let Some([a, b]) = pairs
            .into_iter()
            .find(|[a, b]| (&a.result, a.transitions) != (&b.result, b.transitions))
        {
            return Err(format!("{name}: the results {} and {} differ", a.result, b.result).into());
        }

        let (own, hand, plain) = (&best[0], &best[1], &best[2]);
        let limit = if *name == "mealy" { hand_on_tandem } else { hand.nanos() };
        let mut pairs = best[3..].chunks(2);
        let against_peers =
            peer_sizes.map(|own_sizes| match own_sizes.and_then(|_| pairs.next()) {
                Some(pair) => format!(
                    "{:.1}{}",
                    pair[0].nanos() / pair[1].nanos(),
                    if own_sizes == Some(sizes) { "" } else { "*" }
                ),
                None => String::new(),
            });
        println!(
            "| {name} {sizes} | {:.1} | {limit:.1} | {:.2} | {target} | {:.2} | {} | {:.0} / {:.0} | {:.1} / {:.1} |",
            own.nanos(),
            own.nanos() / limit,
            plain.nanos() / own.nanos(),
            against_peers.join(" | "),
            own.peak_megabytes,
            hand.peak_megabytes,
            own.build * 1e3,
            hand.build * 1e3,
        );
    }
    Ok(())
}

/// A clean release build of a three-model program with one job, and a rebuild after touching it.
fn builds() -> Result<()> {
    let mut least = ["devs", "xdevs-no-std"].map(|engine| (engine, f64::MAX, f64::MAX));
    for _ in 0..BUILD_ROUNDS {
        for (engine, clean, rebuild) in &mut least {
            let package = here().join("small").join(engine);
            let build = || cargo(&package, &["build", "--release", "--jobs", "1"]);
            cargo(&package, &["fetch"])?;
            cargo(&package, &["clean"])?;
            *clean = clean.min(build()?);
            std::fs::File::options()
                .write(true)
                .open(package.join("src/main.rs"))?
                .set_modified(std::time::SystemTime::now())?;
            *rebuild = rebuild.min(build()?);
        }
    }
    println!("\n| Three-model program | Clean build, s | Rebuild, s |\n|---|---|---|");
    for (engine, clean, rebuild) in least {
        println!("| {engine} | {clean:.1} | {rebuild:.2} |");
    }
    Ok(())
}

/// `cargo check` of generated networks, with the dependencies built.
fn checks() -> Result<()> {
    let package = here().join("target/generated");
    std::fs::create_dir_all(package.join("src"))?;
    let core = here().join("../devs-core");
    let manifest = format!(
        "[package]\nname = \"generated\"\nedition = \"2024\"\n[workspace]\n[dependencies]\ndevs-core = {{ path = {core:?} }}\n"
    );
    std::fs::write(package.join("Cargo.toml"), manifest)?;
    let check = |model: String| {
        std::fs::write(
            package.join("src/lib.rs"),
            format!("{}{model}", devs_benches::generated::NODE),
        )?;
        let _ = std::fs::remove_dir_all(package.join("target/debug/incremental"));
        cargo(&package, &["check"])
    };
    check(String::new())?;
    println!("\n| Model | `cargo check`, s |\n|---|---|");
    for size in [200, 1000] {
        println!(
            "| {size} components, {} couplings | {:.1} |",
            3 * size,
            check(devs_benches::generated::network(size))?
        );
    }
    for size in [50, 200] {
        println!(
            "| {size} structure states | {:.1} |",
            check(devs_benches::generated::states(size))?
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let (flags, wanted): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|arg| arg == "--no-builds");
    if let Some(unknown) = wanted.iter().find(|wanted| ROWS.iter().all(|row| row.0 != *wanted)) {
        return Err(
            format!("no workload `{unknown}`; usage: compare [WORKLOAD...] [--no-builds]").into()
        );
    }
    workloads(&wanted)?;
    if flags.is_empty() {
        builds()?;
        checks()?;
    }
    Ok(())
}
