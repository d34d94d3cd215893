package datafile

import (
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

type role int

const (
	unknown role = iota
	ignored
	times
	measured  // the values of one output
	deviation // the standard deviations of another column
	setting
	experiment
	names  // in long format, which output a row measures
	values // and its value
)

type column struct {
	role role
	// index is the output or the setting. For a bare "sd" it is -1, and for times their rank.
	index     int
	time, std int // the columns that go with a measured one, or -1
	numbers   []float64
}

// The ranks of headings that may mean the time, best first.
const (
	rankChosen = iota
	rankTime
	rankUnit
	rankDate
)

const stdWords = `sd|s\.d\.|std|stdev|stddev|std[_ .]+dev\.?|standard[_ ](?:deviation|error)|sigma|σ|se|sem|stderr|err|error|uncertainty|±|\+/-`

var (
	timeHeading = sheet.Pattern(`^(t|tid|zeit|temps|tiempo|tempo|tijd|elapsed|(elapsed[_ ]?|sampl(e|ing)[_ ]?)?time[_ ]?(s|points?|elapsed)?)([_ .]([a-z]+))?$`)
	dateHeading = sheet.Pattern(`^(date|dates|datum|fecha|date[_ /]?time|time[_ ]?stamp|clock|uhrzeit)$`)
	stdAfter    = sheet.Pattern(`(?i)^(.*?)[_ .-]*(?:^|[_ .-])\(?(?:` + stdWords + `)\)?$`)
	stdBefore   = sheet.Pattern(`(?i)^(?:` + stdWords + `)(?:[_ .-]+(?:of )?(.+)| ?\((.+)\))$`)
	replicate   = sheet.Pattern(`(?i)^(.+?)(?:[. ]\d+|[_ .-]+(?:rep|replicate|#)[_ ]?\d+|[_ .-](?:mean|avg|obs|observed|measured|data))$`)
	nameHeading = sheet.Pattern(`(?i)^(name|variable|species|observable|output|state|series)$`)
	runHeading  = sheet.Pattern(`^(id|(experiment|exp|expt|run|subject|condition|group|trial|patient|batch|dataset|treatment|individual|animal|member)([_ .]?(id|no\.?|name|number|#))?)$`)

	valueWords  = []string{"value", "values", "val", "measurement", "measured", "observation", "observed", "result", "reading", "mean", "dv"}
	remarkWords = []string{"note", "notes", "comment", "comments", "remark", "remarks", "unit", "units", "rep", "replicate", "index", "row", "status", "unnamed: 0"}
)

// classify goes by the heading alone. The model's own names win over every word of ours.
func (r *reader) classify(heading string) column {
	const longest = 300
	if len(heading) > longest {
		return column{}
	}
	bare, _ := sheet.CutUnit(heading)
	word := strings.ToLower(bare)
	for _, h := range []string{heading, bare} {
		switch target, ok := r.Match[h]; {
		case !ok:
		case target == "":
			return column{role: ignored}
		case target == "t":
			return column{role: times, index: rankChosen}
		case target == "experiment":
			return column{role: experiment, index: rankChosen}
		default:
			heading, bare, word = target, target, ""
		}
	}
	exact := slices.Contains(r.Outputs, bare)
	if (word == "t" || word == "time") && !exact { // t is not the state T
		return column{role: times, index: rankTime}
	}
	output, set := r.outputs.Find(heading), r.settings.Find(heading)
	switch {
	case output >= 0 && (exact || set < 0 || r.Settings[set] != bare):
		return column{role: measured, index: output}
	case set >= 0:
		return column{role: setting, index: set}
	}
	if c, ok := r.deviationOf(heading, bare); ok {
		return c
	}
	if parts := replicate().FindStringSubmatch(bare); parts != nil && r.output(parts[1]) >= 0 {
		return column{role: measured, index: r.output(parts[1])}
	}
	return classifyWord(word)
}

func classifyWord(word string) column {
	_, isUnit := ParseUnit(word)
	switch parts := timeHeading().FindStringSubmatch(word); {
	case dateHeading().MatchString(word):
		return column{role: times, index: rankDate}
	case parts != nil && (parts[6] == "" || parts[1] != "t" || unitNames[parts[6]] != 0):
		return column{role: times, index: rankTime}
	case isUnit && len(word) > 1:
		return column{role: times, index: rankUnit}
	case runHeading().MatchString(word):
		return column{role: experiment, index: rankTime}
	case slices.Contains(valueWords, word):
		return column{role: values}
	case slices.Contains(remarkWords, word):
		return column{role: ignored}
	}
	return column{}
}

// deviationOf recognises x_sd, sd(x) and their like, and a bare sd.
func (r *reader) deviationOf(headings ...string) (column, bool) {
	for _, h := range headings {
		of := ""
		if parts := stdAfter().FindStringSubmatch(h); parts != nil {
			of = parts[1]
		} else if parts := stdBefore().FindStringSubmatch(h); parts != nil {
			of = parts[1] + parts[2]
		} else {
			continue
		}
		if i := r.output(of); i >= 0 || of == "" || slices.Contains(valueWords, strings.ToLower(of)) {
			return column{role: deviation, index: i}, true
		}
	}
	return column{}, false
}

// output finds the output that a name stands for, or returns -1.
func (r *reader) output(name string) int {
	if target, ok := r.Match[name]; ok {
		name = target
	}
	return r.outputs.Find(name)
}
