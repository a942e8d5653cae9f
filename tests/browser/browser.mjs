// Chromium, from $CHROMIUM or the PATH, driven over a pipe, with every host name unknown to it.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-quic", "--disable-component-update"];

export function launch() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : []; // Chromium has no sandbox for root
  return puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    pipe: true,
    args: ["--disable-gpu", ...OFFLINE, ...asRoot],
  });
}

export async function open(tab, file, { width, height = 900, script = true }) {
  await tab.setJavaScriptEnabled(script);
  await tab.setViewport({ width, height });
  await tab.goto(pathToFileURL(file).href);
}
