package codegen_test

import (
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/slow"
)

func TestSharedIntermediates(t *testing.T) {
	slow.Only(t)
	m := newModule(t)
	m.add("flock", parse(t, "testdata/flock.ode"))
	m.write("flock/flock_test.go", read(t, "testdata/flock_test.go"))
	m.test("./flock")
}
