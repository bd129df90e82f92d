#let data = json(bytes(sys.inputs.data))

// Lets a long unbroken value wrap, where it would run off the page.
#let wrappable(body) = {
  show regex("[^\s]{25,}"): word => word.text.clusters().join(sym.zws)
  body
}
