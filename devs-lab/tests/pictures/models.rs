use devs_core::prelude::*;
use devs_lab::report::{Recorder, Report};

pub const HOSTILE: &str = "</script><img src=x onerror='window.hacked=1'><!--\"&amp;\n=1+1\0]]>";

/// Answers each text after a fixed time, and ignores those that come meanwhile.
pub struct Echo {
    delay: Span,
    text: Option<String>,
    left: Span,
}

impl Echo {
    pub fn new(seconds: u64) -> Self {
        Self { delay: Span::from_secs(seconds), text: None, left: Span::INFINITY }
    }
}

#[atomic(input(text: String), output(echo: String))]
impl Atomic for Echo {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<EchoOut>) {
        out.send(EchoOut::Echo(self.text.clone().unwrap_or_default()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        (self.text, self.left) = (None, Span::INFINITY);
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<EchoIn>, _: &mut Context<Self>) {
        self.left -= elapsed;
        for EchoIn::Text(text) in inputs {
            if self.text.is_none() {
                (self.text, self.left) = (Some(text), self.delay);
            }
        }
    }
}

structure_states! {
    /// Answers <b>fast</b> for ten seconds & then "slowly".
    pub struct Desk {
        input { ask: String }
        output { answer: String }
        variable {
            #[park] fast: Echo = Echo::new(1),
            slow: Echo = Echo::new(3),
        }
        state Late(slow) {
            couplings {
                input.ask(text) -> slow.text if text.as_str() != "</svg>\"&\\";
                slow.echo -> output.answer;
            }
        }
        state Early(fast) {
            couplings { input.ask -> fast.text; fast.echo -> output.answer; }
        }
        transitions {
            start Early;
            Early -> Late after Span::from_secs(10);
            Late -> Early on slow.echo(text) if text.as_str() == "</svg>\"&\\%%{";
        }
    }
}

/// Steps at 1 and 2 s (the first text), 10 s (the switch), and 11 and 14 s (the second text).
pub fn desk_report() -> Report {
    let recorder = Recorder::of::<Desk>();
    let mut sim = Simulation::builder(Desk::new()).name(HOSTILE).observer(recorder.clone()).build();
    sim.inject(Time::from_secs(1), DeskIn::Ask(HOSTILE.into())).unwrap();
    sim.inject(Time::from_secs(11), DeskIn::Ask("again".into())).unwrap();
    recorder.run_until(&mut sim, Time::from_secs(20)).unwrap();
    let mut report = Report::new(HOSTILE);
    report.set_run(&recorder);
    report
}

/// Sends 0 to 9 over and over, one a millisecond, but once 1000.
#[derive(Default)]
pub struct Saw(u32);

#[atomic(output(level: u32))]
impl Atomic for Saw {
    fn time_advance(&self) -> Span {
        Span::from_millis(1)
    }

    fn output(&self, out: &mut Outbox<SawOut>) {
        out.send(SawOut::Level(if self.0 == 2344 { 1000 } else { self.0 % 10 }));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 += 1;
    }
}

coupled! {
    pub struct Mill {
        output { level: u32 }
        params { size: usize }
        components { saws: Vec<Saw> = (0..self.size).map(|_| Saw::default()).collect() }
        couplings { saws[i].level -> output.level if i == 0; }
    }
}

coupled! {
    pub struct Level {
        input { text: String }
        output { echo: String }
        components { own: Echo = Echo::new(1), inner: Option<Box<Level>> }
        couplings {
            input.text -> own.text, inner.text;
            own.echo -> output.echo;
            inner.echo -> output.echo;
        }
    }
}
