// A run on its terrain, in three dimensions.

import * as THREE from "three";

import { Blocks } from "./blocks.js";
import { element } from "./dom.js";
import { readable, roundStep, toStep } from "./numbers.js";
import { forest, sides, structures } from "./props.js";
import { Relief } from "./relief.js";
import { skinOf } from "./skin.js";
import { Spheres } from "./spheres.js";
import { empty, Studio, toward } from "./studio.js";
import { firstView } from "./viewpoint.js";

/**
 * @typedef {import("./types.js").Stage} Stage
 * @typedef {import("./types.js").Scene} Scene
 * @typedef {import("./types.js").Options} Options
 */

/** All that is built for one stage. */
class Scenery {
  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.relief = new Relief(stage);
    this.spheres = new Spheres();
    this.blocks = new Blocks(stage);
    this.trees = forest(stage);
    this.sides = new THREE.Mesh(undefined, new THREE.MeshBasicMaterial({ vertexColors: THREE.VertexColors, side: THREE.DoubleSide }));
    this.skin = new THREE.Mesh(undefined, new THREE.MeshPhongMaterial({ color: stage.colours[0], specular: "#2a2622", shininess: 40 }));
    this.skin.frustumCulled = false;
    this.parts = [this.relief.mesh, this.spheres.points, this.blocks.group, this.trees, this.sides, this.skin, ...structures(stage)];
    this.view = firstView(this.relief, stage);
  }

  /**
   * @param {Scene} scene
   * @param {Options} options
   */
  show(scene, { form, layer }) {
    const { relief, stage } = this;
    relief.lay(scene.cover, form === "surface" && !layer ? scene.legend : undefined);
    this.sides.geometry.dispose();
    this.sides.geometry = sides(relief);
    this.spheres.show(form === "dots" ? scene.dots : undefined, scene.legend);
    this.blocks.show(scene);
    this.blocks.group.visible &&= form !== "hidden";
    this.blocks.uniforms.tinted.value = Number(!layer);
    this.skin.visible = stage.form === "bulk" && form === "surface" && Boolean(scene.dots);
    if (!this.skin.visible || !scene.dots) return;
    this.skin.geometry.dispose();
    this.skin.geometry = skinOf(scene.dots, (x, y) => relief.heightAt(x, y));
  }
}

export class Landscape {
  /**
   * @param {Stage} stage
   * @param {Options} options
   */
  constructor(stage, options) {
    this.options = options;
    this.studio = new Studio("The run on its terrain", () => this.prepare());
    this.canvas = this.studio.canvas;
    this.north = element("span", { class: "north", title: "The grid's north" }, "N");
    this.wind = element("span", { class: "wind", title: "The wind" });
    this.ruler = element("span", { class: "ruler", title: "In the middle of the picture" });
    this.element = element("div", { class: "picture landscape" }, this.canvas, this.north, this.wind, this.ruler);
    /** @type {Scene} */
    this.scene = { time: 0, tracks: [] };
    this.time = 0;
    this.stale = true;
    /** @type {import("./types.js").Layer | null} */
    this.draped = null;
    this.scenery = new Scenery(stage);
    this.install(true);
  }

  /** @param {Stage} stage */
  restage(stage) {
    const before = this.scenery;
    empty(this.studio.world);
    this.scenery = new Scenery(stage);
    this.draped = null;
    this.install(before.relief.highest !== this.scenery.relief.highest || before.stage.ground.columns !== stage.ground.columns);
  }

  /**
   * @private
   * @param {boolean} anew whether to frame it
   */
  install(anew) {
    const { parts, view } = this.scenery;
    this.studio.world.add(...parts);
    if (anew) this.studio.frame(view.points, view.from);
    this.refresh();
  }

  /**
   * @param {Scene} scene
   * @param {number} time
   */
  show(scene, time) {
    this.stale ||= scene !== this.scene;
    this.scene = scene;
    this.time = time;
    this.studio.redraw();
  }

