package inprocess

import (
	"github.com/pnodegen/pnodegen/internal/compiler"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/symdiff"
)

// loadEvents returns nil if the model has none.
func loadEvents(p *compiler.Program) *abi.Events {
	if len(p.Model.Events) == 0 {
		return nil
	}
	events := &abi.Events{Rules: p.Rules(), Triggers: lazy(p.Triggers, abi.Scalar, 1, modelScratch)}
	for k, rule := range events.Rules {
		if len(rule.Sets) > 0 {
			events.Rules[k].Reset = lazy(func() *symdiff.Func { return p.Reset(k) }, abi.Scalar, 1, modelScratch)
		}
		if p.HasOnset(k) {
			events.Rules[k].Onset = lazy(func() *symdiff.Func { return p.Onset(k) }, abi.Scalar, 1, modelScratch)
		}
	}
	if events.Queue = p.Queue(); events.Queue != nil {
		events.Queue.Priorities = lazy(p.Priorities, abi.Scalar, 1, modelScratch)
		if events.Queue.Comparisons > 0 {
			events.Queue.Margins = lazy(p.Margins, abi.Scalar, 1, modelScratch)
			events.Queue.Poised = lazy(p.Poised, abi.Scalar, 1, modelScratch)
		}
	}
	return events
}
