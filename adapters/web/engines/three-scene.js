// The scene graph that three.js's two renderers share.

/**
 * @param {any} THREE
 * @param {HTMLCanvasElement} canvas
 * @param {Settings} settings
 */
export function makeScene(THREE, canvas, { near, far, fov, polygon_offset: [factor, units] = [0, 0] }) {
  const camera = new THREE.PerspectiveCamera(fov, canvas.width / canvas.height, near, far);
  const surface = (/** @type {object} */ material) => new THREE.Mesh(undefined, new THREE.MeshBasicMaterial({ side: THREE.DoubleSide, ...material }));
  const white = surface({ color: 0xffffff, polygonOffset: factor !== 0 || units !== 0, polygonOffsetFactor: factor, polygonOffsetUnits: units });
  const black = surface({ color: 0x000000 });
  const scene = new THREE.Scene().add(white, black);
  scene.background = new THREE.Color(0xff00ff);
  /** @type {unknown[]} */
  const geometries = [];

  /** @type {(object: any, pose: Pose) => void} */
  function place(object, { position, rotation }) {
    object.position.fromArray(position);
    object.quaternion.fromArray(rotation);
  }

  return {
    scene,
    camera,
    about: {
      engine: "three.js", version: `0.${THREE.REVISION}`, near: camera.near, far: camera.far, fov: camera.fov,
      polygon_offset: /** @type {[number, number]} */ ([white.material.polygonOffsetFactor, white.material.polygonOffsetUnits]),
    },
    /** @param {MeshData} mesh */
    addMesh({ positions, indices }) {
      geometries.push(new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(positions, 3)).setIndex(indices));
    },
    /** @type {(view: View, pass: string) => void} */
    arrange(view, pass) {
      place(camera, view.camera);
      for (const [object, pose, letter] of [[white, view.white, "w"], [black, view.black, "b"]]) {
        place(object, pose);
        object.scale.fromArray(pose.scale);
        Object.assign(object, { geometry: geometries[pose.mesh], visible: pass.includes(letter), renderOrder: pass.indexOf(letter) });
      }
    },
  };
}
