// Particles as spheres: each is a point that is shaded as one.

import * as THREE from "three";

import { placeOn, rampOf } from "./colours.js";
import { replaceTexture, texture } from "./relief.js";
import { attribute, positions } from "./studio.js";

const vertexShader = `
  attribute float size, tint;
  uniform float pixels;
  varying float shade;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    seen.xyz -= 0.5 * size * normalize(seen.xyz);
    gl_PointSize = max(2.0, -0.62 * size * pixels * projectionMatrix[1][1] / seen.z);
    gl_Position = projectionMatrix * seen;
    shade = tint;
  }`;

const fragmentShader = `
  uniform sampler2D ramp;
  varying float shade;
  void main() {
    vec2 at = 2.0 * gl_PointCoord - 1.0;
    if (dot(at, at) > 1.0) discard;
    float facing = dot(vec3(at, sqrt(1.0 - dot(at, at))), vec3(-0.4, -0.5, 0.77));
    gl_FragColor = vec4(texture2D(ramp, vec2(shade, 0.5)).rgb * (0.55 + 0.47 * facing), 1.0);
  }`;

export class Spheres {
  constructor() {
    this.uniforms = { ramp: { value: null }, pixels: { value: 1 } };
    const material = new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms: this.uniforms });
    this.points = Object.assign(new THREE.Points(new THREE.BufferGeometry(), material), { frustumCulled: false });
  }

  /**
   * @param {import("./types.js").Dots | undefined} dots
   * @param {import("./types.js").Legend | undefined} legend
   */
  show(dots, legend) {
    this.points.visible = Boolean(dots && legend);
    if (!dots || !legend) return;
    this.points.geometry.dispose();
    this.points.geometry = new THREE.BufferGeometry()
      .setAttribute("position", positions(dots))
      .setAttribute("size", attribute(dots.size, 1))
      .setAttribute("tint", attribute(dots.tint.map((tint) => placeOn(legend, tint)), 1));
    replaceTexture(this.uniforms.ramp, texture(rampOf(legend), 256));
  }
}
