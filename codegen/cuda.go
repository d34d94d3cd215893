package codegen

import (
	"github.com/dave/jennifer/jen"
)

const cudaFile = "kernels.cu"

// addCUDA adds the CUDA C and the Go file that embeds it. Neither needs cgo.
func (g *generator) addCUDA() error {
	if !g.cuda {
		return nil
	}
	g.files = append(g.files, File{cudaFile, []byte(g.header() + "\n\n" + g.CUDA())})
	f := g.goFile("")
	f.Anon("embed")
	f.Comment("//go:embed " + cudaFile)
	f.Var().Id("cudaText").String()
	f.Line().Func().Id("cudaSource").Params().Params(jen.String(), jen.Error()).Block(jen.Return(jen.Id("cudaText"), jen.Nil()))
	if g.members != nil {
		doc(f, "membersText is the CUDA C of a sweep, which is compiled apart from the rest.")
		f.Const().Id("membersText").Op("=").Id("`" + g.MembersCUDA() + "`")
	}
	return g.addGo("cuda.go", f)
}
