// Runs the module that `../test.sh` builds. BIN names another folder of native commands than the release build.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const programs = path.join(root, "test-programs");
const commands = path.resolve(root, process.env.BIN ?? "target/release");
const compiled = new WebAssembly.Module(fs.readFileSync(path.join(root, "target/wasm/wasm32-unknown-unknown/wasm-test/hack_wasm.wasm")));

/**
 * @param {string | object} job a `Job` of `src/jobs.rs`
 * @param {string} [path]
 * @param {Record<string, string>} [files]
 */
function ask(job, path = "", files = {}) {
  const { memory, reserve, answer, buffer } = new WebAssembly.Instance(compiled).exports;
  const bytesAt = (start, length) => new Uint8Array(memory.buffer, start, length);
  const request = new TextEncoder().encode(JSON.stringify({ job, path, files }));
  bytesAt(reserve(request.length), request.length).set(request);
  const length = answer();
  return JSON.parse(new TextDecoder().decode(bytesAt(buffer(), length)));
}

/** @param {string} folder one of the test programs */
function filesOf(folder) {
  const paths = fs.readdirSync(path.join(programs, folder)).map((name) => `${folder}/${name}`);
  return Object.fromEntries(paths.map((file) => [file, fs.readFileSync(path.join(programs, file), "utf8")]));
}

/**
 * @param {string} command
 * @param {string[]} words
 */
function native(command, ...words) {
  const { stdout, stderr, status, error } = spawnSync(path.join(commands, command), words, { cwd: programs, encoding: "utf8" });
  assert.equal(status, 0, error ?? stderr);
  return stdout;
}

test("the module asks its host for nothing", () => {
  assert.deepEqual(WebAssembly.Module.imports(compiled), []);
});

test("scripts run on the CPU, the VM emulator and the gates", () => {
  for (const script of ["vm/Recursion/Recursion.tst", "vm/Recursion/RecursionVME.tst", "hardware/Multiplier/Multiplier.tst"]) {
    const files = filesOf(path.dirname(script));
    assert.match(ask("test", script, files), /ended successfully/, script);
    const comparison = Object.keys(files).find((file) => file.endsWith(".cmp"));
    files[comparison] = files[comparison].replace(/\n(.*?)\d/, "\n$1x");
    assert.match(ask("test", script, files), /failure at line/, script);
  }
});

test("a game is compiled and translated to the same bytes", () => {
  assert.equal(ask("translate", "jack/Snake", filesOf("jack/Snake")), native("vmtranslator", "jack/Snake", "-o", "-"));
});

test("a program halts on the same cycle with the same RAM", () => {
  const { halted_at, ram } = JSON.parse(native("hackemu", "run", "vm/Recursion", "--dump", "0..24576", "--format", "json"));
  assert.ok(halted_at > 0);
  assert.deepEqual(ask("run", "vm/Recursion", filesOf("vm/Recursion")), { halted_at, ram: Array.from(Uint16Array.from(Object.values(ram))) });
});

test("a right chip is proved, and a wrong one refuted", () => {
  const prove = (last) => ask("prove", "Xor.hdl", {
    "Xor.hdl": `CHIP Xor { IN a, b; OUT out; PARTS: Nand(a=a, b=b, out=x); Or(a=a, b=b, out=y); ${last}(a=x, b=y, out=out); }`,
  });
  assert.match(prove("And"), /for every input/);
  assert.match(prove("Or"), /differs/);
});

test("the debugger runs to a breakpoint and steps back", () => {
  const requests = [
    { do: "break", at: { file: "P.asm", line: 4 } },
    { do: "run", backwards: false },
    { do: "ready" },
    { do: "step", unit: "instruction", depth: "into", backwards: true },
    { do: "ready" },
  ];
  const [program, ...states] = ask({ debug: requests }, "P.asm", { "P.asm": "@7\nD=A\n@0\nM=D\n" });
  assert.equal(program.name, "P.asm");
  assert.deepEqual(states.map(({ view }) => [view.activity, view.time]), [["paused", 0], ["paused", 3], ["paused", 2]]);
});

test("a tool in memory is learnt and checked", () => {
  const right = ask({ check: ["JLE", "JLE"] });
  assert.deepEqual(right.findings, []);
  assert.deepEqual(right.notes, ["It is given the file's text on standard input, and prints its result."]);
  const wrong = ask({ check: ["JLE", "JLT"] });
  assert.deepEqual(wrong.findings.map(({ input }) => input), [[["Prog.asm", "D;JLE\n"]]]);
});
