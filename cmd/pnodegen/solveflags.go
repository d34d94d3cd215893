package main

import (
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/format/columns"
	"github.com/pnodegen/pnodegen/runtime"
)

type solveFlags struct {
	runtime.Options
	modelFlags
	order int
	at    []string
	grid  string

	columns   []string
	selection *columns.Selection

	output, partial, plot, format string
	show, phase                   []string
	quiet                         bool
	look                          lookFlags
}

func (f *solveFlags) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	count := countUpTo(min(math.MaxInt, 1<<53))
	word := func(text string) (runtime.Device, error) { return runtime.Device(strings.ToLower(text)), nil }

	cmd.Flags().Var(value[[]inprocess.Setting]{&f.settings, "NAME=X,...", func(text string) ([]inprocess.Setting, error) {
		return appendSettings(f.settings, text)
	}}, "set", "change parameters and initial values")
	complete(cmd, "set", completeNames(true))
	addValue(cmd, &f.span, "time", "T0,T1", readSpan, "the span; the initial values then hold at T0")
	cmd.Flags().BoolVar(&f.Boundary, "boundary", false, "meet the conditions on XPPAUT's bdry lines; the initial values are then guesses")
	addValue(cmd, &f.RTol, "rtol", "X", readTolerance, "relative tolerance (default 1e-6)")
	addValue(cmd, &f.ATol, "atol", "X", readTolerance, "absolute tolerance (default 1e-9)")
	addValue(cmd, &f.Steps, "steps", "N", count, "solve on a uniform grid, not to a tolerance")
	addPath(cmd, &f.grid, "grid", "", "FILE", "solve on the times in a file, not to a tolerance")
	addValue(cmd, &f.at, "at", "TIMES", func(text string) ([]string, error) { return append(f.at, text), nil },
		"report these times: 0,1,2.5 or start:step:end, or grid for every step")
	addColumns(cmd, &f.columns)

	addPath(cmd, &f.output, "output", "o", "FILE", "write here, not to standard output")
	addChoice(cmd, &f.format, "format", "the format (default: json for a .json file, else csv)", "csv", "json")
	addPath(cmd, &f.partial, "partial", "", "FILE", "if the solve fails, write the solution up to there to this file")
	addPath(cmd, &f.plot, "plot", "", "FILE", "draw the solution to a .png or .svg file")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "png", "svg"))
	cmd.Flags().StringSliceVar(&f.show, "show", nil, "draw the states and outputs `A,B,...` (default: all states)")
	complete(cmd, "show", completeNames(false))
	cmd.Flags().StringSliceVar(&f.phase, "phase", nil, "the axes `X,Y` of a phase portrait; may be repeated")
	complete(cmd, "phase", completeNames(false))
	f.look.register(cmd)
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no summary and no progress; warnings stay")

	addOrder(cmd, &f.order)
	addChoice(cmd, &f.Method, "method", "the algorithm (default paraieks with the full Jacobian)", runtime.ParaIEKS, runtime.IEKS, runtime.EKS)
	addChoice(cmd, &f.Control, "control", "the error that the tolerances bound (default global if you give one, else best-effort)",
		runtime.Global, runtime.BestEffort, runtime.Local)
	addChoice(cmd, &f.Jacobian, "jacobian", "how much of it to use (default damping to a tolerance, else by size)",
		runtime.EK1, runtime.DiagonalEK1, runtime.EK0, runtime.DampingEK1)
	addChoice(cmd, &f.Guess, "guess", "the start on a fixed grid (default coarse)", runtime.Coarse, runtime.Constant)
	cmd.Flags().Var(value[runtime.Device]{&f.Device, "NAME", word}, "device", "cpu|cuda|cuda:N: where to solve (default cpu)")
	complete(cmd, "device", cobra.FixedCompletions([]string{"cpu", "cuda"}, cobra.ShellCompDirectiveNoFileComp))
	addChoice(cmd, &f.Vector, "vector", "the instruction set (default: the fastest)", runtime.Scalar, runtime.AVX2, runtime.AVX512, runtime.NEON)
	addValue(cmd, &f.Threads, "threads", "N", countUpTo(4096), "the most threads (default: all cores)")
	addValue(cmd, &f.MaxSteps, "max-steps", "N", count, "the most steps that a solve to a tolerance may take (default 5e6; 5e7 as a best effort)")
	addValue(cmd, &f.MaxIterations, "max-iterations", "N", count, "the most passes of one attempt to converge (default 200)")
	addValue(cmd, &f.MaxMemory, "max-memory", "SIZE", readSize, "the most memory for the solve and its rows (default 4GiB)")
}

// checkExclusive allows one of --steps, --grid and the flags of a tolerance.
func checkExclusive(cmd *cobra.Command) error {
	first := ""
	for i, name := range []string{"steps", "grid", "rtol", "atol", "control"} {
		switch {
		case !cmd.Flags().Changed(name):
		case first != "":
			return usagef("--%s and --%s cannot go together: solve on --steps, on a --grid, or to a tolerance; to pick the rows, use --at", first, name)
		case i < 2:
			first = name
		}
	}
	return nil
}
