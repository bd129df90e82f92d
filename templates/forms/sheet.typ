// Any form that is a list of blocks: see forms_app/papers/blocks.py.

#import "paper.typ": *
#show: form.with(data.title, landscape: data.landscape)

#let shares(widths) = widths.map(width => width * 1fr)

#for part in data.blocks {
  if part.kind == "heading" { heading(part.text) }
  if part.kind == "note" { block(above: 0.7em, text(size: 9.5pt, part.text)) }
  if part.kind == "boxes" { block(above: 0.9em, below: 0.9em, boxes(part.choices)) }
  if part.kind == "bullets" { text(size: 9.5pt, list(spacing: 0.5em, ..part.items)) }
  if part.kind == "fields" { fields(columns: shares(part.widths), ..part.pairs) }
  if part.kind == "signature" { signature(part.role) }
  if part.kind == "page" { pagebreak(weak: true) }
  if part.kind == "answer" {
    block(spacing: 0pt, breakable: part.text.len() > 600, width: 100%, stroke: 0.6pt, inset: 5pt, {
      text(size: 9pt, part.question)
      linebreak()
      if part.text == "" { v(1.25em) } else { strong(part.text) }
    })
  }
  if part.kind == "table" {
    set text(size: 9.5pt)
    show regex("[^\s]{13,}"): word => word.text.clusters().chunks(12).map(array.join).join(sym.zws)
    let cell(value) = table.cell(breakable: shown(value).len() > 600, shown(value))
    block(above: 0.7em, table(
      columns: shares(part.widths),
      inset: (x: 4pt, y: 4pt),
      table.header(..part.head.map(title => text(size: 8.5pt, weight: "bold", title))),
      ..part.rows.flatten().map(cell),
      ..(v(1.3em),) * part.head.len() * part.empty_rows,
    ))
  }
}
