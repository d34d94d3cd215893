package amd64

// schedule returns the operations that the stores need, in the order to run them.
func (p *program) schedule() []ref {
	users := p.users()
	order := make([]ref, 0, len(p.values))
	for r := range p.values {
		if op := p.values[r].op; users[r] > 0 && op != load {
			order = append(order, ref(r))
		}
	}
	return order
}

// users counts, for each value, its uses on the way to a store.
func (p *program) users() []int32 {
	users := make([]int32, len(p.values))
	for r := len(p.values) - 1; r >= 0; r-- {
		if v := &p.values[r]; users[r] > 0 || v.op == store {
			for _, a := range v.operands() {
				users[a]++
			}
		}
	}
	return users
}
