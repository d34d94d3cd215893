package main

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

func TestFitInShardsGivesTheBytesOfOneRun(t *testing.T) {
	// Some starts blow up, and so have no finite objective.
	const data = "t,y\n0.2,1.12\n0.4,1.24\n0.6,1.44\n0.8,1.66\n1,2.01\n"
	inFolder(t, "grow.ode", "param k = 0.1\ny' = k*y^2\ninit y = 1\ntime 0 to 1\n", "y.csv", data)
	const line = "fit grow.ode y.csv --estimate k=0:3 --starts 7 --seed 4 --format json"
	want, _ := expect(t, line, exitDone)
	for k := 1; k <= 3; k++ {
		expect(t, fmt.Sprintf("%s --shard %d/3 -o part%[2]d --threads %[2]d", line, k), exitDone)
	}
	expect(t, line+" --shard 3/3 --noise 0.1 -o other", exitDone)
	expect(t, "merge part1 part2 other", exitFailed, "other, shard 3/3, is from another job", "shard 3/3 is missing")
	expect(t, "fit grow.ode y.csv --estimate k --shard 1/2", exitUsage, "--starts")

	modeltest.Must(t, os.Mkdir("elsewhere", 0o777))
	t.Chdir("elsewhere")
	const merge = "merge ../part3 ../part1 ../part2"
	if got, _ := expect(t, merge+" --plot fit.svg", exitDone, "7 starts, of which"); got != want || contents("fit.svg") == "" {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	modeltest.Must(t, os.WriteFile("../y.csv", []byte(data+"0.9,1.8\n"), 0o666))
	expect(t, merge, exitFailed, "as they were", "the data")
}

func TestSweepAroundAFit(t *testing.T) {
	inFolder(t, "x.csv", "t,x\n0,3.01\n0.5,1.09\n1,0.41\n0.25,1.82\n")
	expect(t, "fit decay.ode x.csv --estimate k,dose -o fit.json", exitDone)
	expect(t, "sweep decay.ode --fitted fit.json --vary k=0 -o fit.json", exitUsage, "overwrite the file of --fitted")
	if r := sweepRecords(t, "sweep decay.ode --fitted fit.json --vary k=0 --columns x", "member,k,t,x,status", 1)[0]; !(math.Abs(r.number("x")-3) < 0.02) {
		t.Errorf("got %v", r)
	}
}
