package inputs

// Lines returns a function that gives the numbers which the model's kernels read behind the parameters,
// for a stretch between two Gaps that holds time t. The inputs that drive the states must be tables
// whose arguments are linear in time. The numbers last until the next call.
func (s *Source) Lines() func(t float64) []float64 {
	l := s.newLookup()
	return func(t float64) []float64 {
		l.fill(&s.driving, t, s.y0)
		return l.params[len(s.params):]
	}
}
