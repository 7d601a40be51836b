// The page's server. It listens on loopback only, and answers only behind a random token.
import crypto from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

const MAX_ANSWER_BYTES = 64 << 20;

/** @param {http.IncomingMessage} request */
async function bodyOf(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    if ((size += chunk.length) > MAX_ANSWER_BYTES) throw new Error("the answer is too long");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/**
 * Returns the page's address.
 * @param {object} site
 * @param {number} site.port
 * @param {import("./modules.mjs").Modules} site.modules
 * @param {string} site.page  its folder
 * @param {object} site.start  what the page needs to start the engine
 * @param {() => void} site.onOpen
 * @param {() => void} site.onClose
 * @param {(answer: string) => Promise<string | undefined>} site.exchange  gives the next line of mts, if there is one
 * @returns {Promise<string>}
 */
export function serve({ port, modules, page, start, onOpen, onClose, exchange }) {
  const token = crypto.randomBytes(16).toString("hex");
  let isTaken = false;

  /** @type {(name: string, request: http.IncomingMessage) => Promise<[status: number, type?: string, body?: string]>} */
  async function respond(name, request) {
    const asked = `${request.method} ${name}`;
    if (asked === "GET ") {
      const html = fs.readFileSync(path.join(page, "page.html"), "utf8");
      return [200, "text/html", html.replace("PAGE_SCRIPT", modules.addressOf(path.join(page, "page.js")))];
    }
    if (asked === "POST start") {
      // A second page would take some of the views, perhaps on another device.
      if (isTaken) return [409];
      isTaken = true;
      onOpen();
      return [200, "application/json", JSON.stringify(start)];
    }
    if (asked === "POST exchange") return [200, "application/json", await exchange(await bodyOf(request)) ?? "null"];
    if (asked === "POST closed") onClose();
    const source = request.method === "GET" ? modules.sourceAt(name) : undefined;
    return source === undefined ? [404] : [200, "text/javascript", source];
  }

  const server = http.createServer(async (request, response) => {
    const [, given = "", ...rest] = (request.url ?? "").split("/");
    const digest = (/** @type {string} */ text) => crypto.createHash("sha256").update(text).digest();
    // Another host name means that a site has pointed its own at this machine.
    const isOurs = /^(127\.0\.0\.1|localhost):\d+$/.test(request.headers.host ?? "") && crypto.timingSafeEqual(digest(given), digest(token));
    const [status, type = "text/plain", body = ""] = isOurs ? await respond(rest.join("/"), request).catch(() => /** @type {[number]} */ ([400])) : [404];
    response.writeHead(status, { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-store", "Referrer-Policy": "no-referrer" });
    response.end(body);
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      resolve(`http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/${token}/`);
    });
  });
}
