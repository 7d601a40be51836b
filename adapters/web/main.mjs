// Passes the lines of mts to a page in a browser, and the page's answers back.
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import { startBrowser } from "./browser.mjs";
import { Modules } from "./modules.mjs";
import { serve } from "./server.mjs";

const HERE = path.dirname(fileURLToPath(import.meta.url));

/** @type {Record<string, [module: string, mode: string]>} */
const PRESETS = {
  "threejs": ["three.js", ""],
  "threejs-log": ["three.js", "log"],
  "threejs-reversed": ["three.js", "reversed"],
  "threejs-webgpu": ["three-webgpu.js", ""],
  "threejs-webgpu-reversed": ["three-webgpu.js", "reversed"],
  "babylon": ["babylon.js", ""],
  "babylon-log": ["babylon.js", "log"],
  "babylon-reversed": ["babylon.js", "reversed"],
  "cesium": ["cesium.js", ""],
  "cesium-multifrustum": ["cesium.js", "multifrustum"],
};

const USAGE = `usage: mts check --renderer 'adapters/web/run ENGINE [OPTIONS]' ...

ENGINE is the path of your own module, or one of: ${Object.keys(PRESETS).join(", ")}

  --browser PROGRAM  The browser to run without a window [the first Chromium, Chrome, Edge or Firefox that is found]
  --open             Start no browser, and print an address to open in one
  --port N           The port on 127.0.0.1 [a free one]`;

/** @param {string} engine */
function moduleOf(engine) {
  if (Object.hasOwn(PRESETS, engine)) return { file: path.join(HERE, "engines", PRESETS[engine][0]), mode: PRESETS[engine][1] };
  if (!fs.statSync(engine, { throwIfNoEntry: false })?.isFile()) throw new Error(`'${engine}' is no engine and no file\n${USAGE}`);
  return { file: fs.realpathSync(engine), mode: "" };
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { browser: { type: "string" }, open: { type: "boolean" }, port: { type: "string" }, help: { type: "boolean" } },
  });
  if (values.help) return console.log(USAGE);
  if (positionals.length !== 1) throw new Error(USAGE);
  const engine = moduleOf(positionals[0]);

  // Installing an engine, or waiting for a person, may take longer than mts waits for an answer.
  const starting = setInterval(() => console.log('{"starting":true}'), 250);
  const modules = new Modules([process.cwd()]);
  await modules.add(engine.file);
  await modules.add(path.join(HERE, "page", "page.js"));

  const input = readline.createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  const address = await serve({
    port: Number(values.port ?? 0),
    modules,
    page: path.join(HERE, "page"),
    start: { module: modules.addressOf(engine.file), mode: engine.mode, versions: modules.versions },
    onOpen: () => clearInterval(starting),
    onClose: () => fail(new Error("the page was closed")),
    exchange: async (answer) => {
      if (answer) console.log(answer);
      return (await lines.next()).value;
    },
  });
  if (values.open) {
    const { port } = new URL(address);
    console.error(`Open ${address}\nFor an Android phone, first run: adb reverse tcp:${port} tcp:${port}`);
  } else {
    clearInterval(starting);
  }
  const browser = values.open ? undefined : startBrowser(values.browser, address, fail);
  const leave = async () => {
    await browser?.close();
    // The page is told that all is done.
    setTimeout(() => process.exit(0), 50);
  };
  input.on("close", leave);
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, leave);
}

/** @param {unknown} error */
function fail(error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}

// mts has gone, and its signal follows.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
main().catch(fail);
