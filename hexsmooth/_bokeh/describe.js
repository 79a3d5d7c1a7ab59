// The text about one cell: under the mouse, and in the list after a click.

import { writeTime } from "./clock.js"

/**
 * The entries of the cells that hold points, the heaviest first. Those of cell n begin at
 * `starts[n]`, and it has `counts[n]` in all, which may be more than are listed.
 * @typedef {{counts: Int32Array, starts: Int32Array, names: string[], weights: Float64Array, means: Float64Array?, labelled: boolean}} Entries
 */
/** @typedef {import("./blur.js").Counts & {entries: Entries?}} Described */
/** @typedef {{name: string, plainName: string, unit: string, factor: number, log: boolean, date: boolean, clock: import("./clock.js").Clock?}} Axis */

const OTHERS = "Blurred into this hexagon from other hexagons"
const WHOLE = "with their whole weights, of which only a part is added here"
const IN_A_TIP = 3 // names
const NEARBY = 8 // other cells whose entries are merged, and lines in their list
const HEXAGON_VARIANCE = 5 / 24 // in sides squared
const SHADES = 100 // of a colour scale, which written values tell apart

/** By their decimal places; making one for each cell would be slow. @type {Intl.NumberFormat[]} */
const formats = []

/** A number with three digits, or a whole one in full. @param {number} value */
export function short(value) {
  if (Number.isNaN(value)) return "none"
  if (Math.abs(value) >= 100 && Math.abs(value) < 1e9)
    return Math.round(value).toLocaleString("en")
  const rounded = Number(value.toPrecision(3))
  const plain = !rounded || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9)
  return plain ? `${rounded}` : rounded.toExponential()
}

/** A value with the digits to place it on a colour scale of some span. @param {number} value @param {number} span */
export function onScale(value, span) {
  const decade = (/** @type {number} */ size) => Math.floor(Math.log10(Math.abs(size)))
  const digits = Math.min(decade(value) - decade(span / SHADES) + 1, 15)
  if (!(digits > 3)) return short(value)
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)
    return Number(value.toPrecision(digits)).toExponential()
  const places = Math.max(digits - decade(value) - 1, 0)
  return (formats[places] ??= new Intl.NumberFormat("en", {
    maximumFractionDigits: places,
  })).format(value)
}

/** A share of a whole, which is never rounded to all or nothing. @param {number} share */
const percent = (share) => `${Math.min(Math.max(Math.round(100 * share), 1), 99)}%`

/** A cell's place, with enough digits to tell it from the next. @param {Axis} axis @param {number[]} corners With the centre last. */
function place({ name, date, clock }, corners) {
  const [centre, width] = [corners[6], Math.max(...corners) - Math.min(...corners)]
  if (date) {
    const length = width > 2e8 ? 10 : width > 2e5 ? 16 : width > 2e3 ? 19 : 23
    return `${name}: ${writeTime(clock, centre, length)}`
  }
  const digits = Math.ceil(Math.log10(Math.abs(centre) / (width || 1) + 1)) + 1
  return `${name}: ${Number(centre.toPrecision(Math.min(digits, 15)))}`
}

/** The positions of a cell's listed entries. @param {Entries} entries @param {number} own */
function entriesOf({ starts }, own) {
  const length = own < 0 ? 0 : starts[own + 1] - starts[own]
  return Array.from({ length }, (_, n) => starts[own] + n)
}

/** The entries of the other cells that give a cell most, in that order. @param {import("./blur.js").Lattice} lattice @param {Described} view @param {import("./paint.js").Cell} cell @param {number[]} sigma */
function nearbyEntries({ steps, sides, rho }, view, cell, sigma) {
  const { entries } = view
  if (!entries || !(sigma[0] || sigma[1])) return []
  // A Gaussian as wide as the blur and the hexagon together will do to rank by.
  const [xx, yy] = sigma.map(
    (width, n) => width ** 2 + HEXAGON_VARIANCE * sides[n] ** 2,
  )
  const xy = rho * sigma[0] * sigma[1]
  const cells = []
  for (let own = 0; own < view.u.length; own++) {
    const a = (view.u[own] - cell.u) * steps[0]
    const b = (view.v[own] - cell.v) * steps[1]
    const exponent = (yy * a ** 2 - 2 * xy * a * b + xx * b ** 2) / (xx * yy - xy ** 2)
    if (own === cell.own || exponent > 16) continue
    const share = Math.exp(-exponent / 2)
    cells.push({ own, share, gift: Math.abs(view.parts[0][own]) * share })
  }
  /** @param {{gift: number}} one @param {{gift: number}} other */
  const byGift = (one, other) => other.gift - one.gift
  const gifts = cells
    .sort(byGift)
    .slice(0, NEARBY)
    .flatMap(({ own, share }) =>
      entriesOf(entries, own).map((n) => ({
        n,
        gift: Math.abs(entries.weights[n]) * share,
      })),
    )
  return gifts.sort(byGift).map(({ n }) => n)
}

