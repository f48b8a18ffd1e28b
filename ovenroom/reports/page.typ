#let doc = json(bytes(sys.inputs.content))
#let (blue, amber, grey) = (rgb("#1f5c99"), rgb("#b86e00"), rgb("#556070"))

#set document(title: doc.title)
#set text(font: "DejaVu Sans", size: 8.5pt, lang: "en", fill: rgb("#1c2430"), ligatures: false)
#set page(
  paper: "a4",
  margin: (x: 17mm, y: 20mm),
  header: if doc.mark != "" { align(center, text(fill: amber, weight: "bold", doc.mark)) },
  foreground: if doc.mark != "" {
    rotate(-40deg, text(size: 110pt, weight: "bold", fill: amber.transparentize(91%), "DRAFT"))
  },
  footer: context text(size: 7pt, fill: grey, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    if doc.letterhead == none { doc.title } else { doc.letterhead.name + " · " + doc.title },
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#show heading: set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 1): set text(size: 12pt, fill: blue)
#show heading.where(level: 2): set text(size: 10pt)
#show heading.where(level: 3): set text(size: 8.5pt, fill: grey)
// A word too long for its place may break anywhere.
#let breaking(word) = word.text.clusters().map(box).join()
#show regex("\S{70,}"): breaking

#let bar(colour, fill, body) = block(width: 100%, fill: fill, stroke: (left: 2.5pt + colour), inset: 7pt, body)

#let paragraph(b) = if b.style == "result" {
  bar(blue, rgb("#eef3f9"), text(size: 11pt, weight: "bold", b.text))
} else if b.style == "warning" {
  bar(amber, rgb("#fdf4e3"), b.text)
} else if b.style == "note" {
  block(text(size: 7.5pt, fill: grey, b.text))
} else if b.style == "end" {
  block(above: 2em, width: 100%, stroke: (top: 0.6pt + grey), inset: 7pt, align(center, strong(b.text)))
} else { block(b.text) }

// A report's first page has larger tables, where it has room for them.
#let summary = if doc.letterhead == none { () } else {
  doc.blocks.slice(0, doc.blocks.position(b => b.at("new_page", default: false)))
}
#let is_roomy = summary.map(b => b.at("rows", default: ()).len()).sum(default: 0) <= 18

#let rows(b, large: false) = if b.rows.len() > 0 {
  set text(size: if b.columns.len() > 7 { 6.8pt } else if large { 8.5pt } else { 7.5pt })
  let is_short = b.rows.len() <= 8 and b.rows.flatten().map(str.len).sum() < 1200
  show table: it => block(breakable: not is_short, it)
  show regex("\S{34,}"): breaking
  let has_prose = b.widths.any(width => width > 28)
  table(
    columns: if b.titles.len() == 0 and b.widths.len() == 2 {
      if b.rows.all(row => row.at(0).len() < 32) { (1fr, 2.6fr) } else { (2fr, 3fr) }
    } else {
      b.widths.map(width => if has_prose and width <= 28 { auto } else { width * 1fr })
    },
    align: b.columns.map(column => if column.at(1) { right } else { left }),
    stroke: (bottom: 0.4pt + rgb("#d5dae2"), rest: none),
    inset: (x: 4pt, y: 3.2pt),
    ..if b.titles.len() > 0 {
      (table.header(..b.columns.map(column => table.cell(align: bottom, strong(column.at(0))))),)
    },
    ..b.rows.flatten(),
  )
}

#let labels(b) = grid(
  columns: (1fr,) * calc.min(3, b.labels.len()),
  stroke: (paint: grey, thickness: 0.3pt, dash: "dashed"),
  inset: 5pt,
  ..b.labels.map(((code, title, lines)) => grid.cell(breakable: false, grid(
    columns: (22mm, 1fr),
    column-gutter: 2pt,
    image(bytes(code), format: "svg", width: 22mm),
    [#text(size: 10pt, weight: "bold", title) \ #text(size: 7pt, lines.join("\n"))],
  ))),
)

#if doc.letterhead != none {
  block(width: 100%, stroke: (bottom: 1pt + blue), inset: (bottom: 8pt), below: 14pt, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    [#text(size: 11pt, weight: "bold", fill: blue, doc.letterhead.name) \ #text(size: 7.5pt, fill: grey, doc.letterhead.address)],
    if doc.logo != none {
      context {
        let tall = image(bytes(doc.logo), height: 16mm)
        if measure(tall).width > 60mm { image(bytes(doc.logo), width: 60mm) } else { tall }
      }
    },
  ))
}
#block(text(size: 17pt, weight: "bold", doc.title))
#block(if doc.letterhead == none { text(size: 7.5pt, fill: grey, doc.subtitle) } else { text(size: 11pt, doc.subtitle) })

#for (n, b) in doc.blocks.enumerate() {
  if b.kind == "Heading" {
    if b.new_page { pagebreak(weak: true) }
    heading(level: b.level - 1, b.text)
  } else if b.kind == "Text" {
    // A note beneath a heading stays with what it introduces, and the end mark never stands alone.
    let introduces = b.style == "note" and n > 0 and doc.blocks.at(n - 1).kind == "Heading"
    let is_last = doc.blocks.at(n + 1, default: (:)).at("style", default: "") == "end"
    block(sticky: introduces or is_last, width: 100%, paragraph(b))
  }
  else if b.kind == "Table" { rows(b, large: is_roomy and n < summary.len()) }
  else if b.kind == "Labels" { labels(b) }
  else if b.kind == "Contents" {
    if b.new_page { pagebreak(weak: true) }
    outline(depth: 2, indent: 1.2em)
  }
  else {
    block(breakable: false, width: 100%, layout(room => {
      let whole = image(bytes(b.svg), format: "svg", width: room.width * if doc.letterhead == none { 1 } else { 0.82 })
      if measure(whole).height > 230mm { image(bytes(b.svg), format: "svg", height: 230mm) } else {
        block(width: room.width, below: 0.6em, align(center, whole))
      }
      text(size: 7.5pt, fill: grey, b.caption)
    }))
  }
}
