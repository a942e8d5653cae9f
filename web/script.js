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

/** What a row is found by: its cells and its group's heading.
 * @param {HTMLTableRowElement} row */
function rowText(row) {
  const heading = row.closest(".group")?.querySelector("summary");
  return folded([heading, ...row.cells].map((part) => part?.textContent ?? "").join(" "));
}

/** Shows the rows that hold every word typed.
 * @param {Element} card */
function makeFilterable(card) {
  const rows = [...card.querySelectorAll("table")].flatMap((table) => [...table.tBodies[0].rows]);
  const title = card.querySelector(".head > *");
  if (rows.length < FEWEST_TO_FILTER || !title) return;
  const groups = [...card.querySelectorAll("details")].map((group) => ({ group, wasOpen: group.open }));
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  const matches = Object.assign(document.createElement("span"), { className: "matches" });
  input.setAttribute("aria-label", `Filter: ${title.textContent}`);
  matches.setAttribute("role", "status");
  title.after(matches, input);
  /** @type {string[] | undefined} */
  let texts;
  input.addEventListener("input", () => {
    const words = folded(input.value).split(/\s+/).filter(Boolean);
    texts ??= rows.map(rowText);
    texts.forEach((text, i) => (rows[i].hidden = !words.every((word) => text.includes(word))));
    let opened = 0;
    for (const { group, wasOpen } of groups) {
      group.hidden = !group.querySelector("tbody tr:not([hidden])");
      group.open = words.length ? !group.hidden && opened++ < MOST_GROUPS_TO_OPEN : wasOpen;
    }
    matches.textContent = words.length ? `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows` : "";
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
