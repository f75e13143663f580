// Reads what src/report/packet.hpp describes.

/** @typedef {{offset: number, count: number, columns: number, base: number, step: number, logarithmic?: boolean}} Entry */

/**
 * @param {Uint8Array} bytes
 * @param {Entry} entry
 */
function readArray(bytes, { offset, count, columns, base, step, logarithmic }) {
  const codes = new Int32Array(count);
  const values = new Float32Array(count);
  for (let k = 0, at = offset; k < count; ++k) {
    let bits = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = bytes[at++];
      bits |= (byte & 127) << shift;
    }
    let code = ((bits >>> 1) ^ -(bits & 1)) + (k > 0 ? codes[k - 1] : 0);
    if (columns > 0 && k > columns) code += codes[k - columns] - codes[k - columns - 1];
    codes[k] = code;
    values[k] = code === 0 ? NaN : logarithmic ? Math.exp(base + code * step) : base + code * step;
  }
  return values;
}

/**
 * The header, with a Float32Array in place of each array's entry, and the bytes after it.
 * @param {Uint8Array} bytes
 * @returns {{header: any, rest: Uint8Array}}
 */
export function readPacket(bytes) {
  const end = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const rest = bytes.subarray(end);
  const text = new TextDecoder().decode(bytes.subarray(4, end));
  return { header: JSON.parse(text, (_, value) => (value?.offset === undefined ? value : readArray(rest, value))), rest };
}

/**
 * The header of a packet that a report holds, compressed and as base 64.
 * @param {Element} holder
 * @returns {Promise<any>}
 */
export async function readEmbedded(holder) {
  const text = atob(holder.textContent ?? "");
  const packed = new Uint8Array(text.length);
  for (let k = 0; k < text.length; ++k) packed[k] = text.charCodeAt(k);
  const inflater = new (/** @type {any} */ (window).DecompressionStream)("deflate");
  const bytes = await new Response(new Blob([packed]).stream().pipeThrough(inflater)).arrayBuffer();
  return readPacket(new Uint8Array(bytes)).header;
}
