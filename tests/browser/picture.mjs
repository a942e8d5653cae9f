// node picture.mjs PAGE PNG [WIDTH [SELECTOR]] saves a picture of a page, or of its header and the parts selected.
import { launch, open } from "./browser.mjs";

const [page, path, width = 1120, selector] = process.argv.slice(2);
const browser = await launch();
const tab = await browser.newPage();
await open(tab, page, { width: Number(width), height: 200 });
if (selector) await tab.$$eval(selector, (parts) => document.querySelector("main").replaceChildren(...parts));
const height = await tab.$eval("body", (body) => Math.ceil(body.getBoundingClientRect().height));
await tab.screenshot({ path, clip: { x: 0, y: 0, width: Number(width), height } });
await browser.close();
