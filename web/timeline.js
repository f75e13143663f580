// A slider through moments, with a button that plays them.

import { button, element, slider } from "./dom.js";

export class Timeline {
  /**
   * It starts at the last moment.
   * @param {number} count
   * @param {number} seconds that playing them all takes
   * @param {(index: number) => Promise<string> | string} show returns the moment's label
   */
  constructor(count, seconds, show) {
    this.show = show;
    this.pace = (count - 1) / seconds;
    this.playing = false;
    this.turn = 0;
    this.button = button("play", "Play", () => (this.playing ? this.pause() : this.play()));
    this.slider = slider("time", { min: 0, max: count - 1, step: 1, value: count - 1 }, (index) => {
      this.pause();
      this.seek(index);
    });
    this.slider.setAttribute("aria-label", "Time");
    this.label = element("output");
    this.element = element("div", { class: "bar timeline" }, this.button, this.slider, this.label);
    this.ready = this.seek(count - 1);
  }

  /** @param {number} index */
  async seek(index) {
    this.slider.valueAsNumber = index;
    const label = await this.show(index);
    if (this.slider.valueAsNumber !== index) return;
    this.label.textContent = label;
    this.slider.setAttribute("aria-valuetext", label);
  }

  pause() {
    this.playing = false;
    this.button.textContent = "Play";
    ++this.turn;
  }

  /** It skips moments if it cannot keep up. */
  async play() {
    const turn = ++this.turn;
    const last = Number(this.slider.max);
    const first = this.slider.valueAsNumber === last ? 0 : this.slider.valueAsNumber;
    const start = performance.now();
    this.playing = true;
    this.button.textContent = "Pause";
    while (turn === this.turn) {
      const index = Math.min(last, first + Math.floor(((performance.now() - start) / 1000) * this.pace));
      if (index !== this.slider.valueAsNumber) await this.seek(index);
      if (index === last) this.pause();
      await new Promise(requestAnimationFrame);
    }
  }
}
