//go:build cuda

package lanes

import (
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/runtime/cuda"
)

func openGPU(source string, number int, tiles *lane.Tiles) (gpu, error) {
	return cuda.OpenThreads(source, number, tiles)
}
