// The viewer as `colluvia view` serves it. docs/viewer.md lists the server's routes.

import { button, element, select } from "./dom.js";
import { readableTime } from "./numbers.js";
import { readPacket } from "./packet.js";
import { watchPointer } from "./pointer.js";
import { Settings } from "./settings.js";
import { Viewer } from "./viewer.js";

/** @typedef {import("./types.js").Status} Status */

/** @type {(path: string, query?: Record<string, number>) => string} */
function address(path, query = {}) {
  const search = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(query)) search.set(name, String(value));
  return `${path}?${search}`;
}

/** @type {(path: string, query?: Record<string, number>) => Promise<Uint8Array>} */
async function bytesOf(path, query) {
  const response = await fetch(address(path, query));
  if (!response.ok) throw new Error(await response.text());
  return new Uint8Array(await response.arrayBuffer());
}

/** @type {(path: string, query?: Record<string, number>) => Promise<any>} */
const packetOf = async (path, query) => readPacket(await bytesOf(path, query)).header;

/**
 * Returns why it was refused, or nothing.
 * @param {object} order
 * @returns {Promise<string>}
 */
async function command(order) {
  try {
    const response = await fetch(address("/command"), { method: "POST", body: JSON.stringify(order) });
    return response.ok ? (await response.json()).refused ?? "" : await response.text();
  } catch {
    return "The server does not answer.";
  }
}

/** Play, pause and the rest, and what the server has to say. */
class Transport {
  constructor() {
    this.playing = false;
    this.message = element("p", { class: "refusal", role: "alert" });
    this.warnings = element("ul", { class: "note" });
    this.play = button("play", "Play", () => this.send({ do: this.playing ? "pause" : "play" }));
    this.speed = select("speed", ["0.25", "1", "4", "16"].map((value) => [value, `× ${value}`]), (value) => this.send({ do: "speed", value: Number(value) }));
    this.time = element("output", { name: "time" });
    this.rate = element("small");
    this.element = element("div", { class: "bar transport" },
      this.play,
      button("step", "Step", () => this.send({ do: "step" })),
      button("reset", "Reset", () => this.send({ do: "reset" })),
      element("label", {}, "Speed", this.speed),
      this.time,
      this.rate,
      element("a", { href: address("/scenario"), download: "scenario.toml" }, "Save as a scenario"));
  }

  /** @param {object} order */
  async send(order) {
    this.message.textContent = await command(order);
  }

  /** @param {Status} status */
  show({ playing, ended, time, speed, frames_per_second, failure, warnings }) {
    if (playing !== this.playing) this.play.textContent = playing ? "Pause" : "Play";
    this.playing = playing;
    if (document.activeElement !== this.speed) this.speed.value = String(speed);
    this.time.textContent = readableTime(time);
    this.rate.textContent = ended ? "the end" : playing ? `${Math.round(frames_per_second)} frames/s` : "";
    if (failure !== "") this.message.textContent = failure;
    if (this.warnings.textContent !== warnings.join("")) this.warnings.replaceChildren(...warnings.map((text) => element("li", {}, text)));
  }
}

/** Asks for one frame after the other, and for whatever else has changed. */
class Follower {
  /**
   * @param {Viewer} viewer
   * @param {Transport} transport
   * @param {Settings} settings
   */
  constructor(viewer, transport, settings) {
    this.viewer = viewer;
    this.transport = transport;
    this.settings = settings;
    this.seen = { serial: 0, stage: 0, scene: 0, controls: 0 };
    this.draped = { scene: 0, at: 0 };
  }

  async next() {
    const { viewer, seen } = this;
    const bytes = await bytesOf("/frame", { seen: seen.serial, scene: seen.scene });
    if (bytes.length === 0) return;
    /** @type {{header: Status, rest: Uint8Array}} */
    const { header: status, rest } = readPacket(bytes);
    const restaged = status.stage !== seen.stage;
    if (restaged) viewer.restage(await packetOf("/stage"));
    if (status.controls !== seen.controls) this.settings.show(await (await fetch(address("/controls"))).json());
    viewer.show(rest.length > 0 ? readPacket(rest).header : viewer.scene, status.time);
    this.transport.show(status);
    this.seen = status;
    // A layer takes longer to make than a frame.
    if (restaged || (status.scene !== this.draped.scene && (!status.playing || performance.now() > this.draped.at + 1000))) {
      await viewer.refreshLayer();
      this.draped = { scene: status.scene, at: performance.now() };
    }
  }
}

/** @param {HTMLElement} root */
export async function showLive(root) {
  const viewer = new Viewer(await packetOf("/stage"), (index) => packetOf("/layer", { index }));
  const transport = new Transport();
  const settings = new Settings(/** @type {HTMLElement} */ (document.getElementById("settings")), (key, value) => command({ do: "set", key, value }));
  watchPointer(viewer, (touch) => transport.send({ do: "touch", ...touch }));
  root.append(transport.element, transport.message, viewer.view.element, element("p", { class: "note hint" }, viewer.stage.hint), viewer.choices, viewer.key, transport.warnings);
  const follower = new Follower(viewer, transport, settings);
  await follower.next();
  (async () => {
    for (;;) {
      await new Promise(requestAnimationFrame);
      await follower.next();
    }
  })().catch((error) => {
    transport.message.textContent = error instanceof TypeError ? "The server has ended." : error.message;
  });
}
