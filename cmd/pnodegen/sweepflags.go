package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/format/members"
	"github.com/pnodegen/pnodegen/internal/format/output"
	"github.com/pnodegen/pnodegen/internal/format/timelist"
)

type sweepFlags struct {
	solveFlags
	clusterFlags
	plan      members.Plan
	from      string
	summarise bool
	plotOnly  bool
	quantiles []float64
}

// notForSweeps are the flags of solve that a sweep refuses, with the reasons.
var notForSweeps = [][2]string{
	{"partial", "a member that fails keeps its rows up to there"},
	{"phase", "it draws one solution"}, {"heatmap", "a sweep draws one when two lists vary"},
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(value[[]members.Varied]{&f.plan.Varied, "NAME=VALUES", func(text string) ([]members.Varied, error) {
		v, err := members.ParseVaried(text)
		return append(f.plan.Varied, v), err
	}}, "vary", "values such as mu=1,2,5 or mu=0:0.1:5, or draws such as 'k~uniform(0,1)'; also normal, lognormal, loguniform")
	complete(cmd, "vary", completeNames(true))
	addPath(cmd, &f.from, "from", "", "FILE", "a table with a member in each row, headed by the names")
	addValue(cmd, &f.plan.Draws, "members", "N", func(text string) (int64, error) {
		n, err := countUpTo(min(math.MaxInt, design.MaxMembers))(text)
		return int64(n), err
	}, "how many to draw, for each combination of the listed values")
	addChoice(cmd, &f.plan.Sampling, "sampling", "independent draws, a Latin hypercube or a quasi-random sequence (default random)",
		design.Random, design.Latin, design.Halton)
	f.plan.Seed = 1
	addValue(cmd, &f.plan.Seed, "seed", "N", readSweepSeed, "the seed of the draws (default 1)")
	cmd.Flags().BoolVar(&f.summarise, "summary", false, "print the mean, the standard deviation and quantiles over the members, not their rows")
	f.quantiles = []float64{0.05, 0.25, 0.5, 0.75, 0.95}
	addValue(cmd, &f.quantiles, "quantiles", "P,...", readQuantiles, "those of the summary (default 0.05,0.25,0.5,0.75,0.95)")
	cmd.Flags().BoolVar(&f.plotOnly, "plot-only", false, "draw the picture of --plot, and print no rows")
	f.clusterFlags.register(cmd, "members")

	f.solveFlags.register(cmd)
	addFitted(cmd, &f.fitted)
	cmd.Flags().Lookup("at").Usage = "report these times: 0,1,2.5 or start:step:end (default: the end of the span)"
	cmd.Flags().Lookup("plot").Usage = "draw a fan chart, a bifurcation diagram or a heat map to a .png or .svg file"
	cmd.Flags().Lookup("show").Usage = "the `NAMES` of the states and outputs to draw (default: the first 12)"
	cmd.Flags().Lookup("log").Usage = "x|y|x,y|none: the logarithmic axes, of time or the varied values and of the results"
	cmd.Flags().Lookup("max-memory").Usage = "the most memory for one member's solve (default 4GiB)"
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		for _, refused := range notForSweeps {
			flag.Hidden = flag.Hidden || flag.Name == refused[0]
		}
	})
}

func readSweepSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 to 2^64-1", text)
	}
	return seed, nil
}

func readQuantiles(text string) ([]float64, error) {
	list, err := timelist.Parse(text, 1001)
	if err != nil || slices.Min(list) < 0 || slices.Max(list) > 1 {
		return nil, fmt.Errorf("%.60q is not a list of at most 1001 probabilities from 0 to 1, such as 0.025,0.5,0.975", text)
	}
	slices.Sort(list)
	return slices.CompactFunc(list, func(a, b float64) bool { return output.QuantileHeading(a) == output.QuantileHeading(b) }), nil
}

// check refuses flags that do not fit together, and files that cannot be written.
func (f *sweepFlags) check(cmd *cobra.Command, model string) error {
	for _, refused := range notForSweeps {
		if cmd.Flags().Changed(refused[0]) {
			return usagef("--%s is a flag of solve alone: %s", refused[0], refused[1])
		}
	}
	switch drawn := f.plan.Drawn(); {
	case f.plan.Varied == nil && f.from == "":
		return usagef("say what varies: --vary mu=0:0.1:5, or --vary 'k~uniform(0,1)' --members 1000, or --from FILE")
	case drawn && f.plan.Draws == 0:
		return usagef("say how many members to draw, as in --members 1000")
	case !drawn && (f.plan.Draws > 0 || f.plan.Sampling != ""):
		return usagef("--members and --sampling are for draws, as in --vary 'k~uniform(0,1)'; lists and files give their own members")
	case cmd.Flags().Changed("quantiles") && !f.summarise:
		return usagef("--quantiles chooses those of the summary; add --summary")
	}
	if err := checkExclusive(cmd); err != nil {
		return err
	}
	return f.checkFiles(model, namedFile{"--from", f.from})
}

// json goes by the name of the result, which that of a shard is not.
func (f *sweepFlags) json() bool {
	return f.format == "json" || f.format == "" && f.part.N == 0 && extension(f.output) == ".json"
}
