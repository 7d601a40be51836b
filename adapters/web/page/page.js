// Speaks the protocol for an engine's module, and shows how far it has come.

const DEFAULT_VIEWPORT = [1920, 1080];

// One sample in 16 of another colour takes a channel below this.
const FULL = 250;
const [WHITE, BLACK, NEITHER] = new TextEncoder().encode("wb.");

/** @type {(id: string, text: string) => void} */
const show = (id, text) => { /** @type {HTMLElement} */ (document.getElementById(id)).textContent = text; };

/** @type {(name: string, body?: object) => Promise<any>} */
async function post(name, body) {
  const response = await fetch(name, { method: "POST", body: body && JSON.stringify(body) });
  if (!response.ok) throw new Error(response.status === 409 ? "Another page is drawing these views." : `The adapter answered ${response.status}.`);
  return response.json();
}

/** @param {Uint8Array} pixels */
function lettersOf(pixels) {
  const letters = new Uint8Array(pixels.length / 4);
  let isMixed = false;
  for (let i = 0; i < letters.length; i++) {
    letters[i] = pixels[4 * i] < FULL ? BLACK : pixels[4 * i + 1] < FULL ? NEITHER : WHITE;
    isMixed ||= letters[i] !== letters[0];
  }
  return isMixed ? new TextDecoder().decode(letters) : String.fromCharCode(letters[0]);
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  const gl = canvas.getContext("webgl2") ?? canvas.getContext("webgl");
  if (!gl || gl.isContextLost()) throw new Error("the canvas has no WebGL context, or has lost it");
  return gl;
}

/** @param {HTMLCanvasElement} canvas */
function deviceOf(canvas) {
  const gl = contextOf(canvas);
  return gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
}

/** @type {(canvas: HTMLCanvasElement, area: View["pixels"]) => Uint8Array} */
function readPixels(canvas, [x, y, width, height]) {
  const gl = contextOf(canvas);
  const pixels = new Uint8Array(4 * width * height);
  gl.readPixels(x, y, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/** @param {any} start */
async function measure({ module, mode, versions }) {
  const { viewport = DEFAULT_VIEWPORT, ...settings } = await post("exchange");
  const canvas = document.body.appendChild(document.createElement("canvas"));
  [canvas.width, canvas.height] = viewport;
  /** @type {Engine} */
  const engine = await (await import(`./${module}`)).default({ canvas, settings, mode, versions });
  const about = { protocol: 1, viewport: [canvas.width, canvas.height], mode, ...engine.about, device: engine.about.device ?? deviceOf(canvas) };
  show("engine", `${about.engine} ${about.version} ${about.mode}, on ${about.device}`);

  const started = performance.now();
  let count = 0;
  for (let batch = await post("exchange", about); batch;) {
    for (const mesh of batch.meshes) await engine.addMesh(mesh);
    const views = [];
    for (const view of batch.views) {
      const passes = [];
      for (const pass of view.passes) {
        // The canvas is read before the browser can clear it.
        const drawn = engine.draw(view, pass);
        passes.push(lettersOf((drawn instanceof Promise ? await drawn : drawn) ?? readPixels(canvas, view.pixels)));
      }
      views.push(passes);
    }
    count += views.length;
    show("status", `${count} views, ${Math.round(count * 1000 / (performance.now() - started))} a second. Keep this page in front; mts shows the time left.`);
    batch = await post("exchange", { views });
  }
  return count;
}

async function main() {
  const start = await post("start");
  addEventListener("pagehide", () => navigator.sendBeacon("closed"));
  navigator.wakeLock?.request("screen").catch(() => {});
  try {
    show("status", `Done, after ${await measure(start)} views. The result is where you ran mts.`);
  } catch (error) {
    post("exchange", { error: String(error) }).catch(() => {});
    throw error;
  }
}

main().catch((error) => show("status", String(error))).finally(() => document.getElementById("bar")?.remove());
