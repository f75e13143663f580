// Where the camera first stands.

import * as THREE from "three";

import { toward } from "./studio.js";

/**
 * @typedef {import("./types.js").Three} Three
 * @typedef {import("./relief.js").Relief} Relief
 */

/**
 * A few hundred points of the ground that was reached, or else of all of it.
 * @param {Relief} relief
 * @param {Float32Array} reached
 * @returns {Three[]}
 */
function sample(relief, reached) {
  const { heights } = relief.ground;
  const valid = new Uint32Array(heights.length).map((_, k) => k).filter((k) => !Number.isNaN(heights[k]));
  const wanted = valid.filter((k) => reached[k] > 0);
  const cells = wanted.length > 0 ? wanted : valid;
  if (cells.length === 0) return [new THREE.Vector3()];
  // The four furthest out, and others by the golden ratio, which falls in step with no width of the grid.
  const { columns } = relief.ground;
  const corners = [[1, 1], [1, -1], [-1, 1], [-1, -1]].map(([east, north]) => {
    /** @type {(k: number) => number} */
    const out = (k) => east * (k % columns) + north * Math.floor(k / columns);
    return cells.reduce((best, k) => (out(k) > out(best) ? k : best));
  });
  const others = Array.from({ length: 400 }, (_, k) => cells[Math.floor(((k * 0.618034) % 1) * cells.length)]);
  return [...corners, ...others].map((cell) => new THREE.Vector3(...relief.centreOf(cell), heights[cell]));
}

/**
 * The share of the points that can be seen from far in a direction.
 * @param {Relief} relief
 * @param {Three[]} points
 * @param {Three} from
 */
function visibleShare(relief, points, from) {
  const step = 2 * relief.ground.spacing;
  const seen = points.filter((point) => {
    const at = point.clone().addScaledVector(from, 2 * step);
    while (at.z < relief.highest && relief.cellAt(at.x, at.y) >= 0 && !(at.z < relief.heightAt(at.x, at.y))) at.addScaledVector(from, step);
    return at.z >= relief.highest || relief.cellAt(at.x, at.y) < 0;
  });
  return seen.length / points.length;
}

/**
 * It looks up the slope and as far across it as hides nothing; on level ground, from the south.
 * @param {Relief} relief
 * @param {import("./types.js").Stage} stage
 * @returns {{points: Three[], from: Three, sun: number}} the sun's bearing in radians
 */
export function firstView(relief, { reached, low_sun }) {
  const points = sample(relief, reached);
  const middle = points.reduce((sum, point) => sum.addScaledVector(point, 1 / points.length), new THREE.Vector3());
  const downhill = new THREE.Vector2();
  let spread = 0;
  for (const { x, y, z } of points) {
    downhill.addScaledVector(new THREE.Vector2(x - middle.x, y - middle.y), middle.z - z);
    spread += (x - middle.x) ** 2 + (y - middle.y) ** 2;
  }
  const level = downhill.length() <= 0.03 * spread;
  const fall = level ? Math.PI - 1.1 : Math.atan2(downhill.x, downhill.y);
  const choices = [[0.9, 0.56], [-0.9, 0.56], [0.9, 0.75], [0.55, 0.65], [0.3, 0.65], [0.3, 0.9]].slice(low_sun ? 2 : 0);
  const shares = choices.map(([turn, height]) => visibleShare(relief, points, toward(fall + turn, height)));
  const [turn, height] = choices[shares.findIndex((share) => share > 0.97 * Math.max(...shares) - 1e-9)];
  // Some room around them, also where they are one cell.
  const room = Math.min(10 * relief.ground.spacing, 0.1 * (relief.ground.spacing * relief.ground.columns));
  const around = points.map((point) => point.sub(middle).multiplyScalar(reached.includes(0) ? 1.08 : 1).add(middle));
  around.push(...[-room, room].map((way) => middle.clone().addScalar(way)));
  return { points: around, from: toward(fall + turn, height), sun: fall + turn + (low_sun ? 1.6 : -1.35 * Math.sign(turn)) };
}
