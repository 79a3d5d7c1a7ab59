// From values to colours, and the colour bar's ticks, as in `_colors/saturation.py`.

const GAPS = 5 // from tick to tick along the bar
const [CLOSEST, FURTHEST] = [0.6, 1.4] // times an even gap
const DECADES = 12 // below the largest value, in which round numbers are looked for
const ROUNDNESS = [
  [1, 2, 5],
  [1.5, 3, 4, 6, 8],
  Array.from({ length: 90 }, (_, n) => 1 + n / 10),
]

/**
 * Colour limits, and the place of a value between them, from 0 to 1.
 * @typedef {{low: number, high: number, saturated: boolean, zero: number, place: (value: number) => number}} Scale
 */

/** Saturate the colours up from `low`, or both ways from any `center`. @param {number} low @param {number} high @param {number} power @param {number | null} center @returns {Scale} */
export function scaleOf(low, high, power, center) {
  const origin = Math.max(center ?? low, low)
  const root = (/** @type {number} */ value) =>
    Math.sign(value - origin) * Math.abs(value - origin) ** power
  const place = (/** @type {number} */ value) =>
    (root(value) - root(low)) / (root(high) - root(low))
  const zero = Math.min(place(origin), 1)
  return { low, high, saturated: power !== 1, zero, place }
}

/** A palette that is pale at the place of 0, with one of its own on each side. @param {number[]} above @param {number[]} below @param {number} zero */
export function aboutZero(above, below, zero) {
  return above.map((_, n) => {
    const place = (n / 255 - zero) / Math.max(zero, 1 - zero)
    return (place < 0 ? below : above)[Math.round(255 * Math.abs(place))]
  })
}

/** The part of a diverging palette that has its middle colour at some place. @param {number} place @param {number[]} palette */
export function centeredAt(place, palette) {
  return palette.map((_, n) => {
    const fromCenter = (n / 255 - place) / Math.max(place, 1 - place)
    return palette[Math.round(127.5 * (1 + fromCenter))]
  })
}

/** Multiples of a round step, at about even distances. @param {Scale} scale */
function multiples({ low, high }) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / GAPS))
  const fits = (/** @type {number} */ n) => (high - low) / (n * decade) < 2 * GAPS - 1
  const step = decade * ([1, 2, 5].find(fits) ?? 10)
  const first = Math.ceil(low / step)
  const length = Math.floor(high / step) - first + 1
  return Array.from({ length }, (_, n) => (first + n) * step)
}

/** Sets of numbers within the limits, the roundest first. @param {Scale} scale */
function roundNumbers(scale) {
  const { low, high } = scale
  const top = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))))
  const decades = Array.from({ length: DECADES }, (_, n) => 10 ** (top - n))
  const sets = ROUNDNESS.map((steps) =>
    decades.flatMap((decade) => steps.flatMap((n) => [0, n * decade, -n * decade])),
  )
  return [...sets, multiples(scale)].map((numbers) =>
    numbers.filter((number) => number >= low && number <= high),
  )
}

/** The ticks after one place, going up (1) or down (-1). @param {Scale} scale @param {number} last @param {number} way */
function ticksFrom(scale, last, way) {
  const sets = roundNumbers(scale)
  const ticks = /** @type {number[]} */ ([])
  const miss = (/** @type {number} */ number) =>
    Math.abs(way * (scale.place(number) - last) * GAPS - 1)
  const fits = (/** @type {number} */ number) =>
    miss(number) <= (FURTHEST - CLOSEST) / 2
  while (way > 0 ? last < 1 : last > 0) {
    const found = sets.find((numbers) => numbers.some(fits))
    const best = found?.reduce((a, b) => (miss(b) < miss(a) ? b : a))
    if (best !== undefined) ticks.push(best)
    last = best === undefined ? last + way / GAPS : scale.place(best)
  }
  return ticks
}

/** The values that get a tick. @param {Scale} scale */
export function ticksOf(scale) {
  const { low, high, zero } = scale
  if (!scale.saturated) return multiples(scale)
  if (!(zero > 0 && low < 0 && high > 0)) return ticksFrom(scale, -1 / GAPS, 1)
  return [...ticksFrom(scale, zero, -1).reverse(), 0, ...ticksFrom(scale, zero, 1)]
}

/** The label of a tick. @param {number} value */
export function tickLabel(value) {
  const rounded = Number(value.toPrecision(12))
  const plain = !rounded || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6)
  return (plain ? `${rounded}` : rounded.toExponential()).replace(/^-/, "−")
}
