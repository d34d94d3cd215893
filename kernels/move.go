package kernels

// move has the buffers (from, to), both columns. With strides, it carries a row of states into
// or out of the lanes of their filters, faster than Go's own copies.
func (t tracer) move() {
	from, to := t.Argument("from", t.Column.Record), t.Argument("to", t.Column.Record)
	to.Store(t.Column.Values, from.Load(t.Column.Values))
}
