// Make the page's cells, colours and titles follow its controls.

import { blur, eachCell, shareOf } from "./blur.js"

/** @typedef {import("./blur.js").Counts & {title: string, labels: string[][], highlight: Table}} View */
/** @typedef {Record<string, any>} Table */
/** @typedef {{i: number, j: number, level: number, reach: number, holds: boolean}} Cell */
/**
 * What `page.py` passes in.
 * @typedef {object} Page
 * @property {import("./blur.js").Lattice & {xs: number[][], ys: number[][]}} lattice
 *   With the six corners, and then the centre, of each line of cells.
 * @property {View[]} views Each data set of each weighting.
 * @property {object[]} quantities What each view's values are called.
 * @property {number} datasets
 * @property {number[][]} palettes Each of 256 colours, as 0xRRGGBBAA.
 * @property {(number | null)[]} limits Of the colours, where they were given.
 * @property {boolean} auto Whether to choose the cells to paint.
 * @property {number | null} mincnt
 * @property {Record<string, {value: number | string, active: boolean} | undefined>} controls
 * @property {Record<string, {data: Table}>} sources
 * @property {{setv: (changes: object) => void}} mapper
 * @property {{title: object}} bar
 * @property {{text: string}} title
 * @property {{visible: boolean}} picker The clear hexagons that answer the mouse.
 */

/** Blur a view, and write each cell into the table that is read on hover. @param {Page} page @param {View} view @param {[number, number]} sigma */
function cellsOf({ lattice, sources }, view, sigma) {
  const { sheet, bounds } = blur(lattice, view, sigma)
  const [mass, reach, sum] = sheet.parts
  const [held, points, total] = view.parts
  const owners = new Int32Array(mass.length).fill(-1)
  view.u.forEach((u, n) => (owners[sheet.index(u, view.v[n])] = n))
  const table = sources.cells.data // in place, so that Bokeh has nothing to redo
  /** @type {Cell[]} */
  const cells = []
  eachCell(lattice.window, (u, v) => {
    const share = bounds ? shareOf(bounds, u, v) : 1
    const here = sheet.index(u, v)
    const own = owners[here]
    const n = cells.length
    const value = !share ? NaN : sum ? sum[here] / mass[here] : mass[here]
    table.value[n] = value
    table.raw[n] = sum ? total[own] / held[own] : (held[own] ?? 0)
    table.first[n] = view.labels[own]?.[0] ?? ""
    table.second[n] = view.labels[own]?.[1] ?? ""
    table.third[n] = view.labels[own]?.[2] ?? ""
    cells.push({
      i: u - lattice.window[0],
      j: v - lattice.window[2],
      level: sum ? value : value / share,
      reach: Math.max(reach[here] / share, points[own] ?? 0),
      holds: own >= 0,
    })
  })
  return cells.filter((cell) => !Number.isNaN(cell.level))
}

/** The test for cells to paint, much as in `_choosing/painted.py`. @param {Page} page @param {Cell[]} cells @param {boolean} means */
function painted({ auto, mincnt }, cells, means) {
  const least = auto ? (means ? 0.3 : 2.2) : (mincnt ?? (means ? Math.exp(-2) : 0))
  const rim =
    auto && !means
      ? 0.04 * cells.reduce((top, cell) => Math.max(top, Math.abs(cell.level)), 0)
      : Infinity
  return (/** @type {Cell} */ cell) =>
    cell.reach >= least * (1 - 1e-9) || Math.abs(cell.level) > rim
}

/** Join hexagons of one colour into few patches, which are far quicker to draw. @param {Page} page @param {Cell[]} cells @param {(cell: Cell) => number} colorOf */
function patchesOf({ lattice }, cells, colorOf) {
  /** @type {Map<number, {xs: number[], ys: number[], color: number}>} */
  const patches = new Map()
  for (const cell of cells) {
    const color = colorOf(cell)
    // Where two parts of one patch overlap, Bokeh leaves a hole: keep neighbours apart.
    const key = 3 * color + ((lattice.flat ? cell.j : cell.i) % 3)
    const patch = patches.get(key) ?? { xs: [], ys: [], color }
    patches.set(key, patch)
    for (let k = 0; k < 7; k++) {
      patch.xs.push(k < 6 ? lattice.xs[cell.i][k] : NaN)
      patch.ys.push(k < 6 ? lattice.ys[cell.j][k] : NaN)
    }
  }
  const all = [...patches.values()]
  return {
    xs: all.map((p) => p.xs),
    ys: all.map((p) => p.ys),
    color: all.map((p) => p.color),
  }
}

/** The colour limits, where they were not given. @param {Page} page @param {Cell[]} cells @param {boolean} means */
function limitsOf({ limits }, cells, means) {
  const start = means ? (cells[0]?.level ?? 0) : 0
  const low = limits[0] ?? cells.reduce((a, cell) => Math.min(a, cell.level), start)
  const high = limits[1] ?? cells.reduce((a, cell) => Math.max(a, cell.level), start)
  if (high - low > 1e-9 * Math.abs(high)) return { low, high }
  const margin = Math.abs(low) / 10 // or rounding would fill the colour map
  return { low: low - margin, high: low + (margin || 1) }
}

/** Bokeh calls this with the model that changed. @param {Page} page @param {unknown} changed */
export default function update(page, changed) {
  const { controls, sources } = page
  const value = (/** @type {string} */ name) => Number(controls[name]?.value ?? 0)
  const number = value("weighting") * page.datasets + value("dataset")
  const view = page.views[number]
  const [palette, power] = [page.palettes[value("cmap")], 1 / value("saturation")]
  const shade = (/** @type {number} */ share) =>
    palette[Math.min(Math.floor(256 * Math.max(share, 0) ** power), 255)]

  if (changed !== controls.sigma_x && changed !== controls.sigma_y) {
    // The bar stays linear in the values, and its colours take the saturation.
    page.mapper.setv({ palette: palette.map((_, n) => shade(n / 255)) })
    page.title.text = view.title
    page.bar.title = page.quantities[number]
    const outlined = controls.highlight?.active
    sources.outlines.data = outlined ? view.highlight : { x: [], y: [] }
  }

  const means = view.parts.length > 2
  const cells = cellsOf(page, view, [value("sigma_x"), value("sigma_y")])
  const paint = painted(page, cells, means)
  const shown = cells.filter(paint)
  const { low, high } = limitsOf(page, shown, means)
  const lone = page.auto ? cells.filter((cell) => cell.holds && !paint(cell)) : []
  page.picker.visible = false // until the mouse is back over the plot
  sources.patches.data = patchesOf(page, shown, (cell) =>
    shade((cell.level - low) / (high - low)),
  )
  sources.dots.data = {
    x: lone.map((cell) => page.lattice.xs[cell.i][6]),
    y: lone.map((cell) => page.lattice.ys[cell.j][6]),
  }
  page.mapper.setv({ low, high })
}
