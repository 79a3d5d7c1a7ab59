// What Bokeh leaves undone for a phone and for a screen reader.

/** Bokeh saves a page without this tag, and a phone would lay it out as a desktop. */
export function fitToPhones() {
  if (document.querySelector("meta[name=viewport]")) return
  const tag = { name: "viewport", content: "width=device-width, initial-scale=1" }
  document.head.append(Object.assign(document.createElement("meta"), tag))
}

const ruler = document.createElement("canvas").getContext("2d")

/** Break a text into lines of some width, between words if they fit. @param {string} text @param {string} font @param {number} width */
function wrapped(text, font, width) {
  if (!ruler) return text
  ruler.font = font
  const fits = (/** @type {string} */ line) =>
    ruler.measureText(line.trimEnd()).width <= width
  const lines = []
  for (const paragraph of text.split("\n")) {
    const words = paragraph.match(/\S+\s*|\s+/g) ?? []
    let line = ""
    for (const piece of words.flatMap((word) => (fits(word) ? [word] : [...word]))) {
      if (line && !fits(line + piece)) {
        lines.push(line.trimEnd())
        line = ""
      }
      line += piece
    }
    lines.push(line)
  }
  return lines.join("\n")
}

/** Write a title, which Bokeh would cut off, on as many lines as it needs. @param {any} title @param {string} text @param {number} width */
export function setTitle(title, text, width) {
  const font = `${title.text_font_style} ${title.text_font_size} ${title.text_font}`
  const lines = wrapped(text, font, width)
  // Another PlainText, since Bokeh would read TeX in a string.
  if (lines !== title.text.text)
    title.text = new title.text.constructor({ text: lines })
}

/** Scroll no further than it takes to show a part of the page from its top. @param {any} view */
export function bringIntoView(view) {
  view.el.scrollTop = 0
  view.el.scrollIntoView({ block: "nearest" })
}

/** Have a slider say its name, and its value as it is written. @param {any} view @param {string} label */
export function labelSlider(view, label) {
  const handle = view?.shadow_el.querySelector("[role=slider]")
  if (!handle || handle.hasAttribute("aria-label")) return
  handle.setAttribute("aria-label", label)
  const slider = handle.closest(".noUi-target").noUiSlider
  slider.on("update", () =>
    handle.setAttribute("aria-valuetext", view.pretty(slider.get(true)).trim()),
  )
}
