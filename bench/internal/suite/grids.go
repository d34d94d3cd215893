package suite

import (
	"cmp"
	"fmt"
	goruntime "runtime"
	"strconv"

	"github.com/pnodegen/pnodegen/runtime"
)

// longGrid is the step count of the headline.
func (s *Suite) longGrid() int { return sized(s, 1<<19, 1<<10) }

func bothMethods(steps int) []runtime.Options {
	return []runtime.Options{{Steps: steps, Method: runtime.ParaIEKS}, {Steps: steps, Method: runtime.EKS}}
}

func (s *Suite) fixed() error {
	steps := s.longGrid()
	s.heading("1. A long fixed grid")
	s.table(fmt.Sprintf("%d steps at order %d, in ns per step. The ratios are of times, over that of ParaIEKS.", steps, gridOrder),
		"Model", "ParaIEKS", "Passes", "Our EKS", "probdiffeq EKS", "Yardstick (chunk)", "Our error",
		"Our EKS (≥ 2x)", "probdiffeq (≥ 100x)", "Yardstick (≥ 1x)")
	for _, p := range s.group(false) {
		ours, err := s.onGrids(p, false, bothMethods(steps)[0])
		if err != nil {
			return err
		}
		yardstick, err := s.yardstick(p, steps)
		if err != nil {
			return err
		}
		sequential, err := s.onGrids(p, false, bothMethods(steps)[1])
		if err != nil {
			return err
		}
		peers, err := s.fastestPeers(p, gridGoal(steps), "fixed", "--steps", strconv.Itoa(steps))
		if err != nil {
			return err
		}
		para, eks, peer := ours[0], sequential[0], peers["probdiffeq"]
		s.row(p.name, nsPerStep(para.Seconds, steps), strconv.Itoa(para.Iterations), nsPerStep(eks.Seconds, steps),
			nsPerStep(peer.Seconds, steps), fmt.Sprintf("%s (%s)", nsPerStep(yardstick.Seconds, steps), cmp.Or(yardstick.Settings, absent)),
			small(para.Error),
			atLeast(eks.Seconds/para.Seconds, 2), atLeast(peer.Seconds/para.Seconds, 100), atLeast(yardstick.Seconds/para.Seconds, 1))
	}
	return nil
}

func (s *Suite) parallel() error {
	s.heading("4. Parallel in time")
	columns := []string{"Steps"}
	for _, p := range s.group(false) {
		columns = append(columns, p.name)
	}
	s.table("Our EKS's time over that of ParaIEKS (≥ 1x), with the passes of ParaIEKS.", columns...)
	for _, steps := range sized(s, []int{256, 257, 383, 512, 1000, 2049, 4096, 10007, 65537, 1 << 19}, []int{257}) {
		cells := []string{strconv.Itoa(steps)}
		for _, p := range s.group(false) {
			r, err := s.onGrids(p, false, bothMethods(steps)...)
			if err != nil {
				return err
			}
			cells = append(cells, fmt.Sprintf("%s (%d)", atLeast(r[1].Seconds/r[0].Seconds, 1), r[0].Iterations))
		}
		s.row(cells...)
	}
	return s.threads()
}

// threads measures the serial share as the time outside the loops that threads share, over the
// time on one thread. More threads cut more chunks, so it is also measured with the chunks of 32.
func (s *Suite) threads() error {
	if goruntime.GOMAXPROCS(0) < 2 {
		s.printf("\nComparing threads needs two processors.\n")
		return nil
	}
	steps := sized(s, 1<<22, 1<<12)
	s.table(fmt.Sprintf("ParaIEKS on %d steps, in ns per step.", steps),
		"Model", "One thread", "Two threads", "Speed-up (≥ 1.7x)", "Serial share (< 3%)", "Cut for 32 threads")
	for _, p := range s.group(false) {
		on := func(threads int) runtime.Options { return runtime.Options{Steps: steps, Threads: threads} }
		r, err := s.onGrids(p, true, on(1), on(2), on(32))
		if err != nil {
			return err
		}
		one, two := r[0].Seconds, r[1].Seconds
		s.row(p.name, nsPerStep(one, steps), nsPerStep(two, steps), atLeast(one/two, 1.7),
			percentUnder(r[1].SerialSeconds/one, 0.03), percentUnder(r[2].SerialSeconds/one, 0.03))
	}
	return nil
}

func (s *Suite) growth() error {
	s.heading("6. Growth")
	s.table("ParaIEKS. Peak memory is the resident size of a fresh process after one solve.",
		"Model", "Steps", "ns per step", "Growth (< 20%)", "Allocations", "Result, MB", "Peak, MB", "Peak over result (< 2x)")
	for _, p := range s.group(false) {
		var first float64
		for _, steps := range sized(s, []int{1e6, 1e7}, []int{1e3, 1e4}) {
			results, err := s.onGrids(p, true, runtime.Options{Steps: steps})
			if err != nil {
				return err
			}
			r, growth := results[0], absent
			if each := r.Seconds / float64(steps); first == 0 {
				first = each
			} else {
				growth = percentUnder(each/first-1, 0.2)
			}
			result, peak := float64(r.Bytes), float64(r.PeakBytes)
			s.row(p.name, strconv.Itoa(steps), nsPerStep(r.Seconds, steps), growth, fmt.Sprint(r.Allocations),
				figure(result/1e6), figure(peak/1e6), atMost(peak/result, 2))
		}
	}
	return nil
}
