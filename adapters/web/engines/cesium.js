// Cesium, without a globe or a sky.
import * as Cesium from "cesium";

const { Cartesian3, Color, Matrix3, Matrix4, Quaternion } = Cesium;

/**
 * Cesium has no setting for a scissor, and filling whole frames would take nearly all the time on a software renderer.
 * @param {WebGL2RenderingContext} gl
 */
function keepScissorOn(gl) {
  const [disable, scissor] = [gl.disable.bind(gl), gl.scissor.bind(gl)];
  gl.enable(gl.SCISSOR_TEST);
  gl.disable = (capability) => (capability === gl.SCISSOR_TEST ? undefined : disable(capability));
  gl.scissor = () => {};
  return scissor;
}

/** @type {(start: Start) => Engine} */
export default function start({ canvas, settings, mode, versions }) {
  // It would fetch its textures and workers from here, and needs none.
  Object.assign(globalThis, { CESIUM_BASE_URL: "./" });
  const scene = new Cesium.Scene({ canvas, msaaSamples: settings.samples, scene3DOnly: true });
  scene.rethrowRenderErrors = true;
  scene.backgroundColor = Color.MAGENTA;
  if (mode === "multifrustum") scene.logarithmicDepthBuffer = false;
  // The first frame sets the clip range that goes with the mode.
  scene.render();
  const { camera } = scene;
  const { frustum } = camera;
  const aspect = canvas.width / canvas.height;
  frustum.near = settings.near ?? frustum.near;
  frustum.far = settings.far ?? frustum.far;
  // Its angle is that of the wider side.
  if (settings.fov) frustum.fov = 2 * Math.atan(Math.tan(settings.fov * Math.PI / 360) * Math.max(aspect, 1));
  const [factor, units] = settings.polygon_offset ?? [0, 0];
  const setScissor = keepScissorOn(/** @type {WebGL2RenderingContext} */ (canvas.getContext("webgl2")));

  /** @type {(mesh: MeshData, isWhite: boolean) => any} */
  function primitive({ positions, indices }, isWhite) {
    const position = new Cesium.GeometryAttribute({ componentDatatype: Cesium.ComponentDatatype.DOUBLE, componentsPerAttribute: 3, values: new Float64Array(positions) });
    const geometry = new Cesium.Geometry({ attributes: { position }, indices: new Uint32Array(indices), boundingSphere: Cesium.BoundingSphere.fromVertices(positions) });
    const polygonOffset = { enabled: isWhite && (factor !== 0 || units !== 0), factor, units };
    return scene.primitives.add(new Cesium.Primitive({
      geometryInstances: new Cesium.GeometryInstance({ geometry, attributes: { color: Cesium.ColorGeometryInstanceAttribute.fromColor(isWhite ? Color.WHITE : Color.BLACK) } }),
      appearance: new Cesium.PerInstanceColorAppearance({ flat: true, translucent: false, renderState: { polygonOffset } }),
      asynchronous: false,
    }));
  }

  /** @type {Record<string, any>[]} */
  const meshes = [];
  return {
    about: {
      engine: "Cesium", version: versions.cesium, near: frustum.near, far: frustum.far, fov: frustum.fovy * 180 / Math.PI,
      samples: scene.msaaSupported ? scene.msaaSamples : 1, polygon_offset: [factor, units],
    },
    addMesh(mesh) {
      meshes.push({ w: primitive(mesh, true), b: primitive(mesh, false) });
      // A primitive is made ready in one frame, and drawn from the next.
      scene.render();
    },
    draw(view, pass) {
      const axes = Matrix3.fromQuaternion(Quaternion.unpack(view.camera.rotation));
      camera.position = Cartesian3.unpack(view.camera.position);
      [camera.right, camera.up, camera.direction] = [0, 1, 2].map((axis) => Matrix3.getColumn(axes, axis, new Cartesian3()));
      Cartesian3.negate(camera.direction, camera.direction);
      for (const { w, b } of meshes) w.show = b.show = false;
      for (const letter of pass) {
        const { mesh, position, rotation, scale } = letter === "w" ? view.white : view.black;
        const modelMatrix = Matrix4.fromTranslationQuaternionRotationScale(Cartesian3.unpack(position), Quaternion.unpack(rotation), Cartesian3.unpack(scale));
        scene.primitives.raiseToTop(Object.assign(meshes[mesh][letter], { modelMatrix, show: true }));
      }
      setScissor(...view.pixels);
      scene.render();
    },
  };
}
