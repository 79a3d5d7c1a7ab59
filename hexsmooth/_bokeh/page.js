// Make the page's cells, colours and texts follow its controls and the mouse.

import { bringIntoView, fitToPhones, labelSlider, setTitle } from "./access.js"
import { blurCells, eachCell, reflect, shareOf } from "./blur.js"
import { caption } from "./caption.js"
import { aboutZero, centeredAt, scaleOf, tickLabel, ticksOf } from "./colors.js"
import { listing, tip } from "./describe.js"
import { paintedTotals, supportedMeans } from "./paint.js"
import { blurNodes } from "./subcell.js"

/** @typedef {Record<string, any>} Table */
/** @typedef {{setv: (changes: object) => void}} Model */
/** @typedef {import("./paint.js").Cell} Cell */
/** @typedef {import("./describe.js").Described & import("./paint.js").Hints & {nodes: import("./subcell.js").Nodes?, dots: Table?, highlight: Table, ends: (number | null)[]}} View */
/**
 * What `explore_bokeh.py` passes in.
 * @typedef {object} Page
 * @property {import("./blur.js").Lattice} lattice
 *   Its xs and ys are the six corners, and then the centre, of each line of cells.
 * @property {View[]} views Each data set of each weighting.
 * @property {Record<string, {text: string}>[]} texts The titles and the words of each view, from `page_texts.py`.
 * @property {number} datasets
 * @property {import("./describe.js").Axis[]} axes
 * @property {number[][]} palettes Each of 256 colours, as 0xRRGGBBAA.
 * @property {number[]?} below What the first palette has for totals below 0, if ours.
 * @property {boolean} signed Whether such totals saturate away from 0.
 * @property {number | null} center From which the colours diverge.
 * @property {(number | null)[]} limits Of the colours, where they were given.
 * @property {import("./paint.js").Rules?} rules If we are to choose the cells to paint.
 * @property {number | null} mincnt
 * @property {Record<string, {value: number | string, active: boolean} | undefined>} controls
 * @property {Record<string, {data: Table}>} sources
 * @property {{title: object, color_mapper: Model & {low: number, high: number}, ticker: Model}} bar
 * @property {{inner_width: number, title: object}} plot
 * @property {string?} heading The plot's title, on one line.
 * @property {object} title The line that counts the points.
 * @property {{text: string}} listing
 * @property {{text: string}} caption
 * @property {{text: string}} about
 * @property {boolean} averaged Whether the blur averages a statistic of each cell.
 * @property {{active: boolean}} hover
 * @property {{start: number, end: number}[]} ranges
 * @property {number[][]} home The first limits.
 */

const UNBLURRED = 0.3 // sides; under it on both axes, each point is shown in its cell
const REST = 100 // milliseconds
// Shares in one blur of the nodes, beyond which the cells are blurred instead.
const QUICK_WORK = 5e6 // which keeps up with a slider
const PATIENT_WORK = 1e8 // at rest, since the cells get the rim of the data wrong
const OVER_THE_BAR = 40 // pixels by which a title may pass the axes
const HINT = "Click a cell to list what is in it."

/** The cells that are painted or hold a point, which answer the mouse. @type {Cell[]} */
let answering = []
/** The selected cell, by its position in the window. @type {number | null} */
let selected = null
let timer = 0

/** @param {Page} page @param {string} name */
const valueOf = ({ controls }, name) => Number(controls[name]?.value ?? 0)

/** @param {Page} page */
const viewNumber = (page) =>
  valueOf(page, "weighting") * page.datasets + valueOf(page, "dataset")

/** @param {Page} page @returns {[number, number]} */
const sigmaOf = (page) => [valueOf(page, "sigma_x"), valueOf(page, "sigma_y")]

