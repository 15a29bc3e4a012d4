//! Spans of the plain text, held against the text as an editor has it.

use hack_source::{Position, Source, Span};

const VISIBLE: [&str; 4] = ["a", "é", "→", "😀"];
#[rustfmt::skip]
const LAYOUT: [&str; 13] = [
    "\n", "\r", "\r\n", "\r\r\n", " ", "\t", "\x0C", "\u{A0}", "\u{202F}", "\u{FEFF}", "\u{200B}", "\u{AD}", "\u{2028}",
];

/// Where an editor's cursor stands after it has passed `text`.
fn position_after(text: &str) -> Position {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Position {
        line: text.matches('\n').count() as u32,
        column: text.rsplit('\n').next().unwrap().encode_utf16().count() as u32,
    }
}

#[test]
fn each_visible_character_is_found_where_it_was_typed_and_back() {
    let pieces = [&VISIBLE[..], &VISIBLE, &LAYOUT].concat();
    let visible = |text: &str| -> Vec<_> {
        let characters = text.match_indices(|it: char| VISIBLE.concat().contains(it));
        characters.map(|(at, it)| at..at + it.len()).collect()
    };
    for seed in hack_testing::seeds(3000) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let typed = String::from_iter((0..rng.u8(..30)).map(|_| *rng.choice(&pieces).unwrap()));
        let source = Source::new("", &*typed);
        let plain = source.text();
        for (here, there) in visible(plain).into_iter().zip(visible(&typed)) {
            let range = source.typed_range(Span::new(here.start, here.end));
            let expected = position_after(&typed[..there.start])..position_after(&typed[..there.end]);
            assert_eq!(range, expected, "seed {seed}");
            assert_eq!(
                source.offset_at(range.start)..source.offset_at(range.end),
                here,
                "seed {seed}"
            );
        }
        for offset in (0..=plain.len()).filter(|&offset| plain.is_char_boundary(offset)) {
            let range = source.typed_range(Span::new(offset, offset));
            assert!(
                range.is_empty() && source.offset_at(range.start) == offset,
                "seed {seed}"
            );
        }
        let grid = (0..8).flat_map(|line| (0..8).map(move |column| Position { line, column }));
        assert!(
            grid.map(|position| source.offset_at(position)).is_sorted(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_position_outside_the_text_gives_the_nearest_offset_before_it() {
    let source = Source::new("", "a\r\r\n😀b");
    let offsets = [(0, 9), (1, 0), (2, 1), (9, 0)].map(|(line, column)| source.offset_at(Position { line, column }));
    assert_eq!(offsets, [1, 1, 2, 7]);
}
