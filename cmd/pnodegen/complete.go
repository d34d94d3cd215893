package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

func completeModel(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return []string{"ode", "xml", "sbml"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeNames offers the model's names after the last comma: those that can be set, or else
// those that can be drawn.
func completeNames(set bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		const directive = cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		if len(args) == 0 {
			return nil, directive
		}
		m, err := parseModel(context.Background(), args[0], sbml.Options{})
		if err != nil {
			return nil, directive
		}
		var settable, drawable []string
		before := typed[:strings.LastIndex(typed, ",")+1]
		for _, p := range m.Params {
			settable = append(settable, before+p.Name+"=")
		}
		for _, s := range m.States {
			settable, drawable = append(settable, before+s.Name+"="), append(drawable, before+s.Name)
		}
		for _, a := range m.Aux {
			drawable = append(drawable, before+a.Name)
		}
		offers := drawable
		if set {
			offers = settable
		}
		return slices.DeleteFunc(offers, func(offer string) bool { return !strings.HasPrefix(offer, typed) }), directive
	}
}

func complete(cmd *cobra.Command, flag string, f cobra.CompletionFunc) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, f)) // fails only for a flag that does not exist
}
