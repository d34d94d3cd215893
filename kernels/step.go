package kernels

// observation is rows that are observed to be zero: linear(all derivatives) + offset + noise e,
// for a standard normal e of their own. offset and noise may be left out.
type observation struct {
	linear        func(full view) view
	offset, noise view
}

// departure is how a step leaves a point: it takes states there to all their derivatives,
// with the first two measured from y and f.
type departure struct {
	y, f           view
	linear, affine func(x view) view
}

// depart applies any resets at a.
func (t tracer) depart(a point) departure {
	lift := func(x view) view { return t.lift(a, x) }
	from := departure{a.y, a.f, lift, lift}
	for _, f := range a.factors {
		if f.reset != nil {
			from = f.reset(t, a, f, from)
		}
	}
	return from
}

// observations lists what is observed at b.
func (t tracer) observations(b point) (all []observation) {
	for _, f := range b.factors {
		if f.observe != nil {
			all = append(all, f.observe(t, b, f))
		}
	}
	return all
}

// offset is how far the straight line from a departure misses b, in all derivatives. Only
// differences of y and of f enter, which keeps rounding at the size of the correction.
func (t tracer) offset(from departure, b point) view {
	slope := t.Times(from.f, b.ratio)
	offset := t.New(t.Derivatives(), 1)
	dy, df := t.derivative(offset, 0), t.derivative(offset, 1)
	t.Add(dy, 1, from.y)
	t.Add(dy, -1, b.y)
	t.Add(dy, 1, slope)
	t.Add(df, 1, slope)
	t.Add(df, -1, b.f)
	return offset
}

// step is the transition from a to b: any resets at a, the prior's step, and the observations at b.
func (t tracer) step(a, b point) transition {
	if own := b.factors[0].step; own != nil {
		return own(t, b)
	}
	from, observations := t.depart(a), t.observations(b)
	offset := t.offset(from, b)
	observe := func(full view) view {
		var rows []view
		for _, o := range observations {
			rows = append(rows, o.linear(full))
		}
		return t.Stack(append(rows, t.reduce(b, full)...)...)
	}
	each := func(do func(o observation, row int)) {
		for k, o := range observations {
			do(o, t.FirstRows[k])
		}
	}
	noise := observe(t.processNoise(b))
	each(func(o observation, row int) {
		if o.noise.Rows > 0 {
			own := t.New(noise.Rows, o.noise.Cols)
			t.Set(own.Band(row, row+o.noise.Rows), 1, o.noise)
			noise = t.Join(noise, own)
		}
	})
	return transition{
		linear: func(x view) view { return observe(t.extrapolate(b, from.linear(x))) },
		affine: func(x view) view {
			full := t.extrapolate(b, from.affine(x))
			t.Add(lastColumn(full), 1, offset)
			moved := observe(full)
			each(func(o observation, row int) {
				if o.offset.Rows > 0 {
					t.Add(lastColumn(moved).Band(row, row+o.offset.Rows), 1, o.offset)
				}
			})
			return moved
		},
		noise: noise,
	}
}
