package inprocess

import (
	"sync"

	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// loadBoundary returns the runtime's view of a program's boundary conditions, or nil.
func loadBoundary(p *compiler.Program) *abi.Boundary {
	b, chain := p.Boundary()
	if chain != nil {
		b.Chain = Load(chain)
	}
	return b
}

// forOneSolve marks a model and its boundary conditions with Once, at every order.
func forOneSolve(m *abi.Model) *abi.Model {
	if m.Once {
		return m
	}
	if m.Once = true; m.Boundary != nil {
		m.Boundary.Once = true
	}
	if atOrder := m.AtOrder; atOrder != nil {
		var marking sync.Mutex
		m.AtOrder = func(order int) *abi.Model {
			marking.Lock()
			defer marking.Unlock()
			return forOneSolve(atOrder(order))
		}
	}
	return m
}
