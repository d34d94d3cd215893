package progress

import (
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestBarIsDrawnLateAndErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		start(&screen, "quick", 80).Stop()
		if screen.Len() > 0 {
			t.Errorf("quick work draws %q", screen.String())
		}

		bar := start(&screen, "starting", 80)
		for _, done := range []float64{0.5, math.NaN(), 7} {
			bar.Update("smoothing", done)
			time.Sleep(delay + interval/2)
		}
		bar.Stop()
		bar.Stop()
		frames := strings.Split(screen.String(), "\r")
		if want := "smoothing  [############            ]  50%  0.4s"; frames[1] != want {
			t.Errorf("the first frame is %q, want %q", frames[1], want)
		}
		if last := frames[len(frames)-3:]; !strings.Contains(last[0], "100%") || last[1] != strings.Repeat(" ", len(last[0])+2) || last[2] != "" {
			t.Errorf("the bar ends with %q", last)
		}
	})
}

func TestBarFitsANarrowTerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		bar := start(&screen, "smoothing", 6)
		time.Sleep(delay + interval/2)
		bar.Stop()
		if got := screen.String(); got != "\rsmoot\r     \r" {
			t.Errorf("got %q", got)
		}
	})
}

func TestNoBarWithoutATerminal(t *testing.T) {
	bar := Start(new(strings.Builder), "starting")
	if bar != nil {
		t.Fatal("a buffer has a bar")
	}
	bar.Update("smoothing", 1)
	bar.Stop()
}

func TestALogGetsTheTimeLeftNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		bar := Forecast(&log, "sweeping")
		for _, done := range []float64{0.01, 0.75} {
			bar.Update("sweeping", done)
			time.Sleep(16 * time.Second)
		}
		bar.Stop()
		lines := strings.Split(log.String(), "\n")
		if len(lines) != 3 || !strings.HasSuffix(lines[0], "1%  10.0s, about 16 min left") || !strings.HasSuffix(lines[1], "75%  30.0s, about 10 s left") {
			t.Errorf("got %q", lines)
		}
	})
}
