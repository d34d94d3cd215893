package codegen_test

import (
	"testing"

	"github.com/pnodegen/pnodegen/internal/testkit/slow"
)

func TestQueuedEvents(t *testing.T) {
	slow.Only(t)
	m := newModule(t)
	m.add("queued", parse(t, "testdata/queued.ode"))
	m.write("queued/queued_test.go", read(t, "testdata/queued_test.go"))
	m.test("./queued")
}
