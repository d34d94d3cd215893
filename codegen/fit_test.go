package codegen_test

import (
	"bytes"
	"testing"

	"github.com/pnodegen/pnodegen/codegen"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/internal/testkit/slow"
)

func TestPackageFits(t *testing.T) {
	slow.Only(t)
	m := newModule(t)
	files, err := codegen.Generate(parse(t, "testdata/driven.ode"), codegen.Options{Fit: true})
	modeltest.Must(t, err)
	for _, f := range files {
		m.write("driven/"+f.Name, f.Data)
	}
	m.write("driven/driven_test.go", read(t, "testdata/driven_test.go"))
	m.test("./driven")
}

func TestOtherPackagesDoNotLinkTheFit(t *testing.T) {
	for _, f := range generate(t, parse(t, "testdata/driven.ode")) {
		if bytes.Contains(f.Data, []byte("runtime/fit")) || bytes.Contains(f.Data, []byte("abi.Slopes")) {
			t.Errorf("%s has a part of the fit", f.Name)
		}
	}
}
