#import "base.typ": data, missing-letters, wrappable

#set document(title: "Drill cards")
#set text(size: 11pt, number-type: "lining")
#set page(paper: "us-letter", margin: (x: 0.5in, top: 0.5in, bottom: 0.7in), footer: context [
  #set text(size: 8.5pt)
  DRILL: #data.title, seed #data.seed. Every patient is invented.
  #h(1fr) Page #counter(page).display("1 of 1", both: true)
])
#show: wrappable

#let card(one) = block(width: 100%, height: 3.2in, inset: 12pt, breakable: false, {
  grid(
    columns: (1fr, auto),
    [#text(size: 20pt, weight: "bold", one.tag) \ #one.who],
    image(bytes(one.barcode), format: "svg", width: 1.9in, height: 0.55in, fit: "stretch"),
  )
  text(size: if one.text.len() > 150 { 9pt } else { 12pt }, one.text)
  table(
    columns: (1fr, auto), stroke: (x: none, y: 0.4pt), inset: (x: 0pt, y: 3.5pt), align: (left, right),
    ..one.findings.map(((label, value)) => (label, strong(value))).flatten(),
  )
  place(bottom + left, text(size: 9pt)[*DRILL* #if one.walk_in [· Goes to a hospital unaided]])
})

#for sheet in data.cards.chunks(6) {
  grid(columns: (1fr, 1fr), stroke: (dash: "dashed", thickness: 0.5pt), ..sheet.map(card))
  pagebreak()
}

#missing-letters
= Answer key: keep this from the trainees
#v(0.5em)
#grid(columns: (1fr,) * 6, row-gutter: 6pt, ..data.cards.map(one => [#one.tag *#one.category*]))
