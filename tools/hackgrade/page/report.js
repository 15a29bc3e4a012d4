// Sorts and searches the table of students, and copies blocks for the rubric. The page reads the same without this.

const table = /** @type {HTMLTableElement} */ (document.querySelector("#students"));
const search = /** @type {HTMLInputElement} */ (document.querySelector("#search"));
const matches = /** @type {HTMLElement} */ (document.querySelector("#matches"));
const headings = [...table.querySelectorAll("th")];
const rows = [...table.tBodies[0].rows];
const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * In lower case and without accents.
 * @param {string} text
 */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * A cell without a number, such as an ungraded student's, is less than any with one.
 * @param {HTMLTableCellElement} one
 * @param {HTMLTableCellElement} other
 */
function compare(one, other) {
  const difference = Number(one.dataset.value ?? -1) - Number(other.dataset.value ?? -1);
  return difference || (one.dataset.value ? 0 : collator.compare(one.textContent ?? "", other.textContent ?? ""));
}

/**
 * @param {number} column
 * @param {"ascending" | "descending"} order
 */
function sort(column, order) {
  const sign = order === "ascending" ? 1 : -1;
  rows.sort((one, other) => sign * compare(one.cells[column], other.cells[column]) || compare(one.cells[0], other.cells[0]));
  table.tBodies[0].append(...rows);
  headings.forEach((heading, index) => (heading.ariaSort = index === column ? order : null));
}

function filter() {
  const words = folded(search.value).split(/\s+/);
  for (const row of rows) {
    const titles = [...row.querySelectorAll("[title]")].map((cell) => cell.getAttribute("title"));
    const text = folded([...[...row.cells].map((cell) => cell.textContent), ...titles].join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  matches.textContent = search.value ? `${shown} of ${rows.length}` : "";
}

/**
 * Where the clipboard is out of reach, the text is left selected.
 * @param {HTMLButtonElement} button
 */
async function copy(button) {
  const block = /** @type {HTMLElement} */ (button.previousElementSibling);
  getSelection()?.selectAllChildren(block);
  try {
    await navigator.clipboard.writeText(block.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    button.textContent = "Selected";
  }
}

headings.forEach((heading, column) => {
  heading.addEventListener("click", () => sort(column, heading.ariaSort === "ascending" ? "descending" : "ascending"));
});
search.addEventListener("input", filter);
for (const button of /** @type {NodeListOf<HTMLButtonElement>} */ (document.querySelectorAll("button.copy"))) {
  button.addEventListener("click", () => copy(button));
}
// The browser knows where its language puts an accented letter.
sort(0, "ascending");
