package sweepchart

import "math"

// turn is a local extreme, with about how far the gaps between rows leave it in doubt.
type turn struct {
	value, doubt float64
	maximum      bool
}

// turns appends the local extremes of a curve that it comes to, and leaves, by more than noise. Those next
// to its ends are left out, since they could not be placed as well.
func turns(found []turn, t, y []float64, noise float64) []turn {
	lowest, highest, direction := 0, 0, 0
	for n, v := range y {
		if v > y[highest] || math.IsNaN(y[highest]) {
			highest = n
		}
		if v < y[lowest] || math.IsNaN(y[lowest]) {
			lowest = n
		}
		switch {
		case direction >= 0 && v < y[highest]-noise:
			if direction > 0 && highest >= 2 && highest+2 < len(y) {
				found = append(found, vertex(t, y, highest, true))
			}
			direction, lowest = -1, n
		case direction <= 0 && v > y[lowest]+noise:
			if direction < 0 && lowest >= 2 && lowest+2 < len(y) {
				found = append(found, vertex(t, y, lowest, false))
			}
			direction, highest = 1, n
		}
	}
	return found
}

// vertex returns the extreme of the parabola through row n and its neighbours. Beside a jump or a
// corner, where the next parabolas bend otherwise, it returns the row's own value.
func vertex(t, y []float64, n int, maximum bool) turn {
	slope := func(k int) float64 { return (y[k+1] - y[k]) / (t[k+1] - t[k]) }
	bend := func(k int) float64 { return (slope(k) - slope(k-1)) / (t[k+1] - t[k-1]) }
	here := bend(n)
	if !(bend(n-1)/here > 0.2 && bend(n+1)/here > 0.2) {
		return turn{y[n], min(math.Abs(y[n]-y[n-1]), math.Abs(y[n]-y[n+1])), maximum}
	}
	tangent := slope(n-1) + here*(t[n]-t[n-1])
	doubt := max(math.Abs(bend(n-1)-here), math.Abs(bend(n+1)-here)) * (t[n+1] - t[n]) * (t[n] - t[n-1]) / 10
	return turn{y[n] - tangent*tangent/(4*here), doubt, maximum}
}
