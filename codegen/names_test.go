package codegen

import (
	"strings"
	"testing"
)

func TestIdentifiers(t *testing.T) {
	for names, want := range map[string]string{
		"g_Na k_1_2 k_12 x' type": "GNa K1_2 K12 XPrime Type",
		"mu Mu μ mu_2":            "Mu_2 Mu Mu_3 Mu2",
		"τ_m Δt x₁ é 速 _":         "TauM DeltaT X1 É X速 X",
		"New order":               "New_2 Order_2",
	} {
		if got := strings.Join(identifiers(strings.Fields(names), apiNames...), " "); got != want {
			t.Errorf("%s became %s, want %s", names, got, want)
		}
	}
}
