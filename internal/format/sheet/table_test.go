package sheet

import (
	"fmt"
	"strings"
	"testing"
)

var testNames = NewNames([]string{"k", "mu", "x(0)"})

func readAll(text string) (string, error) {
	t, err := ParseTable([]byte(text), func(h string) bool { return testNames.Find(h) >= 0 })
	if err != nil {
		return "", Located("f", err)
	}
	var columns []int
	for c, h := range t.Headings.Cells {
		if testNames.Find(h) >= 0 {
			columns = append(columns, c)
		}
	}
	numbers, err := t.Numbers(columns...)
	return fmt.Sprint(numbers), Located("f", err)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"k,mu\n0.5,1\n2,\n",
		"\ufeffsep=;\r\nK;MU\r\n0,5;1\r\n2;NA\r\n;\r\n",
		"Values of k and mu, by hand\n\nk (1/s)\tmu [kg]\n0.5\t1\n2\t-\n",
		"k,mu,note\n1/s,kg,\n0.5,1,\"a, b\"\nk,mu,note\n2\n",
		"# made by savetxt\n# k mu\n5e-1 1\n2 nan\n",
		"k (1/s)  mu (kg)\n0.5  1\n2  NA\n",
		"| k | mu |\n|---|---|\n| 0.5 | 1 |\n| 2 | |\n",
		"\"k\" \"mu\"\n\"1\" 0.5 1\n\"2\" 2 NA\n",
		",k,mu\n0,\"0,5\",1\n1,2,#N/A\n",
	} {
		if got, err := readAll(text); err != nil || got != "[[0.5 2] [1 NaN]]" {
			t.Errorf("%q gives %s, %v", text, got, err)
		}
	}
	if got, err := readAll("k\n0,5\n2\n"); err != nil || got != "[[0.5 2]]" {
		t.Errorf("one column gives %s, %v", got, err)
	}
}

func TestTablesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                       "f: the file is empty",
		"1,2\n3,4\n":             "f:1: no line of headings",
		"k,mu\n":                 "f:1: no numbers",
		"k,mu\n1,2\n0,5,1\n":     "f:3: this line has 3 entries under 2 headings",
		"k mu\n1 2\n3\n":         "f:3: this line has 1 entries under 2 headings, and blanks",
		"k;mu\n1,234;2\n":        "f:2: the comma in \"1,234\" may mark",
		"k;mu\n0,5;2\n0.5;1\n":   "f:3: \"0.5\" under \"k\" has another decimal mark",
		"k,mu\n1,2\n3,<0.1\n":    "f:3: \"<0.1\" under \"mu\" is not a number; for a value beyond",
		"k,mu\n1,2\n3,1e999\n":   "f:3: \"1e999\" under \"mu\" is not a number",
		"k,mu\n1,2\n3,#DIV/0!\n": "f:3: \"#DIV/0!\"",
		"k" + strings.Repeat(",a", MaxColumns) + "\n1,2\n": "f:1: a table may have",
	} {
		if _, err := readAll(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %s", text, err, want)
		}
	}
}

func TestNames(t *testing.T) {
	names := NewNames([]string{"S", "s", "prey_mass", "[A]", "A"})
	for heading, want := range map[string]int{
		"S": 0, "s": 1, "s (mM)": 1, "Prey Mass": 2, "PREY_MASS/kg": 2, "[A]": 3, "[a] (mM)": 3, "A [mM]": 4, "A(0)": -1, "prey": -1,
	} {
		if got := names.Find(heading); got != want {
			t.Errorf("%q is name %d, want %d", heading, got, want)
		}
	}
}
