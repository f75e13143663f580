// The smooth surface of particles in space. It is made here because a mesh for each moment would be several times
// the size of the particles. Their kernels are summed on a grid that follows the ground, and each cube that the
// surface cuts gets one vertex ("surface nets", Gibson 1998).

import * as THREE from "three";

import { extent } from "./numbers.js";
import { attribute } from "./studio.js";

/**
 * @typedef {import("./types.js").Dots} Dots
 * @typedef {{values: Float32Array, strides: number[], first: number[], spacing: number}} Field
 */

const mostCubes = 3e6;
/** The share of the room that the material fills at its surface. Below a half, so that drops show. */
const level = 0.3;

/**
 * @param {Float32Array[]} places x, y and the height over the ground
 * @param {Float32Array} sizes
 * @returns {Field}
 */
function sumKernels(places, sizes) {
  const box = places.map(extent);
  const sorted = sizes.slice().sort();
  const largest = sorted[sorted.length - 1];
  const room = box.reduce((product, [low, high]) => product * (high - low + 6 * largest), 1);
  const spacing = Math.max(sorted[sorted.length >> 2], Math.cbrt(room / mostCubes));
  const margin = 2.2 * Math.max(largest, spacing) + 2 * spacing;
  const first = box.map(([low]) => spacing * Math.floor((low - margin) / spacing));
  const counts = box.map(([, high], axis) => Math.ceil((high + margin - first[axis]) / spacing) + 1);
  const strides = [1, counts[0], counts[0] * counts[1]];
  const values = new Float32Array(strides[2] * counts[2]);
  sizes.forEach((size, k) => {
    const x = (places[0][k] - first[0]) / spacing;
    const y = (places[1][k] - first[1]) / spacing;
    const z = (places[2][k] - first[2]) / spacing;
    const reach = 2.2 * Math.max(1, size / spacing);
    const weight = (315 / (64 * Math.PI)) * (size / spacing / reach) ** 3;
    for (let up = Math.ceil(z - reach); up < z + reach; ++up) {
      for (let row = Math.ceil(y - reach); row < y + reach; ++row) {
        const apart = (up - z) * (up - z) + (row - y) * (row - y);
        for (let column = Math.ceil(x - reach); column < x + reach; ++column) {
          const near = 1 - (apart + (column - x) * (column - x)) / (reach * reach);
          if (near > 0) values[column + row * strides[1] + up * strides[2]] += 0.7 * weight * near * near * near;
        }
      }
    }
  });
  return { values, strides, first, spacing };
}

/** @param {Field} field */
function surfaceNet({ values, strides }) {
  const after = new Uint32Array(values.length); // 1 + the vertex of each cube, by its lowest corner
  /** @type {number[]} */ const sums = []; // x, y, z and a count, in cubes
  /** @type {number[]} */ const corners = [];
  for (let k = 0; k + strides[2] < values.length; ++k) {
    for (let axis = 0; axis < 3; ++axis) {
      const inside = values[k] > level;
      if (inside === values[k + strides[axis]] > level) continue;
      const cut = [k % strides[1], Math.floor((k % strides[2]) / strides[1]), Math.floor(k / strides[2]), 1];
      cut[axis] += (values[k] - level) / (values[k] - values[k + strides[axis]]);
      const [u, v] = [strides[(axis + 1) % 3], strides[(axis + 2) % 3]];
      const [a, b, c, d] = [k - u - v, k - v, k, k - u].map((cube) => {
        if (after[cube] === 0) after[cube] = sums.push(0, 0, 0, 0) / 4;
        for (let part = 0; part < 4; ++part) sums[4 * after[cube] - 4 + part] += cut[part];
        return after[cube] - 1;
      });
      if (inside) corners.push(a, b, c, a, c, d);
      else corners.push(a, c, b, a, d, c);
    }
  }
  const vertices = new Float32Array((sums.length / 4) * 3).map((_, k) => {
    const first = 4 * Math.floor(k / 3);
    return sums[first + (k % 3)] / sums[first + 3];
  });
  return { vertices, corners: Uint32Array.from(corners) };
}

/**
 * Moves each vector a share of the way to the mean of its neighbours'.
 * @param {Float32Array} vectors
 * @param {Uint32Array} corners
 * @param {number} share
 */
function relax(vectors, corners, share) {
  const sums = new Float32Array(vectors.length);
  const counts = new Uint8Array(vectors.length / 3);
  for (let k = 0; k < corners.length; ++k) {
    const next = corners[k % 3 === 2 ? k - 2 : k + 1];
    for (let axis = 0; axis < 3; ++axis) sums[3 * corners[k] + axis] += vectors[3 * next + axis];
    ++counts[corners[k]];
  }
  for (let k = 0; k < vectors.length; ++k) vectors[k] += share * (sums[k] / counts[Math.floor(k / 3)] - vectors[k]);
}

/**
 * @param {Dots} dots
 * @param {(x: number, y: number) => number} ground
 * @returns {import("./types.js").Three} a geometry
 */
export function skinOf({ x, y, z, size }, ground) {
  const field = sumKernels([x, y, z.map((height, k) => height - ground(x[k], y[k]) || 0)], size);
  const { vertices, corners } = surfaceNet(field);
  for (const share of [0.6, -0.5, 0.6]) relax(vertices, corners, share);
  for (let k = 0; k < vertices.length; ++k) {
    vertices[k] = field.first[k % 3] + vertices[k] * field.spacing;
    if (k % 3 === 2) vertices[k] += ground(vertices[k - 2], vertices[k - 1]);
  }
  const geometry = new THREE.BufferGeometry().setAttribute("position", attribute(vertices, 3));
  geometry.setIndex(attribute(corners, 1));
  geometry.computeVertexNormals();
  for (let pass = 0; pass < 3; ++pass) relax(geometry.attributes.normal.array, corners, 0.8);
  return geometry;
}
