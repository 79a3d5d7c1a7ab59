// Label a log axis along its whole length; Bokeh spaces its ticks evenly in value.

const MOST = 9 // ticks

/** Round numbers between two limits. @param {number} low @param {number} high */
function ticksBetween(low, high) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))]
  const sets = [
    [1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9],
    [1, 2, 3, 5, 7],
    [1, 2, 5],
    [1, 3],
    [1],
  ]
  let ticks = /** @type {number[]} */ ([])
  for (const steps of high / low < 5 ? sets : sets.slice(1)) {
    ticks = []
    for (let power = first; power <= last; power++)
      ticks.push(...steps.map((step) => Number(`${step}e${power}`)))
    ticks = ticks.filter((tick) => tick >= low && tick <= high)
    if (ticks.length <= MOST) break
  }
  if (high / low >= 2)
    return ticks.filter((_, n) => n % Math.ceil(ticks.length / MOST) === 0)
  // So short a stretch is all but linear.
  const decade = 10 ** Math.floor(Math.log10((high - low) / 3))
  const step = decade * ([1, 2, 5].find((n) => (high - low) / (n * decade) < 8) ?? 10)
  const start = Math.ceil(low / step)
  return Array.from(
    { length: Math.floor(high / step) - start + 1 },
    (_, n) => (start + n) * step,
  )
}

/** @param {{range: {start: number, end: number}, ticker: {ticks: number[]}}} axis */
export default function update({ range, ticker }) {
  const [low, high] = [
    Math.min(range.start, range.end),
    Math.max(range.start, range.end),
  ]
  if (low > 0 && high > low && high < Infinity) ticker.ticks = ticksBetween(low, high)
}
