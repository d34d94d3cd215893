package fit

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// series is the data of one column in one run, with the mean of those that share a time.
type series struct {
	run, column int
	t, value    []float64
	data        [][]int // those at each time
}

// split returns the series of all finite times, for a number of each datum.
func (p *plan) split(value func(i int) float64) (all []series) {
	for k, r := range p.runs {
		places := map[int]int{}
		for i := r.from; i < r.to && !math.IsInf(p.data[i].T, 1); i++ {
			d := &p.data[i]
			if _, known := places[d.Column]; !known {
				places[d.Column], all = len(all), append(all, series{run: k, column: d.Column})
			}
			s := &all[places[d.Column]]
			if len(s.t) == 0 || s.t[len(s.t)-1] != d.T {
				s.t, s.value, s.data = append(s.t, d.T), append(s.value, 0), append(s.data, nil)
			}
			n := len(s.t) - 1
			s.data[n] = append(s.data[n], i)
			s.value[n] += (value(i) - s.value[n]) / float64(len(s.data[n]))
		}
	}
	return all
}

// at is linear between the times, and constant beyond them.
func (s *series) at(t float64) float64 {
	k := sort.SearchFloat64s(s.t, t)
	if k == 0 || k == len(s.t) {
		return s.value[max(k-1, 0)]
	}
	return s.value[k-1] + (s.value[k]-s.value[k-1])*(t-s.t[k-1])/(s.t[k]-s.t[k-1])
}

func (s *series) spacing() float64 { return (s.t[len(s.t)-1] - s.t[0]) / float64(len(s.t)-1) }

// pace is the time over which the series changes by its standard deviation: a sixth of a sine's period.
func (s *series) pace() float64 {
	variance, lag := stat.PopVariance(s.value, nil), 1
	for ; lag < len(s.t)/2; lag += 1 + lag/4 {
		sum := 0.0
		for k, v := range s.value[lag:] {
			sum += (v - s.value[k]) * (v - s.value[k])
		}
		if sum >= variance*float64(len(s.t)-lag) {
			break
		}
	}
	return float64(lag) * s.spacing()
}

// spread is the size of the changes in some values, which is never far below their own.
func spread(values []float64) float64 {
	mean, std := stat.PopMeanStdDev(values, nil)
	return math.Hypot(std, 0.02*mean)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
