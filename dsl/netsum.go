package dsl

import (
	"iter"
	"strings"

	"github.com/pnodegen/pnodegen/symdiff"
)

// connections yields, for value i of a special sum, the row of each weight and the place of the
// name that it multiplies. A sparse sum has that place in its table of indices.
func (net *network) connections(i int) iter.Seq2[int, int] {
	n, m := net.n, net.m
	return func(yield func(row, place int) bool) {
		switch {
		case net.form == "fftcon":
			for k := 0; k < n && yield(fftRow(net.ends, n, i-k), k); {
				k++
			}
		case strings.HasSuffix(net.form, "conv"):
			for j := -m; j <= m; j++ {
				if k, inside := wrap(net.ends, n, i+j); inside && !yield(j+m, k) {
					return
				}
			}
		default:
			for j := 0; j < m && yield(i*m+j, j); {
				j++
			}
		}
	}
}

// wrap brings a place beyond the ends of n back inside.
func wrap(ends byte, n, k int) (place int, inside bool) {
	switch k2 := max(k, -k); {
	case ends == 'p':
		return (k%n + n) % n, true
	case ends == '0':
		return k, 0 <= k && k < n
	case k2 >= n:
		return max(2*n-2-k2, k2+2-2*n), k2 < 2*n
	default:
		return k2, true
	}
}

// fftRow is the row that XPPAUT's transform gives to a distance.
func fftRow(ends byte, n, distance int) int {
	if ends == '0' {
		return n + distance
	}
	if distance = (distance + n) % n; distance <= n/2 {
		return distance + n/2
	}
	return distance - n/2 - 1
}

func (p *parser) weightedSum(net *network, i int, pos Pos) *symdiff.Node {
	g, of := p.graph, net.symbols
	sum := newSummation(g)
	for row, place := range net.connections(i) {
		if !p.spend(2, pos) || p.factsOf(sum.run).broken {
			return p.broken()
		}
		if of['i'] != nil {
			index, ok := p.pin(p.row(of['i'], row, pos), pos, "the index of a special sum")
			if !ok {
				return p.broken()
			}
			if place = int(max(-1, min(index, maxNames))); place < 0 {
				continue
			}
		}
		weight := p.row(of['w'], row, pos)
		if weight.Is(0) {
			continue
		}
		term := p.shifted(of['u'], float64(place), pos)
		if of['f'] != nil {
			term = p.call(of['f'], pos, []*symdiff.Node{term, p.shifted(of['v'], float64(i), pos)}, nil)
		}
		if of['d'] != nil {
			term = p.delay(term, p.row(of['d'], row, pos), pos)
		}
		sum.add(g.Mul(weight, term))
	}
	return sum.total()
}

// interpolate joins the names by straight lines, with the first at 0.
func (p *parser) interpolate(net *network, x *symdiff.Node, pos Pos) *symdiff.Node {
	g := p.graph
	total := g.Const(0)
	for k := 0; k < net.n && p.spend(6, pos); k++ {
		hat := g.Apply(symdiff.Max, g.Const(0), g.Sub(g.Const(1), g.Apply(symdiff.Abs, g.Sub(x, g.Const(float64(k))))))
		total = g.Add(total, g.Mul(hat, p.shifted(net.symbols['u'], float64(k), pos)))
	}
	return total
}

// extremum returns the maximum, its place, the minimum or its place, for i from 0 to 3. One that
// the sign does not ask for stays at the first name.
func (p *parser) extremum(net *network, i int, pos Pos) *symdiff.Node {
	g := p.graph
	best, place := p.shifted(net.symbols['u'], 0, pos), g.Const(0)
	wanted := i < 2 && net.sign >= 0 || i >= 2 && net.sign <= 0
	for k := net.m; wanted && k < net.n && p.spend(3, pos); k += net.m {
		next := p.shifted(net.symbols['u'], float64(k), pos)
		better, op := g.Apply(symdiff.Less, best, next), symdiff.Max
		if i >= 2 {
			better, op = g.Apply(symdiff.Less, next, best), symdiff.Min
		}
		best, place = g.Apply(op, best, next), g.Apply(symdiff.Select, better, g.Const(float64(k)), place)
	}
	return []*symdiff.Node{best, place}[i%2]
}
