package pilot

import "github.com/pnodegen/pnodegen/internal/ir/tableau"

const endStage, stages = tableau.End, tableau.Stages

var (
	stageTimes, stageWeights, denseWeights = tableau.Times, tableau.Rows, tableau.Dense
	error5, error3                         = tableau.Error5, tableau.Error3
)
