// The sentences that tell a reader what the picture shows, as its controls now stand.

import { short } from "./describe.js"

/**
 * @typedef {object} OnShow
 * @property {string} meaning What the colours stand for.
 * @property {number?} top The end of the colour scale, if some values lie beyond it.
 * @property {boolean} saturated Whether the colour scale is not linear.
 * @property {boolean} means
 * @property {boolean} dots
 * @property {boolean} outlines
 */

/** @param {import("./describe.js").Axis[]} axes @param {number[]} sigma */
function blurInWords(axes, sigma) {
  if (!sigma[0] && !sigma[1]) return "with no blur, since both σ are 0"
  const [x, y] = axes.map(({ plainName, unit, factor }, n) =>
    [short(sigma[n] * factor), unit, "in", plainName].filter(Boolean).join(" "),
  )
  return `blurred by a Gaussian whose standard deviation σ is ${x} and ${y}`
}

/** @param {import("./describe.js").Axis[]} axes @param {number[]} sigma @param {OnShow} shown */
export function caption(axes, sigma, shown) {
  const sentences = [`Colour shows the ${shown.meaning}, ${blurInWords(axes, sigma)}.`]
  if (shown.saturated) sentences.push("A saturation above 1 deepens the faint colours.")
  if (shown.top !== null)
    sentences.push(`Values above ${short(shown.top)} are off the scale.`)
  if (shown.dots)
    sentences.push(
      `${shown.means ? "Open circles" : "Dots"} are points in hexagons that hold too few to colour.`,
    )
  if (shown.outlines)
    sentences.push("Pink outlines mark the hexagons that hold highlighted points.")
  return sentences.join(" ")
}
