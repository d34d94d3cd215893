package main

import (
	"os"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

func TestSweepPicturesChangeNoRow(t *testing.T) {
	inFolder(t)
	modeltest.Must(t, os.WriteFile("wave.ode", []byte("par a = 1, b = 0\nx' = a*cos(t) + b\naux twice = 2*x\ninit x = 0\ntime 0 to 40\n"), 0o600))
	modeltest.Must(t, os.WriteFile("one.csv", []byte("a\n3\n1\n2\n"), 0o600))
	for flags, note := range map[string]string{
		"--vary a=1:1:5 --vary b=0":                       "the extremes from t = 20 to 40; 5 members",
		"--vary a=1:1:5 --at 10:0.1:30":                   "the extremes from t = 10 to 30",
		"--vary a=1:1:5 --at 1,2":                         "t = 2",
		"--vary a=1:1:5 --time 0,1 --columns twice":       "at t = 1",
		"--from one.csv --steps 400":                      "the extremes",
		"--vary a=1,2 --time 3,3":                         "at t = 3",
		"--vary a~normal(0,1) --members 2 --time 3,3":     "the median",
		"--vary a=1 --time 40,0":                          "the extremes from t = 20 to 0",
		"--vary a=1:1:5 --summary":                        "the median",
		"--vary a=1,2 --vary x=1,2,3":                     "at t = 40; 6 members",
		"--vary a~normal(0,1) --members 50":               "the median",
		"--vary a~normal(0,1) --members 9 --at 3":         "at t = 3",
		"--vary a~normal(0,1) --members 9 --vary b=0,1,2": "27 members",
	} {
		want, _ := expect(t, "sweep wave.ode "+flags, exitDone)
		if got, _ := expect(t, "sweep wave.ode --plot p.svg "+flags, exitDone); got != want {
			t.Errorf("%s: --plot changes the rows", flags)
		}
		if svg, err := os.ReadFile("p.svg"); err != nil || !strings.Contains(string(svg), note) {
			t.Errorf("%s: the picture lacks %q; %v", flags, note, err)
		}
	}
	if out, _ := expect(t, "sweep wave.ode --vary a=1,2 --plot p.png --plot-only --log x,y", exitDone, "2 members"); out != "" {
		t.Errorf("--plot-only prints %q", out)
	}
	for flags, want := range map[string]string{
		"--plot-only": "add --plot", "--plot p.png --shard 1/2": "all members", "--plot p.png --show twise": "did you mean twice",
		"--plot p.png --plot-only -o p.csv": "no rows", "--plot p.pdf": ".png or .svg",
	} {
		expect(t, "sweep wave.ode --vary a=1,2 "+flags, exitUsage, want)
	}
}
