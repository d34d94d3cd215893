package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	delay    = 400 * time.Millisecond // quick work shows no bar
	interval = 100 * time.Millisecond
	cells    = 24
)

// Bar shows a stage of some work and how much of it is done. A nil Bar shows nothing.
type Bar struct {
	mu    sync.Mutex
	stage string
	done  float64
	left  bool // whether it shows the time left

	stop func()
}

// Start returns a bar on w, or nil if w is not a terminal.
func Start(w io.Writer, stage string) *Bar {
	if !Terminal(w) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	columns, _, err := term.GetSize(int(w.(*os.File).Fd()))
	if err != nil || columns < 2 {
		columns = 80
	}
	return start(w, stage, columns)
}

// Terminal reports whether w is one.
func Terminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func start(w io.Writer, stage string, columns int) *Bar {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	b := &Bar{stage: stage, stop: sync.OnceFunc(func() { close(stopping); <-stopped })}
	go func() {
		defer close(stopped)
		began, drawn := time.Now(), 0
		for wait := delay; ; wait = interval {
			select {
			case <-time.After(wait):
				line := b.line(time.Since(began))
				line = line[:min(len(line), columns-1)] // a wrapped line could not be erased
				drawn = max(drawn, len(line))
				_, _ = fmt.Fprintf(w, "\r%-*s", drawn, line)
			case <-stopping:
				if drawn > 0 {
					_, _ = fmt.Fprintf(w, "\r%*s\r", min(drawn+2, columns-1), "") // with an echoed ^C
				}
				return
			}
		}
	}()
	return b
}

func (b *Bar) line(elapsed time.Duration) string {
	b.mu.Lock()
	defer b.mu.Unlock()
	line := fmt.Sprintf("%-10s [%-*s] %3.0f%%  %.1fs", b.stage, cells, strings.Repeat("#", int(b.done*cells)), 100*b.done, elapsed.Seconds())
	if b.left && b.done > 0 {
		line += ", about " + roughly(elapsed.Seconds()*(1-b.done)/b.done) + " left"
	}
	return line
}

// Update sets what the bar shows next. It does not wait for the terminal.
func (b *Bar) Update(stage string, done float64) {
	if b == nil {
		return
	}
	if !(done > 0) {
		done = 0
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stage, b.done = stage, min(done, 1)
}

// Stop erases the bar. Further calls do nothing.
func (b *Bar) Stop() {
	if b != nil {
		b.stop()
	}
}
