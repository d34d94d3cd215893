package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/atomicfile"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

func newConvert() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "convert MODEL.xml",
		Short: "Write an SBML model as an .ode file",
		Long: `Write an SBML model as an .ode file that has the same solution, to read or to edit.
The other commands take SBML as it is.`,
		Example: `  pnodegen convert model.xml
  pnodegen convert model.xml -o model.ode`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			if output != "" && output != stdoutName && atomicfile.Same(output, args[0]) {
				return usagef("-o %s would overwrite the file of the model; choose another name", output)
			}
			src, err := readSource(args[0])
			if err != nil {
				return err
			}
			document, err := sbml.Parse(args[0], src, sbml.Folder(args[0]))
			if err != nil && !sbml.Is(src) {
				return fmt.Errorf("%s is not an SBML file", args[0])
			} else if err != nil {
				return err
			}
			m, text, err := document.Convert(cmd.Context(), sbml.Options{})
			if err != nil {
				return err
			}
			warn(cmd, m.Warnings)
			b := batch{stdout: cmd.OutOrStdout()}
			return b.finish(b.add(cmp.Or(output, stdoutName), func(w io.Writer) error { _, err := w.Write(text); return err }))
		},
	}
	addPath(cmd, &output, "output", "o", "FILE", "write here, not to standard output")
	return cmd
}
