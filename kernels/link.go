package kernels

import "github.com/pnodegen/pnodegen/runtime/abi"

func init() {
	kinds["link"] = kind{step: tracer.link, residual: true, exact: true}
	kinds["reading"] = kind{}
}

// Linked returns the factors of a chain of order 1 whose state is d corrections to a trajectory,
// above p to its parameters. Each point has d links and that many readings.
func Linked(d, p, readings int) []abi.Factor {
	return []abi.Factor{{Kind: "link", Rows: d, Given: d + p + d + 2}, {Kind: "reading", Rows: readings, Given: d + p + 1}}
}

// link keeps the parameters q, and draws the next correction y afresh. With x for the one before, it
// then observes, each with unit noise,
//
//	B y + C q + r + A x = 0    from the link, which is given [B C r A w]
//	H y + G q + s       = 0    from the reading, which is given [H G s]
//
// w is the standard deviation of the draw, and so damps the correction.
func (t tracer) link(b point) transition {
	link, d := b.factors[0].data, b.factors[0].data.Rows
	rows := t.Stack(link.Columns(0, t.D+1), b.factors[1].data)
	before, draw := link.Columns(t.D+1, t.D+1+d), lastColumn(link)

	noise := t.New(t.K+t.D, d+t.K)
	t.Set(noise.Block(0, 0, t.K, d), 1, t.Times(rows.Columns(0, d), draw.T()))
	t.Set(noise.Block(t.K, 0, d, d).Diagonal(), 1, draw)
	t.Fill(noise.Block(0, d, t.K, t.K).Diagonal(), 1)

	linear := func(x view) view {
		seen := t.Mul(rows.Columns(d, t.D), x.Band(d, t.D))
		t.MulAdd(seen.Band(0, d), 1, before, x.Band(0, d))
		return t.Stack(seen, t.New(d, x.Cols), x.Band(d, t.D))
	}
	affine := func(x view) view {
		moved := linear(x)
		t.Add(lastColumn(moved).Band(0, t.K), 1, lastColumn(rows))
		return moved
	}
	return transition{linear, affine, noise}
}
