// Paints the water of a section, whose particles have x and z, onto a canvas.

import { rampOf, rgbOf, shadeOf, placeOn } from "./colours.js";
import { element, penOf } from "./dom.js";
import { bilinear } from "./numbers.js";

/**
 * @typedef {import("./types.js").Dots} Dots
 * @typedef {import("./types.js").Legend} Legend
 * @typedef {{box: number[], width: number, height: number}} Window The box that fills so many pixels.
 */

/** The share of the room that the water fills at its surface. Below a half, so that it meets the walls. */
const level = 0.36;

/**
 * Calls `visit(index, share)` for the nine nodes around a point.
 * @param {number} columns
 * @param {number} x
 * @param {number} y
 * @param {(index: number, share: number) => void} visit
 */
function spread(columns, x, y, visit) {
  /** @type {(apart: number) => number} */
  const kernel = (apart) => (apart < 0.5 ? 0.75 - apart * apart : (1.5 - apart) ** 2 / 2);
  for (let row = Math.round(y) - 1; row < y + 1.5; ++row) {
    for (let column = Math.round(x) - 1; column < x + 1.5; ++column)
      visit(row * columns + column, kernel(Math.abs(row - y)) * kernel(Math.abs(column - x)));
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Window} window
 * @param {Dots} dots
 * @param {(k: number) => string} colourOf empty for one that is left out
 */
function paintDots(pen, { box: [left, bottom, right, top], width, height }, { x, z, size }, colourOf) {
  for (let k = 0; k < x.length; ++k) {
    const colour = colourOf(k);
    if (colour === "") continue;
    const side = Math.max(1.2, (size[k] * width) / (right - left));
    pen.fillStyle = colour;
    pen.fillRect(((x[k] - left) / (right - left)) * width - side / 2, ((top - z[k]) / (top - bottom)) * height - side / 2, side, side);
  }
}

/**
 * Each particle, in the colour of its tint.
 * @param {CanvasRenderingContext2D} pen
 * @param {Window} window
 * @param {Dots} dots
 * @param {Legend} legend
 */
export function paintParticles(pen, window, dots, legend) {
  const ramp = rampOf(legend);
  const colours = Array.from({ length: 256 }, (_, k) => `rgb(${ramp.subarray(4 * k, 4 * k + 3).join()})`);
  paintDots(pen, window, dots, (k) => colours[shadeOf(legend, dots.tint[k]) / 4]);
}

/**
 * A closed body with its spray, in the colours of its sources. Faster water is lighter.
 * @param {CanvasRenderingContext2D} pen
 * @param {Window} window
 * @param {Dots} dots
 * @param {Legend} legend
 * @param {string[]} colours
 */
export function paintBody(pen, window, dots, legend, colours) {
  const { box: [left, bottom, right, top], width, height } = window;
  const spacing = (2 * dots.size.reduce((sum, size) => sum + size)) / dots.size.length;
  const [columns, rows] = [right - left, top - bottom].map((metres) => Math.ceil(metres / spacing) + 5);
  /** @type {(k: number) => [number, number]} */
  const nodeOf = (k) => [(dots.x[k] - left) / spacing + 2, (top - dots.z[k]) / spacing + 2];
  const sources = colours.map(rgbOf);
  const fill = new Float32Array(columns * rows);
  const sums = new Float32Array(4 * fill.length);
  dots.size.forEach((size, k) => {
    const white = 0.55 * placeOn(legend, dots.tint[k]);
    const rgb = sources[dots.group[k]];
    spread(columns, ...nodeOf(k), (node, share) => {
      const area = share * (size / spacing) ** 2;
      fill[node] += area;
      for (let part = 0; part < 3; ++part) sums[4 * node + part] += area * (rgb[part] + white * (255 - rgb[part]));
    });
  });
  const paint = element("canvas", { width: columns, height: rows });
  const means = Uint8ClampedArray.from(sums, (sum, k) => (k % 4 === 3 ? 255 * Math.sign(fill[k >> 2]) : sum / fill[k >> 2]));
  penOf(paint).putImageData(new ImageData(means, columns), 0, 0);

  const [across, down] = [(right - left) / spacing / width, (top - bottom) / spacing / height];
  const mask = new ImageData(width, height);
  const sharpness = 255 / (0.6 * Math.max(across, down));
  for (let row = 0, k = 3; row < height; ++row) {
    for (let column = 0; column < width; ++column, k += 4)
      mask.data[k] = 128 + sharpness * (bilinear(fill, columns, (column + 0.5) * across + 2, (row + 0.5) * down + 2) - level);
  }
  const body = element("canvas", { width, height });
  const brush = penOf(body);
  brush.putImageData(mask, 0, 0);
  brush.globalCompositeOperation = "source-in";
  brush.drawImage(paint, -2.5 / across, -2.5 / down, columns / across, rows / down);
  paintDots(pen, window, dots, (k) => (bilinear(fill, columns, ...nodeOf(k)) < level ? `${colours[dots.group[k]]}90` : ""));
  pen.drawImage(body, 0, 0);
}
