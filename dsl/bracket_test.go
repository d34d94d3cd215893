package dsl_test

import (
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

func TestABracketedNameIsAnIndexUnlessItIsDefined(t *testing.T) {
	m, err := dsl.Parse("m", []byte("number n = 3\nparam [k] = 5, V = 2\n[S]' = [n] + [k]\nS = [S]*V\ninit [S] = 1\nscale 1e-9\ntime 0 to 1"))
	if err != nil {
		t.Fatal(err)
	}
	field := symdiff.Eval([]*symdiff.Node{m.States[0].Field}, func(s symdiff.Slot) float64 { return m.Params[s.Index].Value })[0]
	if other, _ := m.Paired("S"); m.States[0].Name != "[S]" || field != 8 || other != "[S]" || m.Scale != 1e-9 || len(m.Warnings) > 0 {
		t.Errorf("got %s' = %v, the partner %q, the scale %v and the warnings %v", m.States[0].Name, field, other, m.Scale, m.Warnings)
	}
}
