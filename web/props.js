// What stands on the ground, and the sides of the block that it is cut from.

import * as THREE from "three";

import { attribute, facets } from "./studio.js";

/**
 * @typedef {import("./types.js").Three} Three
 * @typedef {import("./types.js").Stage} Stage
 */

/** @type {(stage: Stage) => Three[]} */
export function structures({ solids, screens }) {
  /** @type {(look: object) => (mesh: import("./types.js").Mesh) => Three} */
  const built = (look) => (mesh) => new THREE.Mesh(facets(mesh), new THREE.MeshLambertMaterial({ side: THREE.DoubleSide, ...look }));
  return [...solids.map(built({ color: "#8f969e" })), ...screens.map(built({ color: "#30353b", transparent: true, opacity: 0.6 }))];
}

/** @type {(stage: Stage) => Three} */
export function forest({ trees: { feet, heights } }) {
  const cone = new THREE.ConeBufferGeometry(0.09, 1, 6, 1, true).rotateX(Math.PI / 2).translate(0, 0, 0.5);
  const trees = new THREE.InstancedMesh(cone, new THREE.MeshLambertMaterial({ color: "#5f8c62" }), heights.length);
  const place = new THREE.Matrix4();
  heights.forEach((height, k) => trees.setMatrixAt(k, place.makeScale(height, height, height).setPosition(feet.x[k], feet.y[k], feet.z[k])));
  return Object.assign(trees, { frustumCulled: false });
}

/**
 * Upright cuts along the four edges, through the hard ground and through the cover on it.
 * @param {import("./relief.js").Relief} relief
 * @returns {Three} a geometry with colours
 */
export function sides(relief) {
  const { columns, rows, spacing, heights } = relief.ground;
  const base = relief.lowest - 0.012 * spacing * Math.max(columns, rows);
  const [rock, cover] = [new THREE.Color("#aaa69f"), relief.uniforms.plain.value];
  /** @type {number[]} */ const places = [];
  /** @type {number[]} */ const colours = [];
  const edges = [[0, 1, columns, 0.8], [(rows - 1) * columns, 1, columns, 0.8], [0, columns, rows, 0.64], [columns - 1, columns, rows, 0.64]];
  for (const [first, step, count, light] of edges) {
    for (let k = first; k < first + (count - 1) * step; k += step) {
      if (Number.isNaN(heights[k] + heights[k + step])) continue;
      // Of two triangles, as the end and the level of each corner.
      for (const [band, colour] of [[0, rock], [1, cover]]) {
        for (const [cell, level] of [[k, 0], [k + step, 0], [k, 1], [k, 1], [k + step, 0], [k + step, 1]]) {
          places.push(...relief.centreOf(cell), [base, heights[cell], relief.surface[cell]][band + level]);
          colours.push(colour.r * light, colour.g * light, colour.b * light);
        }
      }
    }
  }
  return new THREE.BufferGeometry()
    .setAttribute("position", attribute(Float32Array.from(places), 3))
    .setAttribute("color", attribute(Float32Array.from(colours), 3));
}
