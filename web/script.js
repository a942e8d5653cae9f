// Sorting, filtering and fresh ages. Every page reads fully without this.
"use strict";

const FEWEST_TO_SORT = 4;
const FEWEST_TO_FILTER = 16;
const MOST_GROUPS_TO_OPEN = 40;
const WHOLE = { maximumFractionDigits: 0 };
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

/** A label, so that the page's text stays as it is without the script.
 * @param {string} value @param {string} label */
function option(value, label) {
  return Object.assign(new Option(), { value, label });
}

/** Keeps a value in the history's state, and hands it to `restore` after Back and Reload.
 * @param {string} key @param {(value: string[] | undefined) => void} restore */
function remembered(key, restore) {
  window.addEventListener("pageshow", () => restore(history.state?.[key]));
  return (/** @type {string[]} */ value) => history.replaceState({ ...history.state, [key]: value }, "");
}

/** The groups of a card sort alike. A heading's button steps through ascending, descending and the first order. A phone
 * may hide the headings, so it gets a list. An order is the column's number from 1, and negative for descending.
 * @param {Element} card @param {number} index */
function makeSortable(card, index) {
  const tables = [...card.querySelectorAll("table")].map((table) => ({ table, rows: [...table.tBodies[0].rows] }));
  if (tables.flatMap(({ rows }) => rows).length < FEWEST_TO_SORT) return;
  const list = Object.assign(document.createElement("select"), { className: "narrow", ariaLabel: "Sort by" });
  list.append(option("0", "Unsorted"));
  for (const { textContent, cellIndex } of tables[0].table.rows[0].cells)
    for (const sign of textContent ? [1, -1] : [])
      list.append(option(String(sign * (cellIndex + 1)), `${textContent} ${sign > 0 ? "↑" : "↓"}`));
  (card.querySelector(".head") ?? card).append(list);

  /** @param {number} order */
  function sort(order) {
    const column = Math.abs(order) - 1;
    list.value = String(order);
    for (const { table, rows } of tables) {
      const keyed = rows.map((row) => ({ row, key: order ? sortKey(row.cells[column]) : 0 }));
      keyed.sort((a, b) => compare(a.key, b.key, Math.sign(order)));
      table.tBodies[0].append(...keyed.map((item) => item.row));
      for (const heading of table.rows[0].cells)
        heading.ariaSort = heading.cellIndex !== column ? null : order > 0 ? "ascending" : "descending";
    }
  }
  const remember = remembered(`sort-${index}`, (order) => (order || list.value !== "0") && sort(Number(order ?? 0)));
  const choose = (/** @type {number} */ order) => (sort(order), remember([String(order)]));
  list.addEventListener("input", () => choose(Number(list.value)));
  for (const heading of tables.flatMap(({ table }) => [...table.rows[0].cells]).filter((cell) => cell.textContent)) {
    const button = document.createElement("button");
    const up = heading.cellIndex + 1;
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => choose(list.value === `${up}` ? -up : list.value === `${-up}` ? 0 : up));
  }
}

/** "2 of 48 rows; Load (t): 6", of the rows that are shown. The cells are rounded, and so is their sum.
 * @param {Element} part @param {string} among */
function tally(part, among = "") {
  const rows = [...part.querySelectorAll("table")].flatMap((table) => [...table.tBodies[0].rows]);
  const shown = rows.filter((row) => !row.hidden);
  const sums = [...(part.querySelector("table")?.rows[0].cells ?? [])]
    .filter((heading) => "sum" in heading.dataset)
    .map(({ textContent, cellIndex }) => {
      const sum = shown.reduce((total, row) => total + (Number(sortKey(row.cells[cellIndex])) || 0), 0);
      return `${textContent}: ${sum.toLocaleString("en", sum < 1000 ? { maximumSignificantDigits: 3 } : WHOLE)}`;
    });
  return [`${shown.length} of ${among}${rows.length} rows`, ...sums].join("; ");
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
  const heading = row.closest(".group")?.querySelector("summary")?.firstChild;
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
    select.append(option("", `Any ${name.toLowerCase()}`));
    for (const value of Object.keys(rowsOf).sort(collator.compare)) select.append(option(value, value));
    return { name, rowsOf, select };
  });
}

/** Shows the rows that have every value chosen and every word typed.
 * @param {Element} card */
function makeFilterable(card) {
  const rows = [...card.querySelectorAll("table")].flatMap((table) => [...table.tBodies[0].rows]);
  const title = card.querySelector(".head > *");
  const lists = choiceLists(card).filter(({ select }) => select.length > 2);
  if (rows.length < FEWEST_TO_SORT || !title) return;
  const groups = [...card.querySelectorAll("details")].map((group) => ({
    group,
    wasOpen: group.open,
    note: group.querySelector("summary")?.appendChild(document.createElement("small")),
  }));
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  const matches = Object.assign(document.createElement("span"), { className: "matches", role: "status" });
  const controls = [...lists.map(({ select }) => select), input];
  Object.assign(input, { ariaLabel: `Filter: ${title.textContent}`, autocomplete: "off" });
  input.classList.toggle("narrow", rows.length < FEWEST_TO_FILTER && !lists.length);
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
    for (const { group, wasOpen, note } of groups) {
      note?.replaceChildren(filtered && group.querySelector("tbody tr[hidden]") ? ` Shown: ${tally(group)}` : "");
      group.hidden = !group.querySelector("tbody tr:not([hidden])");
      group.open = filtered ? !group.hidden && opened++ < MOST_GROUPS_TO_OPEN : wasOpen;
    }
    const count = tally(card, card.querySelector(".cut") ? "the first " : "");
    matches.textContent = filtered ? `Filtered by ${terms.join("; ")}. ${count}.` : "";
    card.querySelector(".csv")?.replaceChildren(filtered ? "CSV of all rows" : "CSV");
  }

  const remember = remembered(card.id, (values) => {
    controls.forEach((control, i) => (control.value = values?.[i] ?? ""));
    if (card.classList.contains("filtered") || controls.some(({ value }) => value)) apply();
  });
  for (const control of controls)
    control.addEventListener("input", () => {
      apply();
      remember(controls.map(({ value }) => value));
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

document.querySelectorAll(".card.table").forEach(makeFilterable);
document.querySelectorAll(".card.table, .numbers").forEach(makeSortable);
document.querySelectorAll("td").forEach((cell) => cell.dataset.made && refreshAge(cell));
window.addEventListener("beforeprint", () => unfoldGroups(true));
window.addEventListener("afterprint", () => unfoldGroups(false));
