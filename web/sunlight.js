// The sun on a height field, with the shadows that it casts.

/**
 * Where each cell's shadow ends, over the cell. It goes from line to line, away from the sun.
 * @param {Float32Array} heights
 * @param {number} columns
 * @param {number[]} way to the sun, east and north
 * @param {number} fall of its rays for each cell
 */
function shadowTops(heights, columns, way, fall) {
  const sizes = [columns, heights.length / columns];
  const axis = Math.abs(way[0]) > Math.abs(way[1]) ? 0 : 1;
  const [lines, width] = [sizes[axis], sizes[1 - axis]];
  const [across, along] = axis === 0 ? [1, columns] : [columns, 1];
  const shift = way[1 - axis] / Math.abs(way[axis]);
  const [aside, share, drop] = [Math.sign(shift), Math.abs(shift), fall * Math.hypot(1, shift)];
  const tops = heights.slice();
  const sunward = way[axis] > 0 ? across : -across;
  for (let count = 1; count < lines; ++count) {
    const first = (sunward > 0 ? lines - 1 - count : count) * across;
    for (let place = 0, k = first; place < width; ++place, k += along) {
      const beside = place + aside < 0 || place + aside >= width ? 0 : aside * along;
      const top = tops[k + sunward] + share * (tops[k + sunward + beside] - tops[k + sunward]) - drop;
      if (top > tops[k]) tops[k] = top;
    }
  }
  return tops;
}

/**
 * The light on each cell: 1 on level ground in the sun, and about 0 in the shade. There the slopes still differ
 * a little, so that the forms do not vanish.
 * @param {Float32Array} heights
 * @param {number} columns
 * @param {number} spacing
 * @param {{x: number, y: number, z: number}} sun a unit vector
 * @param {Float32Array} light
 */
export function sunlight(heights, columns, spacing, sun, light) {
  const fall = (spacing * sun.z) / Math.hypot(sun.x, sun.y);
  const tops = shadowTops(heights, columns, [sun.x, sun.y], fall);
  /** @type {(k: number, before: number, after: number) => number} */
  const slope = (k, before, after) => {
    const [low, high] = [before, after].map((other) => (Number.isNaN(heights[other]) ? k : other));
    return low === high ? 0 : (heights[high] - heights[low]) / (low === k || high === k ? spacing : 2 * spacing);
  };
  for (let row = 0, k = 0; k < heights.length; ++row) {
    for (let column = 0; column < columns; ++column, ++k) {
      const inner = column > 0 && column < columns - 1 && row > 0 && k + columns < heights.length;
      let east = inner ? (heights[k + 1] - heights[k - 1]) / (2 * spacing) : NaN;
      let north = inner ? (heights[k + columns] - heights[k - columns]) / (2 * spacing) : NaN;
      if (Number.isNaN(heights[k])) continue;
      if (Number.isNaN(east + north)) {
        east = slope(k, column > 0 ? k - 1 : k, column < columns - 1 ? k + 1 : k);
        north = slope(k, row > 0 ? k - columns : k, k + columns < heights.length ? k + columns : k);
      }
      const facing = (sun.z - east * sun.x - north * sun.y) / Math.sqrt(1 + east * east + north * north);
      const lit = Math.max(0, 1 - (tops[k] - heights[k]) / (1.5 * fall));
      light[k] = (0.8 * lit * Math.max(0, facing)) / sun.z + 0.2 + 0.45 * (facing - sun.z);
    }
  }
}
