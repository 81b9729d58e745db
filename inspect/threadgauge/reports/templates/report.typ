// Draws the blocks of document.py. report.html draws the same ones.
#let report = json("/report.json")

#let navy = rgb("#1d3557")
#let grey = rgb("#5a6472")
#let hairline = 0.4pt + rgb("#cfd5dd")
#let ink = (plain: navy, good: rgb("#17663a"), bad: rgb("#b3261e"), caution: rgb("#855400"))
#let wash = (plain: rgb("#eef2f7"), good: rgb("#e7f4ec"), bad: rgb("#fcebea"), caution: rgb("#fff4da"))

#set document(title: report.title + " " + report.number)
#set text(font: report.fonts, size: 9pt, fill: rgb("#1a1f27"), lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 7pt)
#set block(spacing: 7pt)
#set page(
  paper: if report.paper == "Letter" { "us-letter" } else { "a4" },
  margin: (x: 17mm, top: 16mm, bottom: 20mm),
  footer: context block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), {
    set text(size: 7pt, fill: grey)
    report.title + " " + report.number
    h(1fr)
    "Log head " + report.head.clusters().slice(0, calc.min(16, report.head.clusters().len())).join()
    h(1fr)
    "Page " + str(here().page()) + " of " + str(counter(page).final().first())
  }),
)

// A word too wide for its place may break anywhere, so that it never runs into its neighbour.
#let long-word = regex("\S{5,}")
#let wide = regex("[A-Zmw@%]")
#let fits(words, room) = words.split().all(word => word.len() + 0.8 * word.matches(wide).len() <= room)
#let wrapping(words, room: 40) = if fits(words, room) { words } else {
  layout(place => {
    show long-word: it => context if measure(it.text.clusters().map(box).join()).width <= place.width { it } else {
      it.text.clusters().map(text).join(h(0.01pt))
    }
    words
  })
}

// A short list, table or row stays on one page. A line holds about as many letters as it is percent wide.
#let lines(row, columns) = calc.max(1, ..row.zip(columns).map(((cell, column)) => cell.first().len() / column.percent))

#let cells(row, columns) = {
  let breakable = lines(row, columns) > 12
  row.zip(columns).map((((words, tone), column)) => {
    let body = wrapping(words, room: 1.12 * column.percent - 1)
    table.cell(
      breakable: breakable,
      if tone == "plain" { body }
      else if tone == "struck" { text(fill: grey, strike(body)) }
      else { text(fill: ink.at(tone), weight: "bold", body) },
    )
  })
}

#show heading.where(level: 1): it => block(
  width: 100%, above: 16pt, below: 7pt, sticky: true, stroke: (bottom: 0.7pt + navy), inset: (bottom: 4pt),
  text(size: 11pt, fill: navy, wrapping(it.body.text)),
)
#show heading.where(level: 2): it => block(
  above: 12pt, below: 6pt, sticky: true, text(size: 9pt, fill: navy, wrapping(it.body.text)),
)

#let paint = (plain: rgb("#cfd5dd"), good: rgb("#8fc4a4"), bad: ink.bad, caution: rgb("#e0a526"))
#let short(words) = if words.clusters().len() > 30 { words.clusters().slice(0, 29).join() + "…" } else { words }
#let chart(it) = {
  set text(size: 7.5pt)
  block(width: 100%, below: 5pt, stroke: (bottom: 0.7pt + navy), inset: (bottom: 3.5pt), {
    text(size: 9pt, weight: "bold", fill: navy, it.title)
    h(1fr)
    if it.bars.len() > 0 { text(size: 7pt, fill: grey, it.notes) }
  })
  if it.bars.len() == 0 {
    "None."
    return
  }
  grid(
    columns: (auto, 1fr, auto), column-gutter: 6pt, row-gutter: 4.5pt, align: (left + horizon, left, right + horizon),
    ..it.bars.map(bar => (
      short(bar.label),
      stack(dir: ltr, ..bar.pieces.map(((tone, share)) => rect(width: share * 1%, height: 6.5pt, fill: paint.at(tone)))),
      bar.note,
    )).flatten(),
  )
  block(above: 5pt, for (tone, words) in it.key {
    box(width: 5pt, height: 5pt, fill: paint.at(tone))
    text(size: 7pt, fill: grey, " " + words)
    h(8pt)
  })
}

