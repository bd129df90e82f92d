// What every form shares. Black on white with no tints, so that it survives a fax.

#import "base.typ": *

#let form(title, landscape: false, body) = {
  set document(title: title)
  set text(size: 10.5pt, number-type: "lining", number-width: "tabular")
  set par(leading: 0.5em, spacing: 0.75em)
  set table(stroke: 0.6pt, inset: (x: 5pt, y: 4pt))
  set page(
    paper: "us-letter",
    flipped: landscape,
    margin: (x: 0.7in, top: 0.6in, bottom: 0.7in),
    header: if data.drill {
      align(center, box(stroke: 1.5pt, inset: (x: 12pt, y: 4pt), strong[DRILL: NOT A REAL INCIDENT]))
    },
    footer: context {
      set text(size: 8.5pt)
      line(length: 100%, stroke: 0.6pt)
      [#title · #data.reference]
      h(1fr)
      [Printed #data.printed · Page #counter(page).display("1 of 1", both: true)]
    },
  )
  show heading: it => block(above: 1em, below: 0.5em, sticky: true, text(size: 11pt, it.body))

  text(size: 9.5pt, tracking: 0.04em, upper(data.plan))
  block(above: 0.6em, below: 0.9em, text(size: 19pt, weight: "bold", title))
  missing-letters
  wrappable(body)
}

#let shown(value) = if value == none { "" } else { str(value) }

// A row of labeled boxes. An empty one leaves room for a pen.
#let fields(columns: auto, ..pairs) = block(spacing: 0pt, table(
  columns: if columns == auto { pairs.pos().map(_ => 1fr) } else { columns },
  ..pairs.pos().map(((label, value)) => [
    #text(size: 8.5pt, label) \
    #text(size: 11.5pt, weight: "bold", shown(value))#sym.zws
  ]),
))

#let boxes(choices) = choices.map(choice => box[
  #box(width: 10pt, height: 10pt, stroke: 0.8pt, baseline: 1.5pt,
    if choice.chosen { align(center + horizon, text(size: 9pt, weight: "bold")[X]) })#h(2pt)
  #if choice.chosen { strong(choice.label) } else { choice.label }
]).join(h(1.4em))

#let signature(role) = block(above: 0.8em, breakable: false, fields(
  (role + ": signature", none), ("Date and time", none), columns: (2fr, 1fr),
))