  /** After a change of the options. */
  refresh() {
    const { world, camera, controls } = this.studio;
    const rise = controls.target.z * (this.options.exaggeration / world.scale.z - 1);
    controls.target.z += rise;
    camera.position.z += rise;
    world.scale.z = this.options.exaggeration;
    this.stale = true;
    this.studio.redraw();
  }

  goHome() {
    this.studio.goHome();
  }

  /** What the picture leaves unsaid. */
  notes() {
    const { interval, ground } = this.scenery.relief;
    return [
      this.options.contours ? `Contours every ${readable(interval)} m` : "",
      this.options.layer && ground.spacing > ground.cell ? `Each cell shows the greatest value within ${readable(ground.spacing)} m` : "",
      this.scenery.stage.form === "tracks" ? "A sample of the blocks, drawn larger when far" : "",
    ];
  }

  /**
   * @param {MouseEvent} event
   * @returns {import("./types.js").Probe | null}
   */
  probe(event) {
    const { relief, stage } = this.scenery;
    const point = relief.hit(this.studio.rayAt(event));
    const k = point ? relief.cellAt(point.x, point.y) : -1;
    if (k < 0 || Number.isNaN(relief.surface[k])) return null;
    const { origin, per_metre, spacing, heights } = relief.ground;
    const [x, y] = [point.x, point.y].map((metres, axis) => toStep(origin[axis] + metres * per_metre[axis], spacing * per_metre[axis]));
    const facts = [`x ${x}, y ${y}`, `ground ${toStep(heights[k], spacing / 10)} m`];
    const { legend, cover } = this.scene;
    if (this.options.layer) {
      const { legend: { title, unit, classes, logarithmic }, values, step } = this.options.layer;
      const value = classes[Math.round(values[k]) - 1] ?? `${logarithmic ? readable(values[k]) : toStep(values[k], step)} ${unit}`;
      facts.push(`${title}: ${Number.isNaN(values[k]) ? "none" : value}`);
    } else if (relief.depth[k] > stage.faintest) {
      facts.push(`covered ${toStep(relief.depth[k], stage.faintest)} m deep`);
      if (cover?.tint && legend) facts.push(`${legend.title}: ${toStep(relief.values[k], (legend.high - legend.low) / 20)} ${legend.unit}`);
    }
    return { x: point.x, y: point.y, facts };
  }

  /** @private */
  prepare() {
    const { scenery, studio, options } = this;
    const { relief, stage } = scenery;
    if (this.draped !== options.layer) relief.drape((this.draped = options.layer));
    if (this.stale) {
      const bearing = scenery.view.sun + (options.sun * Math.PI) / 180;
      studio.sun.position.copy(toward(bearing, 0.8));
      scenery.show(this.scene, options);
      relief.shine(toward(bearing, stage.low_sun ? 0.28 : 0.7), options.exaggeration);
      this.stale = false;
    }
    relief.uniforms.interval.value = options.contours ? relief.interval : 0;
    scenery.trees.visible = options.trees && scenery.trees.count > 0;
    scenery.spheres.uniforms.pixels.value = this.canvas.height;
    scenery.blocks.prepare(this.time, studio);

    const sight = studio.controls.target.clone().sub(studio.camera.position);
    const heading = Math.atan2(sight.x, sight.y);
    this.north.style.setProperty("--turn", `${-heading}rad`);
    const [east, north] = this.scene.wind ?? [0, 0];
    this.wind.hidden = !this.scene.wind;
    this.wind.textContent = east === 0 && north === 0 ? "calm" : "wind";
    this.wind.classList.toggle("calm", east === 0 && north === 0);
    this.wind.style.setProperty("--turn", `${Math.atan2(east, north) - heading}rad`);
    const length = roundStep(110 * studio.metresPerPixel());
    this.ruler.textContent = `${readable(length)} m`;
    this.ruler.style.width = `${(100 * length) / studio.metresPerPixel() / this.canvas.clientWidth}%`;
  }
}
