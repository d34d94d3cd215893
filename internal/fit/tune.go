package fit

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

var tuning = func() map[string]float64 {
	m := map[string]float64{}
	for _, f := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(f, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

func tune(name string, v float64) float64 {
	if len(tuning) > 0 {
		if x, ok := tuning[name]; ok {
			return x
		}
	}
	return v
}

func trace(format string, args ...any) {
	if tuning["trace"] > 0 {
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}
