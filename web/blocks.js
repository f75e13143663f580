// Tumbling blocks, and the paths behind them.

import * as THREE from "three";

import { placeOn, rampOf } from "./colours.js";
import { replaceTexture, texture } from "./relief.js";
import { attribute, empty, facets } from "./studio.js";

/**
 * @typedef {import("./types.js").Three} Three
 * @typedef {import("./types.js").Track} Track
 */

// A path is a ribbon that faces the camera. It is drawn a little nearer than it is, or a ground of coarser cells
// than the run's would hide it in places.
const vertexShader = `
  attribute vec3 ahead, state;  // the time, the tint and the side
  uniform float width, nearer;
  varying vec2 along;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    vec3 across = normalize(cross(mat3(modelViewMatrix) * ahead, seen.xyz) + 1e-9);
    seen.xyz -= across * state.z * width * seen.z + nearer * normalize(seen.xyz);
    gl_Position = projectionMatrix * seen;
    along = state.xy;
  }`;

const fragmentShader = `
  uniform sampler2D ramp;
  uniform float now, tinted;
  varying vec2 along;
  void main() {
    if (along.x > now) discard;
    gl_FragColor = mix(vec4(0.1, 0.1, 0.1, 0.3), texture2D(ramp, vec2(along.y, 0.5)), tinted);
  }`;

/**
 * Puts a mesh where a track is at a time. Returns whether the body is there then.
 * @param {Three} mesh
 * @param {Track} track
 * @param {number} now
 */
export function pose(mesh, { time, position, turn, stays }, now) {
  const next = time.findIndex((moment) => moment > now);
  const [before, after] = next < 0 ? [time.length - 1, time.length - 1] : [Math.max(0, next - 1), next];
  const share = before === after ? 0 : (now - time[before]) / (time[after] - time[before]);
  const [from, to] = [before, after].map((k) => new THREE.Vector3(position.x[k], position.y[k], position.z[k]));
  const [first, second] = [before, after].map((k) => new THREE.Quaternion(...turn.map((part) => part[k])).normalize());
  mesh.position.lerpVectors(from, to, share);
  mesh.quaternion.copy(first.slerp(second, share));
  return now >= time[0] - 1e-3 && (next >= 0 || stays);
}

/**
 * @param {Track[]} tracks
 * @param {import("./types.js").Legend} legend
 * @returns {Three} a geometry
 */
function ribbons(tracks, legend) {
  const total = tracks.reduce((sum, { time }) => sum + 2 * time.length, 0);
  const [position, ahead, state] = [0, 1, 2].map(() => attribute(new Float32Array(3 * total), 3));
  /** @type {number[]} */ const corners = [];
  let vertex = 0;
  for (const { time, tint, position: { x, y, z } } of tracks) {
    time.forEach((moment, k) => {
      const [back, on] = [Math.max(0, k - 1), Math.min(time.length - 1, k + 1)];
      if (k > 0) corners.push(vertex - 2, vertex - 1, vertex, vertex - 1, vertex + 1, vertex);
      for (const side of [-1, 1]) {
        position.setXYZ(vertex, x[k], y[k], z[k]);
        ahead.setXYZ(vertex, x[on] - x[back], y[on] - y[back], z[on] - z[back]);
        state.setXYZ(vertex++, moment, placeOn(legend, tint[k]), side);
      }
    });
  }
  const geometry = new THREE.BufferGeometry().setAttribute("position", position).setAttribute("ahead", ahead).setAttribute("state", state);
  geometry.setIndex(attribute(Uint32Array.from(corners), 1));
  return geometry;
}

export class Blocks {
  /** @param {import("./types.js").Stage} stage */
  constructor({ colours, ground }) {
    this.colour = colours[0];
    this.uniforms = { ramp: { value: null }, now: { value: 0 }, tinted: { value: 1 }, width: { value: 0 }, nearer: { value: ground.spacing - ground.cell } };
    const material = new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms: this.uniforms, side: THREE.DoubleSide, transparent: true, depthWrite: false });
    this.paths = Object.assign(new THREE.Mesh(new THREE.BufferGeometry(), material), { frustumCulled: false });
    this.bodies = new THREE.Group();
    this.group = new THREE.Group().add(this.paths, this.bodies);
    /** @type {Track[]} */
    this.tracks = [];
  }

  /** @param {import("./types.js").Scene} scene */
  show({ tracks, legend }) {
    this.group.visible = tracks.length > 0;
    if (tracks === this.tracks || !legend || tracks.length === 0) return;
    this.tracks = tracks;
    empty(this.bodies);
    const material = new THREE.MeshLambertMaterial({ color: this.colour });
    for (const { shape } of tracks) this.bodies.add(new THREE.Mesh(facets(shape), material));
    this.paths.geometry.dispose();
    this.paths.geometry = ribbons(tracks, legend);
    replaceTexture(this.uniforms.ramp, texture(rampOf(legend), 256));
  }

  /**
   * Blocks that would be under a few pixels are drawn larger.
   * @param {number} now
   * @param {import("./studio.js").Studio} studio
   */
  prepare(now, studio) {
    const pixel = studio.metresPerPixel();
    this.uniforms.now.value = now;
    this.uniforms.width.value = (0.8 * pixel) / studio.camera.position.distanceTo(studio.controls.target);
    this.tracks.forEach((track, k) => {
      const body = this.bodies.children[k];
      body.visible = pose(body, track, now);
      body.scale.setScalar(Math.max(1, (4.5 * pixel) / track.radius));
    });
  }
}
