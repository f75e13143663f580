// What the packets of src/report/pack.cpp and the live server hold. Places are in metres east and north of the
// terrain's south-west corner. A grid goes row by row from the south, and has NaN where there is no value.

/**
 * @typedef {{x: Float32Array, y: Float32Array, z: Float32Array}} Points
 * @typedef {{vertices: Points, triangles: Float32Array}} Mesh
 * @typedef {{corner: number[], spacing: number, columns: number, rows: number}} Lattice
 *
 * @typedef {object} Legend
 * @property {string} title
 * @property {string} unit
 * @property {number} low
 * @property {number} high
 * @property {boolean} logarithmic
 * @property {string[]} colours at even steps from low to high
 * @property {number[]} ticks
 * @property {string[]} classes the labels of 1, 2 and so on, if the values are classes
 *
 * @typedef {Lattice & {heights: Float32Array, cell: number, origin: number[], per_metre: number[]}} Ground
 * @typedef {{label: string, colour: string, lines: Points, mask?: Float32Array}} Mark
 *
 * @typedef {object} Stage A section has a box and a bed, and nothing from `ground` on.
 * @property {"cover" | "bulk" | "section" | "tracks"} form
 * @property {"none" | "click" | "drag"} gesture
 * @property {string} hint
 * @property {string[]} colours
 * @property {boolean} glows
 * @property {boolean} low_sun
 * @property {number} faintest
 * @property {string} dots
 * @property {string[]} layers
 * @property {Mark[]} marks
 * @property {number[]} box x0, y0, x1, y1
 * @property {Points} bed
 * @property {Ground} ground
 * @property {Float32Array} reached 1 where the camera should look; may be empty
 * @property {Mesh[]} solids
 * @property {Mesh[]} screens
 * @property {{feet: Points, heights: Float32Array}} trees
 *
 * @typedef {{legend: Legend, description: string, step: number, values: Float32Array}} Layer On the ground's grid.
 *
 * @typedef {Lattice & {thickness: Float32Array, tint?: Float32Array}} Cover
 * @typedef {Points & {size: Float32Array, tint: Float32Array, group: Float32Array}} Dots
 *
 * @typedef {object} Track
 * @property {boolean} stays
 * @property {number} radius
 * @property {Mesh} shape
 * @property {Float32Array} time
 * @property {Points} position
 * @property {Float32Array[]} turn a quaternion's x, y, z and w
 * @property {Float32Array} tint
 *
 * @typedef {object} CloseUp
 * @property {string} caption
 * @property {number} spacing
 * @property {Points} tips
 * @property {Points} axes
 * @property {Track} block
 * @property {Float32Array} dents
 * @property {Legend} legend
 *
 * @typedef {object} Scene
 * @property {number} time
 * @property {Track[]} tracks
 * @property {Legend} [legend]
 * @property {Cover} [cover]
 * @property {Dots} [dots]
 * @property {Points} [bodies] outlines, each ended by a NaN
 * @property {number[]} [wind]
 * @property {CloseUp} [close_up]
 *
 * @typedef {object} Status The four counts grow when the frame, the stage, the scene or the controls change.
 * @property {number} serial
 * @property {number} stage
 * @property {number} scene
 * @property {number} controls
 * @property {number} time
 * @property {boolean} playing
 * @property {boolean} ended
 * @property {number} speed
 * @property {number} frames_per_second
 * @property {string} failure
 * @property {string[]} warnings
 *
 * @typedef {object} Control
 * @property {string} key
 * @property {string} help
 * @property {string} unit
 * @property {string} otherwise
 * @property {number} low
 * @property {number} high
 * @property {boolean} whole
 * @property {boolean} steerable
 * @property {number | boolean | string | null} value
 * @property {string[]} [choices]
 *
 * @typedef {object} Options What the person has chosen to see.
 * @property {string} form "surface", "dots" or "hidden"
 * @property {boolean} contours
 * @property {boolean} trees
 * @property {number} exaggeration
 * @property {number} sun its bearing from where it first stands, in degrees
 * @property {Layer | null} layer
 *
 * @typedef {{x: number, y: number, facts: string[]}} Probe What is under the pointer.
 *
 * @typedef {any} Three An object of three.js, for which Debian has no types.
 */

export {};
