package datafile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// MaxExperiments is how many experiments a file may hold. The other limits are those of sheet.
const MaxExperiments = 1000

// Options says what the columns may mean.
type Options struct {
	Outputs  []string // the names that can be measured
	Settings []string // the names that an experiment can set
	// Match gives a heading, or a name in long format, the output or setting that it stands for.
	// The targets "t", "experiment" and "" make it the time, the experiment, or nothing.
	Match map[string]string

	T0, T1 float64 // the model's span, which suggests a unit for dates and clock times
	Unit   Unit    // overrides that
	Origin string  // the date, clock time or number that stands for T0
}

// Data is the content of one file.
type Data struct {
	Experiments []Experiment // in the order of their first rows
	TimeHeading string
	Warnings    []string // each starts with the file and the line
}

// Experiment is the measurements of one run of the model.
type Experiment struct {
	Name   string // empty if the file names none
	Set    []Setting
	Points []Point // by time, and then as in the file
}

// Setting is the value of Options.Settings[Index].
type Setting struct {
	Index int
	Value float64
}

// Point is one measurement of Options.Outputs[Output]. Std is NaN if the file gives none.
type Point struct {
	T, Value, Std float64
	Output, Line  int
}

// Check objects to a target of Match that the model does not have.
func (o Options) Check() error {
	known := slices.Concat(o.Outputs, o.Settings, []string{"t", "experiment"})
	for _, target := range slices.Sorted(maps.Values(o.Match)) {
		if target == "" || sheet.NewNames(known).Find(target) >= 0 {
			continue
		}
		if near, ok := suggest.Closest(target, known); ok {
			return fmt.Errorf("the model has no %q; did you mean %s?", target, near)
		}
		return fmt.Errorf("the model has no %q; the model's name comes first, as in NAME=HEADING", target)
	}
	return nil
}

// Read reads the file at path.
func (o Options) Read(path string) (*Data, error) {
	src, err := textfile.Read(path, sheet.MaxTableBytes)
	if err != nil {
		return nil, err
	}
	return o.Parse(path, src)
}

// Parse reads the text of a file, whose path is only for messages.
func (o Options) Parse(path string, src []byte) (*Data, error) {
	r := &reader{Options: o, path: path, outputs: sheet.NewNames(o.Outputs), settings: sheet.NewNames(o.Settings)}
	err := r.read(src)
	if err != nil {
		return nil, sheet.Located(path, err)
	}
	return &r.data, nil
}

type reader struct {
	Options
	path              string
	outputs, settings sheet.Names
	table             *sheet.Table
	columns           []column
	data              Data
}

func (r *reader) read(src []byte) (err error) {
	// Only a file that is all words needs more tries, and it should be refused soon.
	tries := 5 * sheet.MaxColumns
	known := func(heading string) bool {
		tries--
		return tries >= 0 && r.classify(heading).role != unknown
	}
	if r.table, err = sheet.ParseTable(src, known); err != nil {
		return err
	}
	if err := r.assignRoles(); err != nil {
		return err
	}
	r.dropRemarks()
	if err := r.readNumbers(); err != nil {
		return err
	}
	r.dropErrorBars()
	member, err := r.groupRows()
	if err != nil {
		return err
	}
	if err := r.readTimes(member); err != nil {
		return err
	}
	return r.gather(member)
}

func (r *reader) warn(line int, format string, args ...any) {
	const most = 20
	switch n := len(r.data.Warnings); {
	case n < most:
		r.data.Warnings = append(r.data.Warnings, fmt.Sprintf("%s:%d: ", r.path, line)+fmt.Sprintf(format, args...))
	case n == most:
		r.data.Warnings = append(r.data.Warnings, fmt.Sprintf("%s:%d: further warnings are left out", r.path, line))
	}
}

func (r *reader) heading(c int) string { return r.table.Headings.At(c) }

// unit returns what the heading or the row of units says about a column.
func (r *reader) unit(c int) string {
	_, unit := sheet.CutUnit(r.heading(c))
	return cmp.Or(unit, r.table.Units.At(c))
}
