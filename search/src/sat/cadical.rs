//! The SAT solver CaDiCaL (Biere and others), through its C interface. All that is unsafe in this crate is here.
//!
//! A caller makes a [`Cadical`], gives it clauses with `load`, calls `solve`, and reads the model with `is_true`. It may
//! then add clauses and solve again. This is the usual incremental interface of SAT solvers, IPASIR.

#![allow(
    unsafe_code,
    reason = "the cadical crate's safe wrapper sets no options and traces no proofs"
)]

use super::cnf::Literal;
use crate::{Context, Error, Result};
use cadical as _; // It builds and links the library.
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

type Handle = *mut c_void;
type File = *mut c_void;
type Terminate = unsafe extern "C" fn(*const c_void) -> c_int;

unsafe extern "C" {
    fn ccadical_init() -> Handle;
    fn ccadical_release(solver: Handle);
    fn ccadical_configure(solver: Handle, name: *const c_char) -> c_int;
    fn ccadical_set_option(solver: Handle, name: *const c_char, value: c_int);
    fn ccadical_limit(solver: Handle, name: *const c_char, value: c_int);
    fn ccadical_set_terminate(solver: Handle, state: *const c_void, ask: Option<Terminate>);
    fn ccadical_add(solver: Handle, literal: c_int);
    fn ccadical_assume(solver: Handle, literal: c_int);
    fn ccadical_solve(solver: Handle) -> c_int;
    fn ccadical_val(solver: Handle, literal: c_int) -> c_int;
    fn ccadical_failed(solver: Handle, literal: c_int) -> c_int;
    fn ccadical_trace_proof(solver: Handle, file: File, name: *const c_char) -> c_int;
    fn ccadical_read_dimacs(
        solver: Handle,
        path: *const c_char,
        variables: *mut c_int,
        strict: c_int,
    ) -> *const c_char;
    fn fopen(path: *const c_char, mode: *const c_char) -> File;
    fn fflush(file: File) -> c_int;
    fn ferror(file: File) -> c_int;
    fn fclose(file: File) -> c_int;
}

/// One of CaDiCaL's options, with its value.
pub(super) type Setting = (&'static CStr, c_int);

/// A new solver takes each option from a `CADICAL_*` variable, if there is one. The configuration `default`
/// undoes that for all options but these. The library is built without the trace of its interface.
const NOT_RESET: [Setting; 9] = [
    (c"check", 0),
    (c"checkassumptions", 1),
    (c"checkconstraint", 1),
    (c"checkfailed", 1),
    (c"checkfrozen", 0),
    (c"checkproof", 3),
    (c"checkwitness", 1),
    (c"profile", 2),
    (c"realtime", 0),
];

/// What `ccadical_solve` returns. These are the exit codes of the SAT competition.
const SATISFIABLE: c_int = 10;
const UNSATISFIABLE: c_int = 20;
/// The value of a limit that is not set.
const NO_LIMIT: c_int = -1;

/// While clauses are loaded, a request to stop is looked for once in so many literals.
const LITERALS_BETWEEN_CHECKS: usize = 1 << 14;
/// On a formula of fewer literals no pass takes long, and starting a thread can take longer than solving.
const FEW_LITERALS: usize = 1 << 21;
/// How often a caller that waits for the solver's thread looks for a request to stop.
const TIME_BETWEEN_CHECKS: Duration = Duration::from_millis(20);

/// Each new solver writes the library's one table of options again, so two must not be made at once.
static TABLE_OF_OPTIONS: Mutex<()> = Mutex::new(());

/// What a call of the solver came to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Satisfiable,
    Unsatisfiable,
    OutOfConflicts,
}

/// A solver. The slow methods take it by value, so that a stop need not wait for it.
pub(super) struct Cadical {
    /// Live from `new` to `drop`, which is all that the calls below need unless they say more.
    handle: Handle,
    /// The open file of the proof, or null.
    proof: File,
    /// How many literals the solver has been given.
    literals: usize,
}

// SAFETY: a solver and its file belong to this value alone, and keep nothing in a thread's own storage.
unsafe impl Send for Cadical {}

impl Cadical {
    /// A solver with no clause, and with its defaults for all options but these.
    pub fn new(settings: &[Setting]) -> Self {
        let _alone = TABLE_OF_OPTIONS.lock();
        // SAFETY: options are set before any clause, and their names end in 0.
        unsafe {
            let handle = ccadical_init();
            ccadical_configure(handle, c"default".as_ptr());
            for (name, value) in NOT_RESET.iter().chain(settings) {
                ccadical_set_option(handle, name.as_ptr(), *value);
            }
            Self { handle, proof: std::ptr::null_mut(), literals: 0 }
        }
    }

    /// A solver that writes an LRAT proof. It numbers the clauses of the formula from 1 only if it has read
    /// how many there are, so `header` is a DIMACS file that says so, and has none of them.
    pub fn with_proof(header: &Path, proof: &Path) -> io::Result<Self> {
        let name = |path: &Path| CString::new(path.as_os_str().as_encoded_bytes());
        let header = name(header)?;
        let proof = name(proof)?;
        let mut this = Self::new(&[(c"lrat", 1), (c"binary", 0)]);
        // SAFETY: the solver has no clause yet, and its file stays open until it is released.
        unsafe {
            this.proof = fopen(proof.as_ptr(), c"w".as_ptr());
            if this.proof.is_null() {
                return Err(io::Error::last_os_error());
            }
            ccadical_trace_proof(this.handle, this.proof, c"proof".as_ptr());
            if !ccadical_read_dimacs(this.handle, header.as_ptr(), &mut 0, 0).is_null() {
                return Err(io::Error::last_os_error());
            }
        }
        Ok(this)
    }

