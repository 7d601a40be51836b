// three.js on WebGL.
import * as THREE from "three";

import { makeScene } from "./three-scene.js";

/** @type {(start: Start) => Engine} */
export default function start({ canvas, settings, mode }) {
  const renderer = new THREE.WebGLRenderer({
    canvas,
    antialias: (settings.samples ?? 1) > 1,
    logarithmicDepthBuffer: mode === "log",
    reversedDepthBuffer: mode === "reversed",
  });
  if (mode === "reversed" && !renderer.capabilities.reversedDepthBuffer) {
    throw new Error("three.js has no reversed depth here: that takes version 0.179 or later, and a browser with EXT_clip_control");
  }
  const { scene, camera, about, addMesh, arrange } = makeScene(THREE, canvas, settings);
  const gl = renderer.getContext();
  renderer.setScissorTest(true);
  return {
    about: { ...about, samples: gl.getParameter(gl.SAMPLES) },
    addMesh,
    draw(view, pass) {
      arrange(view, pass);
      renderer.setScissor(...view.pixels);
      renderer.render(scene, camera);
    },
  };
}
