// Steps through the recorded cycles of a Mic-1, on a drawing of its data path.

/**
 * @typedef {{ name: string, text: string, source: string | null, usesAlu: boolean, usesH: boolean,
 *   targets: string[], requests: string[] }} Line
 * @typedef {{ mpc: number, before: number[], after: number[], buses: number[], instruction: string,
 *   stack: number[][] }} Cycle
 * @typedef {{ name: string, registers: string[], lines: Record<number, Line>, cycles: Cycle[], end: string }} Trace
 */

/** From the top, as the book draws them. */
const ORDER = ["MAR", "MDR", "PC", "MBR", "SP", "LV", "CPP", "TOS", "OPC", "H"];
/** The requests that each register takes part in. @type {Record<string, string[]>} */
const PORTS = { MAR: ["rd", "wr"], MDR: ["rd", "wr"], PC: ["fetch"], MBR: ["fetch"] };
const LINES_AROUND = 4;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {Trace} */
const trace = JSON.parse(element("data").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (element("time"));

/** Small numbers in decimal, and addresses in hex. @param {number} value */
const shown = (value) => (Math.abs(value) < 4096 ? `${value}` : `0x${(value >>> 0).toString(16).toUpperCase()}`);

/** @param {string} tag @param {Record<string, string | number>} attributes */
function draw(tag, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, `${value}`);
  shape.textContent = text;
  element("path").append(shape);
}

/** @param {string} d @param {string} kind @param {boolean} isActive */
const wire = (d, kind, isActive) => draw("path", { d, class: isActive ? kind : "" });
/** @param {number} x @param {number} y @param {string} text */
const write = (x, y, text, anchor = "start", id = "") => draw("text", { x, y, "text-anchor": anchor, id }, text);

/** @param {string} name @param {number} y @param {Cycle} cycle @param {Line} line */
function drawRegister(name, y, cycle, line) {
  const index = trace.registers.indexOf(name);
  const [before, after] = [cycle.before[index], cycle.after[index]];
  const isWritten = line.targets.includes(name) || before !== after;
  const isRead = line.source === name || (name === "H" && line.usesH);
  draw("rect", { x: 170, y, width: 270, height: 30, rx: 4, class: isWritten ? "written" : isRead ? "read" : "" });
  write(178, y + 20, name);
  write(432, y + 20, before === after ? shown(after) : `${shown(before)} → ${shown(after)}`, "end", name);
  if (name !== "MBR") wire(`M130 ${y + 22} H170 m-7 -4 l7 4 l-7 4`, "written", line.targets.includes(name));
  if (name !== "MAR" && name !== "H") wire(`M440 ${y + 15} H490 m-7 -4 l7 4 l-7 4`, "read", isRead);
  const requests = (PORTS[name] ?? []).filter((request) => line.requests.includes(request));
  if (name in PORTS) wire(`M70 ${y + 8} H170`, "read", requests.length > 0);
  write(76, y + 3, requests.join(" "));
}

/** @param {Cycle} cycle @param {Line} line */
function drawPath(cycle, line) {
  element("path").replaceChildren();
  const [b, alu, c] = cycle.buses;
  const isWriting = line.targets.length > 0;
  draw("rect", { x: 4, y: 14, width: 66, height: 164, rx: 4, class: line.requests.length > 0 ? "read" : "" });
  write(37, 100, "Memory", "middle");
  ORDER.forEach((name, row) => drawRegister(name, 16 + row * 43, cycle, line));
  wire("M490 74 V455 H400 V490", "read", line.source !== null);
  wire("M260 433 V490", "read", line.usesH);
  write(268, 470, "A bus");
  write(554, 478, line.source === null ? "B bus" : `B bus ${shown(b)}`, "end");
  draw("polygon", { points: "215,490 315,490 330,505 345,490 445,490 410,550 250,550", class: line.usesAlu ? "read" : "" });
  write(330, 532, line.usesAlu ? `ALU ${shown(alu)}` : "ALU", "middle", "alu");
  if (line.usesAlu) write(440, 535, `N=${Number(alu < 0)} Z=${Number(alu === 0)}`);
  wire("M330 550 V570", "read", line.usesAlu);
  draw("rect", { x: 265, y: 570, width: 130, height: 30, rx: 4, class: isWriting ? "written" : "" });
  write(330, 590, "Shifter", "middle");
  wire("M330 600 V625 H130 V38", "written", isWriting);
  write(138, 617, isWriting ? `C bus ${shown(c)}` : "C bus");
}

/** @param {string} id @param {string[][]} rows @param {number} current */
function fill(id, rows, current) {
  const table = /** @type {HTMLTableElement} */ (element(id));
  table.replaceChildren();
  rows.forEach((cells, index) => {
    const row = table.insertRow();
    row.className = index === current ? "now" : "";
    for (const text of cells) row.insertCell().textContent = text;
  });
}

/** @param {number} wanted */
function show(wanted) {
  const time = Math.max(0, Math.min(wanted, trace.cycles.length - 1));
  element("end").textContent = time >= trace.cycles.length - 1 ? trace.end : "";
  const cycle = trace.cycles[time];
  if (cycle === undefined) return;
  slider.valueAsNumber = time;
  element("count").textContent = `cycle ${time + 1} of ${trace.cycles.length}`;
  element("instruction").textContent = cycle.instruction || "none yet";
  drawPath(cycle, trace.lines[cycle.mpc]);
  const first = Math.max(0, time - LINES_AROUND);
  const near = trace.cycles.slice(first, first + 2 * LINES_AROUND + 1).map(({ mpc }) => trace.lines[mpc]);
  fill("lines", near.map((line, index) => [`${first + index + 1}`, line.name, line.text]), time - first);
  /** @param {number} address */
  const pointers = (address) => ["SP", "LV"].filter((name) => cycle.after[trace.registers.indexOf(name)] === address);
  fill("stack", cycle.stack.map(([address, word]) => [shown(address), shown(word), pointers(address).join(" ")]), -1);
}

/** To the first cycle of the next instruction, or of the one before this cycle. @param {1 | -1} direction */
function skip(direction) {
  let time = slider.valueAsNumber + direction;
  while (time > 0 && trace.cycles[time]?.instruction === trace.cycles[time - 1].instruction) time += direction;
  show(time);
}

/** @type {[string, string, () => void][]} */
const CONTROLS = [
  ["back", "ArrowLeft", () => show(slider.valueAsNumber - 1)],
  ["forward", "ArrowRight", () => show(slider.valueAsNumber + 1)],
  ["previous-instruction", "PageUp", () => skip(-1)],
  ["next-instruction", "PageDown", () => skip(1)],
];
for (const [id, key, act] of CONTROLS) {
  element(id).addEventListener("click", act);
  document.addEventListener("keydown", (event) => {
    if (event.key !== key) return;
    event.preventDefault();
    act();
  });
}
slider.max = `${trace.cycles.length - 1}`;
slider.addEventListener("input", () => show(slider.valueAsNumber));
element("name").textContent = document.title = `${trace.name} on the Mic-1`;
show(0);
