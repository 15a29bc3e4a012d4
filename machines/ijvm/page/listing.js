// The program's source, with the instruction in hand.

import { make, tableRow } from "./panels.js";
import { element, moments } from "./recording.js";

/** By their numbers. @type {Map<number, HTMLElement>} */
const lineRows = new Map();
/** The cycles at which each line's instructions begin. */
const runsOfLine = Map.groupBy(moments.filter(({ begins }) => begins !== null), ({ instruction }) => instruction?.line);

/** When a line next runs, or else first. @param {number} line @param {number} time */
export function nextRun(line, time) {
  const runs = runsOfLine.get(line) ?? [];
  return (runs.find((run) => run.time > time) ?? runs.at(0))?.time ?? time;
}

/** @param {TracedProgram} program */
export function writeListing({ lines, isWhole }) {
  for (const [number, text] of lines) {
    const runs = runsOfLine.get(number)?.length;
    const comment = text.match(/\/\/[^"`]*$/)?.[0] ?? "";
    const code = make("span", "", text.slice(0, text.length - comment.length), make("span", "faint", comment));
    const row = tableRow("", `${number}`, runs ? make("button", "runs", `${runs}×`) : "", code);
    if (runs) {
      row.dataset.line = `${number}`;
      row.title = "Go to the next time that this line runs";
    }
    lineRows.set(number, row);
  }
  element("listing").replaceChildren(...lineRows.values());
  element("abridged").hidden = isWhole;
}

/** @param {Moment} moment */
export function markLine({ instruction }) {
  element("listing").querySelector(".now")?.classList.remove("now");
  const row = instruction && lineRows.get(instruction.line);
  if (!row) return;
  row.classList.add("now");
  // Only the box scrolls, since the reader may be looking at another part of the page.
  const box = element("source");
  const top = row.offsetTop - box.scrollTop;
  if (top < row.offsetHeight || top > box.clientHeight - 2 * row.offsetHeight) box.scrollTop = row.offsetTop - box.clientHeight / 3;
}
