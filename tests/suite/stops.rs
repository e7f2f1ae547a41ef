//! Every long call asks its callback often, and stops when told to.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use bddsmith::{
    Class, Context, Diagram, Edge, ErrorKind, Format, Kind, Method, Node, Options, Result, TruthTable,
};

use crate::common::{context, written};

/// In processor time, which does not depend on how busy the machine is.
const LONGEST_SILENCE: Duration = Duration::from_millis(500);

#[allow(unsafe_code)]
fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a local.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) }, 0);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The call runs for a second or to its end, and then again until its first callback.
fn assert_stoppable<T>(name: &str, call: impl Fn(Options) -> Result<T>) {
    let (start, one_thread) = (thread_time(), Options::default().threads(1));
    let times = Arc::new(Mutex::new(vec![start]));
    let seen = times.clone();
    let outcome = call(one_thread.clone().progress(move |_| {
        seen.lock().unwrap().push(thread_time());
        thread_time() - start < Duration::from_secs(1)
    }));
    times.lock().unwrap().push(thread_time());
    assert!(outcome.err().is_none_or(|error| error.kind() == ErrorKind::Cancelled), "{name}");
    let silence = times.lock().unwrap().windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
    assert!(silence < LONGEST_SILENCE, "{name}: {silence:?}");
    assert_eq!(
        call(one_thread.progress(|_| false)).err().map(|error| error.kind()),
        Some(ErrorKind::Cancelled),
        "{name}"
    );
}

#[test]
#[ignore = "slow"]
fn calls_on_a_context() {
    let with = |class: Class, method, options: Options| Context::with_options(class, options.method(method));
    let exact = |vars, options| with(Class::new(vars), Method::Exact, options);
    assert_stoppable("a distribution", |options| exact(14, options)?.distribution());
    assert_stoppable("a count", |options| exact(40, options)?.count(500));
    assert_stoppable("unranking", |options| exact(40, options)?.unrank(350, &0u8.into()));
    assert_stoppable("a listing", |options| exact(5000, options)?.list(60));
    assert_stoppable("a batch", |options| exact(9, options)?.sample_batch(100, 1, 0..100_000));
    assert_stoppable("a truth table", |options| exact(26, options)?.sample(.., 1, 0));
    assert_stoppable("joined tables", |options| {
        with(Class::new(17).roots(400), Method::Exact, options)?.sample(.., 1, 0)
    });
    assert_stoppable("exact roots", |options| {
        with(Class::new(3).roots(30_000), Method::Exact, options)?.sample(200, 1, 0)
    });
    for (class, size) in [
        (Class::new(30).roots(30_000), 200_000),
        (Class::new(30).kind(Kind::Add).terminals(1_000_000), 3_000_000),
        (Class::new(64), 10_000_000),
        (Class::new(20_000), 100_000),
        (Class::new(3000).kind(Kind::Qdd), 1_000_000),
    ] {
        assert_stoppable(&format!("a sample of {class}"), |options| {
            with(class.clone(), Method::Guided, options)?.sample(size, 1, 0)
        });
        assert_stoppable(&format!("a log count of {class}"), |options| {
            with(class.clone(), Method::Guided, options)?.log_count(size)
        });
    }
}

#[test]
#[ignore = "slow"]
fn calls_without_a_context() {
    fn on_thread<T>(name: &str, call: impl Fn() -> Result<T>) {
        assert_stoppable(name, |options| options.around(&call));
    }

    let large = context(Class::new(25)).sample(.., 1, 0).unwrap();
    let signed = large.convert(Kind::Bcdd).unwrap();
    on_thread("checking", || Diagram::new(Kind::Bdd, 25, large.nodes(), large.root()));
    on_thread("rewiring", || large.rewired(1, 0));
    on_thread("joining", || Diagram::join(&[large.clone(), signed.clone()]));
    on_thread("a truth table", || large.truth_table());
    let table = TruthTable::from_fn(26, |row| row.wrapping_mul(row) % 1021 < 500).unwrap();
    on_thread("compaction", || table.compact(Kind::Bdd));
    on_thread("losing signs", || signed.convert(Kind::Bdd));
    for kind in [Kind::Bcdd, Kind::Zdd, Kind::Qdd, Kind::Add] {
        on_thread(&format!("a conversion to a {kind}"), || large.convert(kind));
    }
    let node = |var, low, high| Node { var, low: Edge::to(low), high: Edge::to(high) };
    let nodes: Vec<_> = [node(3000, 0, 0), node(3000, 1, 1)]
        .into_iter()
        .chain((0..3000).map(|var| node(var, 0, 1)))
        .collect();
    let literals =
        Diagram::shared(Kind::Bdd, 3000, &nodes, &(2..3002).map(Edge::to).collect::<Vec<_>>()).unwrap();
    on_thread("a conversion that grows", || literals.convert(Kind::Zdd));
    on_thread("splitting", || literals.split());

    let medium = context(Class::new(23)).sample(.., 1, 0).unwrap();
    for &format in Format::ALL {
        on_thread(&format!("writing {format}"), || format.write(&medium, std::io::sink()));
        let bytes = written(format, &medium);
        if !format.name().starts_with("dot") {
            on_thread(&format!("reading {format}"), || format.read(&bytes, None));
        }
    }
}

#[test]
fn a_stop_ends_one_call_and_the_callback_ends_with_its_scope() {
    let (large, calls) = (context(Class::new(21)).sample(.., 1, 0).unwrap(), Mutex::new(0));
    let only_first = move |_| std::mem::replace(&mut *calls.lock().unwrap(), 1) > 0;
    let twice =
        Options::default().progress(only_first).around(|| [(); 2].map(|()| large.convert(Kind::Zdd).is_ok()));
    assert_eq!(twice, [false, true]);
    Options::default().progress(|_| false).around(|| ());
    large.convert(Kind::Zdd).unwrap();
}

#[test]
#[ignore = "slow"]
fn a_guide_obeys_the_work_limit() {
    let qdd = |vars| Class::new(vars).kind(Kind::Qdd);
    for (class, size) in [(Class::new(8), 40), (Class::new(300), 10_000), (qdd(12), 150), (qdd(60), 100_000)]
    {
        let refusals = |limit: f64| {
            let options = Options::default().method(Method::Guided).work_limit(limit);
            let context = Context::with_options(class.clone(), options).unwrap();
            [context.sample(size, 1, 0).err(), context.diagnose(size).err(), context.log_count(size).err()]
                .map(|error| error.map(|error| (error.kind(), error.to_string().contains("work limit"))))
        };
        assert_eq!(refusals(1e4), [Some((ErrorKind::Limit, true)); 3], "{class}");
        assert_eq!(refusals(1e12), [None; 3], "{class}");
    }
}
