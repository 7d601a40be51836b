// The files that the page may load: the engine's module, and whatever that imports.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { entryOf, findPackage, installPinned, isPinned } from "./packages.mjs";

const OWN_ENGINES = fileURLToPath(new URL("engines", import.meta.url));

const COMMENT = String.raw`\/\/[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/`;
const SPACE = String.raw`(?:\s|${COMMENT})*`;
// An import or export statement that starts a line, or follows a comment or another statement.
const STATEMENT = String.raw`(?:^|;|\*\/)\s*(?:import|export)(?:(?:[\w$\s{},*]|${COMMENT})+?from)?${SPACE}`;
const RELATIVE_CALL = String.raw`\bimport\(${SPACE}(?=["']\.)`;
const IMPORT = new RegExp(String.raw`(${STATEMENT}|${RELATIVE_CALL})(["'])([^"'\n]+)\2`, "gm");

// What a bundler tries after an import's path.
const ENDINGS = ["", ".js", ".mjs", "/index.js", "/index.mjs"];

// Other packages that hold the same engine.
const STAND_INS = { babylonjs: "@babylonjs/core" };

/** @param {string} name */
const isFile = (name) => fs.existsSync(name) && fs.statSync(name).isFile();

export class Modules {
  /** @type {Record<string, string>} of the packages in use */
  versions = {};
  /** @type {Map<string, string>} by file */
  #addresses = new Map();
  /** @type {Map<string, string>} by address */
  #sources = new Map();
  #projects;

  /** @param {string[]} projects  folders whose packages count, besides those of the importing file */
  constructor(projects) {
    this.#projects = projects;
  }

  /** @param {string} file */
  addressOf(file) {
    if (!this.#addresses.has(file)) this.#addresses.set(file, `${this.#addresses.size}-${encodeURIComponent(path.basename(file))}`);
    return /** @type {string} */ (this.#addresses.get(file));
  }

  /** @param {string} address */
  sourceAt(address) {
    return this.#sources.get(address);
  }

  /**
   * Its imports are rewritten to their addresses.
   * @param {string} file
   */
  async add(file) {
    const address = this.addressOf(file);
    if (this.#sources.has(address)) return;
    const source = fs.readFileSync(file, "utf8");
    this.#sources.set(address, source);
    const files = new Map();
    for (const [, , , name] of source.matchAll(IMPORT)) {
      const found = await this.#resolve(name, file);
      const whole = found && ENDINGS.map((ending) => found + ending).find(isFile);
      if (whole) files.set(name, fs.realpathSync(whole));
    }
    this.#sources.set(address, source.replace(IMPORT, (whole, start, _quote, name) => (
      files.has(name) ? `${start}"./${this.addressOf(files.get(name))}"` : whole)));
    for (const found of files.values()) await this.add(found);
  }

  /**
   * @param {string} name
   * @param {string} importer
   */
  async #resolve(name, importer) {
    if (name.startsWith(".")) return path.resolve(path.dirname(importer), name);
    const [, wanted, within] = name.match(/^((?:@[^/]+\/)?[^/]*)(.*)$/) ?? [];
    // The adapter's own modules belong to no project.
    const own = path.dirname(importer) === OWN_ENGINES ? [] : [path.dirname(importer)];
    const inProject = (/** @type {string} */ one) => [...own, ...this.#projects].map((folder) => findPackage(one, folder)).find(Boolean);
    const standIn = STAND_INS[/** @type {keyof STAND_INS} */ (wanted)];
    const found = inProject(wanted) ?? (standIn && inProject(standIn)) ?? (isPinned(wanted) ? await installPinned(wanted) : undefined);
    if (!found) return undefined;
    this.versions[wanted] ??= found.manifest.version;
    return entryOf(found, within);
  }
}
