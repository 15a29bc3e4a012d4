// Steps through the recorded cycles of a Mic-1.

import { markLine, nextRun, writeListing } from "./listing.js";
import { showPanels } from "./panels.js";
import { drawPath } from "./path.js";
import { element, moments, trace } from "./recording.js";

const slider = /** @type {HTMLInputElement} */ (element("time"));
const lastTime = moments.length - 1;
const total = moments.length.toLocaleString("en");
const ENDINGS = {
  halt: `It halts after ${total} cycles.`,
  fault: `It stops after ${total} cycles: ${trace.end.message}.`,
  asked: `This trace is cut after ${total} cycles, by --trace-steps or --max-steps. The program had not ended.`,
  full: `This trace is cut after ${total} cycles, the most that a page holds. The program had not ended.`,
};
let currentTime = 0;

/** @param {number} wanted */
function show(wanted) {
  currentTime = Math.max(0, Math.min(wanted, lastTime));
  const moment = moments.at(currentTime);
  if (!moment) return;
  const { instruction, frame, address, micro } = moment;
  slider.valueAsNumber = currentTime;
  element("count").textContent = `cycle ${(currentTime + 1).toLocaleString("en")} of ${total}`;
  element("instruction").textContent = instruction ? `${frame?.method.name} at ${address}: ${instruction.text}` : "";
  element("micro").textContent = micro.text;
  drawPath(moment);
  showPanels(moment);
  markLine(moment);
}

/** To the first cycle of the next instruction, or of the one before this cycle. @param {1 | -1} direction */
function skip(direction) {
  let time = currentTime + direction;
  while (moments[time]?.begins === null) time += direction;
  show(time);
}

/** Buttons, with their keys. @type {[string, string, () => void][]} */
const CONTROLS = [
  ["first", "Home", () => show(0)],
  ["previous-instruction", "PageUp", () => skip(-1)],
  ["back", "ArrowLeft", () => show(currentTime - 1)],
  ["forward", "ArrowRight", () => show(currentTime + 1)],
  ["next-instruction", "PageDown", () => skip(1)],
  ["last", "End", () => show(lastTime)],
];
for (const [id, key, act] of CONTROLS) {
  element(id).addEventListener("click", act);
  document.addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
}
document.addEventListener("click", (event) => {
  const { time, line } = /** @type {Element} */ (event.target).closest("tr")?.dataset ?? {};
  if (time) show(Number(time));
  if (line) show(nextRun(Number(line), currentTime));
});
slider.max = `${lastTime}`;
slider.addEventListener("input", () => show(slider.valueAsNumber));

element("name").textContent = document.title = `${trace.name} on the Mic-1`;
element("end").textContent = ENDINGS[trace.end.kind];
element("end").className = trace.end.kind;
if (trace.program) writeListing(trace.program);
else element("variables-title").textContent = "Words written";
document.body.classList.toggle("bare", !trace.program);
show(0);
