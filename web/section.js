// A run in a vertical section. It needs no WebGL.

import { deferred, element, penOf } from "./dom.js";
import { clamp, readable, roundStep, toStep } from "./numbers.js";
import { paintBody, paintParticles } from "./water.js";

/**
 * @typedef {import("./types.js").Stage} Stage
 * @typedef {import("./types.js").Scene} Scene
 * @typedef {import("./types.js").Options} Options
 */

/** Around the plot, in CSS pixels. */
const margin = { left: 44, right: 12, top: 8, bottom: 24 };

export class SectionView {
  /**
   * @param {Stage} stage
   * @param {Options} options
   */
  constructor(stage, options) {
    this.stage = stage;
    this.options = options;
    this.canvas = element("canvas", { role: "img", "aria-label": "The section, with x and z in metres" });
    this.element = element("div", { class: "picture section" }, this.canvas);
    /** @type {Scene} */
    this.scene = { time: 0, tracks: [] };
    this.plot = { width: 1, height: 1 };
    this.refresh = deferred(() => this.draw());
    new ResizeObserver(this.refresh).observe(this.element);
  }

  /** @param {Stage} stage */
  restage(stage) {
    this.stage = stage;
    this.show({ time: 0, tracks: [] });
  }

  /** @param {Scene} scene */
  show(scene) {
    this.scene = scene;
    this.refresh();
  }

  notes() {
    return ["x and z in metres", this.options.form === "surface" ? "Faster water is lighter" : ""];
  }

  /**
   * @param {MouseEvent} event
   * @returns {import("./types.js").Probe}
   */
  probe({ offsetX, offsetY }) {
    const [left, bottom, right, top] = this.stage.box;
    const x = left + (right - left) * clamp((offsetX - margin.left) / this.plot.width, 0, 1);
    const z = top - (top - bottom) * clamp((offsetY - margin.top) / this.plot.height, 0, 1);
    const pixel = (right - left) / this.plot.width;
    const facts = [`x ${toStep(x, pixel)} m, z ${toStep(z, pixel)} m`];
    const { dots, legend } = this.scene;
    const near = dots?.x.findIndex((along, k) => Math.hypot(along - x, dots.z[k] - z) < 1.5 * dots.size[k]) ?? -1;
    if (dots && legend && near >= 0) facts.push(`${legend.title}: ${toStep(dots.tint[near], legend.high / 20)} ${legend.unit}`);
    return { x, y: z, facts };
  }

  /** @private */
  draw() {
    if (this.element.clientWidth < 100) return;
    const { box, colours } = this.stage;
    const shape = (this.options.exaggeration * (box[3] - box[1])) / (box[2] - box[0]);
    const width = Math.ceil(Math.min(this.element.clientWidth - margin.left - margin.right, Math.max(300, 0.62 * innerHeight) / shape));
    const height = Math.ceil(width * shape);
    this.plot = { width, height };
    const density = Math.min(2, Math.ceil(devicePixelRatio));
    this.canvas.width = density * (width + margin.left + margin.right);
    this.canvas.height = density * (height + margin.top + margin.bottom);
    this.canvas.style.width = `${this.canvas.width / density}px`;

    const pen = penOf(this.canvas);
    const window = { box, width: density * width, height: density * height };
    pen.translate(density * margin.left, density * margin.top);
    pen.fillStyle = "#f2f6f9";
    pen.fillRect(0, 0, window.width, window.height);
    const { dots, legend } = this.scene;
    if (dots && legend && this.options.form === "dots") paintParticles(pen, window, dots, legend);
    else if (dots && legend) paintBody(pen, window, dots, legend, colours);
    pen.scale(density, density);
    this.drawSolids(pen);
    this.drawAxes(pen);
  }

  /**
   * @private
   * @param {number} x
   * @param {number} z
   * @returns {[number, number]}
   */
  pixelOf(x, z) {
    const [left, bottom, right, top] = this.stage.box;
    return [((x - left) / (right - left)) * this.plot.width, ((top - z) / (top - bottom)) * this.plot.height];
  }

  /**
   * @private
   * @param {CanvasRenderingContext2D} pen
   */
  drawSolids(pen) {
    const { bed } = this.stage;
    pen.fillStyle = "#c2b396";
    pen.beginPath();
    pen.moveTo(0, this.plot.height);
    bed.x.forEach((x, k) => pen.lineTo(...this.pixelOf(x, Math.min(bed.z[k], this.stage.box[3]))));
    pen.lineTo(this.plot.width, this.plot.height);
    pen.fill();
    const { bodies } = this.scene;
    pen.fillStyle = "#45413c";
    pen.beginPath();
    bodies?.x.forEach((x, k) => {
      if (!Number.isNaN(x)) return pen.lineTo(...this.pixelOf(x, bodies.z[k]));
      pen.fill();
      return pen.beginPath();
    });
  }

  /**
   * @private
   * @param {CanvasRenderingContext2D} pen
   */
  drawAxes(pen) {
    const { width, height } = this.plot;
    const [left, bottom, right, top] = this.stage.box;
    Object.assign(pen, { strokeStyle: "#8a949e", fillStyle: "#5a6570", font: "11px system-ui, sans-serif", textBaseline: "middle" });
    pen.strokeRect(-0.5, -0.5, width + 1, height + 1);
    /** @type {(low: number, high: number, count: number) => number[]} */
    const ticks = (low, high, count) => {
      const step = roundStep((high - low) / Math.max(1, count));
      const first = Math.ceil(low / step - 1e-6);
      return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, k) => (first + k) * step + 0);
    };
    pen.textAlign = "center";
    for (const x of ticks(left, right, width / 130)) {
      const [at] = this.pixelOf(x, 0);
      pen.fillRect(at - 0.5, height, 1, 5);
      pen.fillText(readable(x), at, height + 14);
    }
    pen.textAlign = "right";
    for (const z of ticks(bottom, top, height / 70)) {
      const [, at] = this.pixelOf(0, z);
      pen.fillRect(-5, at - 0.5, 5, 1);
      pen.fillText(String(Number(z.toPrecision(7))), -8, at);
    }
  }
}
