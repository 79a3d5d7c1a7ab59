// The sentences that tell a reader what the picture shows, as its controls now stand.

import { onScale, short } from "./describe.js"

/**
 * @typedef {object} OnShow
 * @property {string} meaning What the colours stand for.
 * @property {string} edges What the blur does at any edges.
 * @property {boolean} averaged Whether the blur averages a statistic of each cell.
 * @property {number?} bottom The start of the colour scale, if some values lie below it.
 * @property {number?} top Likewise, its end.
 * @property {number} span From its start to its end.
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
  if (sigma[0] || sigma[1]) {
    if (shown.averaged)
      sentences.push("The blur averages each hexagon's value over its neighbours.")
    if (shown.edges) sentences.push(`The blur ${shown.edges}.`)
  }
  if (shown.saturated) sentences.push("A saturation above 1 deepens the faint colours.")
  if (shown.top !== null)
    sentences.push(`Values above ${onScale(shown.top, shown.span)} are off the scale.`)
  if (shown.bottom !== null)
    sentences.push(
      `Values below ${onScale(shown.bottom, shown.span)} are off the scale.`,
    )
  if (shown.dots)
    sentences.push(
      `${shown.means ? "Open circles" : "Dots"} are points in hexagons that hold too few to colour.`,
    )
  if (shown.outlines)
    sentences.push("Pink outlines mark the hexagons that hold highlighted points.")
  return sentences.join(" ")
}
