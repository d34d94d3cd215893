package codegen

import (
	"errors"

	"github.com/dave/jennifer/jen"
)

const cudaFile = "kernels.cu"

// cudaSource returns the model's CUDA C, without the header line.
func (g *generator) cudaSource() (string, error) {
	// TODO: call the CUDA printer on g.Program here.
	return "", errors.New("this build cannot generate CUDA C")
}

// addCUDA adds the CUDA C and the Go file that embeds it. Neither needs cgo.
func (g *generator) addCUDA() error {
	if !g.cuda {
		return nil
	}
	source, err := g.cudaSource()
	if err != nil {
		return err
	}
	g.files = append(g.files, File{cudaFile, []byte(g.header() + "\n\n" + source)})
	f := g.goFile("")
	f.Anon("embed")
	f.Comment("//go:embed " + cudaFile)
	f.Var().Id("cudaText").String()
	f.Line().Func().Id("cudaSource").Params().Params(jen.String(), jen.Error()).Block(jen.Return(jen.Id("cudaText"), jen.Nil()))
	return g.addGo("cuda.go", f)
}
