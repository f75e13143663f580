// The page's parts. Text only ever goes in as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(name: string, label: string, act: () => void) => HTMLButtonElement} */
export function button(name, label, act) {
  const made = element("button", { type: "button", name }, label);
  made.onclick = act;
  return made;
}

/** @type {(name: string, options: string[][], choose: (value: string) => void) => HTMLSelectElement} */
export function select(name, options, choose) {
  const made = element("select", { name }, ...options.map(([value, label]) => element("option", { value }, label)));
  made.onchange = () => choose(made.value);
  return made;
}

/** @type {(name: string, checked: boolean, choose: (checked: boolean) => void) => HTMLInputElement} */
export function checkbox(name, checked, choose) {
  const made = element("input", { type: "checkbox", name });
  made.checked = checked;
  made.onchange = () => choose(made.checked);
  return made;
}

/** @type {(name: string, range: {min: number, max: number, step: number, value: number}, move: (value: number) => void) => HTMLInputElement} */
export function slider(name, range, move) {
  const made = element("input", { type: "range", name, ...range });
  made.oninput = () => move(made.valueAsNumber);
  return made;
}

/** @type {(canvas: HTMLCanvasElement) => CanvasRenderingContext2D} */
export const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * A function that has `draw` called before the next repaint, once however often it is asked.
 * @param {() => void} draw
 */
export function deferred(draw) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
}
