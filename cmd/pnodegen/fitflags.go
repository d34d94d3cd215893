package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/chart"
	"github.com/pnodegen/pnodegen/internal/format/datafile"
)

type fitFlags struct {
	fit.Options
	modelFlags
	clusterFlags
	evaluate bool

	wanted      []wanted
	experiments []experimentSettings
	noise       []byColumn[float64]
	lognormal   []byColumn[bool]
	data        datafile.Options

	output, plot, format string
	log                  [2]chart.Choice
	quiet                bool

	// What stands for the model in the fingerprint of a shard.
	sources     []any
	sourceFiles []string
}

// dataFlags are those that a PEtab problem answers itself.
var dataFlags = []string{"estimate", "each", "prior", "noise", "noise-model", "experiment", "time", "match", "time-unit", "origin"}

// addList adds a flag that may be repeated.
func addList[T any](cmd *cobra.Command, target *[]T, name, kind string, read func(string) ([]T, error), help string) {
	cmd.Flags().Var(value[[]T]{target, kind, func(text string) ([]T, error) {
		more, err := read(text)
		return append(*target, more...), err
	}}, name, help)
}

func (f *fitFlags) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	addList(cmd, &f.wanted, "estimate", "NAME[=LOW:HIGH],...", readWanted(false), "the parameters and initial values to find, with any bounds")
	addList(cmd, &f.wanted, "each", "NAME[=LOW:HIGH],...", readWanted(true), "those to find for each experiment apart")
	addList(cmd, &f.wanted, "prior", "NAME~LAW,...", readPriors, "a prior: normal(MEAN,SD), lognormal(MU,SIGMA), laplace(CENTRE,SCALE) or uniform(LOW,HIGH)")
	addList(cmd, &f.settings, "set", "NAME=X,...", func(text string) ([]inprocess.Setting, error) { return appendSettings(nil, text) },
		"change parameters and initial values; for an estimated one, its first guess")
	for _, flag := range []string{"estimate", "each", "set"} {
		complete(cmd, flag, completeNames(true))
	}
	addFitted(cmd, &f.fitted)
	addList(cmd, &f.experiments, "experiment", "NAME:A=X,...", readExperiment, "change values in one experiment; may be repeated")
	addList(cmd, &f.noise, "noise", "SD|NAME=SD,...", readByColumn(readStd), "the noise's standard deviation; 1 is least squares (default: estimated for each column)")
	addList(cmd, &f.lognormal, "noise-model", "KIND|NAME=KIND,...", readByColumn(readNoiseModel), "additive|lognormal (default additive)")
	addValue(cmd, &f.Starts, "starts", "N", countUpTo(1_000_000), "how many starts; 1 uses only the model's values (default: until they agree)")
	addValue(cmd, &f.Seed, "seed", "S", readSweepSeed, "for the random starts (default 0)")
	cmd.Flags().BoolVar(&f.Profile, "profile", false, "take the intervals from profile likelihoods, and draw those too")
	cmd.Flags().BoolVar(&f.evaluate, "evaluate", false, "fit nothing: print nll and chi2 at the model's or the nominal values")
	f.clusterFlags.register(cmd, "starts")

	addValue(cmd, &f.span, "time", "T0,T1", readSpan, "the span; the initial values then hold at T0")
	addValue(cmd, &f.data.Match, "match", "NAME=HEADING", func(text string) (map[string]string, error) { return addMatches(f.data.Match, text) },
		"say what a column holds: a name of the model, t, experiment, or nothing; may be repeated")
	addValue(cmd, &f.data.Unit, "time-unit", "UNIT", readTimeUnit, "the model's unit of time, for dates and clock times (default: by its span)")
	cmd.Flags().StringVar(&f.data.Origin, "origin", "", "the date, clock time or number `WHEN` the model starts (default: the first date)")

	addPath(cmd, &f.output, "output", "o", "FILE", "write here, not to standard output")
	addChoice(cmd, &f.format, "format", "the format (default: json for a .json file, else text)", "text", "json")
	addPath(cmd, &f.plot, "plot", "", "FILE", "draw the data, the fit and the residuals to a .png or .svg file")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "png", "svg"))
	addValue(cmd, &f.log, "log", "AXES", func(text string) ([2]chart.Choice, error) { return readLog(f.log, text) },
		"t|y|t,y|none: the logarithmic axes (default: by the data and the noise)")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no summary and no progress; warnings stay")
	addValue(cmd, &f.Threads, "threads", "N", countUpTo(4096), "the most threads (default: all cores)")
}

func (f *fitFlags) checkFiles(inputs []string) error {
	read := []namedFile{{"the model", inputs[0]}}
	for _, path := range inputs[1:] {
		read = append(read, namedFile{"the data", path})
	}
	return checkOutputs(read, f.output, f.plot)
}

func readTimeUnit(text string) (datafile.Unit, error) {
	unit, ok := datafile.ParseUnit(text)
	if !ok {
		return 0, fmt.Errorf("%q is not one of ms, s, min, h, days, weeks, months, years", text)
	}
	return unit, nil
}
