package abi

// The layout of [Model.Stage].
const (
	// Stages is the distance from one state's slopes to the next state's.
	Stages = 16
	// StageReach is how many earlier slopes a stage sums.
	StageReach = 10
)

// BatchLanes is how many points [Model.Batch] evaluates at once.
const BatchLanes = 8
