//! CaDiCaL through its C interface.

#![allow(
    unsafe_code,
    reason = "the cadical crate's safe wrapper sets no options and traces no proofs"
)]

use super::{Cnf, Literal};
use crate::Monitor;
use cadical as _; // It builds and links the library.
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;

type Handle = *mut c_void;
type Terminate = unsafe extern "C" fn(*const c_void) -> c_int;

unsafe extern "C" {
    fn ccadical_init() -> Handle;
    fn ccadical_release(solver: Handle);
    fn ccadical_set_option(solver: Handle, name: *const c_char, value: c_int);
    fn ccadical_limit(solver: Handle, name: *const c_char, value: c_int);
    fn ccadical_set_terminate(solver: Handle, state: *const c_void, ask: Option<Terminate>);
    fn ccadical_add(solver: Handle, literal: c_int);
    fn ccadical_solve(solver: Handle) -> c_int;
    fn ccadical_val(solver: Handle, literal: c_int) -> c_int;
    fn ccadical_trace_proof(solver: Handle, file: *mut c_void, name: *const c_char) -> c_int;
    fn ccadical_read_dimacs(
        solver: Handle,
        path: *const c_char,
        variables: *mut c_int,
        strict: c_int,
    ) -> *const c_char;
    fn fopen(path: *const c_char, mode: *const c_char) -> *mut c_void;
    fn ferror(file: *mut c_void) -> c_int;
    fn fclose(file: *mut c_void) -> c_int;
}

/// A solver for one formula, which may grow between calls.
pub struct Solver {
    /// Live from `new` to `drop`, which is all that the calls below need unless they say more.
    handle: Handle,
    /// The formula's literals that the solver has.
    loaded: usize,
}

/// What a solver found within its budget.
pub enum Solved {
    /// The value of each variable, by its number.
    Model(Vec<bool>),
    /// There is none, on the solver's word.
    NoModel,
    /// The budget ran out.
    Unknown,
}

impl Solver {
    /// A solver with these of CaDiCaL's options.
    pub fn new(options: &[(&CStr, c_int)]) -> Self {
        // SAFETY: options are set before any clause, and their names end in 0.
        unsafe {
            let handle = ccadical_init();
            options
                .iter()
                .for_each(|(name, value)| ccadical_set_option(handle, name.as_ptr(), *value));
            Self { handle, loaded: 0 }
        }
    }

    /// Solves `formula`, which must extend that of the call before.
    pub fn solve(&mut self, formula: &Cnf, conflicts: u32, monitor: &dyn Monitor) -> Solved {
        // SAFETY: the literals are whole clauses, and values are asked for only after a model is found.
        unsafe {
            formula.literals[self.loaded..].iter().for_each(|&l| ccadical_add(self.handle, l));
            self.loaded = formula.literals.len();
            let conflicts = conflicts.try_into().unwrap_or(c_int::MAX);
            ccadical_limit(self.handle, c"conflicts".as_ptr(), conflicts);
            let is_true = |handle, v: Literal| v > 0 && ccadical_val(handle, v) > 0;
            match self.run(monitor) {
                Some(true) => Solved::Model(
                    (0..=formula.variables).map(|v| is_true(self.handle, v)).collect(),
                ),
                Some(false) => Solved::NoModel,
                None => Solved::Unknown,
            }
        }
    }

    fn run(&mut self, monitor: &dyn Monitor) -> Option<bool> {
        unsafe extern "C" fn ask(state: *const c_void) -> c_int {
            // SAFETY: `state` is the address of `monitor` below.
            unsafe { (*state.cast::<&dyn Monitor>()).should_stop().into() }
        }
        // SAFETY: the solver forgets `monitor` before this function returns.
        let status = unsafe {
            ccadical_set_terminate(self.handle, (&raw const monitor).cast(), Some(ask));
            let status = ccadical_solve(self.handle);
            ccadical_set_terminate(self.handle, std::ptr::null(), None);
            status
        };
        // 10 and 20 are the SAT competition's codes.
        (status != 0).then_some(status == 10)
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // SAFETY: the handle is not used again.
        unsafe { ccadical_release(self.handle) }
    }
}

/// Solves a DIMACS file, and writes an LRAT proof. Only from a file does CaDiCaL number the clauses in order.
pub fn solve_with_proof(
    formula: &Path,
    proof: &Path,
    monitor: &dyn Monitor,
) -> io::Result<Option<bool>> {
    let [formula, proof] = [formula, proof].map(|p| CString::new(p.as_os_str().as_encoded_bytes()));
    let (formula, proof) = (formula?, proof?);
    let mut solver = Solver::new(&[(c"lrat", 1), (c"binary", 0)]);
    // SAFETY: the file is open, and the names are alive, for as long as the solver is.
    unsafe {
        let file = fopen(proof.as_ptr(), c"w".as_ptr());
        if file.is_null() {
            return Err(io::Error::last_os_error());
        }
        ccadical_trace_proof(solver.handle, file, proof.as_ptr());
        let is_read = ccadical_read_dimacs(solver.handle, formula.as_ptr(), &mut 0, 1).is_null();
        let answer = is_read.then(|| solver.run(monitor));
        drop(solver);
        let is_written = (ferror(file) == 0) & (fclose(file) == 0);
        answer.filter(|_| is_written).ok_or_else(io::Error::last_os_error)
    }
}
