// Copy this, and set the engine up as your application does. README.md describes the functions.
import * as THREE from "three";

export default function start({ canvas, settings }) {
  // Your own renderer and camera go here.
  const renderer = new THREE.WebGLRenderer({ canvas, logarithmicDepthBuffer: true });
  const camera = new THREE.PerspectiveCamera(45, canvas.width / canvas.height, settings.near ?? 0.5, 1e6);
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0xff00ff);
  const materials = { w: new THREE.MeshBasicMaterial({ color: 0xffffff }), b: new THREE.MeshBasicMaterial({ color: 0x000000 }) };
  const geometries = [];
  const place = (object, { position, rotation, scale = [1, 1, 1] }) => {
    object.position.fromArray(position);
    object.quaternion.fromArray(rotation);
    object.scale.fromArray(scale);
    return object;
  };
  return {
    about: { engine: "My engine", version: "1.0", fov: camera.fov, near: camera.near, far: camera.far },
    addMesh({ positions, indices }) {
      geometries.push(new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(positions, 3)).setIndex(indices));
    },
    draw(view, pass) {
      scene.clear();
      for (const letter of pass) {
        const surface = letter === "w" ? view.white : view.black;
        const mesh = new THREE.Mesh(geometries[surface.mesh], materials[letter]);
        mesh.renderOrder = scene.children.length;
        scene.add(place(mesh, surface));
      }
      renderer.setScissorTest(true); // only to save time
      renderer.setScissor(...view.pixels);
      renderer.render(scene, place(camera, view.camera));
    },
  };
}
