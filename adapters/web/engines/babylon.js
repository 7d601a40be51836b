// Babylon.js on WebGL. The package babylonjs sets a global, and @babylonjs/core is a module.
import * as imported from "babylonjs";

const BABYLON = /** @type {any} */ (globalThis).BABYLON ?? imported;

/** @type {(start: Start) => Engine} */
export default function start({ canvas, settings, mode }) {
  const engine = new BABYLON.Engine(canvas, (settings.samples ?? 1) > 1);
  engine.useReverseDepthBuffer = mode === "reversed";
  const scene = new BABYLON.Scene(engine);
  scene.useRightHandedSystem = true;
  scene.clearColor = new BABYLON.Color4(1, 0, 1, 1);
  scene.setRenderingOrder(0, (/** @type {any} */ a, /** @type {any} */ b) => a.getMesh().metadata - b.getMesh().metadata);
  const camera = new BABYLON.TargetCamera("camera", BABYLON.Vector3.Zero(), scene);
  camera.minZ = settings.near ?? camera.minZ;
  camera.maxZ = settings.far ?? camera.maxZ;
  if (settings.fov) camera.fov = settings.fov * Math.PI / 180;

  // In older versions, a camera that is not turned looks along +z.
  camera.rotationQuaternion = BABYLON.Quaternion.Identity();
  const aboutFace = camera.getViewMatrix(true).m[10] < 0 ? new BABYLON.Quaternion(0, 1, 0, 0) : BABYLON.Quaternion.Identity();

  const [white, black] = [1, 0].map((level) => Object.assign(new BABYLON.StandardMaterial("", scene), {
    disableLighting: true, backFaceCulling: false, emissiveColor: new BABYLON.Color3(level, level, level), useLogarithmicDepth: mode === "log",
  }));
  [white.zOffset, white.zOffsetUnits] = settings.polygon_offset ?? [0, 0];
  /** @type {Record<string, any>[]} */
  const meshes = [];

  /** @type {(node: any, pose: Pose) => void} */
  function place(node, { position, rotation }) {
    node.position.fromArray(position);
    node.rotationQuaternion = BABYLON.Quaternion.FromArray(rotation);
  }

  const gl = /** @type {WebGL2RenderingContext} */ (canvas.getContext("webgl2"));
  return {
    about: {
      engine: "Babylon.js", version: BABYLON.Engine.Version, near: camera.minZ, far: camera.maxZ, fov: camera.fov * 180 / Math.PI,
      samples: gl.getParameter(gl.SAMPLES), polygon_offset: [white.zOffset, white.zOffsetUnits],
    },
    async addMesh({ positions, indices }) {
      const [w, b] = [white, black].map((material) => {
        const mesh = Object.assign(new BABYLON.Mesh("", scene), { material });
        Object.assign(new BABYLON.VertexData(), { positions, indices }).applyToMesh(mesh);
        return mesh;
      });
      meshes.push({ w, b });
      await scene.whenReadyAsync();
    },
    draw(view, pass) {
      place(camera, view.camera);
      camera.rotationQuaternion.multiplyInPlace(aboutFace);
      for (const mesh of scene.meshes) mesh.isVisible = false;
      for (const letter of pass) {
        const surface = letter === "w" ? view.white : view.black;
        const mesh = Object.assign(meshes[surface.mesh][letter], { isVisible: true, metadata: pass.indexOf(letter) });
        place(mesh, surface);
        mesh.scaling.fromArray(surface.scale);
      }
      engine.enableScissor(...view.pixels);
      scene.render();
    },
  };
}
