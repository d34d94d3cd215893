package lane

// The slots of a record. The step kernel takes each of the first Runs slots to the one Shift further,
// so the end of the pilot's first half is the start of its second.
const (
	Pilot = iota
	Twin
	Shaken
	Middle
	TwinEnd
	ShakenEnd
	PilotEnd
	slots

	Copies, Runs, Shift = 3, 4, 3
)

// Ends has the slot at which each copy ends its step.
var Ends = [Copies]int{Pilot: PilotEnd, Twin: TwinEnd, Shaken: ShakenEnd}

// Warp is the number of records that a GPU interleaves, one for each of its threads.
const Warp = 32

// Tiny is the absolute error of a state that is held to a relative one.
const Tiny = 1e-300

// Clear is how many times its absolute error a state must be for its sign and its digits to count.
const Clear = 1e3

// The reasons for which a lane needs the host. Record.Status is their sum.
const (
	Arrived = 1 << iota // at its target
	Unfit               // the other method would be cheaper
	Parted              // the copies are further apart than the limit
	Stuck               // the step vanishes, or the attempts are spent
	Barred              // a state or a denominator would change its sign; the step is not taken
	Near                // a switch on the state may lie within the step, which is not taken
)

// Record has the offset of each number of a lane. A field that is "for each" of something is the
// offset of the first.
type Record struct {
	States, Parameters, Poles, Switches int

	// The step kernel reads the numbers up to Rules.
	Params int
	Sides  int // for each switch, the way that it is held
	RTol   int
	Floors int // for each state, the error that a step may have whatever its size
	Rules  int

	ATol             int
	Direction        int // of time: 1 or -1
	Target           int
	Length           int // that the next step should have
	Longest          int
	Status           int
	Attempts         int
	Allowance        int // of attempts
	Steps            int // that were taken
	Misfits          int // counts up on steps that the other method would suit, and down on the rest
	Patience         int // with misfits
	Limit            int // on the distance between the copies, as a share of a state's scale
	Least            int // the least scale
	Leeway           int // until the next look at growing modes, which is due at 0 or less
	Grace            int // the time by which a step may end past a switch
	NextRow, LastRow int // a GPU logs the rows from the one up to the other by itself
	Dipped           int // 1 if a state with an absolute error has fallen far below its peak

	// For each state:
	Peaks      int
	Thresholds int // the peak from which it is held to a relative error, while it keeps its sign
	Signs      int // the one that it keeps; 0 until it has one, and NaN once it has changed
	Distances  int // between the copies, after the last step
	Doubts     int // the larger of the last two distances
	Widest     int // the largest distance so far

	Watches int // for each denominator, 1 if a change of its sign bars the step
	Slots   int
	Slot    Slot
	// Kept counts the numbers that last from one attempt to the next.
	Kept int

	// Margins has, for each switch, how far the pilot is on its side and the rate of that, at the
	// start, the middle and the end of the attempt.
	Margins int
	// Cayley and Power are square matrices, and Growth is the factor that Power has lost.
	Cayley, Power, Growth int
	Size                  int
}

// Slot has the offsets within one.
type Slot struct {
	From, To int // the times of the step that starts here
	Y        int
	// Of the step that ends here:
	Errors int // for each state
	Excess int // of the error over what is allowed, to the power at which it goes as the step's 16th
	Misfit int // above 1 if the other method would be cheaper
	Slopes int // at its start and then its end, in a model with switches
	Size   int
}

// Watched reports whether the implicit method has its watch on growing modes, which costs up to the cube
// of the states.
func (r *Record) Watched() bool { return r.States <= 40 }

// New lays out the record for a model with so many states, parameters, denominators and switches.
func New(states, params, poles, switches int) *Record {
	r := &Record{States: states, Parameters: params, Poles: poles, Switches: switches}
	size := &r.Slot.Size
	add := func(n int, fields ...*int) {
		for _, field := range fields {
			*field, *size = *size, *size+n
		}
	}
	s := &r.Slot
	add(1, &s.From, &s.To, &s.Excess, &s.Misfit)
	add(states, &s.Y, &s.Errors)
	add(2*states*min(switches, 1), &s.Slopes)

	size = &r.Size
	add(params, &r.Params)
	add(switches, &r.Sides)
	add(1, &r.RTol)
	add(states, &r.Floors)
	r.Rules = r.Size
	add(1, &r.ATol, &r.Direction, &r.Target, &r.Length, &r.Longest, &r.Status, &r.Attempts, &r.Allowance, &r.Steps)
	add(1, &r.Misfits, &r.Patience, &r.Limit, &r.Least, &r.Leeway, &r.Grace, &r.NextRow, &r.LastRow, &r.Dipped)
	add(states, &r.Peaks, &r.Thresholds, &r.Signs, &r.Distances, &r.Doubts, &r.Widest)
	add(poles, &r.Watches)
	add(slots*s.Size, &r.Slots)
	r.Kept = r.At(Copies)
	add(6*switches, &r.Margins)
	if r.Watched() {
		add(states*states, &r.Cayley, &r.Power)
		add(1, &r.Growth)
	}
	return r
}

// LogRow is the size of a row in the log of a GPU's thread: the pilot, its Doubts and its Widest.
func (r *Record) LogRow() int { return 3 * r.States }

// At returns the offset of a slot.
func (r *Record) At(slot int) int { return r.Slots + slot*r.Slot.Size }

// Y returns the offset of a slot's first state.
func (r *Record) Y(slot int) int { return r.At(slot) + r.Slot.Y }

// T returns the offset of the time that all copies have reached.
func (r *Record) T() int { return r.At(Pilot) + r.Slot.From }

// End returns the offset of the time at which the attempt ends.
func (r *Record) End() int { return r.At(Twin) + r.Slot.To }
