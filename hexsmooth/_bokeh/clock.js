// Dates by the clock of a time zone. Times are milliseconds since 1970 in UTC.

/**
 * From each of `starts` on, the zone is an offset ahead of UTC, and has a short name.
 * @typedef {{zone: string, starts: number[], offsets: number[], names: string[]}} Clock
 */

/** Which of a clock's offsets holds at a time. @param {Clock} clock @param {number} time */
function periodAt({ starts }, time) {
  const next = starts.findIndex((start) => start > time)
  return next < 0 ? starts.length - 1 : Math.max(next - 1, 0)
}

/** @param {Clock} clock @param {number} time */
const offsetAt = (clock, time) => clock.offsets[periodAt(clock, time)]

/** The first characters of a time in ISO's order, and any zone. @param {Clock?} clock @param {number} time @param {number} length */
export function writeTime(clock, time, length) {
  const date = new Date(time + (clock ? offsetAt(clock, time) : 0))
  const text = date.toISOString().slice(0, length).replace("T", " ")
  return clock ? `${text} ${clock.names[periodAt(clock, time)]}` : text
}

/**
 * Ticks at round times of the clock. Each offset in view gives those of its own periods,
 * so an hour that is skipped has none, and one that is repeated has them twice.
 * @param {Clock} clock @param {number} start @param {number} end
 * @param {(start: number, end: number) => number[]} roundTimes
 */
export function clockTicks(clock, start, end, roundTimes) {
  const inView = clock.offsets.slice(periodAt(clock, start), periodAt(clock, end) + 1)
  const ticks = [...new Set(inView)].flatMap((offset) =>
    roundTimes(start + offset, end + offset)
      .map((time) => time - offset)
      .filter((time) => offsetAt(clock, time) === offset),
  )
  return ticks.sort((a, b) => a - b)
}

/** The clock's times of some ticks, among which one is to be labelled. @param {Clock} clock @param {number[]} ticks @param {number} tick */
export function onClock(clock, ticks, tick) {
  const times = ticks.map((time) => time + offsetAt(clock, time))
  if (times.every((time, n) => !n || time > times[n - 1])) return times
  // Bokeh chooses a format from the span of the ticks, which a repeated hour shortens.
  return ticks.map((time) => time + offsetAt(clock, tick))
}
