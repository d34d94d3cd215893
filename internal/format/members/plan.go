package members

import (
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
)

// Plan is all that decides a sweep's members.
type Plan struct {
	File   *File // may be nil
	Varied []Varied
	// Draws is how many members each combination of listed values gets, if some are drawn.
	Draws    int64
	Sampling design.Sampling
	Seed     uint64
}

// Drawn reports whether some value comes from a distribution.
func (p Plan) Drawn() bool {
	for _, v := range p.Varied {
		if v.Distribution != nil {
			return true
		}
	}
	return false
}

// Design returns the members, and the names of their numbers: the file's, and then the varied ones.
// The file's rows change slowest and the draws fastest. Every combination gets the same draws, so
// that chance does not blur the differences between them.
func (p Plan) Design() (d design.Design, names []string, err error) {
	var factors []design.Design
	var listed, drawn []int // places among the names
	var from []design.Distribution
	if p.File != nil {
		factors, names = append(factors, p.File.Rows), append(names, p.File.Names...)
		for i := range names {
			listed = append(listed, i)
		}
	}
	for _, v := range p.Varied {
		if v.Distribution != nil {
			from, drawn = append(from, v.Distribution), append(drawn, len(names))
		} else {
			factors, listed = append(factors, v.Values), append(listed, len(names))
		}
		names = append(names, v.Name)
	}
	if from != nil {
		sample, err := design.Sample(p.Sampling, p.Draws, p.Seed, from...)
		if err != nil {
			return d, nil, err
		}
		factors = append(factors, sample)
	}
	if d, err = design.Product(factors...); err != nil {
		return d, nil, err
	}
	return d.Placed(append(listed, drawn...)), names, nil
}
