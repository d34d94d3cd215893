package linalg

import (
	"cmp"
	"math"
	"slices"
)

// vertex is an unknown, and once that is eliminated, the clique that it leaves among its neighbours.
type vertex struct {
	// Of an unknown. Its weight counts it and its twins, and is 0 once it is out of the graph.
	neighbours, cliques []int32
	weight, degree      int
	hash                int32
	before, after       int32 // in the list of those with its degree

	// Of a clique, which has no members once another has absorbed it.
	members       []int32
	size, outside int // the weight of its members, and of those outside the newest clique

	seen           int32 // the last pivot that reached it
	child, sibling int32 // what must be eliminated just before it: its twins, then the cliques that it absorbed
}

// ordering is the approximate minimum degree method of Amestoy, Davis and Duff.
type ordering struct {
	all      []vertex
	byDegree []int32
	least    int // no degree is lower
}

// minimumDegree returns an order of elimination that causes little fill.
func minimumDegree(pattern [][]int) []int32 {
	o := ordering{all: make([]vertex, len(pattern)), byDegree: slices.Repeat([]int32{-1}, len(pattern)+1)}
	hubs := o.connect(pattern)
	var pivots []int32
	for left := len(pattern) - len(hubs); left > 0; {
		for o.byDegree[o.least] < 0 {
			o.least++
		}
		p := o.byDegree[o.least]
		pivots, left = append(pivots, p), left-o.all[p].weight
		o.eliminate(p, left)
	}
	// Walking the tree of cliques keeps together the rows that need each other.
	order := make([]int32, 0, len(pattern))
	for stack := slices.DeleteFunc(pivots, func(p int32) bool { return o.all[p].members == nil }); len(stack) > 0; {
		p := stack[len(stack)-1]
		order, stack = append(order, p), stack[:len(stack)-1]
		for c := o.all[p].child; c >= 0; c = o.all[c].sibling {
			stack = append(stack, c)
		}
	}
	slices.Reverse(order)
	return append(order, hubs...)
}

// connect builds the graph. It leaves out and returns the unknowns that are coupled to a great
// many, which belong at the end and would slow every pivot.
func (o *ordering) connect(pattern [][]int) (hubs []int32) {
	total := 0
	for i, columns := range pattern {
		for _, j := range columns {
			o.all[i].degree, total = o.all[i].degree+1, total+2
			o.all[j].degree++
		}
	}
	room := make([]int32, total)
	for i := range o.all {
		v := &o.all[i]
		v.neighbours, room, v.seen, v.child = room[:0:v.degree], room[v.degree:], -1, -1
	}
	for i, columns := range pattern {
		for _, j := range columns {
			if i != j {
				o.all[i].neighbours = append(o.all[i].neighbours, int32(j))
				o.all[j].neighbours = append(o.all[j].neighbours, int32(i))
			}
		}
	}
	for i := range o.all {
		v := &o.all[i]
		slices.Sort(v.neighbours)
		if v.neighbours = slices.Compact(v.neighbours); float64(len(v.neighbours)) > 10*math.Sqrt(float64(len(pattern))) {
			hubs = append(hubs, int32(i))
		} else {
			v.weight = 1
			o.list(int32(i), len(v.neighbours))
		}
	}
	return hubs
}

func (o *ordering) list(i int32, degree int) {
	v := &o.all[i]
	if v.degree, v.before, v.after = degree, -1, o.byDegree[degree]; v.after >= 0 {
		o.all[v.after].before = i
	}
	o.byDegree[degree], o.least = i, min(o.least, degree)
}

func (o *ordering) unlist(v *vertex) {
	if v.after >= 0 {
		o.all[v.after].before = v.before
	}
	if v.before >= 0 {
		o.all[v.before].after = v.after
	} else {
		o.byDegree[v.degree] = v.after
	}
}

// adopt puts c, a clique or a twin, before p.
func (o *ordering) adopt(p, c int32) {
	o.all[c].members, o.all[c].sibling, o.all[p].child = nil, o.all[p].child, c
}

// eliminate turns p into a clique, after which so many unknowns are left.
func (o *ordering) eliminate(p int32, left int) {
	front := o.gather(p)
	for _, i := range front {
		for _, e := range o.all[i].cliques {
			clique := &o.all[e]
			if clique.seen != p {
				clique.seen, clique.outside = p, clique.size
			}
			clique.outside -= o.all[i].weight
		}
	}
	for _, i := range front {
		o.prune(&o.all[i], p)
	}
	// Unknowns with the same neighbours are twins, and go as one from here on.
	slices.SortFunc(front, func(a, b int32) int { return cmp.Or(cmp.Compare(o.all[a].hash, o.all[b].hash), cmp.Compare(a, b)) })
	kept := front[:0]
	for _, i := range front {
		if v, last := &o.all[i], len(kept)-1; last >= 0 {
			if twin := &o.all[kept[last]]; slices.Equal(v.cliques, twin.cliques) && slices.Equal(v.neighbours, twin.neighbours) {
				twin.weight, v.weight = twin.weight+v.weight, 0
				o.adopt(kept[last], i)
				continue
			}
		}
		kept = append(kept, i)
	}
	for _, i := range kept {
		o.list(i, min(o.all[i].degree+o.all[p].size, left)-o.all[i].weight)
	}
	o.all[p].members = kept
}

// gather takes p out of the graph, absorbs its cliques, and returns all that it is coupled to.
func (o *ordering) gather(p int32) []int32 {
	pivot := &o.all[p]
	o.unlist(pivot)
	pivot.weight = 0
	front := make([]int32, 0, pivot.degree)
	add := func(unknowns []int32) {
		for _, i := range unknowns {
			if v := &o.all[i]; v.weight > 0 && v.seen != p {
				v.seen, pivot.size, front = p, pivot.size+v.weight, append(front, i)
				o.unlist(v)
			}
		}
	}
	add(pivot.neighbours)
	for _, e := range pivot.cliques {
		if members := o.all[e].members; members != nil {
			add(members)
			o.adopt(p, e)
		}
	}
	return front
}

// prune drops the ties of v that the clique p now stands for, and bounds its degree outside that.
func (o *ordering) prune(v *vertex, p int32) {
	degree, cliques, neighbours := 0, v.cliques[:0], v.neighbours[:0]
	v.hash = 0
	for _, e := range v.cliques {
		switch clique := &o.all[e]; {
		case clique.members == nil:
		case clique.outside == 0:
			o.adopt(p, e)
		default:
			cliques, degree, v.hash = append(cliques, e), degree+clique.outside, 31*v.hash+e
		}
	}
	for _, i := range v.neighbours {
		if other := &o.all[i]; other.weight > 0 && other.seen != p {
			neighbours, degree, v.hash = append(neighbours, i), degree+other.weight, 31*v.hash+i
		}
	}
	v.degree, v.cliques, v.neighbours = min(v.degree, degree), append(cliques, p), neighbours
}
