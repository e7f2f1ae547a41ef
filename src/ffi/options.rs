//! The options handle and its setters.

use std::mem::MaybeUninit;

use libc::{c_void, size_t};

use super::diagram::{bddsmith_kind, kind_of};
use super::pointers::{ForeignBool, given, items, variant};
use super::status::{Outcome, bddsmith_status, guard};
use crate::support::memory::check_room;
use crate::support::work::Surroundings;
use crate::{Class, Functions, Method, Options, Support};

/// Which variables must have a node: a BDDSMITH_SUPPORT_ constant.
pub type bddsmith_support = u32;
/// No variable needs a node: every function is in the class.
pub const BDDSMITH_SUPPORT_ANY: bddsmith_support = 0;
/// Variable 0 has a node.
pub const BDDSMITH_SUPPORT_TOP: bddsmith_support = 1;
/// Every variable has a node.
pub const BDDSMITH_SUPPORT_ALL: bddsmith_support = 2;

/// Which functions the diagrams have: a BDDSMITH_FUNCTIONS_ constant.
pub type bddsmith_functions = u32;
/// Any function.
pub const BDDSMITH_FUNCTIONS_ALL: bddsmith_functions = 0;
/// Those with a formula of AND, OR and NOT in which no variable stands twice.
pub const BDDSMITH_FUNCTIONS_READ_ONCE: bddsmith_functions = 1;

/// How samples are drawn: a BDDSMITH_METHOD_ constant.
pub type bddsmith_method = u32;
/// Samples are exactly uniform, from tables of counts.
pub const BDDSMITH_METHOD_EXACT: bddsmith_method = 0;
/// For sizes beyond the tables. The shape comes from a guide in floating point, whose estimated
/// distance from the uniform law is at most 1e-4.
pub const BDDSMITH_METHOD_GUIDED: bddsmith_method = 1;
/// Another name for BDDSMITH_METHOD_GUIDED.
pub const BDDSMITH_METHOD_MCMC: bddsmith_method = 1;
/// Exact where that is quick, and else guided, by a rule on the class and the sizes.
pub const BDDSMITH_METHOD_AUTO: bddsmith_method = 2;

/// Is called with the finished fraction of the current stage, and returns whether to go on.
pub type bddsmith_progress = Option<unsafe extern "C" fn(fraction: f64, user: *mut c_void) -> ForeignBool>;

/// A class of diagrams, and the threads, limits and method to work on it with.
pub struct bddsmith_options {
    pub(super) class: Class,
    pub(super) options: Options,
}

/// A class can be large, so it is moved through `change` and not copied.
fn set_class<T>(
    options: Option<&mut bddsmith_options>,
    value: impl FnOnce() -> Outcome<T>,
    change: impl FnOnce(Class, T) -> Class,
) -> bddsmith_status {
    guard(|| {
        let (handle, value) = (given(options, "options")?, value()?);
        handle.class = change(std::mem::replace(&mut handle.class, Class::new(0)), value);
        Ok(())
    })
}

fn set(
    options: Option<&mut bddsmith_options>,
    change: impl FnOnce(Options) -> Outcome<Options>,
) -> bddsmith_status {
    guard(|| {
        given(options, "options")
            .and_then(|handle| change(handle.options.clone()).map(|new| handle.options = new))
    })
}

/// Options for every plain diagram on `vars` variables. bddsmith_context_new checks them.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_new(vars: u32) -> Box<bddsmith_options> {
    Box::new(bddsmith_options { class: Class::new(vars), options: Options::default() })
}

/// A copy of options, to be changed and freed on its own.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_copy(
    options: Option<&bddsmith_options>,
    out: Option<&mut MaybeUninit<Box<bddsmith_options>>>,
) -> bddsmith_status {
    guard(|| {
        let (bddsmith_options { class, options }, out) = (given(options, "options")?, given(out, "out")?);
        check_room(class.bytes())?;
        out.write(Box::new(bddsmith_options { class: class.clone(), options: options.clone() }));
        Ok(())
    })
}

/// Frees options. Contexts made from them live on.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_free(options: Option<Box<bddsmith_options>>) {
    drop(options);
}

/// Sets the kind. The default is BDDSMITH_BDD.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_kind(
    options: Option<&mut bddsmith_options>,
    kind: bddsmith_kind,
) -> bddsmith_status {
    set_class(options, || kind_of(kind), Class::kind)
}

/// Makes each diagram an ordered tuple of so many functions, which may be equal or constant. The
/// default is 1. More need a bddsmith_graph.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_roots(
    options: Option<&mut bddsmith_options>,
    roots: size_t,
) -> bddsmith_status {
    set_class(options, || Ok(roots), Class::roots)
}

/// Sets the terminals of a BDDSMITH_ADD, each of which is reached. The default is 2.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_terminals(
    options: Option<&mut bddsmith_options>,
    terminals: size_t,
) -> bddsmith_status {
    set_class(options, || Ok(terminals), Class::terminals)
}

