// Finds an engine's npm package in the user's project, or installs a pinned one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** @typedef {{folder: string, manifest: any}} Package */

/** @type {Record<string, string>} */
const PINNED = JSON.parse(fs.readFileSync(new URL("package.json", import.meta.url), "utf8")).optionalDependencies;

// Cesium's own entry needs a bundler.
/** @type {Record<string, string>} */
const BUNDLES = { cesium: "Build/Cesium/index.js" };

/** @param {string} name */
export const isPinned = (name) => Object.hasOwn(PINNED, name);

/**
 * @param {string} folder
 * @returns {Package | undefined}
 */
function packageIn(folder) {
  const manifest = path.join(folder, "package.json");
  return fs.existsSync(manifest) ? { folder, manifest: JSON.parse(fs.readFileSync(manifest, "utf8")) } : undefined;
}

/**
 * In the nearest node_modules that has it.
 * @param {string} name
 * @param {string} from
 * @returns {Package | undefined}
 */
export function findPackage(name, from) {
  return packageIn(path.join(from, "node_modules", name)) ?? (path.dirname(from) === from ? undefined : findPackage(name, path.dirname(from)));
}

/**
 * @param {any} target  a value of `exports`
 * @returns {string | undefined}
 */
const forBrowsers = (target) => (typeof target === "string" || !target ? target : forBrowsers(target.browser ?? target.import ?? target.default));

/**
 * The file that `import "NAME/within"` stands for.
 * @param {Package} found
 * @param {string} within  empty, or from its first slash on
 */
export function entryOf({ folder, manifest }, within) {
  if (!within) return path.join(folder, BUNDLES[manifest.name] ?? forBrowsers(manifest.exports?.["."] ?? manifest.exports) ?? manifest.module ?? manifest.main ?? "index.js");
  const exported = Object.entries(manifest.exports ?? {}).flatMap(([pattern, target]) => {
    const [start, end] = pattern.slice(1).split("*");
    const matches = end === undefined ? within === start : within.startsWith(start) && within.endsWith(end);
    return matches ? forBrowsers(target)?.replace("*", within.slice(start.length, within.length - (end?.length ?? 0))) ?? [] : [];
  });
  return path.join(folder, exported[0] ?? within);
}

/** @type {Set<string>} */
const announced = new Set();

/** @param {string} name */
export async function installPinned(name) {
  const cache = process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA ?? path.join(os.homedir(), ".cache");
  const folder = path.join(cache, "mts", `${name}-${PINNED[name]}`);
  const isThere = fs.existsSync(folder);
  if (!announced.has(name)) console.error(`This project has no ${name}, so ${isThere ? "using" : "installing"} ${name} ${PINNED[name]} in ${folder}`);
  announced.add(name);
  if (!isThere) {
    // Renamed when it is whole, so that an interruption leaves nothing that looks installed.
    fs.mkdirSync(path.dirname(folder), { recursive: true });
    const unfinished = fs.mkdtempSync(`${folder}-`);
    const command = `npm install --prefix . --ignore-scripts --no-audit --no-fund --loglevel error ${name}@${PINNED[name]}`;
    const [status] = await once(spawn(command, { cwd: unfinished, shell: true, stdio: ["ignore", "ignore", "inherit"] }), "exit");
    if (status === 0 && !fs.existsSync(folder)) fs.renameSync(unfinished, folder);
    fs.rmSync(unfinished, { recursive: true, force: true });
    if (status !== 0) throw new Error(`npm could not install ${name}; install it in your project, and run mts from there`);
  }
  return packageIn(path.join(folder, "node_modules", name));
}
