// Scenes in real three.js, built as its users build them. They share no code with the program.
import * as THREE from "/three/build/three.module.js";

const [WIDTH, HEIGHT, PATCH] = [1920, 1080, 12];

function makeRenderer(mode) {
  const renderer = new THREE.WebGLRenderer({ logarithmicDepthBuffer: mode === "log", reversedDepthBuffer: mode === "reversed" });
  if (mode === "reversed" && !renderer.capabilities.reversedDepthBuffer) throw new Error("no EXT_clip_control");
  const depthTexture = mode === "reversed" ? new THREE.DepthTexture(WIDTH, HEIGHT, THREE.FloatType) : null;
  return [renderer, new THREE.WebGLRenderTarget(WIDTH, HEIGHT, { depthTexture })];
}

function square(side, color, height, renderOrder) {
  const mesh = new THREE.Mesh(new THREE.PlaneGeometry(side, side), new THREE.MeshBasicMaterial({ color }));
  mesh.position.z = height;
  mesh.renderOrder = renderOrder;
  return mesh;
}

// A white marking over a black slab, from random views at 250 to 485. Counts those in which the slab shows
// through, and those in which the marking is seen at all.
export function markingOverSlab(mode, gap, slabSide, views) {
  const [renderer, target] = makeRenderer(mode);
  const [slab, marking] = [square(slabSide, 0x000000, 0, 1), square(100, 0xffffff, gap, 0)];
  const scene = new THREE.Scene().add(slab, marking);
  scene.background = new THREE.Color(0xff00ff);
  const camera = new THREE.PerspectiveCamera(undefined, WIDTH / HEIGHT);
  const random = (low, high) => low + (high - low) * THREE.MathUtils.seededRandom();
  THREE.MathUtils.seededRandom(1);
  const pixels = new Uint8Array(PATCH * PATCH * 4);
  const counts = { fights: 0, seen: 0 };
  for (let view = 0; view < views; view++) {
    marking.position.set(random(-0.4, 0.4) * slabSide, random(-0.4, 0.4) * slabSide, gap);
    marking.rotation.z = random(0, 6.3);
    const [x, y] = [Math.floor(random(0, WIDTH - PATCH)), Math.floor(random(0, HEIGHT - PATCH))];
    const ray = new THREE.Vector3((2 * x + PATCH) / WIDTH - 1, (2 * y + PATCH) / HEIGHT - 1, -1)
      .multiply(new THREE.Vector3(camera.aspect * Math.tan(camera.fov * Math.PI / 360), Math.tan(camera.fov * Math.PI / 360), 1));
    const [tilt, turn] = [random(0, 80) * Math.PI / 180, random(0, 6.3)];
    const towards = new THREE.Vector3(Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), -Math.cos(tilt));
    camera.quaternion.setFromUnitVectors(ray.clone().normalize(), towards)
      .premultiply(new THREE.Quaternion().setFromAxisAngle(towards, random(0, 6.3)));
    camera.position.copy(marking.position).addScaledVector(towards, -random(250, 485) * ray.length());
    target.scissor.set(x, y, PATCH, PATCH);
    target.scissorTest = true;
    renderer.setRenderTarget(target);
    renderer.render(scene, camera);
    renderer.readRenderTargetPixels(target, x, y, PATCH, PATCH, pixels);
    counts.fights += pixels.some((value, i) => i % 4 === 0 && value === 0) ? 1 : 0;
    counts.seen += pixels.some((value, i) => i % 4 === 1 && value === 255) ? 1 : 0;
  }
  renderer.dispose();
  return counts;
}

// As a user would print them.
export function printedMatrices(kind, ...parameters) {
  const matrix = new THREE[kind](...parameters).projectionMatrix;
  return [JSON.stringify(matrix), JSON.stringify(matrix.elements), JSON.stringify(new Float32Array(matrix.elements)),
    matrix.elements.join(" ")];
}
