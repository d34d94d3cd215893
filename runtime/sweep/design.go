package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
)

// Design is a numbered list of members, each with as many values. It holds no list: a member's values
// come from its number. One that was made from bad arguments ends a sweep with an error.
type Design struct {
	list design.Design
	err  error
	// skipped and left count the members of the list that other shards have.
	skipped, left int64
}

// Count returns the number of members.
func (d Design) Count() int64 { return d.list.Count - d.skipped - d.left }

// Width returns the number of values that each has.
func (d Design) Width() int { return d.list.Width }

// Values returns a member for each of the values.
func Values(values ...float64) Design { return Table(values) }

// Linspace returns count members, with one value that goes in even steps from first to last.
func Linspace(first, last float64, count int64) Design {
	return Func(count, 1, func(number int64, values []float64) {
		if values[0] = first; number > 0 && number == count-1 {
			values[0] = last
		} else if number > 0 {
			values[0] += (last - first) * float64(number) / float64(count-1)
		}
	})
}

// Table returns a member for each row of the columns, which are equally long.
func Table(columns ...[]float64) Design {
	if len(columns) == 0 || slices.ContainsFunc(columns, func(c []float64) bool { return len(c) != len(columns[0]) }) {
		return Design{err: errors.New("a table needs columns, all of one length")}
	}
	return Design{list: design.Table(columns...)}
}

// Func returns count members, for which f writes width values. It is called concurrently, and may be
// called more than once for a member.
func Func(count int64, width int, f func(number int64, values []float64)) Design {
	if count < 0 || count > design.MaxMembers || width < 0 || f == nil {
		return Design{err: fmt.Errorf("a design needs a function, and cannot have %d members of %d values", count, width)}
	}
	return Design{list: design.Design{Count: count, Width: width, Values: f}}
}

// Product returns every combination of the factors' members, with their values side by side. The last
// factor changes fastest, as in nested loops.
func Product(factors ...Design) (d Design) {
	var lists []design.Design
	for _, f := range factors {
		if lists, d.err = append(lists, f.list), cmp.Or(d.err, f.check()); f.Count() != f.list.Count {
			d.err = errors.New("a shard cannot be a factor; take the shard of the product")
		}
	}
	if d.err == nil {
		d.list, d.err = design.Product(lists...)
	}
	return d
}

// Shard returns part k of n, counted from 1. Its members keep their numbers and their rows.
func (d Design) Shard(k, n int) Design {
	if k < 1 || k > n {
		return Design{err: fmt.Errorf("there is no shard %d of %d", k, n)}
	}
	count := d.Count()
	before := func(k int64) int64 { return count/int64(n)*k + min(count%int64(n), k) }
	d.skipped, d.left = d.skipped+before(int64(k-1)), d.left+count-before(int64(k))
	return d
}

func (d Design) check() error {
	if d.err == nil && d.list.Values == nil {
		return errors.New("the design is empty; make one with Values, Linspace, Sample or the like")
	}
	return d.err
}