    /// Adds clauses, each of which ends with 0.
    pub fn load(mut self, literals: &[Literal], context: Context<'_>) -> Result<Self> {
        self.literals += literals.len();
        for chunk in literals.chunks(LITERALS_BETWEEN_CHECKS) {
            if let Err(stop) = context.check() {
                // Freeing millions of clauses takes time too. Without a thread it is done here.
                _ = std::thread::Builder::new().spawn(move || drop(self));
                return Err(stop);
            }
            // SAFETY: a `Cnf` has no literal `INT_MIN`.
            chunk.iter().for_each(|&literal| unsafe { ccadical_add(self.handle, literal) });
        }
        Ok(self)
    }

    /// Looks for a model in which the assumptions hold, for at most so many conflicts.
    pub fn solve(
        self,
        assumptions: &[Literal],
        conflicts: Option<u32>,
        context: Context<'_>,
    ) -> Result<(Self, Status)> {
        let conflicts = conflicts.map_or(NO_LIMIT, |limit| limit.try_into().unwrap_or(c_int::MAX));
        // SAFETY: the last clause is whole, and no assumption is 0 or `INT_MIN`.
        unsafe {
            for &literal in assumptions.iter().filter(|&&literal| is_literal(literal)) {
                ccadical_assume(self.handle, literal);
            }
            ccadical_limit(self.handle, c"conflicts".as_ptr(), conflicts);
        }
        if self.literals < FEW_LITERALS {
            let answer = self.solve_until(&|| context.should_stop());
            return context.check().map(|()| answer);
        }
        self.solve_on_thread(context)
    }

    /// Solves on a thread of its own, because some of the solver's passes over a large formula take seconds and cannot
    /// be interrupted. After a request to stop, this returns at once, and that thread frees the solver when it is done.
    fn solve_on_thread(self, context: Context<'_>) -> Result<(Self, Status)> {
        let stop = Arc::new(AtomicBool::new(false));
        let stop_seen_by_solver = Arc::clone(&stop);
        let (sender, receiver) = channel();
        let solve = move || {
            let answer = self.solve_until(&|| stop_seen_by_solver.load(Ordering::Relaxed));
            // After a stop nobody receives it, and the solver is freed here.
            _ = sender.send(answer);
        };
        std::thread::Builder::new()
            .spawn(solve)
            .map_err(|error| Error::Space(format!("cannot start the solver: {error}")))?;
        loop {
            context.check().inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            match receiver.recv_timeout(TIME_BETWEEN_CHECKS) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Interrupted),
            }
        }
    }

    /// Solves on this thread. The solver calls `stop` now and then, and gives up once that is true.
    fn solve_until(self, stop: &dyn Fn() -> bool) -> (Self, Status) {
        unsafe extern "C" fn ask(state: *const c_void) -> c_int {
            // SAFETY: `state` is the address of `stop`.
            unsafe { (*state.cast::<&dyn Fn() -> bool>())().into() }
        }
        // SAFETY: the solver forgets `stop` before this function returns.
        let code = unsafe {
            ccadical_set_terminate(self.handle, std::ptr::from_ref(&stop).cast(), Some(ask));
            let code = ccadical_solve(self.handle);
            ccadical_set_terminate(self.handle, std::ptr::null(), None);
            code
        };
        let status = match code {
            SATISFIABLE => Status::Satisfiable,
            UNSATISFIABLE => Status::Unsatisfiable,
            _ => Status::OutOfConflicts,
        };
        (self, status)
    }

    /// A variable's value. The last call must have been [`Status::Satisfiable`], or the library aborts.
    pub fn is_true(&self, variable: Literal) -> bool {
        // SAFETY: the variable is no 0.
        variable > 0 && unsafe { ccadical_val(self.handle, variable) } > 0
    }

    /// Whether an assumption was needed. The last call must have been [`Status::Unsatisfiable`].
    pub fn has_failed(&self, assumption: Literal) -> bool {
        // SAFETY: the literal is neither 0 nor `INT_MIN`.
        is_literal(assumption) && unsafe { ccadical_failed(self.handle, assumption) } != 0
    }

    /// Puts all of the proof into its file.
    pub fn flush_proof(&self) -> io::Result<()> {
        // SAFETY: the file is open if it is not null.
        let has_failed =
            !self.proof.is_null() && unsafe { fflush(self.proof) != 0 || ferror(self.proof) != 0 };
        if has_failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    }
}

/// The library aborts on 0, and on `INT_MIN`, which has no negation.
fn is_literal(number: Literal) -> bool {
    number != 0 && number != Literal::MIN
}

impl Drop for Cadical {
    fn drop(&mut self) {
        // SAFETY: neither the handle nor the file is used again.
        unsafe {
            ccadical_release(self.handle);
            if !self.proof.is_null() {
                fclose(self.proof);
            }
        }
    }
}
