// Sorting, filtering and fresh ages. Every page reads fully without this.
"use strict";

const FEWEST_TO_SORT = 4;
const FEWEST_TO_FILTER = 16;
const MOST_GROUPS_TO_OPEN = 40;
const collator = new Intl.Collator(undefined, { numeric: true });

/** @param {HTMLTableCellElement} cell */
function sortKey(cell) {
  const text = cell.dataset.made ?? cell.textContent ?? "";
  return cell.classList.contains("n") ? parseFloat(text.replace("−", "-").replaceAll(",", "")) : text;
}

/** Empty numbers go last either way.
 * @param {string | number} a @param {string | number} b @param {number} sign */
function compare(a, b, sign) {
  if (typeof a === "string" || typeof b === "string") return sign * collator.compare(String(a), String(b));
  return Number(isNaN(a)) - Number(isNaN(b)) || sign * (a - b) || 0;
}

/** A heading's button steps through ascending, descending and the first order.
 * @param {HTMLTableElement} table */
function makeSortable(table) {
  const rows = [...table.tBodies[0].rows];
  const headings = [...table.rows[0].cells];
  if (rows.length < FEWEST_TO_SORT) return;
  for (const heading of headings.filter((cell) => cell.textContent)) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const was = heading.getAttribute("aria-sort");
      const sign = was === null ? 1 : was === "ascending" ? -1 : 0;
      const keyed = rows.map((row) => ({ row, key: sortKey(row.cells[heading.cellIndex]) }));
      for (const other of headings) other.removeAttribute("aria-sort");
      if (sign) {
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        keyed.sort((a, b) => compare(a.key, b.key, sign));
      }
      table.tBodies[0].append(...keyed.map((item) => item.row));
    });
  }
}

/** @param {string} text */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** "Truck #5" is how people write the name truck-5.
 * @param {string} text */
function wordsOf(text) {
  return folded(text).replace(/\s*#(?=\d)/g, "-").split(/[\s,;:()]+/).filter(Boolean);
}

/** What a row is found by: its cells and its group's heading.
 * @param {HTMLTableRowElement} row */
function rowWords(row) {
  const heading = row.closest(".group")?.querySelector("summary");
  return wordsOf([heading, ...row.cells].map((part) => part?.textContent ?? "").join(" "));
}

/** A word that some row holds whole finds only such rows, so truck-5 finds neither light-truck-5 nor truck-50.
 * @param {string} word @param {string[][]} rows */
function rowsWithWord(word, rows) {
  const whole = rows.map((words) => words.includes(word));
  return whole.includes(true) ? whole : rows.map((words) => words.some((other) => other.includes(word)));
}

/** The lists that pipeline/report/markup.c offers, with the rows of each value.
 * @param {Element} card */
function choiceLists(card) {
  /** @type {Record<string, Record<string, number[]>>} */
  const lists = JSON.parse(card.querySelector("[data-choices]")?.getAttribute("data-choices") ?? "{}");
  return Object.entries(lists).map(([name, rowsOf]) => {
    const select = Object.assign(document.createElement("select"), { ariaLabel: name, autocomplete: "off" });
    select.append(Object.assign(new Option(), { value: "", label: `Any ${name.toLowerCase()}` }));
    for (const value of Object.keys(rowsOf).sort(collator.compare))
      select.append(Object.assign(new Option(), { value, label: value }));
    return { name, rowsOf, select };
  });
}

/** Shows the rows that have every value chosen and every word typed. Back and Reload bring both the controls and the
 * rows back, from the history's state.
 * @param {Element} card */
function makeFilterable(card) {
  const rows = [...card.querySelectorAll("table")].flatMap((table) => [...table.tBodies[0].rows]);
  const title = card.querySelector(".head > *");
  const lists = choiceLists(card).filter(({ select }) => select.length > 2);
  if (rows.length < (lists.length ? FEWEST_TO_SORT : FEWEST_TO_FILTER) || !title) return;
  const groups = [...card.querySelectorAll("details")].map((group) => ({ group, wasOpen: group.open }));
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  const matches = Object.assign(document.createElement("span"), { className: "matches", role: "status" });
  const controls = [...lists.map(({ select }) => select), input];
  Object.assign(input, { ariaLabel: `Filter: ${title.textContent}`, autocomplete: "off" });
  title.after(...controls);
  title.parentElement?.append(matches);
  /** @type {string[][] | undefined} */
  let texts;

  function apply() {
    const chosen = lists.filter(({ select }) => select.value);
    const sets = chosen.map(({ rowsOf, select }) => new Set(rowsOf[select.value]));
    const found = wordsOf(input.value).map((word) => rowsWithWord(word, (texts ??= rows.map(rowWords))));
    rows.forEach((row, i) => (row.hidden = !sets.every((set) => set.has(i)) || !found.every((has) => has[i])));
    const terms = chosen.map(({ name, select }) => `${name}: ${select.value}`);
    if (found.length) terms.push(`“${input.value.trim()}”`);
    const filtered = card.classList.toggle("filtered", terms.length > 0);
    let opened = 0;
    for (const { group, wasOpen } of groups) {
      group.hidden = !group.querySelector("tbody tr:not([hidden])");
      group.open = filtered ? !group.hidden && opened++ < MOST_GROUPS_TO_OPEN : wasOpen;
    }
    const among = card.querySelector(".cut") ? `the first ${rows.length}` : rows.length;
    const count = `${rows.filter((row) => !row.hidden).length} of ${among} rows`;
    matches.textContent = filtered ? `Filtered by ${terms.join("; ")}. ${count}.` : "";
  }

  for (const control of controls)
    control.addEventListener("input", () => {
      apply();
      history.replaceState({ ...history.state, [card.id]: controls.map(({ value }) => value) }, "");
    });
  window.addEventListener("pageshow", () => {
    controls.forEach((control, i) => (control.value = history.state?.[card.id]?.[i] ?? ""));
    if (card.classList.contains("filtered") || controls.some(({ value }) => value)) apply();
  });
}

/** The index is read long after it is made. pipeline/report/index.c words it the same way.
 * @param {HTMLElement} cell */
function refreshAge(cell) {
  const hours = Math.floor((Date.now() / 1000 - Number(cell.dataset.made)) / 3600);
  const span = hours < 48 ? `${hours} hour${hours === 1 ? "" : "s"}` : `${Math.floor(hours / 24)} days`;
  cell.querySelector(".age")?.replaceChildren(`${hours < 1 ? "under an hour" : span} old`);
}

/** @param {boolean} printing */
function unfoldGroups(printing) {
  for (const group of document.querySelectorAll("details")) {
    if (printing && group.classList.contains("group") && !group.open) group.open = group.classList.toggle("unfolded");
    else if (!printing && group.classList.contains("unfolded")) group.open = group.classList.toggle("unfolded");
  }
}

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll(".card.table").forEach(makeFilterable);
document.querySelectorAll("td").forEach((cell) => cell.dataset.made && refreshAge(cell));
window.addEventListener("beforeprint", () => unfoldGroups(true));
window.addEventListener("afterprint", () => unfoldGroups(false));
