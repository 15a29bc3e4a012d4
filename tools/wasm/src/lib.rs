//! The libraries as a WebAssembly module that imports nothing. `test.sh` builds it, and tries it in Node.
//!
//! The host puts a request as JSON where [`reserve`] says, calls [`answer`], and reads the JSON at [`buffer`].

// Only for the names of the exports.
#![allow(unsafe_code)]

mod jobs;

use std::cell::RefCell;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    buffer()
}

#[unsafe(no_mangle)]
pub extern "C" fn buffer() -> *mut u8 {
    BUFFER.with_borrow_mut(Vec::as_mut_ptr)
}

/// Returns the length of the answer.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    let request = serde_json::from_slice(&BUFFER.take()).expect("the host sends a request");
    BUFFER.set(jobs::answer(request).to_string().into_bytes());
    BUFFER.with_borrow(Vec::len)
}
