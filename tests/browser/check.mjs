// node check.mjs PAGE... opens each page in Chromium, prints what is wrong with it, and exits 1 if anything is.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { launch, open } from "./browser.mjs";

const PHONE = 390;
const DESKTOP = 1200;
const FIRST_SCREENS = [{ width: PHONE, height: 750 }, { width: 1366, height: 650 }];
const JARGON = /priority-|-days|exposure|\bgap\b|\bbound\b|nominal|point \d/i;

async function brokenLinks(tab) {
  const links = await tab.$$eval("a[href]", (all) => all.map((a) => a.href));
  const broken = [...new Set(links)].filter((link) => {
    const url = new URL(link);
    if (url.protocol !== "file:" || !existsSync(fileURLToPath(url))) return true;
    return url.hash && !readFileSync(fileURLToPath(url), "utf8").includes(`id="${url.hash.slice(1)}"`);
  });
  return broken.map((link) => `broken link ${link}`);
}

function badImages(tab) {
  return tab.$$eval("img", (all) =>
    all.flatMap((image) => {
      const name = image.getAttribute("src").slice(0, 40);
      if (!image.naturalWidth) return `broken image ${name}`;
      if (image.naturalWidth < 2 * image.getBoundingClientRect().width) return `${name} is not sharp`;
      return image.alt.length < 20 ? `${name} has no finding as its alt text` : [];
    }),
  );
}

async function sidewaysScrolling(tab) {
  const width = await tab.evaluate(() => document.documentElement.scrollWidth);
  return width > tab.viewport().width ? [`${width} px wide in a window of ${tab.viewport().width}`] : [];
}

// A table that scrolls sideways shows a row's name or its figures, but not both.
function scrollingTables(tab) {
  return tab.evaluate(() => {
    const faults = [];
    for (const box of document.querySelectorAll(".scroll:has(table)")) {
      const folded = box.closest("details:not([open])");
      if (folded?.matches(".group")) continue; // it is laid out like the first group
      folded?.toggleAttribute("open");
      if (box.scrollWidth > box.clientWidth + 1) faults.push(`"${box.ariaLabel}" scrolls sideways at ${innerWidth} px`);
      folded?.toggleAttribute("open");
    }
    return faults;
  });
}

// Of a logistics report's first page.
async function firstScreenFaults(tab) {
  const faults = [];
  for (const screen of (await tab.$(".verdict ~ #stress")) ? FIRST_SCREENS : []) {
    await tab.setViewport(screen);
    const parts = ".verdict :is(.sentence, .points, .warnings)";
    const end = await tab.$$eval(parts, (all) => all.at(-1).getBoundingClientRect().bottom + scrollY);
    if (end > screen.height) faults.push(`the verdict ends at ${end} px on a screen of ${screen.height}`);
    const seen = await tab.$$eval("nav, .verdict, #stress", (all) => all.map((part) => part.innerText).join(" "));
    if (JARGON.test(seen)) faults.push(`the first screen says "${seen.match(JARGON)[0]}"`);
    faults.push(...(await scrollingTables(tab)));
  }
  return faults;
}

// Rows past the first few repeat the same markup, and axe-core takes minutes over thousands of them.
async function seriousFindings(tab) {
  await tab.evaluate(axe.source);
  return tab.evaluate(async () => {
    document.querySelectorAll("tbody tr:nth-child(n+6), .group:nth-of-type(n+4)").forEach((part) => part.remove());
    document.querySelectorAll("details").forEach((part) => (part.open = true));
    const { violations } = await window.axe.run({ resultTypes: ["violations"], preload: false });
    const serious = violations.filter((found) => ["serious", "critical"].includes(found.impact));
    return serious.map((found) => `axe-core: ${found.id} at ${found.nodes[0].target}`);
  });
}

// Everything that a reader can unfold, but for ages, which the script brings up to date.
function wording(tab) {
  return tab.$eval("main", (main) => {
    const copy = main.cloneNode(true);
    copy.querySelectorAll(".age").forEach((age) => age.remove());
    return copy.textContent;
  });
}

function tableFaults(tab) {
  return tab.evaluate(() => {
    const faults = [];
    const heading = document.querySelector("th.n button")?.parentElement;
    if (heading) {
      const cells = () => [...heading.closest("table").tBodies[0].rows].map((row) => row.cells[heading.cellIndex]);
      const first = cells();
      heading.firstChild.click();
      heading.firstChild.click();
      const texts = cells().map((cell) => cell.textContent.replace("−", "-").replaceAll(",", ""));
      const values = texts.map(parseFloat).filter((value) => !isNaN(value));
      if (values.some((value, i) => value > values[i - 1])) faults.push("sorting does not descend");
      heading.firstChild.click();
      if (cells().some((cell, i) => cell !== first[i])) faults.push("sorting does not restore the order");
    }
    for (const input of document.querySelectorAll("input[type=search]")) {
      const rows = [...input.closest(".card").querySelectorAll("tbody tr")];
      const shown = (text) => {
        input.value = text;
        input.dispatchEvent(new Event("input"));
        return rows.filter((row) => !row.hidden);
      };
      const last = rows.at(-1);
      const finds = shown(last.cells[0].textContent.toUpperCase()).includes(last);
      if (!finds || shown("no-row-says-this").length > 0 || shown("").length < rows.length)
        faults.push(`${input.ariaLabel} does not filter`);
    }
    return faults;
  });
}

async function looseSheetFaults(tab) {
  if (!(await tab.$("body.sheet"))) return [];
  const faults = (await tab.$("a[href], img:not([src^='data:'])")) ? ["a page to forward needs another file"] : [];
  for (const format of ["A4", "Letter"]) {
    const sheets = Buffer.from(await tab.pdf({ format })).toString("latin1").match(/\/Type\s*\/Page\b/g).length;
    if (sheets !== 1) faults.push(`prints on ${sheets} sheets of ${format}`);
  }
  return faults;
}

async function check(tab, file, faults) {
  await open(tab, file, { width: DESKTOP, script: false });
  const plain = await wording(tab);
  faults.push(...(await brokenLinks(tab)), ...(await badImages(tab)), ...(await sidewaysScrolling(tab)));
  faults.push(...(await scrollingTables(tab)), ...(await firstScreenFaults(tab)));
  await open(tab, file, { width: PHONE });
  if ((await wording(tab)) !== plain) faults.push("reads differently without JavaScript");
  if (await tab.$("main script, main [onerror], main [onload]")) faults.push("the data became markup");
  for (const test of [sidewaysScrolling, scrollingTables, looseSheetFaults, tableFaults, seriousFindings, sidewaysScrolling])
    faults.push(...(await test(tab)));
}

const browser = await launch();
const tab = await browser.newPage();
const faults = [];
tab.on("console", (message) => message.type() === "error" && faults.push(`console: ${message.text()}`));
tab.on("pageerror", (error) => faults.push(`script: ${error.message}`));
tab.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
tab.on("request", (request) => /^(file|data):/.test(request.url()) || faults.push(`fetches ${request.url()}`));
for (const file of process.argv.slice(2)) {
  await check(tab, file, faults);
  for (const fault of faults.splice(0)) {
    console.log(`${file}: ${fault}`);
    process.exitCode = 1;
  }
}
await browser.close();
