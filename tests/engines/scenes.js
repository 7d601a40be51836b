// Scenes in real three.js, built as its users build them. They share no code with the program.
import * as THREE from "/three/build/three.module.js";
import { GLTFLoader } from "/three/examples/jsm/loaders/GLTFLoader.js";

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

const random = (low, high) => low + (high - low) * THREE.MathUtils.seededRandom();

// Points the camera at `point` from a random side, and returns the patch of the screen where that is seen.
function aimAt(camera, point, nearest, farthest, patch) {
  const [x, y] = [Math.floor(random(0, WIDTH - patch)), Math.floor(random(0, HEIGHT - patch))];
  const ray = new THREE.Vector3((2 * x + patch) / WIDTH - 1, (2 * y + patch) / HEIGHT - 1, -1)
    .multiply(new THREE.Vector3(camera.aspect * Math.tan(camera.fov * Math.PI / 360), Math.tan(camera.fov * Math.PI / 360), 1));
  const [tilt, turn] = [random(0, 80) * Math.PI / 180, random(0, 6.3)];
  const towards = new THREE.Vector3(Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), -Math.cos(tilt));
  camera.quaternion.setFromUnitVectors(ray.clone().normalize(), towards)
    .premultiply(new THREE.Quaternion().setFromAxisAngle(towards, random(0, 6.3)));
  camera.position.copy(point).addScaledVector(towards, -random(nearest, farthest) * ray.length());
  return [x, y];
}

function drawPatch(renderer, target, scene, camera, [x, y], patch) {
  const pixels = new Uint8Array(patch * patch * 4);
  target.scissor.set(x, y, patch, patch);
  target.scissorTest = true;
  renderer.setRenderTarget(target);
  renderer.render(scene, camera);
  renderer.readRenderTargetPixels(target, x, y, patch, patch, pixels);
  return pixels;
}

// Looks at a white object from random views, where `aim` says, and with z up. Counts those in which a black one shows
// through, and those in which the white one is seen at all.
function countFights(mode, scene, views, aim, nearest, farthest, patch = PATCH) {
  const [renderer, target] = makeRenderer(mode);
  scene.background = new THREE.Color(0xff00ff);
  const camera = new THREE.PerspectiveCamera(undefined, WIDTH / HEIGHT);
  THREE.MathUtils.seededRandom(1);
  const counts = { fights: 0, seen: 0 };
  for (let view = 0; view < views; view++) {
    const point = aim();
    const pixels = drawPatch(renderer, target, scene, camera, aimAt(camera, point, nearest, farthest, patch), patch);
    counts.fights += pixels.some((value, i) => i % 4 === 0 && value === 0) ? 1 : 0;
    counts.seen += pixels.some((value, i) => i % 4 === 1 && value === 255) ? 1 : 0;
  }
  renderer.dispose();
  return counts;
}

// A white marking over a black slab, at 250 to 485.
export function markingOverSlab(mode, gap, slabSide, views) {
  const [slab, marking] = [square(slabSide, 0x000000, 0, 1), square(100, 0xffffff, gap, 0)];
  return countFights(mode, new THREE.Scene().add(slab, marking), views, () => {
    marking.position.set(random(-0.4, 0.4) * slabSide, random(-0.4, 0.4) * slabSide, gap);
    marking.rotation.z = random(0, 6.3);
    return marking.position;
  }, 250, 485);
}

// The widest gap at which one slab shows through another. Each view starts at the widest so far.
export function widestFight(mode, side, views, nearest, farthest) {
  const [renderer, target] = makeRenderer(mode);
  const [back, front] = [square(side, 0x000000, 0, 1), square(side, 0xffffff, 0, 0)];
  const scene = new THREE.Scene().add(back, front);
  scene.background = new THREE.Color(0xff00ff);
  const camera = new THREE.PerspectiveCamera(undefined, WIDTH / HEIGHT);
  THREE.MathUtils.seededRandom(1);
  let widest = 1e-4;
  for (let view = 0; view < views; view++) {
    for (const slab of [back, front]) {
      slab.position.set(random(-0.3, 0.3) * side, random(-0.3, 0.3) * side, 0);
      slab.rotation.z = random(0, 6.3);
    }
    const place = aimAt(camera, new THREE.Vector3(), nearest, farthest, PATCH);
    const draw = (gap) => {
      back.visible = gap !== undefined;
      back.position.z = -(gap ?? 0);
      return drawPatch(renderer, target, scene, camera, place, PATCH);
    };
    // Black that shows through a hole in the white slab is no fight.
    const fights = (gap) => {
      const black = [...draw(gap)].flatMap((value, i) => (i % 4 === 0 && value === 0 ? [i] : []));
      const whiteAlone = black.length > 0 ? draw() : [];
      return black.some((i) => whiteAlone[i + 1] === 255);
    };
    while (fights(widest * 1.25)) widest *= 1.25;
  }
  renderer.dispose();
  return widest;
}

// A model file's triangles, with every instance counted.
export async function triangleCount(url) {
  const name = { obj: "OBJ", stl: "STL", ply: "PLY", fbx: "FBX", dae: "Collada" }[url.split(".").pop().toLowerCase()];
  const loader = new (await import(`/three/examples/jsm/loaders/${name}Loader.js`))[`${name}Loader`]();
  const bytes = await (await fetch(url)).arrayBuffer();
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[new Uint8Array(bytes)[0]];
  const loaded = loader.parse(["OBJ", "Collada"].includes(name) ? new TextDecoder(encoding).decode(bytes) : bytes, "/none/");
  // A PLY file without faces is a cloud of points.
  if (name === "PLY") return (loaded.index?.count ?? 0) / 3;
  let corners = 0;
  (loaded.isBufferGeometry ? new THREE.Mesh(loaded) : loaded.scene ?? loaded).traverse(({ isMesh, geometry }) => {
    if (isMesh) corners += (geometry.index ?? geometry.attributes.position)?.count ?? 0;
  });
  return corners / 3;
}

// Two parts of a glTF model, with all its others hidden, in the octave up to `distance`. Both must be level.
export async function partOverPart(text, frontName, backName, distance, views) {
  const model = (await new GLTFLoader().parseAsync(text, "")).scene;
  model.rotation.x = Math.PI / 2;
  model.traverse((part) => {
    if (!part.isMesh) return;
    part.renderOrder = [frontName, backName].indexOf(part.userData.name);
    part.visible = part.renderOrder >= 0;
    part.material = new THREE.MeshBasicMaterial({ color: part.renderOrder === 0 ? 0xffffff : 0x000000 });
  });
  model.updateMatrixWorld();
  const front = model.children.find((part) => part.userData.name === frontName);
  const centre = new THREE.Box3().setFromObject(front).getCenter(new THREE.Vector3());
  const aim = () => centre.clone().add(new THREE.Vector3(random(-0.5, 0.5), random(-0.5, 0.5), 0));
  return countFights("standard", new THREE.Scene().add(model), views, aim, distance / 2, distance, 6);
}

// As a user would print them.
export function printedMatrices(kind, ...parameters) {
  const matrix = new THREE[kind](...parameters).projectionMatrix;
  return [JSON.stringify(matrix), JSON.stringify(matrix.elements), JSON.stringify(new Float32Array(matrix.elements)),
    matrix.elements.join(" ")];
}
