//go:build !cuda

package lanes

import (
	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/solver/pass"
)

func openGPU(_ string, number int, _ *lane.Tiles) (gpu, error) {
	return nil, pass.CheckGPU(nil, number)
}
