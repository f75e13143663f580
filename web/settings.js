// The live view's sliders, which are made from the parameters' declarations.

import { checkbox, element, select } from "./dom.js";

/**
 * @typedef {import("./types.js").Control} Control
 * @typedef {(key: string, value: number | boolean | string) => Promise<string>} Send Returns the refusal, if any.
 */

/**
 * A declared range can span many powers of ten. A slider takes the part of it around the first value.
 * @param {Control} control
 * @returns {{low: number, high: number, logarithmic: boolean} | null}
 */
function sliderRange({ value, low, high, unit }) {
  if (typeof value !== "number") return null;
  if (unit === "degrees" && high - low > 720) return { low: 0, high: 360, logarithmic: false };
  if (low > 0 && high > 1000 * low) return { low: Math.max(low, value / 30), high: Math.min(high, value * 30), logarithmic: true };
  const reach = value === 0 ? Infinity : 4 * Math.abs(value);
  const range = { low: Math.max(low, -reach), high: Math.min(high, reach), logarithmic: false };
  return range.high - range.low < (value === 0 ? 2000 : Infinity) && high < 1e15 ? range : null;
}

/**
 * A field for any number, and a slider where there is a range for one.
 * @param {Control} control
 * @param {(value: number) => void} choose
 */
function numberInputs(control, choose) {
  const field = element("input", { type: "number", step: "any", name: control.key, "aria-label": control.key, placeholder: "not set", title: control.otherwise });
  field.onchange = () => choose(field.valueAsNumber);
  const range = sliderRange(control);
  const unit = element("small", {}, control.unit);
  if (!range) return { parts: [field, unit], put: (/** @type {any} */ value) => (field.value = value ?? "") };
  const [forth, back] = range.logarithmic ? [Math.log, Math.exp] : [Number, Number];
  const slider = element("input", { type: "range", name: control.key, "aria-label": control.key, min: forth(range.low), max: forth(range.high), step: "any" });
  const chosen = () => (control.whole ? Math.round(back(slider.valueAsNumber)) : Number(back(slider.valueAsNumber).toPrecision(3)));
  slider.oninput = () => (field.value = String(chosen()));
  slider.onchange = () => choose(chosen());
  /** @param {any} value */
  const put = (value) => {
    field.value = String(Number(value.toPrecision(6)));
    slider.value = String(forth(value));
  };
  return { parts: [slider, field, unit], put };
}

/** One key. */
class Row {
  /**
   * @param {Control} control
   * @param {Send} send
   */
  constructor(control, send) {
    this.value = control.value;
    const refusal = element("p", { class: "refusal", role: "alert" });
    /** @param {number | boolean | string} value */
    const choose = async (value) => {
      refusal.textContent = await send(control.key, value);
      if (refusal.textContent !== "") this.inputs.put(this.value);
    };
    /** @type {{parts: HTMLElement[], put: (value: any) => void}} */
    this.inputs = Row.inputsFor(control, choose);
    this.inputs.put(control.value);
    this.element = element("div", { class: "setting" },
      element("p", {}, element("code", {}, control.key), " ", element("small", {}, control.help)),
      element("div", {}, ...this.inputs.parts),
      refusal);
  }

  /**
   * @param {Control} control
   * @param {(value: number | boolean | string) => void} choose
   */
  static inputsFor(control, choose) {
    const { key, choices, value } = control;
    if (!choices && typeof value !== "boolean") return numberInputs(control, choose);
    const input = choices ? select(key, choices.map((name) => [name, name]), choose) : checkbox(key, false, choose);
    input.setAttribute("aria-label", key);
    return { parts: [input], put: (/** @type {any} */ next) => Object.assign(input, choices ? { value: next } : { checked: next }) };
  }

  /** @param {Control} control */
  update({ value }) {
    if (value !== this.value) this.inputs.put((this.value = value));
  }
}

export class Settings {
  /**
   * @param {HTMLElement} root
   * @param {Send} send
   */
  constructor(root, send) {
    this.root = root;
    this.send = send;
    /** @type {Map<string, Row>} */
    this.rows = new Map();
    this.layout = "";
  }

  /** @param {Control[]} controls */
  show(controls) {
    const layout = controls.map(({ key, value }) => `${key} ${value === null}`).join();
    if (layout !== this.layout) this.build(controls);
    this.layout = layout;
    for (const control of controls) this.rows.get(control.key)?.update(control);
  }

  /**
   * @private
   * @param {Control[]} controls
   */
  build(controls) {
    const open = [...this.root.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
    this.rows = new Map(controls.map((control) => [control.key, new Row(control, this.send)]));
    /** @type {(chosen: Control[]) => HTMLElement[]} */
    const rowsOf = (chosen) => chosen.flatMap(({ key }) => this.rows.get(key)?.element ?? []);
    /** @type {(chosen: Control[], tableOf: (control: Control) => string) => HTMLElement[]} */
    const folded = (chosen, tableOf) =>
      [...new Set(chosen.map(tableOf))].map((table) =>
        element("details", open.includes(table) ? { open: "" } : {}, element("summary", {}, table), ...rowsOf(chosen.filter((control) => tableOf(control) === table))));

    const steerable = controls.filter((control) => control.steerable);
    const landform = controls.filter(({ key }) => key === "terrain.landform");
    const others = controls.filter((control) => !control.steerable && !landform.includes(control));
    this.root.replaceChildren(
      ...(steerable.length > 0 ? [element("h2", {}, "Acts at once")] : []),
      ...rowsOf(steerable.filter(({ value }) => value !== null)),
      ...folded(steerable.filter(({ value }) => value === null), () => "not set"),
      element("h2", {}, "Starts the run again"),
      ...rowsOf(landform),
      ...folded(others, ({ key }) => key.slice(0, Math.max(0, key.lastIndexOf("."))) || "the run"));
  }
}