/** Blur a view, and write each cell's values into the table. @param {Page} page @param {View} view @param {number} mostWork */
function cellsOf(page, view, mostWork) {
  const { lattice } = page
  const sigma = sigmaOf(page)
  const blurred = sigma[0] > 0 || sigma[1] > 0
  const byNodes =
    blurred && view.nodes && blurNodes(lattice, view, view.nodes, sigma, mostWork)
  const { sheet: free, peak } = byNodes || blurCells(lattice, view, sigma)
  const bounds = blurred ? lattice.bounds : null
  const sheet = bounds ? reflect(free, bounds, lattice.flat) : free
  const [mass, nearby, sum] = sheet.parts
  const [held, points, total] = view.parts
  const owners = new Int32Array(mass.length).fill(-1)
  view.u.forEach((u, n) => (owners[sheet.index(u, view.v[n])] = n))
  const table = page.sources.cells.data // in place, so that Bokeh has nothing to redo
  /** @type {Cell[]} */
  const cells = []
  eachCell(lattice.window, (u, v) => {
    const share = bounds ? shareOf(bounds, u, v) : 1
    const here = sheet.index(u, v)
    const [own, n] = [owners[here], cells.length]
    const value = !share ? NaN : sum ? sum[here] / mass[here] : mass[here]
    table.value[n] = value
    table.raw[n] = sum ? total[own] / held[own] : (held[own] ?? 0)
    const inOwnCell = byNodes && !page.mincnt ? 0 : (points[own] ?? 0)
    const level = sum ? value : value / share
    const weight = sum ? mass[here] : level
    cells.push({
      u,
      v,
      n,
      own,
      level,
      weight,
      nearby: Math.max(nearby[here] / share, inOwnCell),
    })
  })
  const isRough = blurred && view.nodes && !byNodes
  return { cells: cells.filter((cell) => !Number.isNaN(cell.level)), peak, isRough }
}

/** @param {Page} page @param {View} view @param {Cell[]} cells @param {number} peak */
function cellsToPaint(page, view, cells, peak) {
  const { lattice, rules, mincnt } = page
  const means = view.parts.length > 2
  if (!rules) {
    const least = mincnt ?? (means ? Math.exp(-2) : 0)
    return cells.filter((cell) => cell.nearby >= least * (1 - 1e-9))
  }
  if (sigmaOf(page).every((width, n) => width < UNBLURRED * lattice.sides[n]))
    return cells.filter((cell) => cell.own >= 0)
  if (means) return supportedMeans(cells, rules, view, peak)
  return paintedTotals(cells, rules, view, peak, lattice.flat)
}

/** The centres of some cells, as a table. @param {Page} page @param {Cell[]} cells */
function centresOf({ lattice }, cells) {
  return {
    x: cells.map(({ u }) => lattice.xs[u - lattice.window[0]][6]),
    y: cells.map(({ v }) => lattice.ys[v - lattice.window[2]][6]),
  }
}

/** A cell's centre, or the edge that cuts it off. @param {number[]} line Six corners and the centre. */
function centreWithinEdges(line) {
  const corners = line.slice(0, 6)
  return Math.min(Math.max(line[6], Math.min(...corners)), Math.max(...corners))
}

/** The points of unpainted cells; a cell whose points the page lacks has one dot at its centre. @param {Page} page @param {View} view @param {Cell[]} lone */
function dotsOf(page, { dots, parts, weights }, lone) {
  if (!dots) return { x: [], y: [] }
  const { xs, ys, window } = page.lattice
  const oneDot = weights?.[0] ?? Number.MIN_VALUE // the least weight that makes one
  const full = lone.filter(
    ({ own }) => !dots.held[own] && Math.abs(parts[0][own]) >= oneDot,
  )
  const found = {
    x: full.map(({ u }) => centreWithinEdges(xs[u - window[0]])),
    y: full.map(({ v }) => centreWithinEdges(ys[v - window[2]])),
  }
  const cells = new Set(lone.map(({ u, v }) => `${u} ${v}`))
  for (let n = 0; n < dots.x.length; n++) {
    if (!cells.has(`${dots.u[n]} ${dots.v[n]}`)) continue
    found.x.push(dots.x[n])
    found.y.push(dots.y[n])
  }
  return found
}

