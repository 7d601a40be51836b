// three.js on WebGPU. A canvas cannot be read back there, so it draws into a render target.
import * as THREE from "three/webgpu";

import { makeScene } from "./three-scene.js";

// WebGPU pads each row that it reads back to this many bytes, and older versions of three.js leave that in.
const ROW_BYTES = 256;

/** @type {(start: Start) => Promise<Engine>} */
export default async function start({ canvas, settings, mode }) {
  const renderer = new THREE.WebGPURenderer({ canvas, reversedDepthBuffer: mode === "reversed" });
  await renderer.init();
  // Or three.js would go on with WebGL.
  if (!renderer.backend.isWebGPUBackend) throw new Error("this browser has no WebGPU");
  const { scene, camera, about, addMesh, arrange } = makeScene(THREE, canvas, settings);
  const target = new THREE.RenderTarget(canvas.width, canvas.height, { samples: settings.samples === 4 ? 4 : 0 });
  renderer.setRenderTarget(target);
  renderer.setScissorTest(true);
  target.scissorTest = true;
  const { vendor, architecture, description } = renderer.backend.device.adapterInfo ?? {};
  return {
    about: { ...about, mode: `WebGPU ${mode}`.trim(), samples: target.samples, device: [vendor, architecture, description].filter(Boolean).join(" ") || "unnamed" },
    addMesh,
    async draw(view, pass) {
      const [x, y, width, height] = view.pixels;
      const top = canvas.height - y - height;
      arrange(view, pass);
      target.scissor.set(x, top, width, height);
      renderer.render(scene, camera);
      const rows = await renderer.readRenderTargetPixelsAsync(target, x, top, width, height);
      const stride = rows.length === 4 * width * height ? 4 * width : Math.ceil(4 * width / ROW_BYTES) * ROW_BYTES;
      const pixels = new Uint8Array(4 * width * height);
      for (let row = 0; row < height; row++) pixels.set(rows.subarray(row * stride, row * stride + 4 * width), 4 * width * (height - 1 - row));
      return pixels;
    },
  };
}
