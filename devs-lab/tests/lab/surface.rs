//! What may cross threads, and stay that way.

use devs_lab::{
    Error, blocks, diagram, experiment, family, federation, measure, real_time, report, trace,
};

#[test]
fn results_errors_and_blocks_can_cross_threads() {
    fn shared<T: Clone + std::fmt::Debug + Send + Sync>() {}
    fn sent<T: std::fmt::Debug + Send>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}

    shared::<(experiment::Results, measure::Measures, measure::Collector, blocks::Timing)>();
    shared::<(diagram::Diagram, report::Report, report::Film, real_time::Punctuality)>();
    shared::<(federation::Outcome<u8>, federation::Readout<*const u8>, real_time::Inlet<u8>)>();
    sent::<(blocks::Queue<u8>, blocks::Source<u64>, blocks::Router<u8>, blocks::Batch<u8>)>();
    sent::<(federation::Federation, real_time::Activity, trace::Trace<Vec<u8>>)>();
    error::<Error>();
    error::<federation::Error>();
    error::<blocks::TimingError>();
    error::<family::ParseChoiceError>();
}
