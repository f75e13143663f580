// The ground and what lies on it, as one surface.

import * as THREE from "three";

import { placeOn, rampOf, shadeOf } from "./colours.js";
import { drawMarks } from "./marks.js";
import { bilinear, clamp, extent, roundStep } from "./numbers.js";
import { attribute } from "./studio.js";
import { sunlight } from "./sunlight.js";

/**
 * @typedef {import("./types.js").Three} Three
 * @typedef {import("./types.js").Legend} Legend
 */

const vertexShader = `
  attribute float height, light, depth, tint;
  uniform vec4 bounds;
  varying vec4 state;
  varying vec2 place;
  void main() {
    state = vec4(height, light, depth, tint);
    place = (position.xy - bounds.xy) / bounds.zw;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position.xy, height, 1.0);
  }`;

const fragmentShader = `
  uniform sampler2D ramp, drape, marks;
  uniform vec3 bare, plain;
  uniform float faintest, tinted, glows, interval, haze;
  varying vec4 state;
  varying vec2 place;
  void main() {
    float covered = smoothstep(0.6, 1.4, state.z / faintest);
    vec3 cover = mix(plain, texture2D(ramp, vec2(state.w, 0.5)).rgb, tinted);
    vec4 layer = texture2D(drape, place);
    vec3 colour = mix(mix(bare, cover, covered), layer.rgb, layer.a);

    float sun = state.y > 1.0 ? 1.55 - 0.55 * exp((1.0 - state.y) / 0.55) : state.y;
    sun = mix(sun, 1.0, haze);
    vec3 light = vec3(0.43, 0.47, 0.55) + vec3(0.43, 0.385, 0.3) * sun;
    // A colour that stands for a value keeps its hue, and most of its lightness.
    light = mix(light, vec3(0.72 + 0.24 * sun), max(layer.a, covered * tinted));
    colour *= mix(light, vec3(1.0), covered * tinted * glows * min(1.0, 2.0 * state.w));

    if (interval > 0.0) {
      float rank = state.x / interval;
      float crowding = fwidth(rank);
      float ink = 1.0 - smoothstep(0.0, 1.0, abs(fract(rank - 0.5) - 0.5) / max(crowding, 1e-9));
      colour *= 1.0 - 0.27 * ink * (1.0 - smoothstep(0.15, 0.5, crowding)) * step(1e-5, crowding);
    }
    vec4 mark = texture2D(marks, place);
    gl_FragColor = vec4(colour * (1.0 - mark.a) + mark.rgb, 1.0);
  }`;

/** @type {(pixels: Uint8Array, width: number) => Three} */
export const texture = (pixels, width) => new THREE.DataTexture(pixels, width, pixels.length / 4 / width, THREE.RGBAFormat);

/**
 * Frees the one that it had.
 * @param {{value: Three}} uniform
 * @param {Three} next
 */
export function replaceTexture(uniform, next) {
  uniform.value?.dispose();
  uniform.value = Object.assign(next, { needsUpdate: true });
}

/**
 * Two for each square that has all its corners.
 * @param {import("./types.js").Ground} ground
 */
function triangles({ columns, rows, heights }) {
  const corners = new Uint32Array(6 * columns * rows);
  let count = 0;
  for (let k = 0; k + columns + 1 < heights.length; ++k) {
    if (k % columns === columns - 1 || Number.isNaN(heights[k] + heights[k + 1] + heights[k + columns] + heights[k + columns + 1])) continue;
    corners.set([k, k + 1, k + columns + 1, k, k + columns + 1, k + columns], count);
    count += 6;
  }
  return corners.subarray(0, count);
}

