package kernels

// observe is the observation model. It maps columns with all derivatives at b to the
// linearised residual y' - f(y) above the reduced state.
func (t tracer) observe(b point, full view) view {
	y, residual := t.derivative(full, 0), t.Copy(t.derivative(full, 1))
	t.MulAdd(residual, -1, b.jac, y)
	return t.Stack(residual, y, full.Band(2*t.D, full.Rows))
}

// step is the transition from a to b. Only differences of y and of f enter, which keeps
// rounding at the size of the correction.
func (t tracer) step(a, b point) transition {
	slope := t.Times(a.f, b.ratio)
	offset := t.New(t.M+t.D, 1)
	dy, df := t.derivative(offset, 0), t.derivative(offset, 1)
	t.Add(dy, 1, a.y)
	t.Add(dy, -1, b.y)
	t.Add(dy, 1, slope)
	t.Add(df, 1, slope)
	t.Add(df, -1, b.f)
	return transition{
		linear: func(x view) view { return t.observe(b, t.extrapolate(a, b, x)) },
		affine: func(x view) view {
			full := t.extrapolate(a, b, x)
			t.Add(lastColumn(full), 1, offset)
			return t.observe(b, full)
		},
		noise: t.observe(b, t.processNoise(b)),
	}
}
