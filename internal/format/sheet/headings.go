package sheet

import (
	"slices"
	"strings"
)

// mostTitles is how many lines may stand above the headings.
const mostTitles = 200

var (
	datePattern = Pattern(`^\d+[-/.:]\d|\b(1[5-9]|20)\d\d\b|^\d+[- ][A-Za-z]{3}`)
	trailedUnit = Pattern(`^(.*?[^ ]) ?(\([^()]*\)|\[[^\[\]]*\]|/ ?[^/]+|, [^,]+| in [^ ]+)$`)
)

// dated reports whether a cell looks like a date or a time of day.
func dated(s string) bool { return datePattern().MatchString(s) }

// findHeadings returns the index of the line of headings, or -1, and what separates its entries.
// Blanks come late, since titles hold them too.
func findHeadings(lines []Cell, known func(string) bool) (at int, sep rune) {
	for _, sep := range []rune{'\t', ';', '|', ',', ' ', 0} {
		at, best := -1, 0
		for i, l := range lines[:min(len(lines), mostTitles)] {
			row := splitHeadings(l.Text, sep)
			if sep != 0 && (len(row) < 2 || !splits(lines[i+1:], sep)) || slices.ContainsFunc(row, IsNumber) {
				continue
			}
			score, filled := 0, 0
			for _, h := range row[:min(len(row), MaxColumns)] {
				if h != "" {
					filled++
				}
				if known(h) {
					score += MaxColumns
				}
			}
			if score > 0 && score+filled > best {
				at, best = i, score+filled
			}
		}
		if at >= 0 {
			return at, sep
		}
	}
	return -1, 0
}

// splits reports whether sep divides at least half of the first lines.
func splits(lines []Cell, sep rune) bool {
	lines = lines[:min(len(lines), 20)]
	count := 0
	for _, l := range lines {
		if strings.ContainsRune(l.Text, sep) {
			count++
		}
	}
	return 2*count >= len(lines)
}

// splitHeadings keeps a unit with its name where blanks separate the columns.
func splitHeadings(line string, sep rune) []string {
	row := Split(line, sep)
	if sep != ' ' {
		return row
	}
	var joined []string
	for _, h := range row {
		if last := len(joined) - 1; last >= 0 && strings.HasPrefix(h, "(") {
			joined[last] += " " + h
		} else {
			joined = append(joined, h)
		}
	}
	return joined
}

// withCommentedHeadings puts the last comment above the lines before them, as NumPy and gnuplot
// keep their headings there. It returns nil if there is none.
func withCommentedHeadings(text string, lines []Cell) []Cell {
	var last []Cell
	for n, line := range records(text) {
		if n >= lines[0].Line {
			break
		}
		if found := Lines(strings.TrimLeft(line, "# \t")); found != nil {
			last = []Cell{{Line: n, Text: found[0].Text}}
		}
	}
	if last == nil {
		return nil
	}
	return append(last, lines...)
}

// CutUnit splits a heading such as "mass (kg)", "mass [kg]" or "mass/kg". The unit may be empty.
func CutUnit(heading string) (name, unit string) {
	parts := trailedUnit().FindStringSubmatch(heading)
	if parts == nil {
		return heading, ""
	}
	return parts[1], strings.Trim(strings.TrimPrefix(parts[2], " in "), "()[]/, ")
}

// Names finds the names that headings stand for.
type Names struct{ exact, folded map[string]int }

// NewNames indexes a list of names.
func NewNames(names []string) Names {
	n := Names{map[string]int{}, map[string]int{}}
	for i, name := range slices.Backward(names) {
		if j, taken := n.folded[fold(name)]; taken && (j < 0 || names[j] != name) {
			n.folded[fold(name)] = -1
		} else {
			n.folded[fold(name)] = i
		}
		n.exact[name] = i
	}
	return n
}

func fold(name string) string { return strings.ReplaceAll(strings.ToLower(name), " ", "_") }

// Find returns the index of the name that a heading means, or -1: the same name, or else the only
// one that differs in letter case or in blanks for underscores. A unit may follow it.
func (n Names) Find(heading string) int {
	bare, unit := CutUnit(heading)
	if unit == "0" { // x(0) is not x
		bare = heading
	}
	for _, h := range []string{heading, bare} {
		if i, ok := n.exact[h]; ok {
			return i
		}
		if i, ok := n.folded[fold(h)]; ok {
			return i
		}
	}
	return -1
}
