package cudasrc

import (
	"embed"
	"fmt"
	"strings"

	"github.com/pnodegen/pnodegen/internal/ir/lane"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/ir/matrix"
	"github.com/pnodegen/pnodegen/symdiff"
)

const (
	// lanes is the number of records that are interleaved: one for each thread of a warp.
	lanes = lane.Warp
	// chunk is the number of steps that one thread folds. It does not grow with the grid,
	// which keeps the span logarithmic. Much shorter chunks lose digits in the tree at order 8.
	chunk = 32
)

//go:embed *.cuh
var fixed embed.FS

// printer collects the traced kernels, and notes what they need before them.
type printer struct {
	strings.Builder
	work    int // the largest workspace of a kernel with loops
	special bool
	tables  map[string]string // names, by content
}

// Kernels holds each kernel that the entry points call, in one of two forms. Those of a
// step, Absorb, Forward and Backward, must share their form.
type Kernels struct {
	Shape    *layout.Shape
	Unrolled []*symdiff.Func
	Looped   []*matrix.Program
}

// Source returns the CUDA C of k, which holds none of the model's text.
func Source(k Kernels) string {
	body, carry := &printer{tables: map[string]string{}}, 1
	for _, f := range k.Unrolled {
		body.unrolled(f)
	}
	for _, program := range k.Looped {
		if body.looped(program); program.Name == layout.Forward {
			carry = lanes
		}
	}

	var file printer
	file.constants(k.Shape, body.work, carry)
	file.include("tiles")
	file.include("records")
	if body.special {
		file.include("special")
	}
	if body.work > 0 {
		file.include("loops")
	}
	file.WriteString(body.String())
	file.include("points")
	file.include("chunks")
	file.include("trees")
	return file.String()
}

func (p *printer) line(format string, args ...any) {
	p.WriteString(fmt.Sprintf(format, args...) + "\n")
}

func (p *printer) include(name string) {
	text, _ := fixed.ReadFile(name + ".cuh") // embedded, so it cannot fail
	p.line("")
	p.WriteString(strings.ReplaceAll(string(text), "\r", ""))
}

type constant struct {
	name  string
	value int
}

func (p *printer) group(comment string, constants ...constant) {
	p.line("\n// %s", comment)
	for _, c := range constants {
		p.line("constexpr Index %s = %d;", c.name, c.value)
	}
}

func (p *printer) constants(s *layout.Shape, work, carry int) {
	group := p.group
	p.line("// A pass of ParaIEKS with a prior of order %d, for NVRTC.\n\ntypedef long long Index;", s.Order)
	group("Records in a tile, steps in a chunk, and numbers in a thread's workspace.",
		constant{"LANES", lanes}, constant{"CHUNK", chunk}, constant{"WORK", work})
	group("The stride of a record that a thread carries from step to step: 1 if in registers.", constant{"CARRY", carry})
	group("The number of states, and of entries in the filter's state.", constant{"D", s.D}, constant{"M", s.M})
	group("The sizes of the records.",
		constant{"POINT", s.Point.Size}, constant{"MARGINAL", s.Marginal.Size}, constant{"ELEMENT", s.Element.Size},
		constant{"HINDSIGHT", s.Hindsight.Size}, constant{"BACK", s.Back.Size}, constant{"KEEP", s.Keep.Size},
		constant{"RESULT", s.Result.Size}, constant{"TALLY", s.Tally.Size}, constant{"CLOCK", s.Clock.Size},
		constant{"PIECE", s.Piece.Size})
	group("Where their fields start.",
		constant{"POINT_T", s.Point.T.Off}, constant{"POINT_STEP", s.Point.Step.Off},
		constant{"POINT_RATIO", s.Point.Ratio.Off}, constant{"POINT_NOISE", s.Point.Noise.Off},
		constant{"POINT_Y", s.Point.Y.Off}, constant{"MARGINAL_MISFIT", s.Marginal.Misfit.Off},
		constant{"ELEMENT_MEANS", s.Element.Means.Off}, constant{"RESULT_MEAN", s.Result.Mean.Off},
		constant{"TALLY_DAMPING", s.Tally.Damping.Off}, constant{"TALLY_DIFFUSION", s.Tally.Diffusion.Off},
		constant{"TALLY_CHANGE", s.Tally.Change.Off}, constant{"TALLY_PEAK", s.Tally.Peak.Off},
		constant{"TALLY_SUM", s.Tally.Sum.Off}, constant{"CLOCK_COUNT", s.Clock.Count.Off},
		constant{"CLOCK_START", s.Clock.Start.Off}, constant{"CLOCK_STEP", s.Clock.Step.Off},
		constant{"CLOCK_LOW", s.Clock.Low.Off}, constant{"CLOCK_HIGH", s.Clock.High.Off},
		constant{"PIECE_START", s.Piece.Start.Off})
}

// open starts a kernel. Each buffer has its stride as a template parameter.
func (p *printer) open(name, doc string, buffers []string, written map[int]bool) {
	var strides, params []string
	for b, buffer := range buffers {
		qualifier := "const "
		if written[b] {
			qualifier = ""
		}
		strides = append(strides, fmt.Sprintf("Index s%d = LANES", b))
		params = append(params, qualifier+"double *__restrict__ "+buffer)
	}
	p.line("\n// %s %s\ntemplate <%s>", name, doc, strings.Join(strides, ", "))
	p.line("__device__ __forceinline__ void %s(%s, double *work = nullptr) {", name, strings.Join(params, ", "))
}
