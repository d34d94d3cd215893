package symdiff_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// parse reads equations whose states all start at the values in init.
func parse(t *testing.T, equations, init string, n float64) (*symdiff.Graph, []*symdiff.Node, point) {
	t.Helper()
	m, err := dsl.Parse("test.ode", fmt.Appendf(nil, "param n = %v\n%s\ninit %s\ntime 0 to 1\n", n, equations, init))
	if err != nil {
		t.Fatal(err)
	}
	var f []*symdiff.Node
	p := point{{0}, nil, {n}}
	for _, s := range m.States {
		f, p[symdiff.StateBuffer] = append(f, s.Field), append(p[symdiff.StateBuffer], s.Init.Value)
	}
	return m.Graph, f, p
}

func allNear(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-13) })
}

func TestSlopeAtAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		field      string
		n, x, want float64
	}{
		{"x^2", 0, 0, 0}, {"x^n", 0, 0, 0}, {"x^n", 1, 0, 1}, {"x^n", 2, 0, 0}, {"x^n", 2.5, 0, 0}, {"x^n", 3, -2, 12},
		{"x^1.5", 0, 0, 0}, {"x^1.7", 0, 0, 0}, {"x*x^n", 0.3, 0, 0}, {"n^x", 0, 2, 0},
		{"x + x*sqrt(x^2)", 0, 0, 1}, {"x + sqrt(max(x, 0))", 0, -1, 1},
		{"x > 0 ? sqrt(x)*log(x) : 2*x", 0, -1, 2}, {"x == 0 ? 1 : sin(x)/x", 0, 0, 0},
		{"x + 1/(1 + exp(-1000*x))", 0, -1, 1}, {"x + 1/(1 + exp(-1000*x))", 0, -0.709, 1},
		{"x + 1/cosh(1000*x)^2", 0, 1, 1}, {"x + 1/(1 + (2/x)^n)", 2, 0, 1},
	} {
		g, f, p := parse(t, "x' = "+c.field, fmt.Sprint("x = ", c.x), c.n)
		if got := p.eval(g.Diagonal(f, symdiff.StateBuffer)...)[0]; !near(got, c.want, 1e-13) {
			t.Errorf("%s with n = %v has slope %v at %v, want %v", c.field, c.n, got, c.x, c.want)
		}
	}
}

// Each case gives the series of y' = field, when x' = drive and both start at 0.
func TestTaylorAtAwkwardPoints(t *testing.T) {
	for _, c := range []struct {
		field, drive string
		n, direction float64
		want         []float64
	}{
		{"x^n/(1 + x^n)", "1", 1, 1, []float64{0, 1, -1, 1, -1}},
		{"x^n", "1", 0, 1, []float64{1, 0, 0, 0}},
		{"x^n", "1", 2, 1, []float64{0, 0, 1, 0, 0, 0, 0, 0}},
		{"x^n", "1 + 2*t", 3, 1, []float64{0, 0, 0, 1, 3, 3, 1, 0}},
		{"(x + 1e-200)^n", "1", 2, 1, []float64{0, 0, 1, 0, 0, 0, 0, 0}},
		{"t + x^n", "1", 2.5, 1, []float64{0, 1, 0}},
		{"t + x^n", "-x", 2.5, 1, []float64{0, 1, 0, 0, 0, 0}},
		{"(1 + x)^t", "1", 0, 1, []float64{1, 0, 1, -0.5}},
		{"abs(x)", "-1", 0, 1, []float64{0, 1, 0}},
		{"abs(x)", "-1", 0, -1, []float64{0, -1, 0}},
		{"abs(x)", "-3*t^2", 0, 1, []float64{0, 0, 0, 1}},
		{"min(x, 0) + 2*max(-x, 0)", "-1", 0, 1, []float64{0, 1, 0}},
		{"x >= 0 ? 5*x : 2*x", "-1", 0, 1, []float64{0, -2, 0}},
		{"x > 0 ? x*log(x) : t", "1", 0, 1, []float64{0, 1, 0}},
		{"x > 1 ? sqrt(x - 1) : t^2", "1", 0, 1, []float64{0, 0, 1, 0}},
		{"t + 1/(1 + exp(1000 - x))", "1", 0, 1, []float64{0, 1, 0, 0}},
		// y = tanh(t), and so y' = 1 - t^2 + 2/3 t^4 - 17/45 t^6.
		{"1 - y*abs(y)", "0", 0, 1, []float64{1, 0, -1, 0, 2. / 3, 0, -17. / 45, 0}},
		{"1 - y*sqrt(x^2 + y^2)", "0", 0, 1, []float64{1, 0, -1, 0, 2. / 3, 0, -17. / 45, 0}},
		{"sqrt(x^2 + t^2)", "0.75", 0, -1, []float64{0, -1.25, 0, 0}},
		{"(x^2)^1.5", "1 + 2*t", 0, 1, []float64{0, 0, 0, 1, 3, 3, 1}},
	} {
		g, f, p := parse(t, "y' = "+c.field+"\nx' = "+c.drive, "x = 0, y = 0", c.n)
		var got []float64
		for k, row := range g.Taylor(f, len(c.want), g.Const(c.direction))[1:] {
			got = append(got, float64(k+1)*p.eval(row[0])[0])
		}
		if !allNear(got, c.want) {
			t.Errorf("%s with x' = %s, n = %v: got %v, want %v", c.field, c.drive, c.n, got, c.want)
		}
	}
}
