// The recorded cycles, and what follows from them: the memory's transfers, its words, the frames and the output.

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Trace} */
export const trace = JSON.parse(element("data").textContent ?? "");

/** @param {number[]} values @param {string} name */
export const register = (values, name) => values[trace.registers.indexOf(name)];

/** @param {number} value */
export const hex = (value) => `0x${(value >>> 0).toString(16).toUpperCase()}`;

/** Small numbers in decimal, and addresses in hex. @param {number} value */
export const shown = (value) => (Math.abs(value) < 4096 ? `${value}` : hex(value));

/** Each word's values, the oldest first. @type {Map<number, { time: number, value: number }[]>} */
export const stores = new Map();
/** @type {number[]} */
export const output = [];
/** @type {Moment[]} */
export const moments = [];

/** The last store to a word by the end of a cycle. @param {number} address @param {number} time */
export const lastStore = (address, time) => stores.get(address)?.findLast((store) => store.time <= time);

/** @param {Cycle} cycle @param {MemoryRequest} request @returns {Transfer} */
function ask({ after, word }, request) {
  if (request === "fetch") return { request, address: register(after, "PC") };
  return { request, address: word, value: request === "wr" ? register(after, "MDR") : undefined };
}

/** @param {Transfer} transfer @param {Cycle} cycle @param {number} time @returns {Transfer} */
function finish(transfer, { after }, time) {
  const { request, address, value = 0 } = transfer;
  if (request !== "wr") return { request, address, value: register(after, request === "rd" ? "MDR" : "MBR") };
  if (address === null) output.push(value & 0xff);
  else if (stores.has(address)) stores.get(address)?.push({ time, value });
  else stores.set(address, [{ time, value }]);
  return transfer;
}

/**
 * As an instruction begins, LV is that of the same frame as before, or of its caller, or else of a new one.
 * @param {MethodFrame | undefined} last @param {Method} method @param {number} lv @returns {MethodFrame}
 */
function frameAfter(last, method, lv) {
  const known = [last, last?.caller].find((frame) => frame?.lv === lv);
  return { method, lv, caller: known ? known.caller : last };
}

for (const [time, cycle] of trace.cycles.entries()) {
  const last = moments.at(-1);
  const micro = trace.micros[cycle.mpc];
  const address = cycle.begins ?? last?.address ?? null;
  const instruction = address === null ? undefined : trace.program?.instructions[address];
  const method = cycle.begins !== null && instruction && trace.program?.methods[instruction.method];
  const done = (last?.asked ?? []).map((transfer) => finish(transfer, cycle, time));
  moments.push({
    ...cycle,
    time,
    micro,
    before: last?.after ?? trace.firstRegisters,
    asked: micro.requests.map((request) => ask(cycle, request)),
    done,
    address,
    instruction,
    frame: method ? frameAfter(last?.frame, method, register(cycle.after, "LV")) : last?.frame,
    printed: output.length,
  });
}
