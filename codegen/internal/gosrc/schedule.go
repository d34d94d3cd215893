package gosrc

import "github.com/pnodegen/pnodegen/symdiff"

const (
	// maxInline bounds the operations of one statement, to keep lines readable.
	maxInline = 8
	// partSize bounds the operations of one Go function. The compiler's time grows faster
	// than a function's length.
	partSize = 500
)

// step is one statement: it names a value or, if slot is set, stores it.
type step struct {
	value *symdiff.Node
	slot  *symdiff.Slot
}

// schedule orders a function's statements. The Go compiler keeps close to the order of the
// source, so values are loaded when first used and stored as soon as they are known.
type schedule struct {
	parts [][]step
	// By node ID:
	inline  []bool // written out within its only user
	reload  []bool // a load from a slot that is never written, which any part can repeat
	home    []int  // the part that names it, plus 1
	lastUse []int  // the last part that uses it, plus 1

	size    int                    // of the current part
	unread  map[symdiff.Slot]bool  // loads still to come
	waiting map[symdiff.Slot]*step // stores that must follow the load of their slot
	ready   []step                 // stores that may follow the current statement
}

func newSchedule(f *symdiff.Func) *schedule {
	count := f.Graph.Len()
	s := &schedule{
		parts:  [][]step{nil},
		inline: make([]bool, count), reload: make([]bool, count),
		home: make([]int, count), lastUse: make([]int, count),
		unread: map[symdiff.Slot]bool{}, waiting: map[symdiff.Slot]*step{},
	}
	nodes := f.Nodes()
	stores, written := map[*symdiff.Node][]step{}, map[symdiff.Slot]bool{}
	uses, weight := make([]int, count), make([]int, count)
	for i, st := range f.Stores {
		stores[st.Value] = append(stores[st.Value], step{st.Value, &f.Stores[i].Slot})
		written[st.Slot] = true
		uses[st.Value.ID]++
	}
	for _, n := range nodes {
		for _, a := range n.Operands() {
			uses[a.ID]++
			if n.Op == symdiff.Min || n.Op == symdiff.Max { // printed twice
				uses[a.ID]++
			}
		}
		if n.Op == symdiff.Load {
			s.unread[n.Slot], s.reload[n.ID] = true, !written[n.Slot]
		}
	}
	for _, n := range nodes {
		weight[n.ID] = min(1, n.Op.Arity())
		for _, a := range n.Operands() {
			if s.inline[a.ID] && weight[n.ID]+weight[a.ID] > maxInline {
				s.inline[a.ID] = weight[a.ID] == 0
			}
			if s.inline[a.ID] {
				weight[n.ID] += weight[a.ID]
			}
		}
		s.inline[n.ID] = uses[n.ID] == 1 || n.Op == symdiff.Const
	}
	for _, n := range nodes {
		if !s.inline[n.ID] && n.Op != symdiff.Load {
			s.add(step{value: n})
		}
		for _, st := range stores[n] {
			if s.unread[*st.slot] && (!s.inline[n.ID] || n.Op.Arity() == 0) {
				s.waiting[*st.slot] = &st
				continue
			}
			if s.unread[*st.slot] { // putting off the store would put off the work too
				s.loadNow(f.Graph.Load(st.slot.Buffer, st.slot.Index))
			}
			s.add(st)
		}
	}
	for _, st := range f.Stores { // those that wait for each other, as in a swap
		if waiting := s.waiting[st.Slot]; waiting != nil {
			s.loadNow(f.Graph.Load(st.Slot.Buffer, st.Slot.Index))
		}
	}
	return s
}

// loadNow names a load ahead of its use, so that its slot can be written.
func (s *schedule) loadNow(n *symdiff.Node) {
	s.inline[n.ID] = false
	s.add(step{value: n})
}

// add appends a statement, after the loads that it needs and before the stores that it frees.
func (s *schedule) add(st step) {
	for s.ready = append(s.ready, st); len(s.ready) > 0; s.ready = s.ready[1:] {
		if s.size >= partSize {
			s.parts, s.size = append(s.parts, nil), 0
		}
		if st := s.ready[0]; st.slot == nil {
			s.name(st.value)
		} else {
			s.use(st.value)
			s.push(st)
		}
	}
}

func (s *schedule) name(n *symdiff.Node) {
	s.compute(n)
	s.home[n.ID] = len(s.parts)
	s.push(step{value: n})
}

func (s *schedule) use(n *symdiff.Node) {
	switch {
	case s.inline[n.ID]:
		s.compute(n)
	case s.home[n.ID] == 0, s.reload[n.ID] && s.home[n.ID] != len(s.parts):
		s.name(n)
	case !s.reload[n.ID]:
		s.lastUse[n.ID] = len(s.parts)
	}
}

func (s *schedule) compute(n *symdiff.Node) {
	for _, a := range n.Operands() {
		s.use(a)
	}
	s.size += min(1, n.Op.Arity())
	if n.Op == symdiff.Load {
		if st := s.waiting[n.Slot]; st != nil {
			s.ready = append(s.ready, *st)
		}
		delete(s.unread, n.Slot)
		delete(s.waiting, n.Slot)
	}
}

func (s *schedule) push(st step) {
	last := len(s.parts) - 1
	s.parts[last] = append(s.parts[last], st)
	if st.slot != nil {
		s.size++
	}
}
