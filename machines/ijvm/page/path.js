// The drawing of the data path.

import { element, register, shown } from "./recording.js";

/** From the top, as the book draws them. */
const ORDER = ["MAR", "MDR", "PC", "MBR", "SP", "LV", "CPP", "TOS", "OPC", "H"];
/** The requests that each register takes part in. @type {Record<string, MemoryRequest[]>} */
const PORTS = { MAR: ["rd", "wr"], MDR: ["rd", "wr"], PC: ["fetch"], MBR: ["fetch"] };
/** Where the memory's answers arrive. @type {Record<string, MemoryRequest>} */
const ANSWERS = { MDR: "rd", MBR: "fetch" };

/** @param {string} tag @param {Record<string, string | number>} attributes */
function draw(tag, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, `${value}`);
  shape.textContent = text;
  element("path").append(shape);
}

/** A part's colour, if it is in use. @param {string} kind @param {boolean} isActive */
const lit = (kind, isActive) => (isActive ? kind : "");
/** @param {string} d @param {string} kind */
const wire = (d, kind) => draw("path", { d, class: kind });
/** @param {number} x @param {number} y @param {string} text @param {Record<string, string>} more */
const write = (x, y, text, more = {}) => draw("text", { x, y, ...more }, text);
const ARROW = "m-6 -4 l6 4 l-6 4";

/** @param {string} name @param {number} y @param {Moment} moment */
function drawPort(name, y, { asked, done }) {
  const own = (/** @type {Transfer[]} */ transfers) => transfers.map((it) => it.request).filter((it) => PORTS[name].includes(it));
  // Data moves as a request is done. An address is only given.
  const moving = name in ANSWERS ? own(done) : [];
  const requests = moving.length > 0 ? moving : own(asked);
  const kind = moving.length > 0 ? "done" : lit("asked", requests.length > 0);
  wire(`M34 ${y + 8} H130`, kind);
  write(40, y + 3, requests.join(" "), { class: `small ${kind}` });
}

/** @param {string} name @param {number} y @param {Moment} moment */
function drawRegister(name, y, moment) {
  const { micro } = moment;
  const before = register(moment.before, name);
  const after = register(moment.after, name);
  const isTarget = micro.targets.includes(name);
  const isRead = micro.source === name || (name === "H" && micro.usesH);
  const isAnswered = moment.done.some(({ request }) => request === ANSWERS[name]);
  if (name in PORTS) drawPort(name, y, moment);
  if (name !== "MBR") wire(`M104 ${y + 20} H129 ${ARROW}`, lit("written", isTarget));
  if (name !== "MAR" && name !== "H") wire(`M380 ${y + 14} H414 ${ARROW}`, lit("read", isRead));
  const kind = lit("done", isAnswered) || lit("written", isTarget) || lit("read", isRead);
  draw("rect", { x: 130, y, width: 250, height: 28, rx: 6, class: kind });
  write(139, y + 19, name, { class: "name" });
  write(372, y + 19, before === after ? shown(after) : `${shown(before)} → ${shown(after)}`, { class: "end", id: name });
}

/** @param {Moment} moment */
export function drawPath(moment) {
  element("path").replaceChildren();
  const { micro, asked, done } = moment;
  const [b, alu, c] = moment.buses;
  const bBus = lit("read", micro.source !== null);
  const aBus = lit("read", micro.usesH);
  const inAlu = lit("read", micro.usesAlu);
  const cBus = lit("written", micro.targets.length > 0);
  draw("rect", { x: 4, y: 12, width: 30, height: 142, rx: 6, class: lit("done", done.length > 0) || lit("asked", asked.length > 0) });
  write(24, 83, "Memory", { class: "name middle", transform: "rotate(-90 24 83)" });
  wire("M415 64 V400 H330 V428", bBus);
  write(436, 418, bBus ? `B ${shown(b)}` : "B bus", { class: `small end ${bBus}` });
  wire("M190 382 V428", aBus);
  write(182, 410, "A bus", { class: `small end ${aBus}` });
  wire("M260 478 V492", inAlu);
  wire("M260 518 V536 H104 V32", cBus);
  write(112, 529, cBus ? `C ${shown(c)}` : "C bus", { class: `small ${cBus}` });
  ORDER.forEach((name, row) => drawRegister(name, 12 + row * 38, moment));
  draw("polygon", { points: "150,428 246,428 260,442 274,428 370,428 340,478 180,478", class: inAlu });
  write(260, 465, inAlu ? `ALU ${shown(alu)}` : "ALU", { class: "middle", id: "alu" });
  if (inAlu) write(364, 467, `N=${Number(alu < 0)} Z=${Number(alu === 0)}`, { class: "small read" });
  draw("rect", { x: 212, y: 492, width: 96, height: 26, rx: 6, class: cBus });
  write(260, 510, "Shifter", { class: "middle" });
}
