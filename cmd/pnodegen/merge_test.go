package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

const summaryHeadings = "t,name,members,mean,std,min,q05,q25,q50,q75,q95,max,numerical_share"

func TestSummaryOfUniformRates(t *testing.T) {
	inFolder(t)
	rows := sweepRecords(t, "sweep decay.ode --vary k~uniform(0,1) --members 400 --sampling latin --summary --at 0,1", summaryHeadings, 4)
	mean := 2 * (1 - 1/math.E)
	for heading, want := range map[string]float64{
		"t": 1, "members": 400, "mean": mean, "std": math.Sqrt(2*(1-math.Exp(-2)) - mean*mean), "min": 2 / math.E, "max": 2,
		"q05": 2 * math.Exp(-0.95), "q50": 2 * math.Exp(-0.5), "q75": 2 * math.Exp(-0.25), "numerical_share": 0,
	} {
		if got := rows[2].number(heading); !(math.Abs(got-want) < 0.006) {
			t.Errorf("%s is %v, want %v", heading, got, want)
		}
	}
	if rows[0]["std"] != "0" || rows[3]["name"] != "half" || rows[3].number("mean") != rows[2].number("mean")/2 || rows[3]["numerical_share"] != "" {
		t.Errorf("got %v", rows)
	}
}

func TestSummaryLeavesOutFailuresAndDescribesStops(t *testing.T) {
	inFolder(t, "walk.ode", "param v = 1\nx' = sqrt(v)\ninit x = 0\nwhen x > 1 do stop\ntime 0 to 3\n")
	rows := sweepRecords(t, "sweep walk.ode --vary v=-1,4,1,0.25 --at 0.75,3 --summary --quantiles 0.975,0.5",
		"t,name,members,mean,std,min,q50,q97.5,max,numerical_share", 4, "1 of 4 members failed")
	for n, want := range []struct {
		head string
		mean float64
	}{{"0.75 x 2", 0.5625}, {"3 x 0", math.NaN()}, {"stop t 3", 3.5 / 3}, {"stop x 3", 1}} {
		if r := rows[n]; r["t"]+" "+r["name"]+" "+r["members"] != want.head || math.Abs(r.number("mean")-want.mean) > 1e-6 || (r["mean"] == "") != math.IsNaN(want.mean) {
			t.Errorf("row %d is %v, want %v", n, r, want)
		}
	}
}

func TestMergeGivesTheBytesOfOneRun(t *testing.T) {
	inFolder(t, "root.ode", "param k = 1\nx' = -sqrt(k)*x\ninit x = 1\ntime 0 to 1\n")
	for _, flags := range []string{"", "--format json", "--summary", "--summary --format json --sampling latin"} {
		line := "sweep root.ode -q --vary k~normal(1,1) --members 11 --vary x=1,2 --at 1,0.5 " + flags
		want, warnings := expect(t, line, exitDone, "members failed")
		for _, n := range []int{1, 3, 25} {
			parts := ""
			for k := n; k > 0; k-- {
				expect(t, fmt.Sprintf("%s --shard %d/%d -o part%[2]d.json --threads %d", line, k, n, 1+k%3), exitDone)
				parts += fmt.Sprintf(" part%d.json", k)
			}
			if got, errs := expect(t, "merge -q"+parts, exitDone); got != want || errs != warnings {
				t.Errorf("%q in %d shards gives\n%s%s\nwant\n%s%s", flags, n, got, errs, want, warnings)
			}
		}
	}
	expect(t, "sweep root.ode --vary k=-1,-2 --shard 1/1 -o failed", exitDone, "2 of 2 members failed")
	expect(t, "merge failed", exitFailed, "every member failed")
}

func TestMergeRefusesWhatIsNotOneJob(t *testing.T) {
	inFolder(t, "moved.ode", "# The same model.\n"+decayModel, "other.ode", strings.Replace(decayModel, "-k*x", "-k*x/2", 1))
	const draws = " --vary k~uniform(0,1) --members 9 "
	for name, line := range map[string]string{
		"a": "decay.ode --shard 1/3", "b": "decay.ode --shard 2/3", "c": "moved.ode --shard 3/3 --seed 1", "half": "decay.ode --shard 2/2",
		"seed": "decay.ode --shard 3/3 --seed 2", "model": "other.ode --shard 3/3", "set": "decay.ode --shard 3/3 --set dose=1",
		"rtol": "decay.ode --shard 3/3 --rtol 1e-8", "at": "decay.ode --shard 3/3 --at 0.5", "summary": "decay.ode --shard 3/3 --summary", "whole": "decay.ode",
	} {
		expect(t, "sweep "+line+draws+"-o "+name, exitDone)
	}
	c := contents("c")
	for name, text := range map[string]string{
		"cut": c[:len(c)-2], "empty": "", "edited": strings.Replace(c, ",ok", ",no", 1), "future": strings.Replace(c, "format 1", "format 9", 1),
	} {
		modeltest.Must(t, os.WriteFile(name, []byte(text), 0o666))
	}
	expect(t, "merge c a b", exitDone, "9 members")
	for parts, want := range map[string]string{
		"a c": "shard 2/3 is missing", "b": "missing: 1/3, 3/3", "a b c b": "b, shard 2/3, is repeated", "a b half": "cut in 2",
		"seed a b": "seed, shard 3/3, is from another job: it differs from a in the members or the seed", "a b model": "in the model", "a b set": "in the model",
		"a b rtol": "in the solver's options", "a b at": "in the times", "a b summary": "in the kind of output", "a b whole": "whole is not a shard",
		"a b cut": "cut, shard 3/3, is cut short", "a b empty": "empty is cut short", "a b edited": "damaged", "a b future": "format 9", "a b gone": "shard 3/3 is missing",
	} {
		if out, _ := expect(t, "merge "+parts, exitFailed, want); out != "" {
			t.Errorf("%s prints %q", parts, out)
		}
	}
	expect(t, "merge a b c -o b", exitUsage, "overwrite")
	expect(t, "merge a b c -o all.json", exitUsage, "--format json")
	expect(t, "sweep decay.ode --shard 0/3"+draws, exitUsage, "count from 1")
}

// .ci/slurm tests the rest on a real cluster.
func TestSlurmRefusesWrongUsage(t *testing.T) {
	inFolder(t)
	t.Setenv("PATH", "")
	for flags, want := range map[string]string{
		"--slurm 2": "needs -o FILE", "--slurm 2 --shard 1/2 -o a": "cannot go together", "-o a -- --time=5": "add --slurm", "--slurm 2 -o a -- --array=1-9": "--array=%10",
	} {
		expect(t, "sweep decay.ode --vary k=1,2 "+flags, exitUsage, want)
	}
	expect(t, "sweep decay.ode --vary k=1,2 --slurm 2 -o a", exitFailed, "sbatch is not on the PATH")
	if _, err := os.Stat("a.shards"); err == nil {
		t.Error("a folder is left behind")
	}
}
