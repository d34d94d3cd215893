package loops

import (
	"slices"

	"github.com/pnodegen/pnodegen/internal/ir/matrix"
)

// run is a stretch of numbers that follow each other both in the workspace and in a buffer.
type run struct{ work, buffer, count int }

// runs lists the entries of v that have a place, as far as keep allows.
func runs(v view, index []int32, keep func(i, j int) bool) (all []run) {
	for i := range v.Rows {
		for j, place := range index[i*v.Cols:][:v.Cols] {
			if place < 0 || keep != nil && !keep(i, j) {
				continue
			}
			next := run{v.at(i, j), int(place), 1}
			if n := len(all) - 1; n >= 0 && all[n].work+all[n].count == next.work && all[n].buffer+all[n].count == next.buffer {
				all[n].count++
			} else {
				all = append(all, next)
			}
		}
	}
	return all
}

func (l *lowering) load(dst view, buffer int, index []int32) {
	if slices.Contains(index, -1) {
		l.entrywise(matrix.Fill, dst, view{}, view{}, 0)
	} else if dst.Rows > panelWidth && symmetric(dst, index) {
		// Above the diagonal there are no runs, so that part is the transpose of the rest.
		half := l.temporary(dst.Rows, dst.Cols)
		lower := func(i, j int) bool { return j <= i }
		l.gather(buffer, runs(half, index, lower))
		l.entrywise(matrix.Set, dst, half.t(), view{}, 1)
		l.gather(buffer, runs(dst, index, lower))
		return
	}
	l.gather(buffer, runs(dst, index, nil))
}

func symmetric(v view, index []int32) bool {
	for i := range v.Rows {
		for j := range i {
			if v.Rows != v.Cols || index[i*v.Cols+j] != index[j*v.Cols+i] {
				return false
			}
		}
	}
	return true
}

func (l *lowering) gather(buffer int, all []run) {
	if len(all) == 0 {
		return
	}
	l.add(func(w []float64, buffers [][]float64) {
		from := buffers[buffer]
		for _, r := range all {
			move(w[r.work:][:r.count], from[r.buffer:])
		}
	})
}

func (l *lowering) store(a view, buffer int, index []int32) {
	if len(index) == 0 {
		return
	}
	whole := runs(view{0, 1, len(index), 0, 1}, index, nil)
	if !a.inRows() && a.RowStride == 1 && len(whole) == 1 && whole[0].count == len(index) {
		u, dst, a := l.unit, view{whole[0].buffer, a.Rows, a.Cols, a.Cols, 1}, a.t()
		l.add(func(w []float64, buffers [][]float64) {
			u.transpose(buffers[buffer][:dst.Off+len(index)], &dst, w, &a)
		})
		return
	}
	all := runs(l.byRows(a), index, nil)
	l.add(func(w []float64, buffers [][]float64) {
		to := buffers[buffer]
		for _, r := range all {
			move(to[r.buffer:][:r.count], w[r.work:])
		}
	})
}

// move is copy, without a call for the single numbers that sparse fields are full of.
func move(to, from []float64) {
	if len(to) == 1 {
		to[0] = from[0]
	} else {
		copy(to, from)
	}
}