export class Relief {
  /** @param {import("./types.js").Stage} stage */
  constructor(stage) {
    const { columns, rows, corner, spacing, heights } = (this.ground = stage.ground);
    this.surface = heights.slice();
    this.depth = new Float32Array(heights.length);
    this.tint = new Float32Array(heights.length);
    this.light = new Float32Array(heights.length);
    /** The tints as values, where `tint` has their places on the scale. */
    this.values = new Float32Array(heights.length);
    const range = extent(heights);
    this.lowest = range[0];
    this.highest = range[1];
    this.interval = roundStep(Math.max((this.highest - this.lowest) / 16, spacing / 2));

    const places = new Float32Array(3 * heights.length);
    for (let k = 0; k < heights.length; ++k) [places[3 * k], places[3 * k + 1]] = this.centreOf(k);
    const geometry = new THREE.BufferGeometry().setAttribute("position", attribute(places, 3));
    for (const [name, values] of Object.entries({ height: this.surface, light: this.light, depth: this.depth, tint: this.tint }))
      geometry.setAttribute(name, attribute(values, 1));
    geometry.setIndex(attribute(triangles(stage.ground), 1));

    const marks = Object.assign(new THREE.CanvasTexture(drawMarks(stage)), {
      flipY: false, premultiplyAlpha: true, generateMipmaps: false, minFilter: THREE.LinearFilter,
    });
    /** @type {Record<string, {value: any}>} */
    this.uniforms = Object.fromEntries(Object.entries({
      bounds: new THREE.Vector4(corner[0], corner[1], columns * spacing, rows * spacing),
      bare: new THREE.Color(stage.low_sun ? "#9b9892" : "#e6e6df"),
      plain: new THREE.Color(stage.colours[0]),
      faintest: stage.faintest || 1, glows: Number(stage.glows), haze: stage.low_sun ? 0.08 : 0.36, tinted: 0, interval: 0, ramp: null, drape: null, marks,
    }).map(([name, value]) => [name, { value }]));
    replaceTexture(this.uniforms.ramp, texture(new Uint8Array(4), 1));
    this.drape(null);
    const material = new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms: this.uniforms, extensions: { derivatives: true } });
    this.mesh = Object.assign(new THREE.Mesh(geometry, material), { frustumCulled: false });
  }

  /** @param {number} k a cell */
  centreOf(k) {
    const { columns, corner, spacing } = this.ground;
    return [corner[0] + ((k % columns) + 0.5) * spacing, corner[1] + (Math.floor(k / columns) + 0.5) * spacing];
  }

  /**
   * The cell that holds a point, or -1.
   * @param {number} x
   * @param {number} y
   */
  cellAt(x, y) {
    const { columns, rows, corner, spacing } = this.ground;
    const [column, row] = [Math.floor((x - corner[0]) / spacing), Math.floor((y - corner[1]) / spacing)];
    return column < 0 || row < 0 || column >= columns || row >= rows ? -1 : row * columns + column;
  }

  /**
   * Of the surface; NaN on nodata.
   * @param {number} x
   * @param {number} y
   */
  heightAt(x, y) {
    const { columns, corner, spacing } = this.ground;
    return bilinear(this.surface, columns, (x - corner[0]) / spacing - 0.5, (y - corner[1]) / spacing - 0.5);
  }

  /**
   * Where a ray first goes under the surface.
   * @param {Three} ray
   * @returns {Three | null}
   */
  hit(ray) {
    const { columns, rows, corner, spacing } = this.ground;
    const [low, high] = extent(this.surface);
    const box = new THREE.Box3(new THREE.Vector3(corner[0], corner[1], low - spacing), new THREE.Vector3(corner[0] + columns * spacing, corner[1] + rows * spacing, high + spacing));
    const point = box.containsPoint(ray.origin) ? ray.origin.clone() : ray.intersectBox(box, new THREE.Vector3());
    if (point === null) return null;
    do point.addScaledVector(ray.direction, spacing / 8);
    while (box.containsPoint(point) && !(point.z <= this.heightAt(point.x, point.y)));
    return box.containsPoint(point) ? point : null;
  }

  /** @param {import("./types.js").Layer | null} layer */
  drape(layer) {
    const pixels = new Uint8Array(layer ? 4 * layer.values.length : 4);
    if (layer) {
      const ramp = rampOf(layer.legend);
      layer.values.forEach((value, k) => {
        if (Number.isNaN(value)) return;
        const shade = shadeOf(layer.legend, value);
        for (let part = 0; part < 4; ++part) pixels[4 * k + part] = ramp[shade + part];
      });
    }
    replaceTexture(this.uniforms.drape, texture(pixels, layer ? this.ground.columns : 1));
  }

  /**
   * Lays a cover on the ground, in the colours of its tints if there is a legend for them.
   * @param {import("./types.js").Cover | undefined} cover
   * @param {Legend | undefined} legend
   */
  lay(cover, legend) {
    this.surface.set(this.ground.heights);
    this.depth.fill(0);
    this.uniforms.tinted.value = Number(Boolean(cover?.tint && legend));
    if (legend) replaceTexture(this.uniforms.ramp, texture(rampOf(legend), 256));
    if (!cover) return;
    const { columns, rows, corner, spacing } = this.ground;
    const { thickness } = cover;
    const weighted = cover.tint?.map((tint, k) => tint * thickness[k]);
    const ratio = spacing / cover.spacing;
    const [left, bottom] = [0, 1].map((axis) => (cover.corner[axis] - corner[axis]) / spacing);
    /** @type {(from: number, cells: number, most: number) => number[]} */
    const span = (from, cells, most) => [from, from + cells / ratio].map((edge) => clamp(Math.round(edge), 0, most));
    const [[west, east], [south, north]] = [span(left, cover.columns, columns), span(bottom, cover.rows, rows)];
    for (let row = south; row < north; ++row) {
      const y = (row + 0.5 - bottom) * ratio - 0.5;
      for (let column = west, k = row * columns + west; column < east; ++column, ++k) {
        const x = (column + 0.5 - left) * ratio - 0.5;
        const depth = (this.depth[k] = bilinear(thickness, cover.columns, x, y));
        this.surface[k] += depth;
        if (!weighted) continue;
        this.values[k] = depth > 0 ? bilinear(weighted, cover.columns, x, y) / depth : 0;
        this.tint[k] = legend && depth > 0 ? placeOn(legend, this.values[k]) : 0;
      }
    }
  }

  /**
   * @param {Three} sun
   * @param {number} exaggeration
   */
  shine(sun, exaggeration) {
    sunlight(this.surface, this.ground.columns, this.ground.spacing / exaggeration, sun, this.light);
    for (const name of ["height", "light", "depth", "tint"]) this.mesh.geometry.attributes[name].needsUpdate = true;
  }
}