/// Sets which variables must have a node. The default is BDDSMITH_SUPPORT_ANY.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_support(
    options: Option<&mut bddsmith_options>,
    support: bddsmith_support,
) -> bddsmith_status {
    set_class(options, || variant(Support::ALL, support, "support"), Class::support)
}

/// Sets which functions the diagrams have. The default is BDDSMITH_FUNCTIONS_ALL. Read-once functions are a bdd or a bcdd
/// with one root. They are counted up to 10 variables, ranked and listed up to 9, and sampled up to 128. For them
/// bddsmith_sizes gives bounds, between which a size may have no diagram.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_functions(
    options: Option<&mut bddsmith_options>,
    functions: bddsmith_functions,
) -> bddsmith_status {
    set_class(options, || variant(Functions::ALL, functions, "class of functions"), Class::functions)
}

/// Lets no variable have more than `width` nodes.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_max_width(
    options: Option<&mut bddsmith_options>,
    width: size_t,
) -> bddsmith_status {
    set_class(options, || Ok(width), Class::max_width)
}

/// Sets the exact number of nodes on each variable, top first. `length` is the number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_options_set_profile(
    options: Option<&mut bddsmith_options>,
    profile: *const size_t,
    length: size_t,
) -> bddsmith_status {
    let profile = || {
        // SAFETY: the caller passes `length` numbers.
        let profile = unsafe { items(profile, length, "profile") }?;
        Ok(check_room(size_of_val(profile)).map(|()| profile)?)
    };
    set_class(options, profile, Class::profile)
}

/// Sets the least and the greatest number of nodes on one variable.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_level_nodes(
    options: Option<&mut bddsmith_options>,
    var: u32,
    least: size_t,
    greatest: size_t,
) -> bddsmith_status {
    set_class(options, || Ok(least..=greatest), |class, nodes| class.level_nodes(var, nodes))
}

/// Sets the most threads that a call uses. The default, 0, is one for each processor.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_threads(
    options: Option<&mut bddsmith_options>,
    threads: size_t,
) -> bddsmith_status {
    set(options, |options| Ok(options.threads(threads)))
}

/// Requests that need more bytes than this fail at once with BDDSMITH_LIMIT. The default is 4 GiB.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_memory_limit(
    options: Option<&mut bddsmith_options>,
    bytes: u64,
) -> bddsmith_status {
    set(options, |options| Ok(options.memory_limit(bytes)))
}

/// A call that would need more steps of work is refused with BDDSMITH_LIMIT before it starts. The default,
/// 2e13, admits the whole distribution of 16 variables.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_work_limit(
    options: Option<&mut bddsmith_options>,
    steps: f64,
) -> bddsmith_status {
    set(options, |options| Ok(options.work_limit(steps)))
}

/// Sets how samples are drawn. The default is BDDSMITH_METHOD_EXACT.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_method(
    options: Option<&mut bddsmith_options>,
    method: bddsmith_method,
) -> bddsmith_status {
    set(options, |options| Ok(options.method(variant(Method::ALL, method, "method")?)))
}

/// Sets the most shapes that the guide may propose for one sample, on average. The default, 0,
/// leaves it to the library.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_max_proposals(
    options: Option<&mut bddsmith_options>,
    proposals: u32,
) -> bddsmith_status {
    set(options, |options| Ok(options.max_proposals(proposals)))
}

/// Another name for bddsmith_options_set_max_proposals.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_sweeps(
    options: Option<&mut bddsmith_options>,
    proposals: u32,
) -> bddsmith_status {
    bddsmith_options_set_max_proposals(options, proposals)
}

/// During a long call, `progress` runs some twenty times a second on the calling thread. If it
/// returns false the call fails with BDDSMITH_CANCELLED, and the context stays usable. It must not
/// use the context, and `user` must outlive the context. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_options_set_progress(
    options: Option<&mut bddsmith_options>,
    progress: bddsmith_progress,
    user: *mut c_void,
) -> bddsmith_status {
    let user = user.expose_provenance();
    let report = move |fraction| {
        let Some(progress) = progress else { return true };
        // SAFETY: the caller vouches that the function takes `user`, on any thread that calls us.
        unsafe { progress(fraction, std::ptr::with_exposed_provenance_mut(user)) }.is_true()
    };
    set(options, |options| Ok(options.progress(report)))
}

/// From now on, this thread's calls that take no context use the progress callback and the work limit that
/// `options` has now. Those are the calls that read, write, check, convert, join, import or rewire a diagram. The
/// callback must make no such call itself, and its `user` must last until this is undone, which NULL does.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_set_thread_options(options: Option<&bddsmith_options>) -> bddsmith_status {
    guard(|| {
        options.map_or(Ok(()), |handle| handle.options.check())?;
        Surroundings::replace(options.map(|handle| handle.options.surroundings()));
        Ok(())
    })
}
