// Starts the viewer in a report or in the live view.

import { element } from "./dom.js";
import { showLive } from "./live.js";
import { showReport } from "./report.js";
import { NoWebGl } from "./studio.js";

const root = /** @type {HTMLElement} */ (document.getElementById("viewer"));
const live = document.body.classList.contains("live");

root.setAttribute("aria-busy", "true");
(live ? showLive : showReport)(root)
  .catch((error) => {
    const reason = error instanceof NoWebGl ? "This browser has no WebGL, which the 3D view needs." : `The view cannot start: ${error.message}.`;
    root.replaceChildren(element("p", { class: "note" }, reason, live ? "" : " The results follow."));
    if (!(error instanceof NoWebGl)) throw error;
  })
  .finally(() => root.setAttribute("aria-busy", "false"));
