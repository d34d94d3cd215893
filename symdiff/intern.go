package symdiff

import (
	"math"
	"math/bits"
)

// nodeSet holds each distinct node once. Every kernel that is compiled at run time passes
// through it, so it is a hash table with no keys and no pointers, in place of a map.
type nodeSet struct {
	slabs   []*[slabSize]Node
	count   int
	entries []entry // a power of two of them, at most half in use
}

const slabSize = 127 // with the allocator's header, a slab fills 8 KiB

// entry is a node's hash, and its ID plus one. The zero entry is free.
type entry struct{ hash, next uint32 }

// intern returns the node that equals n, which it adds if there is none.
func (s *nodeSet) intern(n *Node) *Node {
	if 2*s.count >= len(s.entries) {
		s.grow()
	}
	hash, mask := n.hash(), uint32(len(s.entries)-1)
	i := hash & mask
	for ; s.entries[i].next != 0; i = (i + 1) & mask {
		if e := s.entries[i]; e.hash == hash {
			old := &s.slabs[(e.next-1)/slabSize][(e.next-1)%slabSize]
			if old.Op == n.Op && old.Args == n.Args && old.Slot == n.Slot && math.Float64bits(old.Value) == math.Float64bits(n.Value) {
				return old
			}
		}
	}
	s.entries[i] = entry{hash, uint32(s.count + 1)}
	return s.push(n)
}

// push adds a node that is known to be new, without an entry. That suits a set that has none yet.
func (s *nodeSet) push(n *Node) *Node {
	if s.count%slabSize == 0 {
		s.slabs = append(s.slabs, new([slabSize]Node))
	}
	added := &s.slabs[len(s.slabs)-1][s.count%slabSize]
	*added = *n
	added.ID = s.count
	s.count++
	return added
}

func (s *nodeSet) grow() {
	old := s.entries
	s.entries = make([]entry, max(512, 2<<bits.Len(uint(s.count))))
	mask := uint32(len(s.entries) - 1)
	place := func(e entry) {
		i := e.hash & mask
		for s.entries[i].next != 0 {
			i = (i + 1) & mask
		}
		s.entries[i] = e
	}
	for _, e := range old {
		if e.next != 0 {
			place(e)
		}
	}
	for id := 0; old == nil && id < s.count; id++ {
		place(entry{s.slabs[id/slabSize][id%slabSize].hash(), uint32(id + 1)})
	}
}

func (n *Node) hash() uint32 {
	mix := func(h, v uint64) uint64 {
		hi, lo := bits.Mul64(h^v, 0x9e3779b97f4a7c15) // 2^64 over the golden ratio
		return hi ^ lo
	}
	h := mix(uint64(n.Op)+1, math.Float64bits(n.Value)^uint64(n.Slot.Buffer)<<8^uint64(n.Slot.Index)<<24)
	for _, a := range &n.Args {
		if a != nil {
			h = mix(h, uint64(a.ID))
		}
	}
	return uint32(h ^ h>>32)
}
