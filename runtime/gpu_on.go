//go:build cuda

package runtime

import (
	"github.com/pnodegen/pnodegen/internal/track"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"github.com/pnodegen/pnodegen/runtime/cuda"
)

func checkGPU(model *abi.Model, device int) error { return cuda.Check(model, device) }

func openGPU(t *track.Track, device int) (track.Engine, error) { return cuda.Open(t, device) }
