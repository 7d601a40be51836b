// A browser without a window, with a profile of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const USUAL_BROWSERS = [
  "chromium", "chromium-browser", "google-chrome", "microsoft-edge",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
  "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
  "firefox", "firefox-esr",
];

// It reaches no host but ours. WebGL is allowed on any driver, and in software where there is no GPU.
const CHROMIUM_FLAGS = [
  "--headless", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
  "--disable-quic", "--disable-breakpad", "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--ignore-gpu-blocklist", "--enable-unsafe-swiftshader", "--enable-unsafe-webgpu",
  // Where it looks for a GPU in vain, it starts its graphics process again, and a page may lose its context.
  process.platform !== "linux" || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].some(fs.existsSync) ? "--enable-gpu" : "--use-angle=swiftshader",
];
const FIREFOX_PREFERENCES = {
  "webgl.force-enabled": true,
  "webgl.sanitize-unmasked-renderer": false,
  "dom.max_script_run_time": 0,
  "browser.shell.checkDefaultBrowser": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.dns.disabled": true,
};

/** @param {string} program */
function isInstalled(program) {
  const folders = path.isAbsolute(program) ? [""] : (process.env.PATH ?? "").split(path.delimiter);
  return folders.some((folder) => fs.existsSync(path.join(folder, program)));
}

/**
 * @param {string} program
 * @param {string} profile
 */
function flagsFor(program, profile) {
  if (/firefox/i.test(path.basename(program))) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
    fs.writeFileSync(path.join(profile, "user.js"), lines.join(""));
    return ["--headless", "--no-remote", "--profile", profile];
  }
  // Chromium does not start as root with its sandbox on.
  return [...CHROMIUM_FLAGS, `--user-data-dir=${profile}`, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
}

/**
 * @param {string | undefined} named
 * @param {string} address
 * @param {(error: Error) => void} onEnd  for when it ends by itself
 */
export function startBrowser(named, address, onEnd) {
  const program = named ?? USUAL_BROWSERS.find(isInstalled);
  if (!program) throw new Error("no browser was found; install Chromium, name one with --browser, or use --open");
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), "mts-browser-"));
  const child = spawn(program, [...flagsFor(program, profile), address], { stdio: ["ignore", "ignore", "pipe"] });
  let messages = "";
  let isClosing = false;
  child.stderr.on("data", (text) => { messages = (messages + text).slice(-1000); });
  child.on("error", (error) => onEnd(new Error(`cannot start ${program}: ${error.message}`)));
  child.on("exit", (status, signal) => isClosing || onEnd(new Error(`${messages}\n${program} ended (${signal ?? status})`)));
  process.on("exit", () => {
    child.kill("SIGKILL");
    fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });
  return {
    async close() {
      isClosing = true;
      if (child.kill()) await Promise.race([once(child, "exit"), new Promise((resolve) => setTimeout(resolve, 700))]);
    },
  };
}
