package suite

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
)

var peerNames = []string{"probdiffeq", "scipy", "diffrax", "numbalsoda"}

// timing is a solver's time and error with some settings. The zero value is a solver left out.
type timing struct {
	Peer, Settings string
	Seconds, Error float64
}

func (s *Suite) python(args ...string) ([]byte, error) {
	if !s.built["python"] {
		s.logf("starting Python; the first run installs the peers, which takes some minutes")
		s.built["python"] = true
	}
	return s.execute(nil, filepath.Join(s.Dir, "python"), args...)
}

// peers runs a command of the Python side on one problem, and returns each peer's timings.
func (s *Suite) peers(p *problem, command ...string) (map[string][]timing, error) {
	if s.GoOnly {
		return nil, nil
	}
	out, err := s.python(append([]string{"-m", "peers"}, append(command, p.name)...)...)
	if err != nil {
		return nil, err
	}
	timings := map[string][]timing{}
	for line := range bytes.Lines(out) {
		var t timing
		if err := json.Unmarshal(line, &t); err != nil {
			return nil, fmt.Errorf("a peer printed %q: %w", line, err)
		}
		timings[t.Peer] = append(timings[t.Peer], t)
	}
	return timings, nil
}

// fastestPeers returns each peer's best timing, and checks the errors of all.
func (s *Suite) fastestPeers(p *problem, goal float64, command ...string) (map[string]timing, error) {
	all, err := s.peers(p, command...)
	best := map[string]timing{}
	for name, timings := range all {
		for i, t := range timings {
			if err := p.check(name+" with "+t.Settings, t.Error, goal); err != nil {
				return nil, err
			}
			if i == 0 || t.Seconds < best[name].Seconds {
				best[name] = t
			}
		}
	}
	return best, err
}

func (s *Suite) printVersions() error {
	if !s.built["python"] {
		return nil
	}
	out, err := s.python("-m", "peers", "versions")
	s.printf("\nPeers: %s.\n", bytes.TrimSpace(out))
	return err
}

// yardstick times the C++ prototype's guess and one pass, at its best chunk length.
func (s *Suite) yardstick(p *problem, steps int) (best timing, err error) {
	if s.Yardstick == "" || s.GoOnly {
		return best, nil
	}
	script, err := filepath.Abs(filepath.Join(s.Yardstick, "yardstick.py"))
	if err != nil {
		return best, err
	}
	program := s.scratch("yardstick-" + p.name)
	if _, err := s.python("-B", script, p.name, strconv.Itoa(gridOrder), program); err != nil {
		return best, err
	}
	end := p.reference.Rows[len(p.reference.Rows)-1][0]
	for chunk := 32; chunk <= 4096; chunk *= 2 {
		out, err := s.execute(nil, program, strconv.Itoa(steps), strconv.Itoa(chunk), "1")
		if err != nil {
			return best, err
		}
		var change, y, std, ns float64
		if _, err := fmt.Sscanf(string(out), "change %g y(T) %g std(T/2) %g ns/step %g", &change, &y, &std, &ns); err != nil {
			return best, fmt.Errorf("the yardstick printed %q: %w", out, err)
		}
		t := timing{Settings: strconv.Itoa(chunk), Seconds: ns * float64(steps) / 1e9, Error: math.Abs(y - end)}
		if err := p.check("the yardstick", t.Error, gridGoal(steps)); err != nil {
			return best, err
		}
		if best.Seconds == 0 || t.Seconds < best.Seconds {
			best = t
		}
	}
	return best, nil
}
