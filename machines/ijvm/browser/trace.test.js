// Steps through a trace of the Mic-1 in headless Chromium. CHROMIUM names a browser to use instead of Playwright's own.
// IJVM names another command than the release build.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const ijvm = process.env.IJVM ?? fileURLToPath(new URL("../../../target/release/ijvm", import.meta.url));
const HOSTILE = "</script><b>";

/** The page of a run, and a check that it has neither failed nor asked for another file. */
async function traced(context, source, { flags = [], input = "", viewport } = {}) {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), "trace-"));
  context.after(() => fs.rm(folder, { recursive: true }));
  await fs.writeFile(path.join(folder, "Sum.jas"), source);
  const { stdout } = spawnSync(ijvm, ["run", "Sum.jas", "--trace", "Sum.html", ...flags], { cwd: folder, input, encoding: "utf8" });
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM || undefined });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error));
  page.on("request", (request) => request.url().endsWith("Sum.html") || problems.push(request.url()));
  await page.goto(pathToFileURL(path.join(folder, "Sum.html")).href);
  return { page, problems, stdout, text: (selector) => page.locator(selector).textContent() };
}

test("the page steps forwards and backwards, and a program's text stays text", async (context) => {
  const source = `.main\nBIPUSH 20\nBIPUSH 22\nIADD\nGOTO ${HOSTILE}\n${HOSTILE}: HALT\n.end-main\n`;
  const { page, problems, text } = await traced(context, source);
  for (let presses = 0; presses < 4; presses++) await page.keyboard.press("PageDown");
  assert.equal(await text("#instruction"), `main at 5: GOTO ${HOSTILE}`);
  assert.equal(await text("#listing .now"), `51×GOTO ${HOSTILE}`);
  assert.equal(await text("#stack"), "0x800142SP");
  assert.equal(await text("#transfers"), "donewrword 0x8001 ← MDR = 42pendingfetchMBR ← byte 6");
  await page.click("#back");
  assert.match(await text("#cycles .now"), /iadd3MDR = TOS = MDR \+ H; wr; goto Main1/);
  assert.equal(await text("#alu"), "ALU 42");
  assert.equal(await text("#TOS"), "22 → 42");
  assert.equal(await text("#stack"), "0x800120SP", "the write is still pending");
  await page.locator("#time").fill("22");
  assert.equal(await text("#count"), "cycle 23 of 23");
  assert.equal(await text("#end"), "It halts after 23 cycles.");
  assert.deepEqual(problems, []);
});

test("it shows the output and the variables as they were at each cycle, also on a phone", async (context) => {
  const source = `.main\n.var\nkey\n.end-var\nIN\nISTORE key\n#print "${HOSTILE}"\nBIPUSH 0\nBIPUSH 7\nINVOKEVIRTUAL twice\nHALT\n.end-main
    .method twice(n)\nILOAD n\nDUP\nIADD\nIRETURN\n.end-method`;
  const { page, problems, stdout, text } = await traced(context, source, { input: "A", viewport: { width: 360, height: 700 } });
  await page.locator("#listing tr", { hasText: "DUP" }).click();
  assert.equal(await text("#variables"), "main0xC000key65twice0x8002n7");
  await page.keyboard.press("End");
  assert.equal(await text("#variables"), "main0xC000key65");
  assert.deepEqual([await text("#output"), stdout], [HOSTILE, HOSTILE]);
  await page.keyboard.press("Home");
  assert.equal(await text("#output"), "");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.deepEqual(problems, []);
});

test("it says at once that it was cut, and tells one pass of a loop from the next", async (context) => {
  const { page, problems, text } = await traced(context, ".main\nagain: GOTO again\n.end-main", { flags: ["--max-steps", "20000"] });
  assert.match(await text("#end"), /cut after 10,000 cycles/);
  for (let presses = 0; presses < 2; presses++) await page.click("#next-instruction");
  assert.equal(await text("#count"), "cycle 11 of 10,000");
  assert.deepEqual(problems, []);
});
