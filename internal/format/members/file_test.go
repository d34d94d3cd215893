package members

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func read(text string) (names []string, values []float64, err error) {
	f, err := open("m.csv", io.NopCloser(strings.NewReader(text)), 1000)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	if err := f.Read(func(name string) error {
		if name != "a" && name != "b" {
			return errors.New("no " + name)
		}
		return nil
	}); err != nil {
		return nil, nil, err
	}
	return f.Names, listed(f.Rows), nil
}

var tables = []string{
	"a,b\n1,2.5\n3,4\n", "\ufeffa;b\r\n1;2,5\r\n3;4", ",a,b\n0,1,2.5\n1,3,4\n", "# a b\n1 2.5\n3 4\n", "\"\",\"a\",\"b\"\n\"1\",1,2.5\n\"2\",3,4\n",
	"Trial 7\nid\ta (mg)\tnote\tb\n7\t1\tfine\t2.5\n\n8\t3\t\t4\nSource: the lab\n", "a,b,\n1,2.5,\n3,4,\n",
}

func TestTablesAsTheyAreSaved(t *testing.T) {
	for _, text := range tables {
		if names, values, err := read(text); err != nil || !slices.Equal(names, []string{"a", "b"}) || !slices.Equal(values, []float64{1, 2.5, 3, 4}) {
			t.Errorf("%q gives %v, %v, %v", text, names, values, err)
		}
	}
}

func TestNoMemberIsLostSilently(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "1,2\n3,4\n": "headings", "a,b\n": "no numbers", "a,c\n1,2\n": "m.csv:1: no c", "a,a\n1,2\n": "two columns", "a,,b\n1,2,3\n": "column 2",
		"a,b\n1,2\n3\n": "m.csv:3: this member has no value", "a,b\n1,2\nx,y\n": "m.csv:3:", "a,b\n1,inf\n": "m.csv:2:", "a\n1\nNA\n": "m.csv:3:",
		"a,b\nNA,NA\n1,2\n": "m.csv:2:", "a\nnan\n1\n": "m.csv:2:", "a\ninf\n1\n": "m.csv:2:", "id,a\n1,2\nTotal,2\n": "m.csv:3: the line", "a[1],b\n1,2\n": "no a[1]",
	} {
		if _, values, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, %v; want %q", text, values, err, want)
		}
	}
}

func TestLargeTables(t *testing.T) {
	const rows = 5000
	const label = "plain"
	for _, format := range []string{"%s,%s,%s\n", "%s;%s;%s\r\n", "\"%s\"  %s  %s\r"} {
		var text strings.Builder
		var want []float64
		fmt.Fprintf(&text, format, "note", "b", "a")
		for k := range rows {
			half := fmt.Sprint(k, ".5")
			if strings.Contains(format, ";") {
				half = fmt.Sprint(k, ",5")
			}
			fmt.Fprintf(&text, format, label, half, fmt.Sprint(-k))
			want = append(want, float64(k)+0.5, float64(-k))
		}
		if _, values, err := read(text.String()); err != nil || !slices.Equal(values, want) {
			t.Errorf("%q gives %d numbers, %v", format, len(values), err)
		}
		fmt.Fprintf(&text, format, label, "nan", "1")
		if _, _, err := read(text.String()); err == nil || !strings.Contains(err.Error(), fmt.Sprintf("m.csv:%d:", rows+2)) {
			t.Errorf("%q with a gap gives %v", format, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range tables {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, values, err := read(text); err == nil && (len(values) == 0 || slices.ContainsFunc(values, math.IsNaN)) {
			t.Errorf("got %v", values)
		}
	})
}
