//! The choices that a run leaves to the user.

pub(crate) const LARGEST_STACK: u32 = 1_000_000;
const LARGEST_HEAP: u32 = 100_000_000;

/// The sizes are in words. Without them the machine is the dialect's own.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Machine")]
#[non_exhaustive]
pub struct Options {
    /// Also stop at a local outside its frame, a field outside its object, and a value that is no reference
    #[arg(long)]
    pub checked: bool,

    /// The size of the expression stack
    #[arg(long, value_name = "WORDS", default_value_t = Self::default().expression_stack, value_parser = size::<LARGEST_STACK>)]
    pub expression_stack: u32,

    /// The size of the method stack [default: 400, or 4000 for ssw]
    #[arg(long, value_name = "WORDS", value_parser = size::<LARGEST_STACK>)]
    pub method_stack: Option<u32>,

    /// The size of the heap
    #[arg(long, value_name = "WORDS", default_value_t = Self::default().heap, value_parser = size::<LARGEST_HEAP>)]
    pub heap: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            checked: false,
            expression_stack: 30,
            method_stack: None,
            heap: 100_000,
        }
    }
}

fn size<const LARGEST: u32>(text: &str) -> Result<u32, String> {
    let words = u32::try_from(hack_source::arguments::count(text)?).ok();
    let words = words.filter(|words| (1..=LARGEST).contains(words));
    words.ok_or_else(|| format!("the size is from 1 to {} words", hack_source::grouped(LARGEST)))
}
