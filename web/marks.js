// The sources, barriers and the like, as a picture to lay on the ground.

import { rgbOf } from "./colours.js";
import { element, penOf } from "./dom.js";

/**
 * Its first row is the southern one.
 * @param {import("./types.js").Stage} stage
 */
export function drawMarks({ ground, marks }) {
  const { columns, rows, corner, spacing } = ground;
  const zoom = 2048 / Math.max(columns, rows);
  const canvas = element("canvas", { width: Math.ceil(columns * zoom), height: Math.ceil(rows * zoom) });
  const pen = penOf(canvas);
  pen.scale(canvas.width / columns, canvas.height / rows);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", imageSmoothingEnabled: false });
  for (const { colour, lines, mask } of marks) {
    if (mask) {
      const cells = element("canvas", { width: columns, height: rows });
      const pixels = new ImageData(columns, rows);
      const ink = [...rgbOf(colour), 70];
      mask.forEach((inside, k) => inside > 0 && pixels.data.set(ink, 4 * k));
      penOf(cells).putImageData(pixels, 0, 0);
      pen.drawImage(cells, 0, 0);
    }
    // A few points are markers, and many are a stipple.
    const ends = lines.x.filter(Number.isNaN).length;
    const width = (2 * ends === lines.x.length && ends < 50 ? 16 : 3.5) / zoom;
    pen.beginPath();
    lines.x.forEach((x, k) => {
      const [column, row] = [(x - corner[0]) / spacing, (lines.y[k] - corner[1]) / spacing];
      if (k === 0 || Number.isNaN(lines.x[k - 1])) pen.moveTo(column - 0.01, row);
      pen.lineTo(column, row);
    });
    Object.assign(pen, { strokeStyle: "#fffc", lineWidth: width + 3 / zoom }).stroke();
    Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
  }
  return canvas;
}
