package suite

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/pnodegen/pnodegen/bench/internal/trial"
)

// largeModels are in the folder problems/large. Their twins are in peers/large_models.py and peers/cvode.c.
var largeModels = []string{"line", "torus", "crowd", "herd"}

// largeRace is what was measured on one model.
type largeRace struct {
	name   string
	states int
	ours   *trial.Command
	peers  map[string][]timing
}

func (r *largeRace) peer(label string) timing {
	if found := r.peers[r.name+" "+label]; found != nil {
		return found[0]
	}
	return timing{}
}

func (s *Suite) large() error {
	if err := s.buildProgram(); err != nil {
		return err
	}
	if err := s.buildCVODE(); err != nil {
		return err
	}
	var races []*largeRace
	s.table("The whole command at its defaults, in ms.", "Model", "States", "pnodegen", "Peak resident MB", "Error", "Within 3σ")
	for _, name := range largeModels {
		if !s.wants(name) {
			continue
		}
		r, dir, err := s.timeLarge(name, nil)
		if err == nil {
			r.peers, err = s.timings("peers.large", s.scratch("cvode.so"), name, filepath.Join(dir, ourRows))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		checked := r.peer("pnodegen")
		s.row(name, strconv.Itoa(r.states), milliseconds(r.ours.Seconds), megabytes(r.ours), small(checked.Error), checked.Settings)
		races = append(races, r)
	}
	if !s.GoOnly {
		s.table("The peers' solves alone, in ms. A ratio is pnodegen's time over that to its left.",
			"Model", "Solver", "At our error", "Ratio", "Its error", "Linear solver, rtol", "At our tolerance", "Ratio", "Its error")
		for _, r := range races {
			for _, peer := range [][2]string{{"scipy", "SciPy's BDF"}, {"cvode", "CVODE"}} {
				matched, plain := r.peer(peer[0]+" matched"), r.peer(peer[0]+" default")
				s.row(r.name, peer[1], milliseconds(matched.Seconds), factor(r.ours.Seconds/matched.Seconds), small(matched.Error), matched.Settings,
					milliseconds(plain.Seconds), factor(r.ours.Seconds/plain.Seconds), small(plain.Error))
			}
		}
	}
	return s.largeGrowth(races)
}

// largeGrowth solves the line on ten times the cells, which makes it a hundred times as stiff,
// and the models with a mean on as many.
func (s *Suite) largeGrowth(races []*largeRace) error {
	s.table("pnodegen on ten times the states. A ratio is to the file's own size.", "Model", "States", "ms", "Ratio", "Peak resident MB", "Ratio")
	edits := map[string][][2]string{
		"line":  {{"n = 500", "n = 5000"}, {"c = 5020.02", "c = 500200.02"}},
		"crowd": {{"n = 150", "n = 1500"}},
		"herd":  {{"n = 150", "n = 1500"}},
	}
	for _, small := range races {
		if edits[small.name] == nil {
			continue
		}
		big, _, err := s.timeLarge(small.name, edits[small.name])
		if err != nil {
			return fmt.Errorf("%s: %w", small.name, err)
		}
		s.row(big.name, strconv.Itoa(big.states), milliseconds(big.ours.Seconds), factor(big.ours.Seconds/small.ours.Seconds),
			megabytes(big.ours), factor(float64(big.ours.PeakBytes)/float64(small.ours.PeakBytes)))
	}
	return nil
}

// timeLarge runs the command on a model with some texts replaced. It returns the folder with the rows.
func (s *Suite) timeLarge(name string, edits [][2]string) (r *largeRace, dir string, err error) {
	source, err := os.ReadFile(filepath.Join(s.Dir, "problems", "large", name+".ode"))
	if err != nil {
		return nil, "", err
	}
	for _, edit := range edits {
		source = bytes.Replace(source, []byte(edit[0]), []byte(edit[1]), 1)
	}
	st, err := s.stage(name, source)
	if err != nil {
		return nil, "", err
	}
	r = &largeRace{name: name, states: len(st.model.States), ours: st.solve(ourRows)}
	r.ours.Watch = true
	return r, st.dir, s.commandRule().Repeat(r.ours.Run)
}

func megabytes(c *trial.Command) string { return figure(float64(c.PeakBytes) / 1e6) }

func (s *Suite) buildCVODE() error {
	if s.GoOnly {
		return nil
	}
	if err := os.MkdirAll(s.scratch(""), 0o777); err != nil {
		return err
	}
	_, err := s.execute(nil, "gcc", "-O3", "-march=native", "-shared", "-fPIC", "-I/usr/include/suitesparse", "-o", s.scratch("cvode.so"), "peers/cvode.c",
		"-lsundials_cvode", "-lsundials_nvecserial", "-lsundials_sunlinsolklu", "-lm")
	if err != nil {
		return fmt.Errorf("this section needs gcc and SUNDIALS with KLU, as in Debian's libsundials-dev: %w", err)
	}
	return nil
}
