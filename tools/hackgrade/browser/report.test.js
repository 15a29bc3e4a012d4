// Sorts and searches a class's report in headless Chromium. CHROMIUM names a browser to use instead of Playwright's own.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const hackgrade = process.env.HACKGRADE ?? fileURLToPath(new URL("../../../target/release/hackgrade", import.meta.url));
const HOSTILE = "<img src=x onerror=alert(1)>";
const CLASS = {
  "rubric.toml": 'format = 1\nproject = 4\n[[test]]\nfile = "P.tst"\npoints = 10\n',
  "P.tst": "load P.asm, compare-to P.cmp, output-list RAM[0]%D1.6.1; repeat 9 { ticktock; } output;",
  "P.cmp": "| RAM[0] |\n|      1 |\n",
  "class/Zulu/P.asm": "@0\nM=1\n",
  "class/Écho/P.asm": "@0\nM=-1\n",
  "class/alpha/P.asm": "@0\nM=1\n",
  [`class/${HOSTILE}/${"P".repeat(90)}.asm`]: "@0\nM=1\n",
};

test("the report sorts, searches and copies, and every page fits a phone", async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "report-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(CLASS)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  execFileSync(hackgrade, ["run", "rubric.toml", "class"], { cwd: folder });
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM || undefined });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error));
  page.on("console", (message) => problems.push(message.text()));
  await page.goto(pathToFileURL(path.join(folder, "grades/report.html")).href);
  const names = () => page.locator("#students tbody tr:visible a").allTextContents();
  const fits = () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);

  assert.deepEqual(await names(), [HOSTILE, "alpha", "Écho", "Zulu"]);
  await page.getByRole("button", { name: "Score" }).click();
  assert.deepEqual(await names(), [HOSTILE, "Écho", "alpha", "Zulu"]);
  await page.keyboard.press("Enter");
  assert.deepEqual(await names(), ["alpha", "Zulu", HOSTILE, "Écho"]);
  await page.fill("#search", "missing");
  assert.deepEqual(await names(), [HOSTILE]);
  await page.fill("#search", "ECHO");
  assert.deepEqual([await names(), await page.textContent("#matches")], [["Écho"], "1 of 4"]);

  await page.getByText("Settle it in the rubric").click();
  await page.getByRole("button", { name: "Copy" }).click();
  assert.match(await page.evaluate(() => String(getSelection())), /\[\[student\]\]\nid = "<img/);
  assert.ok(await fits());
  await page.locator("#students").getByRole("link", { name: "Écho" }).click();
  assert.match(await page.textContent(".mistake"), /RAM\[0\] should be 1 and is -1/);
  assert.ok(await fits());
  assert.deepEqual(problems, []);
});
