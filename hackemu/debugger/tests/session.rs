//! A session with pages, but with no socket, no disk and no clock other than the test's.

use std::path::Path;
use std::time::Duration;

use hack_debugger::{Message, PageId, Session, Setup};
use hack_source::files::Memory;
use serde_json::{Value, json};

const COUNTER: &str = "(LOOP)\n@0\nM=M+1\n@LOOP\n0;JMP\n";
const PAGE: PageId = PageId(1);

struct Bench {
    session: Session,
    files: Memory,
    now: Duration,
}

impl Bench {
    /// The page has drawn its first state.
    fn new() -> Self {
        let files = Memory::new().with("P.asm", COUNTER);
        let mut session = Session::new(&files, Path::new("P.asm"), Setup::default());
        assert_eq!(json_in(session.join(PAGE))[0]["files"][0]["text"], COUNTER);
        let mut bench = Self {
            session,
            files,
            now: Duration::ZERO,
        };
        assert_eq!(bench.state_after(0)["view"]["activity"], "paused");
        bench
    }

    fn say(&mut self, request: Value) {
        assert_eq!(self.session.request(&self.files, PAGE, &request.to_string()), []);
    }

    fn tick_after(&mut self, milliseconds: u64) -> Vec<(PageId, Message)> {
        self.now += Duration::from_millis(milliseconds);
        self.session.tick(&self.files, &|| self.now).0
    }

    fn state_after(&mut self, milliseconds: u64) -> Value {
        let state = json_in(self.tick_after(milliseconds)).pop().unwrap();
        self.say(json!({ "do": "ready" }));
        state
    }
}

fn json_in(messages: Vec<(PageId, Message)>) -> Vec<Value> {
    let parsed = |(_, message)| match message {
        Message::Json(text) => serde_json::from_str(&text).unwrap(),
        Message::Ram(_) => None,
    };
    messages.into_iter().filter_map(parsed).collect()
}

#[test]
fn the_machine_keeps_to_the_callers_clock_and_makes_up_no_long_sleep() {
    let mut bench = Bench::new();
    bench.say(json!({ "do": "speed", "speed": 1000 }));
    bench.say(json!({ "do": "run", "backwards": false }));
    assert_eq!(bench.state_after(50)["view"]["time"], 50);
    assert_eq!(bench.state_after(25)["view"]["time"], 75);
    assert_eq!(bench.state_after(60_000)["view"]["time"], 176);
}

#[test]
fn a_page_gets_no_state_before_it_has_drawn_the_last() {
    let mut bench = Bench::new();
    assert_eq!(bench.tick_after(1), []);
    bench.say(json!({ "do": "set", "address": 0, "value": 0x0707 }));
    assert!(
        matches!(&bench.tick_after(1)[..], [(PAGE, Message::Ram(ram)), (PAGE, Message::Json(_))] if ram[..2] == [7, 7])
    );

    let other = PageId(2);
    bench.session.join(other);
    bench.say(json!({ "do": "set", "address": 0, "value": 1 }));
    assert_eq!(
        Vec::from_iter(bench.tick_after(1).into_iter().map(|(page, _)| page)),
        [other, other]
    );

    bench.say(json!({ "do": "ready" }));
    bench.session.leave(PAGE);
    assert_eq!(bench.tick_after(1), []);
}

#[test]
fn a_changed_file_is_built_again_and_a_broken_one_keeps_the_old_machine() {
    let mut bench = Bench::new();
    let breakpoint = json!({ "file": "P.asm", "line": 3 });
    bench.say(json!({ "do": "break", "at": breakpoint }));
    for (text, has_failed) in [("@1\nD=A\n@2\n", false), ("D=Q\n", true)] {
        bench.files = Memory::new().with("P.asm", text);
        let [program, state] = &json_in(bench.tick_after(400))[..] else {
            panic!("{text}")
        };
        assert_eq!(program["diagnostics"]["failed"], has_failed);
        assert_eq!(program["files"][0]["text"], "@1\nD=A\n@2\n");
        assert_eq!(state["marks"]["breakpoints"][0], breakpoint);
        bench.say(json!({ "do": "ready" }));
    }
}

#[test]
fn what_is_no_request_is_ignored() {
    let mut bench = Bench::new();
    bench.say(json!({ "do": "fly" }));
    assert_eq!(bench.tick_after(1), []);
}
