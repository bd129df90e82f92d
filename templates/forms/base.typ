#let data = json(bytes(sys.inputs.data))

// Lets a long unbroken value wrap, where it would run off the page.
#let wrappable(body) = {
  show regex("[^\s]{25,}"): word => word.text.clusters().join(sym.zws)
  body
}

#let missing-letters = if data.missing != () {
  block(stroke: 1.2pt, inset: 5pt, below: 8pt, width: 100%, text(size: 9pt, weight: "bold")[
    The server has no font for some letters. Each is printed as its code, such as #data.missing.first().
  ])
}
