// A WebGL canvas with its camera and lights. z is up.

import * as THREE from "three";
import { OrbitControls } from "three-orbit";

import { deferred, element } from "./dom.js";

/** @typedef {import("./types.js").Three} Three */

/** Thrown where the browser has no WebGL. */
export class NoWebGl extends Error {}

/**
 * A unit vector.
 * @param {number} bearing in radians, clockwise from north
 * @param {number} height in radians, over the horizon
 * @returns {Three}
 */
export function toward(bearing, height) {
  return new THREE.Vector3(Math.sin(bearing) * Math.cos(height), Math.cos(bearing) * Math.cos(height), Math.sin(height));
}

/** @type {(values: ArrayLike<number>, size: number) => Three} */
export const attribute = (values, size) => new THREE.BufferAttribute(values, size);

/**
 * @param {import("./types.js").Points} points
 * @returns {Three}
 */
export function positions({ x, y, z }) {
  const all = new Float32Array(3 * x.length);
  for (let k = 0; k < x.length; ++k) {
    all[3 * k] = x[k];
    all[3 * k + 1] = y[k];
    all[3 * k + 2] = z[k];
  }
  return attribute(all, 3);
}

/**
 * With sharp edges.
 * @param {import("./types.js").Mesh} mesh
 * @returns {Three}
 */
export function facets({ vertices, triangles }) {
  const joined = new THREE.BufferGeometry().setAttribute("position", positions(vertices));
  joined.setIndex(attribute(Uint32Array.from(triangles), 1));
  const geometry = joined.toNonIndexed();
  geometry.computeVertexNormals();
  return geometry;
}

/**
 * Takes all out of a group, and frees its memory on the graphics card.
 * @param {Three} group
 */
export function empty(group) {
  group.traverse((/** @type {Three} */ part) => {
    part.geometry?.dispose();
    part.material?.dispose();
    for (const { value } of Object.values(part.material?.uniforms ?? {})) value?.dispose?.();
  });
  group.remove(...group.children);
}

export class Studio {
  /**
   * @param {string} label what it shows
   * @param {() => void} prepare called before each picture
   */
  constructor(label, prepare) {
    this.canvas = element("canvas", { role: "img", "aria-label": label });
    // The picture is kept, so that it prints.
    const context = this.canvas.getContext("webgl", { antialias: true, preserveDrawingBuffer: true });
    if (context === null) throw new NoWebGl();
    this.renderer = new THREE.WebGLRenderer({ canvas: this.canvas, context, alpha: true });
    this.camera = new THREE.PerspectiveCamera(30, 1.6);
    this.camera.up.set(0, 0, 1);
    this.sun = new THREE.DirectionalLight(0xfff4e0, 0.62);
    const sky = new THREE.HemisphereLight(0xeaf0ff, 0x807870, 0.62);
    sky.position.set(0, 0, 1);
    this.world = new THREE.Group();
    this.scene = new THREE.Scene().add(this.world, this.sun, sky);
    /** @type {{points: Three[], from: Three}} what the camera frames until it is moved */
    this.subject = { points: [], from: toward(0, 1) };
    this.moved = false;
    this.reach = 1;

    this.redraw = deferred(() => this.draw(prepare));
    this.controls = new OrbitControls(this.camera, this.canvas);
    // The wheel scrolls the page, until the picture is clicked.
    Object.assign(this.controls, { maxPolarAngle: 1.55, screenSpacePanning: true, rotateSpeed: 0.6 });
    this.canvas.addEventListener("wheel", () => (this.controls.enableZoom = document.activeElement === this.canvas), true);
    this.canvas.addEventListener("touchstart", () => (this.controls.enableZoom = true), { capture: true, passive: true });
    this.controls.addEventListener("start", () => (this.moved = true));
    this.controls.addEventListener("change", this.redraw);
    this.canvas.addEventListener("webglcontextrestored", this.redraw);
    new ResizeObserver(this.redraw).observe(this.canvas);
  }

  /**
   * Brings these points of the world into view, seen from that direction.
   * @param {Three[]} points
   * @param {Three} from
   */
  frame(points, from) {
    this.subject = { points, from };
    this.goHome();
  }

  goHome() {
    this.moved = false;
    this.redraw();
  }

  /** At the point around which the camera turns. */
  metresPerPixel() {
    const distance = this.camera.position.distanceTo(this.controls.target);
    return (2 * distance * Math.tan((this.camera.fov * Math.PI) / 360)) / this.canvas.clientHeight;
  }

  /**
   * @param {MouseEvent} event
   * @returns {Three} the ray through the pointer, in the world's own coordinates
   */
  rayAt({ offsetX, offsetY }) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera({ x: (2 * offsetX) / this.canvas.clientWidth - 1, y: 1 - (2 * offsetY) / this.canvas.clientHeight }, this.camera);
    return caster.ray.applyMatrix4(new THREE.Matrix4().getInverse(this.world.matrixWorld));
  }

  /** @private */
  fit() {
    const { from } = this.subject;
    const points = this.subject.points.map((point) => point.clone().multiply(this.world.scale));
    const box = new THREE.Box3().setFromPoints(points);
    const right = this.camera.up.clone().cross(from).normalize();
    const up = from.clone().cross(right);
    const slope = 0.94 * Math.tan((this.camera.fov * Math.PI) / 360);
    // Each side of the picture is pushed out until it holds all. The camera stands where they meet.
    /** @type {(side: Three, steepness: number) => number[]} */
    const meeting = (side, steepness) => {
      const [low, high] = [-1, 1].map((sign) => Math.max(...points.map((point) => point.dot(from) + (sign * point.dot(side)) / steepness)));
      return [((high - low) * steepness) / 2, (high + low) / 2];
    };
    const [[across, wide], [above, tall]] = [meeting(right, slope * this.camera.aspect), meeting(up, slope)];
    const axis = right.multiplyScalar(across).addScaledVector(up, above);
    this.controls.target.copy(axis).addScaledVector(from, box.getCenter(new THREE.Vector3()).dot(from));
    this.camera.position.copy(axis).addScaledVector(from, Math.max(wide, tall));
    this.camera.lookAt(this.controls.target);
    this.reach = box.getSize(new THREE.Vector3()).length();
    this.controls.maxDistance = 20 * this.reach;
  }

  /**
   * @private
   * @param {() => void} prepare
   */
  draw(prepare) {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0 || clientHeight === 0 || this.subject.points.length === 0) return;
    const [width, height] = [clientWidth, clientHeight].map((size) => Math.round(size * Math.min(2, devicePixelRatio)));
    if (this.canvas.width !== width || this.canvas.height !== height) this.renderer.setSize(width, height, false);
    this.camera.aspect = width / height;
    if (!this.moved) this.fit();
    const distance = this.camera.position.distanceTo(this.controls.target);
    Object.assign(this.camera, { near: distance / 30, far: distance + 6 * this.reach });
    this.camera.updateProjectionMatrix();
    prepare();
    this.renderer.render(this.scene, this.camera);
  }
}
