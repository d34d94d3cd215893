package progress

import (
	"fmt"
	"io"
	"math"
	"sync"
	"time"
)

// A log gets its first line after the shortest pause. The pauses then double, up to the longest.
const shortestPause, longestPause = 10 * time.Second, 10 * time.Minute

// Forecast returns a bar for work that goes at a steady pace, which also shows the time left. If w is
// no terminal, as in a batch job, it gets a line now and then.
func Forecast(w io.Writer, stage string) *Bar {
	b := Start(w, stage)
	if b == nil {
		b = startLog(w, stage)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.left = true
	return b
}

func startLog(w io.Writer, stage string) *Bar {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	b := &Bar{stage: stage, stop: sync.OnceFunc(func() { close(stopping); <-stopped })}
	go func() {
		defer close(stopped)
		for began, wait := time.Now(), shortestPause; ; wait = min(2*wait, longestPause) {
			select {
			case <-time.After(wait):
				_, _ = fmt.Fprintln(w, b.line(time.Since(began)))
			case <-stopping:
				return
			}
		}
	}()
	return b
}

// roughly words a number of seconds to the two digits or so that a forecast has.
func roughly(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.0f s", math.Ceil(seconds))
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return fmt.Sprintf("%.0f days", seconds/(24*3600))
}
