// The picture, with the choices of what it shows and with its legend. The report and the live view both use it.

import { legendElement, swatch } from "./colours.js";
import { button, checkbox, element, select, slider } from "./dom.js";
import { Landscape } from "./landscape.js";
import { SectionView } from "./section.js";

/**
 * @typedef {import("./types.js").Stage} Stage
 * @typedef {import("./types.js").Scene} Scene
 * @typedef {import("./types.js").Options} Options
 */

/** @type {(stage: Stage) => Options} */
export const usualOptions = (stage) => ({ form: "surface", contours: !stage.low_sun, trees: true, exaggeration: 1, sun: 0, layer: null });

/** @type {(...parts: (Node | string)[]) => HTMLElement} */
const label = (...parts) => element("label", {}, ...parts);

export class Viewer {
  /**
   * Throws NoWebGl.
   * @param {Stage} stage
   * @param {(index: number) => Promise<import("./types.js").Layer>} loadLayer
   */
  constructor(stage, loadLayer) {
    this.stage = stage;
    this.loadLayer = loadLayer;
    this.options = usualOptions(stage);
    this.view = stage.form === "section" ? new SectionView(stage, this.options) : new Landscape(stage, this.options);
    /** @type {Scene} */
    this.scene = { time: 0, tracks: [] };
    this.layers = select("layer", [], () => this.chooseLayer());
    this.forms = select("form", this.formChoices(), (form) => this.change({ form }));
    this.listLayers();
    this.choices = element("div", { class: "bar choices" }, ...this.makeChoices());
    this.readout = element("p", { class: "readout" });
    this.view.element.append(this.readout);
    this.key = element("div", { class: "key" });
    this.keyed = "";

    /** @type {(event: PointerEvent) => void} */
    const read = (event) => {
      this.readout.textContent = this.view.probe(event)?.facts.join(" · ") ?? "";
    };
    this.view.canvas.addEventListener("pointermove", read);
    this.view.canvas.addEventListener("pointerdown", read);
    this.view.canvas.addEventListener("mouseleave", () => this.readout.replaceChildren());
  }

  /**
   * @param {Scene} scene
   * @param {number} time
   */
  show(scene, time) {
    this.scene = scene;
    this.view.show(scene, time);
    this.explain();
  }

  /**
   * For the same process, after its settings have changed.
   * @param {Stage} stage
   */
  restage(stage) {
    this.stage = stage;
    this.options.layer = null;
    this.listLayers();
    this.view.restage(stage);
  }

  /** @param {number} index of a layer, if there is one */
  async drape(index) {
    if (index >= this.stage.layers.length) return;
    this.layers.selectedIndex = index + 1;
    await this.chooseLayer();
  }

  /** Loads the chosen layer, also again. */
  async refreshLayer() {
    const [chosen, stage] = [this.layers.value, this.stage];
    const layer = chosen === "" ? null : await this.loadLayer(Number(chosen));
    const fits = layer === null || layer.values.length === stage.ground.heights.length;
    if (fits && chosen === this.layers.value && stage === this.stage && layer !== this.options.layer) this.change({ layer });
  }

  /**
   * What moves would hide a layer, so it makes way for one, and comes back after it.
   * @private
   */
  chooseLayer() {
    const none = this.layers.value === "";
    if (this.stage.form === "cover" ? this.forms.value === "dots" : none === (this.forms.value === "hidden")) {
      this.forms.value = none || this.stage.form === "cover" ? "surface" : "hidden";
      this.change({ form: this.forms.value });
    }
    return this.refreshLayer();
  }

  /**
   * @private
   * @param {Partial<Options>} changes
   */
  change(changes) {
    Object.assign(this.options, changes);
    this.view.refresh();
    this.explain();
  }

  /** @private */
  listLayers() {
    const chosen = this.layers.selectedIndex;
    this.layers.replaceChildren(...["None", ...this.stage.layers].map((title, k) => element("option", { value: k > 0 ? k - 1 : "" }, title)));
    this.layers.selectedIndex = chosen > 0 && chosen < this.layers.length ? chosen : 0;
  }

  /** @private */
  formChoices() {
    const { form, dots } = this.stage;
    const choices = [["surface", form === "tracks" ? "Blocks and paths" : "Surface"]];
    if (dots !== "") choices.push(["dots", dots]);
    if (form === "tracks" || form === "bulk") choices.push(["hidden", "Ground alone"]);
    return choices;
  }

  /** @private */
  makeChoices() {
    const { stage, view } = this;
    const factor = element("output", {}, "× 1");
    const stretch = slider("exaggeration", { min: 1, max: 10, step: 0.5, value: 1 }, (exaggeration) => {
      factor.textContent = `× ${exaggeration}`;
      this.change({ exaggeration });
    });
    /** @type {HTMLElement[]} */
    const choices = [label("Heights", stretch, factor)];
    if (this.forms.length > 1) choices.unshift(label("Show", this.forms));
    if (!(view instanceof Landscape)) return choices;
    choices.unshift(label("Layer", this.layers));
    choices.push(label("Sun", slider("sun", { min: -180, max: 180, step: 5, value: 0 }, (sun) => this.change({ sun }))));
    choices.push(label(checkbox("contours", this.options.contours, (contours) => this.change({ contours })), "Contours"));
    if (stage.trees.heights.length > 0) choices.push(label(checkbox("trees", true, (trees) => this.change({ trees })), "Trees"));
    return [...choices, button("home", "First view", () => view.goHome())];
  }

  /** @private */
  explain() {
    const { form, layer, exaggeration } = this.options;
    const { cover, legend } = this.scene;
    const tinted = form === "dots" || (form === "surface" && !layer && (this.stage.form === "tracks" || cover?.tint));
    const legends = [layer?.legend, tinted ? legend : undefined].flatMap((one) => one ?? []);
    const notes = [layer?.description, ...this.view.notes(), exaggeration > 1 ? `Heights are drawn ${exaggeration} times as large` : ""];
    const marks = this.stage.marks.slice(0, 24);
    const text = JSON.stringify([legends, notes, marks.map((mark) => mark.label)]);
    if (text === this.keyed) return;
    this.keyed = text;
    this.key.replaceChildren(...legends.map(legendElement), element("div", {},
      element("p", { class: "swatches" }, ...marks.map((mark) => swatch(mark.colour, mark.label))),
      element("p", { class: "note" }, notes.map((note) => (note ? `${note}. ` : "")).join(""))));
  }
}
