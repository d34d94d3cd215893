package dsl

import (
	"strconv"
)

// settings is what the time, order, scale and @ lines say.
type settings struct {
	from, to      *formula
	total, t0, dt *formula
	timeLine      Pos
	order         int
	scale         float64
	discrete      Pos     // where the last meth option asks for a map
	adaptive      bool    // the last meth option names a method that chooses its steps
	stride        float64 // nout
	longestDelay  float64
}

func (p *parser) readTime(pos Pos, l line) {
	if first := p.settings.timeLine; first != (Pos{}) {
		p.fail(pos, "remove one of them", "the span is already given on line %d", first.Line)
	} else if from, to := p.cutSpan(pos, l); from != nil {
		p.settings.timeLine, p.settings.from, p.settings.to = pos, from, to
	}
}

// cutSpan reads "0 to 10". It returns nil after an error.
func (p *parser) cutSpan(pos Pos, l line) (from, to *formula) {
	tokens, ok := p.lex(l)
	if !ok {
		return nil, nil
	}
	for i := 1; i < len(tokens); i++ {
		if tokens[i].isWord("to") && tokens[i-1].endsOperand() {
			return &formula{tokens: tokens[:i], end: tokens[i].pos}, cut(tokens, i, l.pos(len(l.text)))
		}
	}
	p.fail(pos, "write the start and the end, as in time 0 to 10", "cannot read the span")
	return nil, nil
}

func (p *parser) readOrder(pos Pos, l line) {
	order, err := strconv.Atoi(l.text)
	switch {
	case err != nil || order < 1 || order > maxOrder:
		p.fail(l.pos(0), "write, for example, order 3", "the order must be a whole number from 1 to %d", maxOrder)
	case p.settings.order != 0:
		p.fail(pos, "remove one of them", "the order is given twice")
	default:
		p.settings.order = order
	}
}

func (p *parser) readScale(pos Pos, l line) {
	scale, err := strconv.ParseFloat(l.text, 64)
	switch {
	case err != nil || !(scale >= 1e-100 && scale <= 1e100):
		p.fail(l.pos(0), "write, for example, scale 1e-15", "the scale must be a number from 1e-100 to 1e100")
	case p.settings.scale != 0:
		p.fail(pos, "remove one of them", "the scale is given twice")
	default:
		p.settings.scale = scale
	}
}

// span returns the start and the end of time.
func (p *parser) span() (t0, t1 float64) {
	s := p.settings
	if s.discrete != (Pos{}) {
		p.refuse(s.discrete, iterations)
	}
	value := func(f *formula, otherwise float64) float64 {
		if f == nil {
			return otherwise
		}
		v, _ := p.constant(f, &scope{}, "the time span")
		return v
	}
	if s.from != nil {
		if s.total != nil || s.t0 != nil {
			p.warn(s.timeLine, "remove one of them", "this line overrides the options total and t0")
		}
		t0, t1 = value(s.from, 0), value(s.to, 0)
	} else {
		const defaultTotal = 20 // XPPAUT's
		total := value(s.total, defaultTotal)
		if total < 0 {
			p.fail(s.total.tokens[0].pos, "to run backward, keep total positive and make dt negative", "total is negative")
		}
		if value(s.dt, 1) < 0 {
			total = -total
		}
		t0 = value(s.t0, 0)
		t1 = t0 + total
	}
	if !isFinite(t1 - t0) {
		pos := s.timeLine
		if s.from == nil {
			pos = s.total.end
		}
		p.fail(pos, "rescale time", "the span is too long to be a number")
	}
	return t0, t1
}
