// One impact of a block on the carpet of pistons.

import * as THREE from "three";

import { pose } from "./blocks.js";
import { legendElement, rampOf, shadeOf } from "./colours.js";
import { element } from "./dom.js";
import { extent, readable } from "./numbers.js";
import { attribute, facets, Studio, toward } from "./studio.js";
import { Timeline } from "./timeline.js";

/**
 * @typedef {import("./types.js").Three} Three
 * @typedef {import("./types.js").CloseUp} CloseUp
 */

/** Columns whose tops go down with their dents. */
class Carpet {
  /** @param {CloseUp} closeUp */
  constructor(closeUp) {
    this.closeUp = closeUp;
    const { tips, axes, spacing, dents } = closeUp;
    this.length = extent(dents)[1] + 2 * spacing;
    const column = new THREE.BoxBufferGeometry(0.76 * spacing, 0.76 * spacing, this.length).translate(0, 0, -this.length / 2);
    this.each = column.attributes.position.count;
    const total = this.each * tips.x.length;
    const [rest, normals] = [0, 1].map(() => new Float32Array(3 * total));
    /** @type {number[]} */ const corners = [];
    const turn = new THREE.Matrix4();
    tips.x.forEach((x, k) => {
      turn.lookAt(new THREE.Vector3(axes.x[k], axes.y[k], axes.z[k]), new THREE.Vector3(), new THREE.Vector3(0, 1, 0));
      const placed = new THREE.BufferGeometry().copy(column).applyMatrix(turn.setPosition(x, tips.y[k], tips.z[k]));
      rest.set(placed.attributes.position.array, 3 * this.each * k);
      normals.set(placed.attributes.normal.array, 3 * this.each * k);
      for (const corner of column.index.array) corners.push(corner + this.each * k);
    });
    this.rest = rest;
    this.ramp = rampOf(closeUp.legend);
    const geometry = new THREE.BufferGeometry()
      .setAttribute("position", attribute(rest.slice(), 3))
      .setAttribute("normal", attribute(normals, 3))
      .setAttribute("color", attribute(new Float32Array(3 * total), 3));
    geometry.setIndex(attribute(Uint32Array.from(corners), 1));
    this.mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({ vertexColors: THREE.VertexColors }));
  }

  /** @param {number} moment */
  show(moment) {
    const { axes, dents, legend } = this.closeUp;
    const { position, color } = this.mesh.geometry.attributes;
    const ways = [axes.x, axes.y, axes.z];
    dents.subarray(moment * axes.x.length, (moment + 1) * axes.x.length).forEach((dent, k) => {
      const shade = shadeOf(legend, dent);
      for (let at = 3 * this.each * k; at < 3 * this.each * (k + 1); ++at) {
        position.array[at] = this.rest[at] - dent * ways[at % 3][k];
        color.array[at] = dent > legend.high / 200 ? this.ramp[shade + (at % 3)] / 280 : 0.7;
      }
    });
    position.needsUpdate = color.needsUpdate = true;
  }
}

/** @param {CloseUp} closeUp */
export function closeUpElement(closeUp) {
  const { block, tips, axes } = closeUp;
  const studio = new Studio("A block on the carpet of pistons", () => undefined);
  const carpet = new Carpet(closeUp);
  const body = new THREE.Mesh(facets(block.shape), new THREE.MeshLambertMaterial({ color: "#77706a", transparent: true, opacity: 0.85 }));
  studio.world.add(carpet.mesh, body);

  // From the side of its way, and from over the ground's own plane.
  /** @type {(points: import("./types.js").Points) => Three[]} */
  const vectors = ({ x, y, z }) => Array.from(x, (_, k) => new THREE.Vector3(x[k], y[k], z[k]));
  const way = vectors(block.position);
  const run = way[way.length - 1].clone().sub(way[0]);
  const from = toward(Math.atan2(run.x, run.y) + 1.9, 0.25).addScaledVector(vectors(axes)[0], 0.75).normalize();
  const tops = way.flatMap((centre) => [-1, 1].map((sign) => centre.clone().addScaledVector(run, (sign * block.radius) / run.length()).setZ(centre.z + block.radius)));
  studio.frame([...tops, ...vectors(tips).filter((_, k) => k % 7 === 0).map((tip) => tip.setZ(tip.z - carpet.length / 2))], from);
  studio.sun.position.copy(from).add(new THREE.Vector3(-from.y, from.x, 1));

  const timeline = new Timeline(block.time.length, 5, (moment) => {
    pose(body, block, block.time[moment]);
    carpet.show(moment);
    studio.redraw();
    return `${readable(Math.round(1e4 * block.time[moment]) / 10)} ms, ${readable(block.tint[moment] / 1000)} kN`;
  });
  return element("div", { class: "close-up" },
    element("h3", {}, "An impact, close up"),
    element("p", { class: "note" }, closeUp.caption),
    element("div", { class: "picture landscape" }, studio.canvas),
    timeline.element,
    legendElement(closeUp.legend));
}
