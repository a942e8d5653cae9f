// Debian's Chromium, driven over a pipe, with every host name unknown to it.
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

export function launch() {
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    pipe: true,
    args: ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"],
  });
}

export async function open(tab, file, { width, height = 900, script = true }) {
  await tab.setJavaScriptEnabled(script);
  await tab.setViewport({ width, height });
  await tab.goto(pathToFileURL(file).href);
}
