package kernels

// With a zero Jacobian and one noise for all states, every state's filter has the same
// covariances. One of them leads, and the others follow with their means alone.

// lead is forward with a fifth buffer, for the gains.
func (t tracer) lead() {
	next := t.filterStep()
	t.Argument("gains", t.Gains.Record).Store(t.Gains.Columns, next.gains)
}

// follow has the buffers (marginal, a, b, trace, gains). It leaves the marginal's root alone.
func (t tracer) follow() {
	x, step := t.Argument("x", t.Marginal.Record), t.loadStep()
	trace := t.Argument("trace", t.Trace.Record)
	gains := t.Argument("gains", t.Gains.Record).Load(t.Gains.Columns)
	innovations, mean := t.update(step, x.Load(t.Marginal.Mean), gains)
	t.storeMean(x, mean, innovations, t.New(1, 1))
	trace.Store(t.Trace.Mean, mean.Band(0, t.D))
	trace.Store(t.Trace.Innovations, innovations)
}

// trail is backward for a follower. It has the buffers (hindsight, trace, keep, b, result,
// tally), where keep is the leader's, and touches only means.
func (t tracer) trail() {
	s, trace := t.Argument("s", t.Hindsight.Record), t.Argument("trace", t.Trace.Record)
	keep := t.Argument("keep", t.Keep.Record)
	back := t.wayBack(keep.Load(t.Keep.Gain), keep.Load(t.Keep.Removed), trace.Load(t.Trace.Innovations))
	correction := trace.Load(t.Trace.Mean)
	_, tally := t.correct(correction, keep.Load(t.Keep.Root), t.smoothMean(s, back))
	t.addToSum(tally, correction)
}
