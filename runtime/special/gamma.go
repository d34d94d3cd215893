package special

import "math"

// maxPolygamma is the highest order whose factorial leaves room in a float64.
const maxPolygamma = 100

// bernoulli holds the Bernoulli numbers B2, B4, ... B16.
var bernoulli = [...]float64{1. / 6, -1. / 30, 1. / 42, -1. / 30, 5. / 66, -691. / 2730, 7. / 6, -3617. / 510}

// Lgamma returns the logarithm of the gamma function's absolute value.
func Lgamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// Polygamma returns derivative n+1 of [Lgamma], so n = 0 gives the digamma function.
// It is NaN at the poles, and unless n is a whole number from 0 to 100.
func Polygamma(n, x float64) float64 {
	switch {
	case n != math.Floor(n) || n < 0 || n > maxPolygamma, x <= 0 && x == math.Floor(x), math.IsNaN(x):
		return math.NaN()
	case x < 0: // reflection
		return parity(int(n))*Polygamma(n, 1-x) - math.Pow(math.Pi, n+1)*cotDerivative(int(n), math.Pi*(x-math.Round(x)))
	}
	// The recurrence moves x up to where the asymptotic series reaches full precision.
	sum := 0.0
	for ; x < 12+2*n; x++ {
		sum += math.Pow(x, -n-1)
	}
	power := math.Pow(x, -n)
	if n == 0 {
		sum -= math.Log(x)
	} else {
		sum += power / n
	}
	sum += power / (2 * x)
	for i, b := range bernoulli {
		k := float64(2*i + 2)
		power *= (k + n - 1) / (k * x * x)
		if i > 0 {
			power *= (k + n - 2) / (k - 1)
		}
		sum += b * power
	}
	return -parity(int(n)) * math.Gamma(n+1) * sum
}

// cotDerivative returns derivative n of cot at x, which is a polynomial in cot(x).
func cotDerivative(n int, x float64) float64 {
	poly := []float64{0, 1}
	for range n {
		next := make([]float64, len(poly)+1)
		for k := 1; k < len(poly); k++ {
			next[k-1] -= float64(k) * poly[k]
			next[k+1] -= float64(k) * poly[k]
		}
		poly = next
	}
	cot, sum := 1/math.Tan(x), 0.0
	for k := len(poly) - 1; k >= 0; k-- {
		sum = sum*cot + poly[k]
	}
	return sum
}

// parity returns (-1)^n.
func parity(n int) float64 { return float64(1 - 2*(n&1)) }
