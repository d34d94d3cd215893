package pilot

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/pnodegen/pnodegen/internal/base/linalg"
)

// vector holds what one state has at the nodes of a step, or in the modes of the collocation.
type vector = linalg.Vector

const (
	// nodes is the number of collocation points. Their polynomial fills a piece exactly.
	nodes = terms - 1
	// spare is the lane after the nodes'. Among rises it holds the state at the start, and
	// elsewhere what belongs to the probe.
	spare = nodes
	// modes counts the eigenvalues of the collocation's slopes: a real one, and three conjugate pairs.
	modes = linalg.Shifts
	// defect is the lane that the real mode leaves free, for want of an imaginary part.
	defect = modes
)

// rates are those eigenvalues, with one of each pair.
var rates = [modes]complex128{
	8.9368327884052163, 8.5118348251029457 + 3.2810136243250588i,
	7.1410552191876401 + 6.623045922639276i, 4.378693561506806 + 10.169693283795012i,
}

// collocation holds the numbers of the Radau IIA method.
type collocation struct {
	// at has the nodes, and then the probe: between the middle nodes, where the defect is largest.
	at vector

	// From the rises to the states at those points, and to the opposite of their slopes there.
	states, slopes linalg.Mixer
	// From residuals at those points to the modes, and from the modes to the nodes. The defect is
	// the probe's residual, less what a correction at the nodes will take from it.
	into, back linalg.Mixer
	// From the rises to the coefficients of Legendre's polynomials, and from those to powers. One
	// map for both would have large entries, which would round the rises.
	toLegendre, toPowers linalg.Mixer
	// From powers to those about the step's end, and from powers to the rises.
	onward, toRises linalg.Mixer
}

var radau = sync.OnceValue(func() *collocation {
	var c collocation
	c.findNodes()
	for j := range nodes {
		for i, theta := range c.at {
			value, slope := c.lagrange(j, theta)
			c.states[j][i], c.states[spare][i], c.slopes[j][i] = value, 1, -slope
		}
		// A node's polynomial without its factor theta is that of the nodes alone.
		c.into[j][defect] = -c.states[j][spare] * c.at[j] / c.at[spare]
	}
	c.into[spare][defect] = 1
	c.diagonalise()
	for k := range terms {
		c.onward[k][k] = 1
		shift((*[terms]float64)(&c.onward[k]), 1)
		for n := 0; n < nodes && k > 0; n++ {
			c.toRises[k][n] = math.Pow(c.at[n], float64(k))
		}
	}
	c.fit()
	return &c
})

// legendre returns Legendre's polynomials on [0, 1], at theta.
func legendre(theta float64) (p vector) {
	p[0], p[1] = 1, 2*theta-1
	for n := 1; n < nodes; n++ {
		p[n+1] = (float64(2*n+1)*p[1]*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	return p
}

// findNodes finds the roots of the difference of the last two of those.
func (c *collocation) findNodes() {
	negative := func(theta float64) bool { p := legendre(theta); return p[nodes] < p[nodes-1] }
	const cells = 20
	for k, found := 0.0, 0; found < nodes-1; k++ {
		low, high := k/cells, (k+1)/cells
		if left := negative(low); left != negative(high) {
			for range 54 {
				if middle := (low + high) / 2; negative(middle) == left {
					low = middle
				} else {
					high = middle
				}
			}
			c.at[found], found = low, found+1
		}
	}
	c.at[nodes-1], c.at[spare] = 1, (c.at[nodes/2-1]+c.at[nodes/2])/2
}

// lagrange evaluates the polynomial that is 1 at node j, and 0 at the others and at the start.
func (c *collocation) lagrange(j int, theta float64) (value, slope float64) {
	value, slope = theta/c.at[j], 1/c.at[j]
	for k, node := range c.at[:nodes] {
		if apart := c.at[j] - node; k != j {
			value, slope = value*((theta-node)/apart), (slope*(theta-node)+value)/apart
		}
	}
	return value, slope
}

func (c *collocation) diagonalise() {
	rights, lefts := c.eigenvectors(false), c.eigenvectors(true)
	for k := range modes {
		var product complex128
		for n := range nodes {
			product += lefts[k][n] * rights[k][n]
		}
		for n, right := range rights[k] {
			left := lefts[k][n] / product
			if c.into[n][k], c.back[k][n] = real(left), real(right); k > 0 {
				c.into[n][modes+k], c.back[k][n], c.back[modes+k][n] = imag(left), 2*real(right), -2*imag(right)
			}
		}
	}
}

// eigenvectors finds those of the slopes at the nodes, or of their transpose, by inverse iteration.
func (c *collocation) eigenvectors(transposed bool) (all [modes][nodes]complex128) {
	pattern, entries, x := make([][]int, nodes), make([]float64, 0, nodes*nodes), make([]vector, nodes)
	for i := range nodes {
		pattern[i], x[i] = []int{0, 1, 2, 3, 4, 5, 6}, vector{1, 1, 1, 1}
		for j := range nodes {
			if transposed {
				entries = append(entries, c.slopes[i][j])
			} else {
				entries = append(entries, c.slopes[j][i])
			}
		}
	}
	system := linalg.NewShifted(linalg.Plan(pattern, len(entries)), nodes, rates)
	system.Factor(1+1e-9, entries)
	for range 3 {
		system.Solve(x)
	}
	for k := range modes {
		for n := range nodes {
			all[k][n] = complex(x[n][k], x[n][modes+k]) / complex(cmplx.Abs(complex(x[0][k], x[0][modes+k])), 0)
		}
	}
	return all
}

// fit fills in the two maps from the rises to their polynomial. They leave out the constant term.
func (c *collocation) fit() {
	values := linalg.NewLU(nodes)
	for n, theta := range c.at[:nodes] {
		p, start := legendre(theta), legendre(0)
		for k := 1; k < terms; k++ {
			values.A[n*nodes+k-1] = p[k] - start[k]
		}
	}
	values.Factor()
	for n := range nodes {
		c.toLegendre[n][1+n] = 1
		values.Solve(c.toLegendre[n][1:])
		// The powers of polynomial n+1, each from the one before.
		for k, degree, power := 1, float64(n+1), legendre(0)[n+1]; k <= n+1; k++ {
			power = -power * (degree + float64(k)) * (degree - float64(k-1)) / float64(k*k)
			c.toPowers[n+1][k] = power
		}
	}
}
