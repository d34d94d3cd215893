package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/format/chart"
)

// lookFlags overrule what a picture would choose from its data.
type lookFlags struct {
	log     [2]chart.Choice // across, and up
	heatMap chart.Choice
}

func (f *lookFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(value[[2]chart.Choice]{&f.log, "AXES", func(text string) ([2]chart.Choice, error) { return readLog(f.log, text) }},
		"log", "t|y|t,y|none: the logarithmic axes, of time and of values (default: by the data)")
	complete(cmd, "log", cobra.FixedCompletions([]string{"t", "y", "t,y", "none"}, cobra.ShellCompDirectiveNoFileComp))
	cmd.Flags().Var(value[chart.Choice]{&f.heatMap, "bool", readChoice}, "heatmap",
		"draw a heat map of the series against time, or with =false none (default: for more than 10)")
	cmd.Flags().Lookup("heatmap").NoOptDefVal = "true"
}

// readLog adds the axes in a list to those that are logarithmic, and makes the rest linear.
func readLog(log [2]chart.Choice, text string) ([2]chart.Choice, error) {
	for i := range log {
		if log[i] == chart.Auto {
			log[i] = chart.Off
		}
	}
	for word := range strings.SplitSeq(strings.ToLower(text), ",") {
		switch strings.TrimSpace(word) {
		case "t", "time", "x":
			log[0] = chart.On
		case "y", "values":
			log[1] = chart.On
		case "xy", "ty", "both":
			log = [2]chart.Choice{chart.On, chart.On}
		case "none":
			log = [2]chart.Choice{chart.Off, chart.Off}
		default:
			return log, fmt.Errorf("%q is not an axis; write t for time, y for the values, t,y or none", word)
		}
	}
	return log, nil
}

func readChoice(text string) (chart.Choice, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on", "1":
		return chart.On, nil
	case "false", "no", "off", "0":
		return chart.Off, nil
	}
	return chart.Auto, fmt.Errorf("%q is neither true nor false", text)
}
