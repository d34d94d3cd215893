package ensemble_test

import (
	"context"
	"testing"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

const (
	lorenz    = "par rho=21\nx' = 10*(y - x)\ny' = x*(rho - z) - y\nz' = x*y - 8/3*z\ninit x=1\n@ total=1"
	robertson = "par k=0.04\na' = -k*a + 1e4*b*c\nb' = k*a - 1e4*b*c - 3e7*b^2\nc' = 3e7*b^2\ninit a=1\n@ total=1e5"
	neuron    = "par i=10\nv' = 0.04*v^2 + 5*v + 140 - u + i\nu' = 0.02*(0.2*v - u)\nwhen v > 30 do v = -65, u = u + 8\ninit v=-65, u=-13\n@ total=300"
)

// BenchmarkMember gives the time of one member on one thread.
func BenchmarkMember(b *testing.B) {
	for _, c := range []struct {
		model, text, name string
		from, to          float64
	}{{"lorenz", lorenz, "rho", 0, 21}, {"robertson", robertson, "k", 0.01, 0.1}, {"neuron", neuron, "i", 5, 15}} {
		b.Run(c.model, func(b *testing.B) {
			job := sweep(b, c.text, c.name, linspace(c.from, c.to, b.N+1), runtime.Options{Threads: 1})
			steps, alone := 0, 0
			for batch, err := range ensemble.Run(context.Background(), job) {
				modeltest.Must(b, err)
				for _, m := range batch.Members {
					if steps += m.Steps; !m.InLanes {
						alone++
					}
				}
			}
			b.ReportMetric(float64(steps)/float64(job.Count), "steps/op")
			b.ReportMetric(float64(alone)/float64(job.Count), "alone/op")
		})
	}
}
