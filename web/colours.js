// Colour scales and their legends. The scales themselves come from src/model/palette.cpp.

import { element } from "./dom.js";
import { clamp, readable } from "./numbers.js";

/** @typedef {import("./types.js").Legend} Legend */

/** @type {(hex: string) => number[]} */
export const rgbOf = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/**
 * From 0 to 1.
 * @param {Legend} legend
 * @param {number} value
 */
export function placeOn({ low, high, logarithmic }, value) {
  return clamp(logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low), 0, 1);
}

/**
 * Red, green, blue and 255, for 256 steps from low to high.
 * @param {Legend} legend
 */
export function rampOf(legend) {
  const stops = legend.colours.map(rgbOf);
  return new Uint8Array(1024).map((_, k) => {
    const place = ((k >> 2) / 255) * (stops.length - 1);
    const [below, above] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
    return k % 4 === 3 ? 255 : Math.round(below[k % 4] + (place % 1) * (above[k % 4] - below[k % 4]));
  });
}

/** @type {(legend: Legend, value: number) => number} The index of its red in the ramp. */
export const shadeOf = (legend, value) => 4 * Math.round(255 * placeOn(legend, value));

/** @type {(colour: string, label: string) => HTMLElement} */
export const swatch = (colour, label) => element("span", {}, element("i", { style: `background:${colour}` }), label);

/** @param {Legend} legend */
export function legendElement(legend) {
  const ramp = rampOf(legend);
  const title = element("h3", {}, legend.title, " ", element("small", {}, legend.unit));
  if (legend.classes.length > 0) {
    const swatches = legend.classes.map((label, k) => {
      const shade = shadeOf(legend, k + 1);
      return swatch(`rgb(${ramp.subarray(shade, shade + 3).join()})`, label);
    });
    return element("div", { class: "scale" }, title, element("div", { class: "legend swatches" }, ...swatches));
  }
  const bar = element("div", { style: `background:linear-gradient(90deg,${legend.colours.join()})` });
  const ticks = legend.ticks.map((tick) => element("span", { style: `left:${100 * placeOn(legend, tick)}%` }, readable(tick)));
  return element("div", { class: "scale" }, title, element("div", { class: "legend ramp" }, bar, ...ticks));
}
