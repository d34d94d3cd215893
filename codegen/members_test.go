package codegen_test

import (
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/slow"
)

func TestSweepsInGeneratedCode(t *testing.T) {
	slow.Only(t)
	m := newModule(t)
	m.add("swept", parse(t, "testdata/swept.ode"))
	m.write("swept/swept_test.go", read(t, "testdata/swept_test.go"))
	m.test("./swept")
}