#let draw = (
  charts: it => block(above: 16pt, grid(
    columns: (1fr, 1fr), column-gutter: 18pt, row-gutter: 18pt,
    ..it.charts.map(each => grid.cell(breakable: false, chart(each))),
  )),
  newpage: _ => pagebreak(weak: true),
  banner: it => block(
    width: 100%, fill: wash.at(it.tone), stroke: (left: 3.5pt + ink.at(it.tone)),
    inset: (x: 11pt, y: if it.large { 11pt } else { 8pt }),
    {
      block(below: 7pt, text(size: if it.large { 19pt } else { 10pt }, weight: "bold", fill: ink.at(it.tone), it.title))
      for line in it.lines { block(spacing: 5.5pt, wrapping(line)) }
    },
  ),
  heading: it => heading(level: it.level, it.text),
  paragraph: it => block(spacing: 9pt, {
    set text(size: 7.5pt, fill: grey) if it.small
    wrapping(it.text)
  }),
  facts: it => block(breakable: it.rows.flatten().map(str.len).sum(default: 0) > 1000 / it.columns, grid(
    columns: (30mm, 1fr) * it.columns, column-gutter: 8pt, row-gutter: 6pt,
    ..it.rows.map(((name, value)) => (text(fill: grey, name), wrapping(value, room: 26))).flatten(),
  )),
  totals: it => grid(
    columns: (1fr,) * it.tiles.len(), stroke: hairline, inset: 8pt, align: center,
    ..it.tiles.map(((name, value)) => grid.cell(breakable: false, {
      block(below: 5pt, text(size: 14pt, weight: "bold", fill: navy, value))
      text(size: 7.5pt, fill: grey, name)
    })),
  ),
  table: it => block(breakable: it.rows.len() > 12 or it.rows.map(row => lines(row, it.columns)).sum() > 18, {
    set text(size: 8pt)
    table(
      columns: it.columns.map(column => column.percent * 1fr),
      align: it.columns.map(column => if column.numeric { right } else { left }),
      stroke: (_, _) => (bottom: hairline),
      inset: it.columns.map(column => (y: 3.6pt) + if column.numeric { (left: 1pt, right: 7pt) } else { (x: 4pt) }),
      fill: (_, row) => if row == 0 { wash.plain },
      table.header(..it.columns.map(column => table.cell(
        align: bottom, text(size: 7.5pt, weight: "bold", fill: navy, wrapping(column.title)),
      ))),
      ..it.rows.map(row => cells(row, it.columns)).flatten(),
    )
  }),
  figure: it => block(breakable: false, above: 11pt, {
    block(below: 3pt, text(size: 8.5pt, weight: "bold", fill: navy, wrapping(it.caption)))
    image(bytes(it.svg), format: "svg", width: 100%, alt: it.caption)
  }),
  signature: it => block(breakable: false, above: 12pt, {
    block(it.text)
    v(26pt)
    grid(
      columns: (1fr,) * it.fields.len(), column-gutter: 16pt, stroke: (top: 0.6pt + grey), inset: (top: 4pt),
      ..it.fields.map(name => text(size: 7.5pt, fill: grey, name)),
    )
    v(8pt)
    align(center, text(size: 7.5pt, fill: grey, "— End of report " + report.number + " —"))
  }),
)

#if report.logo or report.company != "" or report.address.len() > 0 {
  block(below: 16pt, grid(
    columns: (1fr, auto), column-gutter: 16pt, align: horizon,
    {
      block(below: 6pt, text(size: 12pt, weight: "bold", fill: navy, wrapping(report.company)))
      for line in report.address { block(spacing: 4pt, text(size: 8pt, fill: grey, wrapping(line))) }
    },
    if report.logo {
      context if measure(image("/logo", height: 15mm)).width > 55mm { image("/logo", width: 55mm) }
      else { image("/logo", height: 15mm) }
    },
  ))
}
#block(below: 12pt, stroke: (top: 1.6pt + navy), inset: (top: 11pt), grid(
  columns: (1fr, auto), column-gutter: 16pt,
  {
    block(below: 8pt, text(size: 20pt, weight: "bold", fill: navy, report.title))
    text(size: 10.5pt, wrapping(report.subject))
  },
  grid(
    columns: 2, gutter: 6pt, align: (right, left),
    text(fill: grey, "Number"), strong(report.number),
    text(fill: grey, "Issued"), report.issued,
  ),
))

// The last section stays in one piece, so that the signature is on the page that prints the log's head.
#let last = report.blocks.len() - 1 - report.blocks.rev().position(it => it.type == "heading")
#for it in report.blocks.slice(0, last) { draw.at(it.type)(it) }
#let ending = report.blocks.slice(last)
#block(breakable: json.encode(ending).len() > 4000, above: 16pt, for it in ending { draw.at(it.type)(it) })