/** A line for each name among some entries, the heaviest first. @param {Scene} scene @param {Entries} entries @param {number[]} positions */
function linesOf({ nameOfC, span, view }, { names, weights, means }, positions) {
  // The colours of a sum say nothing of the digits that one value of C needs.
  const spanOfC = view.parts.length > 2 ? span : Infinity
  /** @type {Map<string, {weight: number, sum: number}>} */
  const merged = new Map()
  for (const n of positions) {
    const { weight, sum } = merged.get(names[n]) ?? { weight: 0, sum: 0 }
    const part = weights[n] && weights[n] * (means?.[n] ?? 0)
    merged.set(names[n], { weight: weight + weights[n], sum: sum + part })
  }
  return [...merged]
    .sort(([, one], [, other]) => other.weight - one.weight)
    .map(([name, { weight, sum }]) => {
      const mean = means ? ` (${nameOfC}: ${onScale(sum / weight, spanOfC)})` : ""
      return `${name}: ${short(weight)}${mean}`
    })
}

/**
 * What the text is made from.
 * @typedef {object} Scene
 * @property {import("./blur.js").Lattice} lattice
 * @property {Axis[]} axes
 * @property {Described} view
 * @property {string} quantity
 * @property {string} nameOfC
 * @property {number} span Of the colour scale.
 * @property {number[]} sigma
 * @property {Record<string, number[]>} table The raw and the blurred value of each cell.
 */

/** The lines that give a cell's place and its values. @param {Scene} scene @param {import("./paint.js").Cell} cell */
function heading({ lattice, axes, quantity, span, table }, { u, v, n, level }) {
  const lines = [
    place(axes[0], lattice.xs[u - lattice.window[0]]),
    place(axes[1], lattice.ys[v - lattice.window[2]]),
    `${quantity}: ${onScale(table.value[n], span)} (raw: ${onScale(table.raw[n], span)})`,
  ]
  const share = table.value[n] / level // 1 for a mean, which a cut does not lessen
  if (share < 1)
    lines.push(
      `An edge leaves ${percent(share)} of this hexagon, so it is coloured as a whole one: ${onScale(level, span)}`,
    )
  return lines
}

/** Write plain text as HTML. @param {string} text */
function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
}

/** Count the names that a tip omits, and offer those that a click can list. @param {number} more @param {number} listed */
function andMore(more, listed) {
  if (!listed) return `and ${short(more)} more`
  const which = listed < more ? `${short(listed)} of them` : "them"
  return `and ${short(more)} more (click to list ${which})`
}

/** The text under the mouse, as HTML. @param {Scene} scene @param {import("./paint.js").Cell} cell */
export function tip(scene, cell) {
  const { lattice, view, sigma } = scene
  const lines = heading(scene, cell)
  if (view.entries?.labelled) {
    const { names, counts } = view.entries
    const inside = cell.own >= 0
    const found = inside
      ? entriesOf(view.entries, cell.own)
      : nearbyEntries(lattice, view, cell, sigma)
    const first = [...new Set(found.map((n) => names[n]))].slice(0, IN_A_TIP)
    if (!inside && first.length) lines.push(`${OTHERS}:`)
    lines.push(...first)
    if (inside && counts[cell.own] > first.length)
      lines.push(andMore(counts[cell.own] - first.length, found.length - first.length))
  }
  return escaped(lines.join("\n"))
}

/** The list of a selected cell. @param {Scene} scene @param {import("./paint.js").Cell} cell */
export function listing(scene, cell) {
  const { lattice, view, sigma } = scene
  const points = cell.own < 0 ? 0 : view.parts[1][cell.own]
  const lines = [
    `Selected: ${short(points)} point${points === 1 ? "" : "s"}`,
    ...heading(scene, cell),
  ]
  const { entries } = view
  if (!entries) return lines.join("\n")
  const own = linesOf(scene, entries, entriesOf(entries, cell.own))
  const nearby = linesOf(scene, entries, nearbyEntries(lattice, view, cell, sigma))
  if (own.length) lines.push("", "In this hexagon, with weights:", ...own)
  if (own.length < entries.counts[cell.own])
    lines.push(
      `and ${short(entries.counts[cell.own] - own.length)} more, left out to keep the page small`,
    )
  if (nearby.length) lines.push("", `${OTHERS}, ${WHOLE}:`, ...nearby.slice(0, NEARBY))
  return lines.join("\n")
}
