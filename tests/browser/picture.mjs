// node picture.mjs PAGE PNG [WIDTH [HEIGHT]] saves a picture of a page: all of it, unless a height is given.
import { launch, open } from "./browser.mjs";

const [page, path, width = 1120, height] = process.argv.slice(2);
const browser = await launch();
const tab = await browser.newPage();
await open(tab, page, { width: Number(width), height: Number(height ?? 900) });
await tab.screenshot({ path, fullPage: !height });
await browser.close();
