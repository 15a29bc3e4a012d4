// The tables beside the data path: cycles, the memory's transfers, variables, the stack and the output.

import { element, hex, lastStore, moments, output, register, shown, stores, trace } from "./recording.js";

const CYCLES_SHOWN = 7;
const WORDS_SHOWN = 12;
const MOST_WRITTEN = 100;
/** The words of a frame that hold addresses of others. */
const POINTERS = ["link pointer", "caller's LV"];

/** @param {string} tag @param {string} className @param {(string | Node)[]} children */
export function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} className @param {(string | Node)[]} cells */
export const tableRow = (className, ...cells) => make("tr", className, ...cells.map((cell) => make("td", "", cell)));

/** @param {string} id @param {HTMLElement[]} rows @param {string} otherwise */
const fill = (id, rows, otherwise) => element(id).replaceChildren(...(rows.length > 0 ? rows : [tableRow("empty", otherwise)]));

/** @param {Moment} now */
function showCycles(now) {
  const first = Math.max(0, Math.min(now.time - (CYCLES_SHOWN >> 1), moments.length - CYCLES_SHOWN));
  const rows = moments.slice(first, first + CYCLES_SHOWN).map(({ time, micro, begins }) => {
    const row = tableRow(time === now.time ? "now" : "", `${time + 1}`, micro.name, micro.text);
    row.classList.toggle("begins", begins !== null);
    row.dataset.time = `${time}`;
    return row;
  });
  element("cycles").replaceChildren(...rows);
}

/** @param {Transfer} transfer */
function inWords({ request, address, value }) {
  const data = value === undefined ? "" : ` = ${shown(value)}`;
  if (request === "fetch") return `MBR ← byte ${address}${data}`;
  const word = address === null ? null : `word ${hex(address)}`;
  return request === "rd" ? `MDR ← ${word ?? "input"}${data}` : `${word ?? "output"} ← MDR${data}`;
}

/** @param {Moment} moment */
function showTransfers({ asked, done }) {
  const rows = (/** @type {Transfer[]} */ transfers, /** @type {string} */ kind) =>
    transfers.map((transfer) => tableRow("", make("span", `tag ${kind}`, kind === "asked" ? "pending" : "done"), transfer.request, inWords(transfer)));
  fill("transfers", [...rows(done, "done"), ...rows(asked, "asked")], "The memory is idle.");
}

/** The words below the stack may hold the program, which is not recorded. @param {number} address @param {number} time */
function wordRow(address, time, name = "", note = "") {
  const store = lastStore(address, time);
  const untouched = address >= trace.stackBottom ? "0" : "?";
  const spell = POINTERS.includes(name) ? hex : String;
  const value = store ? spell(store.value) : make("span", "faint", untouched);
  return tableRow(store?.time === time ? "changed" : "", hex(address), name, value, note);
}

/** The innermost first. @param {Moment} moment */
function framesOf(moment) {
  const frames = [];
  for (let frame = moment.frame; frame; frame = frame.caller) frames.push(frame);
  return frames;
}

/** @param {MethodFrame} frame @param {number} time */
function frameRows({ method, lv }, time) {
  const rows = method.variables.flatMap((name, slot) => (name === null ? [] : [wordRow(lv + slot, time, name)]));
  const hidden = method.slots - method.variables.length;
  const note = hidden > 0 ? `and ${hidden} more` : "no variables";
  return [spanning("method", method.name), ...rows, ...(hidden > 0 || rows.length === 0 ? [spanning("empty", note)] : [])];
}

/** @param {string} className @param {string} text */
function spanning(className, text) {
  const row = tableRow(className, text);
  row.firstElementChild?.setAttribute("colspan", "4");
  return row;
}

/** Those of `main` and of the method that runs. @param {Moment} moment */
function showVariables(moment) {
  if (!trace.program) {
    const written = [...stores.keys()].filter((address) => lastStore(address, moment.time)).sort((one, other) => one - other);
    return fill("variables", written.slice(0, MOST_WRITTEN).map((address) => wordRow(address, moment.time)), "Nothing has been written.");
  }
  const frames = framesOf(moment);
  const ends = frames.filter((frame) => frame === moment.frame || !frame.caller).reverse();
  const groups = ends.map((frame) => frameRows(frame, moment.time));
  if (frames.length > 2) groups.splice(1, 0, [spanning("empty", `⋮ ${frames.length - 2} more on the stack`)]);
  fill("variables", groups.flat(), "The program has not begun.");
}

/** What a word of the stack is to the method whose frame holds it. @param {MethodFrame[]} frames @param {number} address */
function roleOf(frames, address) {
  const frame = frames.find(({ lv, caller }) => caller && lv <= address);
  if (!frame) return "";
  const slot = address - frame.lv;
  if (slot === 0) return "link pointer";
  return frame.method.variables[slot] ?? ["caller's PC", "caller's LV"][slot - frame.method.slots] ?? "";
}

/** @param {Moment} moment */
function showStack(moment) {
  const frames = framesOf(moment);
  const top = register(moment.after, "SP");
  const depth = top - trace.stackBottom + 1;
  const rows = Array.from({ length: Math.min(depth, WORDS_SHOWN) }, (_, index) => {
    const address = top - index;
    const pointers = ["SP", "LV"].filter((name) => register(moment.after, name) === address);
    return wordRow(address, moment.time, roleOf(frames, address), pointers.join(" "));
  });
  if (depth > WORDS_SHOWN) rows.push(spanning("empty", `⋮ ${depth - WORDS_SHOWN} more`));
  fill("stack", rows, depth < 0 ? `SP is ${-depth} below the bottom of the stack.` : "It is empty.");
}

/** @param {Moment} moment */
function showOutput({ printed }) {
  const text = new TextDecoder().decode(Uint8Array.from(output.slice(0, printed)));
  // Unicode has a picture of each control character.
  const pictured = [...text].map((it) => (it < " " && !"\n\t".includes(it) ? String.fromCharCode(0x2400 + it.charCodeAt(0)) : it));
  const box = element("output");
  box.textContent = pictured.join("");
  box.scrollTop = box.scrollHeight;
}

/** @param {Moment} moment */
export function showPanels(moment) {
  for (const panel of [showCycles, showTransfers, showVariables, showStack, showOutput]) panel(moment);
}
