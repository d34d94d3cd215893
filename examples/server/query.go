package main

import (
	"fmt"
	"net/url"
	"strconv"

	"github.com/pnodegen/pnodegen/runtime"
)

const maxPoints = 10_001

// query is what a request asks for.
type query struct {
	numbers map[string]float64
	body    string
}

func newQuery(values url.Values, body string) (query, error) {
	q := query{map[string]float64{}, body}
	for name := range values {
		v, err := strconv.ParseFloat(values.Get(name), 64)
		if err != nil {
			return q, fmt.Errorf("%w: %s is not a number", runtime.ErrInvalid, name)
		}
		q.numbers[name] = v
	}
	return q, nil
}

// take removes a number from the query, so that what is left was not understood.
func (q query) take(name string, fallback float64) float64 {
	defer delete(q.numbers, name)
	if v, given := q.numbers[name]; given {
		return v
	}
	return fallback
}

// options asks for evenly spaced rows. Requests already fill the cores, so each gets one thread.
func (q query) options(t0, t1 float64) (runtime.Options, error) {
	opts := runtime.Options{Threads: 1, MaxMemory: 64 << 20}
	points := q.take("points", 101)
	if !(points >= 2 && points <= maxPoints) || points != float64(int(points)) {
		return opts, fmt.Errorf("%w: points must be a whole number from 2 to %d", runtime.ErrInvalid, maxPoints)
	}
	for k := range int(points) {
		opts.At = append(opts.At, t0+(t1-t0)*float64(k)/(points-1))
	}
	return opts, nil
}
