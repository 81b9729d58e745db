#let card = json("/card.json")
#let module = 0.42mm
#set document(title: "Card of codes")
#set page(paper: card.paper, margin: 18mm)
#set text(font: card.fonts, size: 11pt)

= Card of codes
Scan a code while the cursor is in the bench's Reading field. The scanner must end each scan with Enter or Tab.

// The codes lie far apart and on alternate sides, so that a beam cannot catch a neighbour.
#for (number, code) in card.codes.enumerate() {
  block(breakable: false, width: 100%, above: 20mm, align(if calc.even(number) { left } else { right })[
    #text(size: 15pt, weight: "bold", code.caption)

    #box(width: code.bars.last().last() * module, height: 18mm, for (from, to) in code.bars {
      place(top + left, dx: from * module, rect(width: (to - from) * module, height: 18mm, fill: black))
    })

    #code.text
  ])
}