/** Join hexagons of one colour into few patches, which are far quicker to draw. @param {Page} page @param {Cell[]} cells @param {(cell: Cell) => number} colorOf */
function patchesOf({ lattice }, cells, colorOf) {
  /** @type {Map<number, {xs: number[], ys: number[], color: number}>} */
  const patches = new Map()
  for (const cell of cells) {
    const color = colorOf(cell)
    const [i, j] = [cell.u - lattice.window[0], cell.v - lattice.window[2]]
    // Where two parts of one patch overlap, Bokeh leaves a hole: keep neighbours apart.
    const key = 3 * color + ((lattice.flat ? j : i) % 3)
    const patch = patches.get(key) ?? { xs: [], ys: [], color }
    patches.set(key, patch)
    for (let k = 0; k < 7; k++) {
      patch.xs.push(k < 6 ? lattice.xs[i][k] : NaN)
      patch.ys.push(k < 6 ? lattice.ys[j][k] : NaN)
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
function limitsOf(page, cells, means) {
  const { limits } = page
  const [bottom, top] = page.views[viewNumber(page)].ends // short of a pile or specks
  const start = means ? (cells[0]?.level ?? 0) : 0
  const least = cells.reduce((a, cell) => Math.min(a, cell.level), start)
  const peak = cells.reduce((a, cell) => Math.max(a, cell.level), start)
  // An end gives way if it would leave nothing of the scale.
  const cutsBottom = bottom !== null && bottom < (limits[1] ?? peak)
  const cutsTop = top !== null && top > (limits[0] ?? least)
  let low = limits[0] ?? (cutsBottom ? Math.max(least, bottom) : least)
  let high = limits[1] ?? (cutsTop ? Math.min(peak, top) : peak)
  if (page.center !== null && limits.every((limit) => limit === null)) {
    const reach = Math.max(page.center - low, high - page.center)
    low = page.center - reach
    high = page.center + reach
  }
  if (high - low > 1e-9 * Math.abs(high)) return { low, high }
  const margin = Math.abs(low) / 10 // or rounding would fill the colour map
  return { low: low - margin, high: low + (margin || 1) }
}

/** Set the colour bar for some cells, and give the colour of a cell. @param {Page} page @param {Cell[]} cells @param {boolean} means */
function recolor(page, cells, means) {
  const { low, high } = limitsOf(page, cells, means)
  const signed = page.signed && cells.some((cell) => cell.level < 0)
  const power = 1 / valueOf(page, "saturation")
  const scale = scaleOf(low, high, power, signed ? 0 : page.center)
  let palette = page.palettes[valueOf(page, "cmap")]
  if (signed && page.below && palette === page.palettes[0])
    palette = aboutZero(palette, page.below, scale.zero)
  if (page.center !== null) palette = centeredAt(scale.place(page.center), palette)
  // Bokeh's bar is linear, so a tick stands where its colour is, with its own label.
  const ticks = ticksOf(scale)
  page.bar.ticker.setv({
    ticks: ticks.map((value) =>
      Math.min(low + scale.place(value) * (high - low), high),
    ),
    tags: ticks.map(tickLabel),
  })
  page.bar.color_mapper.setv({ low, high, palette })
  return (/** @type {Cell} */ { level }) =>
    palette[Math.min(Math.floor(256 * Math.max(scale.place(level), 0)), 255)]
}

/** Blur, and paint the cells and the colour bar. @param {Page} page @param {unknown} changed @param {number} mostWork */
function repaint(page, changed, mostWork = QUICK_WORK) {
  const { controls, sources } = page
  const view = page.views[viewNumber(page)]
  if (changed !== controls.sigma_x && changed !== controls.sigma_y) {
    page.bar.title = page.texts[viewNumber(page)].quantity
    sources.outlines.data = controls.highlight?.active
      ? view.highlight
      : { x: [], y: [] }
    retitle(page)
  }
  const { cells, peak, isRough } = cellsOf(page, view, mostWork)
  const painted = cellsToPaint(page, view, cells, peak)
  const means = view.parts.length > 2
  const colorOf = recolor(page, painted, means)
  const isPainted = new Set(painted)
  const lone = cells.filter((cell) => cell.own >= 0 && !isPainted.has(cell))
  sources.patches.data = patchesOf(page, painted, colorOf)
  sources.dots.data = dotsOf(page, view, lone)
  answering = view.dots ? [...painted, ...lone] : painted
  const { low, high } = limitsOf(page, painted, means)
  writeTextsLater(page, {
    meaning: page.texts[viewNumber(page)].meaning.text,
    edges: page.texts[viewNumber(page)].edges.text,
    averaged: page.averaged,
    bottom: painted.some((cell) => cell.level < low) ? low : null,
    top: painted.some((cell) => cell.level > high) ? high : null,
    span: high - low,
    saturated: valueOf(page, "saturation") > 1,
    means,
    dots: sources.dots.data.x.length > 0,
    outlines: sources.outlines.data.x.length > 0,
  })
  showSelection(page)
  if (isRough && mostWork < PATIENT_WORK) {
    clearTimeout(timer) // the texts wait for the better values
    timer = setTimeout(() => repaint(page, changed, PATIENT_WORK), REST)
  }
}

/** The count of the points outside holds only for the first limits. @param {Page} page */
function retitle(page) {
  const atHome = page.ranges.every(({ start, end }, n) => {
    const [low, high] = page.home[n]
    return Math.abs(start - low) + Math.abs(end - high) <= 1e-9 * (high - low)
  })
  const count = page.texts[viewNumber(page)][atHome ? "title" : "zoomed"]
  const width = page.plot.inner_width + OVER_THE_BAR
  setTitle(page.title, count.text, width)
  if (page.heading) setTitle(page.plot.title, page.heading, width)
}

/** @param {Page} page @returns {import("./describe.js").Scene} */
function sceneOf(page) {
  const { lattice, axes } = page
  const quantity = page.texts[viewNumber(page)].quantity.text
  const view = page.views[viewNumber(page)]
  return {
    lattice,
    axes,
    view,
    quantity,
    nameOfC: page.texts[viewNumber(page)].nameOfC.text,
    span: page.bar.color_mapper.high - page.bar.color_mapper.low,
    sigma: sigmaOf(page),
    table: page.sources.cells.data,
  }
}

/** Write the caption and the text under the mouse, once the controls have come to rest. @param {Page} page @param {import("./caption.js").OnShow} shown */
function writeTextsLater(page, shown) {
  const { hover, sources } = page
  hover.active = false
  clearTimeout(timer)
  timer = setTimeout(() => {
    const scene = sceneOf(page)
    const tips = answering.map((cell) => tip(scene, cell))
    sources.hover.data = { ...centresOf(page, answering), tip: tips }
    // Bokeh cannot find a cell under the mouse until it has drawn it.
    timer = setTimeout(() => {
      page.caption.text = caption(page.axes, scene.sigma, shown)
      page.about.text = page.texts[viewNumber(page)].about.text
      hover.active = true
    }, REST)
  }, REST)
}

/** Select the cell at a place, or none. @param {Page} page @param {number} x @param {number} y */
function select(page, x, y) {
  const { xs, ys, window, steps, sides } = page.lattice
  // A place in steps, from the centres on either side; the nearest centre has the cell.
  const [u, v] = [xs, ys].map((lines, n) => {
    const scaled = page.axes[n].log ? Math.log10 : Number // in which cells are even
    const place = scaled([x, y][n])
    const centres = lines.map((corners) => scaled(corners[6]))
    const after = centres.findIndex((centre) => centre > place)
    const k = after < 0 ? centres.length - 1 : Math.max(after, 1)
    return window[2 * n] + k - (centres[k] - place) / (centres[k] - centres[k - 1])
  })
  let [nearest, least, n] = [-1, 1, 0] // no corner is over a side from its centre
  eachCell(window, (cellU, cellV) => {
    const gap = Math.hypot(
      ((cellU - u) * steps[0]) / sides[0],
      ((cellV - v) * steps[1]) / sides[1],
    )
    if (gap <= least) [nearest, least] = [n, gap]
    n++
  })
  selected = answering.some((cell) => cell.n === nearest) ? nearest : null
  showSelection(page)
}

/** Outline and list the selected cell, while it has anything to show. @param {Page} page */
function showSelection(page) {
  const cell = selected === null ? undefined : answering.find(({ n }) => n === selected)
  if (!cell && !page.sources.selected.data.x.length) return
  page.sources.selected.data = centresOf(page, cell ? [cell] : [])
  const text = cell ? listing(sceneOf(page), cell) : HINT
  // New text makes Bokeh paint at once, which fails while it is taking in new data.
  setTimeout(() => (page.listing.text = text))
}

/** @param {Page} page @param {any} index Bokeh's views. */
function labelSliders({ controls, axes }, index) {
  const [x, y] = axes.map(({ plainName }) => `width of the blur in ${plainName}`)
  const labels = {
    sigma_x: `σ x, ${x}`,
    sigma_y: `σ y, ${y}`,
    saturation: "saturation",
  }
  for (const [name, label] of Object.entries(labels))
    labelSlider(index.find_one(controls[name]), label)
}

/** Say how many lines each title has. @param {Page} page */
function linesOfTitles(page) {
  /** @type {any[]} */
  const titles = page.heading ? [page.title, page.plot.title] : [page.title]
  return titles.map((title) => title.text.text.split("\n").length).join()
}

/** Bokeh calls this with the model that changed, or an event. @param {Page} page @param {any} cause @param {unknown} _data @param {{index: any}} context */
export default function update(page, cause, _data, { index }) {
  fitToPhones()
  if (cause === page.plot) labelSliders(page, index)
  // The bar's labels change the plot's width, so painting for each width might not end.
  const isResized = cause === page.plot && page.sources.patches.data.xs.length > 0
  const lines = linesOfTitles(page)
  if (cause.event_name === "tap") {
    select(page, cause.x, cause.y)
    // After the list has been written, which also waits.
    if (selected !== null) setTimeout(bringIntoView, 0, index.find_one(page.listing))
  } else if (isResized || page.ranges.includes(cause)) retitle(page)
  else repaint(page, cause)
  // Bokeh does not measure a title again for a new text.
  if (linesOfTitles(page) !== lines)
    setTimeout(() => index.find_one(page.plot).compute_layout())
}
