// The viewer in report.html, which holds the run's packets.

import { closeUpElement } from "./close_up.js";
import { element } from "./dom.js";
import { clamp, readableTime } from "./numbers.js";
import { readEmbedded } from "./packet.js";
import { SectionView } from "./section.js";
import { Timeline } from "./timeline.js";
import { usualOptions, Viewer } from "./viewer.js";

/**
 * @typedef {import("./types.js").Stage} Stage
 * @typedef {import("./types.js").Scene} Scene
 */

/** @type {(kind: string) => Element[]} */
const packets = (kind) => [...document.querySelectorAll(`script.${kind}`)];

/**
 * Blocks have one scene, and each its own clock.
 * @param {Viewer} viewer
 * @param {Scene} scene
 */
function trackTimeline(viewer, scene) {
  const end = Math.max(0, ...scene.tracks.map(({ time }) => time[time.length - 1]));
  return new Timeline(1001, clamp(end / 2, 2, 40), (index) => {
    viewer.show(scene, (end * index) / 1000);
    return readableTime((end * index) / 1000);
  });
}

/**
 * @param {Viewer} viewer
 * @param {Element[]} scenes
 */
function sceneTimeline(viewer, scenes) {
  let wanted = 0;
  return new Timeline(scenes.length, clamp(scenes.length / 12, 1, 8), async (index) => {
    wanted = index;
    /** @type {Scene} */
    const scene = await readEmbedded(scenes[index]);
    if (wanted === index) viewer.show(scene, scene.time);
    return readableTime(scene.time);
  });
}

/**
 * A section has no maps. Six of its moments stand in for them, also on paper.
 * @param {Stage} stage
 * @param {Element[]} scenes
 */
async function stills(stage, scenes) {
  const indices = new Set([0, 1, 2, 3, 4, 5].map((k) => Math.round(((scenes.length - 1) * k * (k + 3)) / 40)));
  const figures = [...indices].map(async (index) => {
    /** @type {Scene} */
    const scene = await readEmbedded(scenes[index]);
    const view = new SectionView(stage, usualOptions(stage));
    view.show(scene);
    return element("div", {}, element("p", { class: "note" }, readableTime(scene.time)), view.element);
  });
  return element("div", { class: "grid three stills" }, ...(await Promise.all(figures)));
}

/** @param {HTMLElement} root */
export async function showReport(root) {
  /** @type {Stage} */
  const stage = await readEmbedded(packets("stage")[0]);
  const scenes = packets("scene");
  /** @type {Scene} */
  const last = await readEmbedded(scenes[scenes.length - 1]);
  const viewer = new Viewer(stage, (index) => readEmbedded(packets("layer")[index]));
  const whole = element("div", { class: "whole" }, viewer.choices, viewer.view.element, viewer.key);
  root.append(whole);
  // An ensemble has nothing that moves, so it opens with its first layer.
  if (scenes.length === 1 && last.tracks.length === 0) {
    viewer.show(last, 0);
    return viewer.drape(0);
  }
  const timeline = stage.form === "tracks" ? trackTimeline(viewer, last) : sceneTimeline(viewer, scenes);
  viewer.key.before(timeline.element);
  if (last.close_up) root.append(closeUpElement(last.close_up));
  if (stage.form === "section") root.append(await stills(stage, scenes));
  await timeline.ready;
}
