// node sheets.mjs REPORT uses a report's sheets and filters as a dispatcher would, and prints what it saw as JSON.
import { join } from "node:path";
import axe from "axe-core";
import { launch, open } from "./browser.mjs";

const PHONE = 390;
const CARD = "#table-derisked-by-vehicle";

async function openSheet(tab, report, list) {
  await open(tab, join(report, "sheets.html"), { width: PHONE, script: false });
  await Promise.all([tab.waitForNavigation(), tab.click(`${list} a`)]);
  const pages = Buffer.from(await tab.pdf({ format: "A4" })).toString("latin1").match(/\/Type\s*\/Page\b/g).length;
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
    controls: [...card.querySelectorAll("select, input")].map((control) => control.value).filter(Boolean),
    stated: card.querySelector(".matches").textContent,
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
const site = await openSheet(tab, report, "#sites");
const vehicle = await openSheet(tab, report, "#vehicles");
console.log(JSON.stringify({ site, vehicle, ...(await useFilters(tab, report)) }));
await browser.close();
