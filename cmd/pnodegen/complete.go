package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/dsl"
)

func completeModel(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return []string{"ode"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeNames offers the model's parameters and states after the last comma, each followed
// by suffix.
func completeNames(params bool, suffix string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		const directive = cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		if len(args) == 0 {
			return nil, directive
		}
		m, err := dsl.ParseFile(args[0])
		if err != nil {
			return nil, directive
		}
		var offers []string
		offer := func(name string) {
			if text := typed[:strings.LastIndex(typed, ",")+1] + name + suffix; strings.HasPrefix(text, typed) {
				offers = append(offers, text)
			}
		}
		for _, p := range m.Params {
			if params {
				offer(p.Name)
			}
		}
		for _, s := range m.States {
			offer(s.Name)
		}
		return offers, directive
	}
}

func complete(cmd *cobra.Command, flag string, f cobra.CompletionFunc) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, f)) // fails only for a flag that does not exist
}
