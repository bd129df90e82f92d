#import "base.typ": data

#set document(title: "Triage tags")
#set text(size: 9pt, number-type: "lining")
#set page(paper: "us-letter", margin: (x: 0.4in, top: 0.4in, bottom: 0.65in), footer: context [
  Tags #data.tags.first().tag to #data.tags.last().tag. Print each number once.
  #h(1fr) Page #counter(page).display("1 of 1", both: true)
])

#let tick(label) = box[#box(width: 10pt, height: 10pt, stroke: 0.8pt, baseline: 1.5pt) #label]
#grid(
  columns: (1fr,) * 3, rows: 1.64in, inset: 8pt, align: center + horizon,
  stroke: (dash: "dashed", thickness: 0.5pt),
  ..data.tags.map(one => stack(
    spacing: 7pt,
    text(size: 18pt, weight: "bold", one.tag),
    image(bytes(one.barcode), format: "svg", width: 2.2in, height: 0.55in, fit: "stretch"),
    ("Red", "Yellow", "Green", "Black").map(tick).join(h(5pt)),
  )),
)
