package cudasrc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/symdiff"
)

// Members returns the CUDA C that runs a member of a sweep on each thread, from the kernels of package
// lane. It has the entry point ride_implicit only if the implicit method is among them.
func Members(r *lane.Record, funcs []*symdiff.Func) string {
	var body, file printer
	for _, f := range funcs {
		named := *f
		named.Name = "member_" + f.Name // explicit is a keyword
		body.unrolled(&named)
	}
	file.line("// The members of a sweep, one on each thread, for NVRTC.\n\ntypedef long long Index;")
	file.group("Records in a tile, states, the sizes of a record and of a row of the log, and the status at a row.",
		constant{"LANES", lanes}, constant{"D", r.States}, constant{"RECORD", r.Size}, constant{"LOG_ROW", r.LogRow()}, constant{"ARRIVED", lane.Arrived})
	file.group("Where a record's fields start.",
		constant{"STATUS", r.Status}, constant{"TARGET", r.Target}, constant{"NEXT_ROW", r.NextRow}, constant{"LAST_ROW", r.LastRow},
		constant{"LEEWAY", r.Leeway}, constant{"PILOT", r.Y(lane.Pilot)}, constant{"DOUBTS", r.Doubts}, constant{"WIDEST", r.Widest})
	if file.include("tiles"); body.special {
		file.include("special")
	}
	file.WriteString(body.String())
	file.include("members")
	file.ride(lane.Explicit, r.Attempt(false))
	if slices.ContainsFunc(funcs, func(f *symdiff.Func) bool { return f.Name == lane.Implicit }) {
		file.ride(lane.Implicit, r.Attempt(true))
	}
	return file.String()
}

// ride prints an attempt by one method, and its entry point.
func (p *printer) ride(method string, calls []lane.Call) {
	p.line("\nINLINE void attempt_%s(double *lane) {", method)
	for _, c := range calls {
		var buffers []string
		for _, b := range c.Buffers {
			buffers = append(buffers, fmt.Sprintf("lane + (%d + %d * run) * LANES", b.Offset, b.Stride))
		}
		runs := strconv.Itoa(c.N)
		if c.Look {
			runs += " && !(lane[LEEWAY * LANES] > 0)"
		}
		p.line("#pragma unroll 1\n\tfor (Index run = 0; run < %s; run++) member_%s(%s);", runs, c.Kernel, strings.Join(buffers, ", "))
	}
	p.line("}\n\nENTRY ride_%s(double *records, Index count, Index attempts, const double *times, double *logs, Index room) {", method)
	p.line("\tride<attempt_%s>(records, count, attempts, times, logs, room);\n}", method)
}
