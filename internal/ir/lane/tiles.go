package lane

// Tiles holds the host's copy of the lanes of a GPU. Records and logs are interleaved, Warp at a time.
type Tiles struct {
	Lanes         int
	Records, Logs []float64
	Times         []float64 // of the rows, in order
	Room          int       // for rows, in a lane's log

	record, log int // their sizes
}

// NewTiles returns at least that many lanes.
func (r *Record) NewTiles(lanes, room int, times []float64) *Tiles {
	t := &Tiles{Lanes: wholeTiles(lanes), Times: times, Room: room, record: r.Size, log: room * r.LogRow()}
	t.Records, t.Logs = make([]float64, t.Lanes*t.record), make([]float64, t.Lanes*t.log)
	return t
}

func wholeTiles(lanes int) int { return (lanes + Warp - 1) / Warp * Warp }

// First returns the tiles that hold the first lanes.
func (t *Tiles) First(lanes int) (records, logs []float64) {
	return t.Records[:wholeTiles(lanes)*t.record], t.Logs[:wholeTiles(lanes)*t.log]
}

// Record returns the records from the first number of lane k on. Its numbers are Warp apart.
func (t *Tiles) Record(k int) []float64 { return t.Records[k/Warp*Warp*t.record+k%Warp:] }

// Log does the same for its log, which must have room.
func (t *Tiles) Log(k int) []float64 { return t.Logs[k/Warp*Warp*t.log+k%Warp:] }
