// node sheets.mjs REPORT uses a report's sheets and filters as a dispatcher would, and prints what it saw as JSON.
// With a further "paper", it only counts the pages of the first vehicle's sheet.
import { join } from "node:path";
import axe from "axe-core";
import { launch, open } from "./browser.mjs";

const PHONE = 390;
const CARD = "#table-derisked-by-vehicle";

async function countPages(tab) {
  return Buffer.from(await tab.pdf({ format: "A4" })).toString("latin1").match(/\/Type\s*\/Page\b/g).length;
}

async function follow(tab, link) {
  await Promise.all([tab.waitForNavigation(), tab.click(link)]);
}

async function printDay(tab, report) {
  await open(tab, join(report, "index.html"), { width: 1200 });
  await follow(tab, 'nav a[href="sheets.html"]');
  await follow(tab, "#days a");
  await tab.evaluate(() => (window.print = () => (window.printed = true)));
  await tab.click("button");
  const seen = await tab.evaluate(() => ({ sheets: document.querySelectorAll("article").length, printed: window.printed }));
  return { ...seen, pages: await countPages(tab) };
}

async function usePhone(tab, report) {
  const order = () => tab.$$eval("#table-demands tbody tr", (rows) => rows.map((row) => row.textContent));
  await open(tab, join(report, "deliveries.html"), { width: PHONE });
  const unserved = await tab.$$eval(".card.table", (cards) =>
    cards
      .filter((card) => card.querySelectorAll("tbody tr").length >= 4)
      .filter((card) => !["[aria-label='Sort by']", "input"].every((what) => card.querySelector(what)?.checkVisibility()))
      .map((card) => card.id),
  );
  const first = await order();
  await tab.select("#table-demands [aria-label='Sort by']", "-1");
  const sorted = await order();
  await tab.reload();
  return { unserved, moved: `${first}` !== `${sorted}`, kept: `${await order()}` === `${sorted}` };
}

async function openSheet(tab, report, list) {
  await open(tab, join(report, "sheets.html"), { width: PHONE, script: false });
  await follow(tab, `${list} a`);
  const pages = await countPages(tab);
  await tab.setJavaScriptEnabled(true);
  await tab.evaluate(axe.source);
  const seen = await tab.evaluate(async () => ({
    shown: [...document.querySelectorAll("article")].filter((sheet) => sheet.checkVisibility()).length,
    width: document.documentElement.scrollWidth,
    findings: (await window.axe.run({ preload: false })).violations.filter((v) => v.impact !== "moderate").map((v) => v.id),
  }));
  return { pages, ...seen };
}

function filterState(tab) {
  return tab.$eval(CARD, (card) => ({
    vehicles: [...card.querySelectorAll(".group:not([hidden]) summary")].map((name) => name.textContent.split(" ")[0]),
    controls: [...card.querySelectorAll("select:not(.narrow), input")].map((control) => control.value).filter(Boolean),
    stated: card.querySelector(".matches").textContent,
    csv: card.querySelector(".csv").textContent,
  }));
}

async function useFilters(tab, report) {
  await open(tab, join(report, "derisked.html"), { width: 1200 });
  await tab.type(`${CARD} input`, "truck #1");
  const typed = await filterState(tab);
  await open(tab, join(report, "deliveries.html"), { width: 1200 });
  await tab.goBack();
  const back = await filterState(tab);
  await tab.click(`${CARD} input`, { count: 3 });
  await tab.keyboard.press("Backspace");
  await tab.select(`${CARD} select[aria-label=Vehicle]`, "light-truck-1");
  await tab.emulateMediaType("print");
  const printed = await tab.$$eval(".card, .matches", (all) =>
    all.filter((part) => part.checkVisibility()).map((part) => part.id || part.textContent),
  );
  return { typed, back, chosen: await filterState(tab), printed };
}

const report = process.argv[2];
const browser = await launch();
const tab = await browser.newPage();
const vehicle = await openSheet(tab, report, "#vehicles");
if (process.argv[3] === "paper") {
  console.log(vehicle.pages);
} else {
  const site = await openSheet(tab, report, "#sites");
  const day = await printDay(tab, report);
  const phone = await usePhone(tab, report);
  console.log(JSON.stringify({ site, vehicle, day, phone, ...(await useFilters(tab, report)) }));
}
await browser.close();
