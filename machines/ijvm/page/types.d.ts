// What `src/mic1/page.rs` writes into the page, and what `recording.js` makes of it.

interface Trace {
  name: string;
  /** The names, in the order of every list of registers' values. */
  registers: string[];
  firstRegisters: number[];
  stackBottom: number;
  /** By their addresses in the control store. */
  micros: Record<number, Micro>;
  /** A bare microprogram has none. */
  program: TracedProgram | null;
  cycles: Cycle[];
  /** The run goes on after a trace that is as long as was `asked`, or that is `full`. */
  end: { kind: "halt" | "fault" | "asked" | "full"; message?: string };
}

interface Micro {
  name: string;
  text: string;
  /** The register on the B bus. */
  source: string | null;
  usesAlu: boolean;
  usesH: boolean;
  targets: string[];
  requests: MemoryRequest[];
}

type MemoryRequest = "rd" | "wr" | "fetch";

interface TracedProgram {
  lines: [number: number, text: string][];
  /** Otherwise there are only the lines that ran. */
  isWhole: boolean;
  /** Both by their addresses, as far as they ran. */
  instructions: Record<number, Instruction>;
  methods: Record<number, Method>;
}

interface Instruction {
  line: number;
  method: number;
  text: string;
}

interface Method {
  name: string;
  slots: number;
  /** The first slots' names. */
  variables: (string | null)[];
}

interface Cycle {
  mpc: number;
  after: number[];
  buses: [b: number, alu: number, c: number];
  /** The word that MAR addresses afterwards, or null for input and output. */
  word: number | null;
  /** The address of the IJVM instruction that begins with this cycle. */
  begins: number | null;
}

/** A cycle, with all that follows from those before it. */
interface Moment extends Cycle {
  time: number;
  micro: Micro;
  before: number[];
  /** What the memory is asked for in this cycle, and what it does that was asked for in the last. */
  asked: Transfer[];
  done: Transfer[];
  /** The IJVM instruction in hand. */
  address: number | null;
  instruction: Instruction | undefined;
  frame: MethodFrame | undefined;
  /** How many bytes have been printed by its end. */
  printed: number;
}

interface Transfer {
  request: MemoryRequest;
  /** Of a word, or for `fetch` of a byte. Null for input and output. */
  address: number | null;
  /** Not known for a read that is still to be done. */
  value?: number;
}

interface MethodFrame {
  method: Method;
  lv: number;
  caller: MethodFrame | undefined;
}
