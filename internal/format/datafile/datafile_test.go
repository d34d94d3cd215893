package datafile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

var model = Options{Outputs: []string{"prey", "T", "y"}, Settings: []string{"dose", "prey(0)"}, T1: 10}

// show prints experiments as "name[settings] output@time=value±std ...".
func show(o Options, text string) (string, string) {
	data, err := o.Parse("f", []byte(text))
	if err != nil {
		return "", err.Error()
	}
	var words []string
	for _, e := range data.Experiments {
		if e.Name != "" {
			words = append(words, fmt.Sprint(e.Name, e.Set))
		}
		for _, p := range e.Points {
			words = append(words, strings.TrimSuffix(fmt.Sprintf("%s@%.6g=%v±%v", o.Outputs[p.Output], p.T, p.Value, p.Std), "±NaN"))
		}
	}
	return strings.Join(words, " "), strings.Join(data.Warnings, "\n")
}

func TestTheSameDataInManyForms(t *testing.T) {
	for _, text := range []string{
		"t,prey,T\n0,1.5,3\n2,4,\n",
		"Counts of May\n\nTime (d);PREY;T\nd;head;K\n2;4;NA\n0;1,5;3\nSource: our own\n",
		"prey\tT [K]\tdays\tnotes\n1.5\t3\t0\twet\n4\t-\t2\t\n",
		"time,name,value\n0,prey,1.5\n0,T,3\n2,Prey,4\n2,T,NA\n",
		"species,t,y\nprey,0,1.5\n,2,4\nT,0,3\n",
		"t,prey,t,T\n0,1.5,0,3\n2,4,,\n",
		"id,time_h,prey_obs,T\n1,0,1.5,3\n2,2,4,\n",
		",t,prey,T\n0,0,1.5,3\n1,2,4,\n",
	} {
		if got, said := show(model, text); got != "prey@0=1.5 T@0=3 prey@2=4" || said != "" {
			t.Errorf("%q gives %s\n%s", text, got, said)
		}
	}
}

func TestColumns(t *testing.T) {
	for _, c := range []struct{ text, want, said string }{
		{"t,y\n1,2\n0,1\n1,3\n", "y@0=1 y@1=2 y@1=3", ""},
		{"t,y,y_sd,sd(prey),prey\n1,2,0.1,0.2,3\n", "y@1=2±0.1 prey@1=3±0.2", ""},
		{"t,y,SD,prey,SD\n1,2,0.1,3,0.2\n", "y@1=2±0.1 prey@1=3±0.2", ""},
		{"t,name,value,std\n1,y,2,0.5\n", "y@1=2±0.5", ""},
		{"t,y,y_std\n0,2,0\n1,3,1e-8\n", "y@0=2 y@1=3", "a solver's error"},
		{"t,y 1,y.2\n1,2,3\n", "y@1=2 y@1=3", "replicates"},
		{"subject,t,y,dose\na,0,1,5\n,1,2,\nb,0,3,7\n", "a[{0 5}] y@0=1 y@1=2 b[{0 7}] y@0=3", `"dose" sets dose`},
		{"t,y,prey(0)\n0,1,5\n1,2,\n0,3,7\n", "prey(0)=5[{1 5}] y@0=1 y@1=2 prey(0)=7[{1 7}] y@0=3", "sets prey(0)"},
		{"t,y,pray\n1,2,3\n", "y@1=2", `f:1: the column "pray" matches nothing in the model, and is left out; did you mean prey?`},
		{"t,name,value\n1,y,2\n1,pray,3\n", "y@1=2", `f:3: "pray" matches nothing`},
		{"age,y\n1,2\n", "y@1=2", `"age", is taken for it`},
		{"t,y\n1,2\nTotal,2\n", "y@1=2", `f:3: the row "Total"`},
		{"date,day,y\n2024-01-05,1,2\n", "y@1=2", `read from "day"`},

		{"run,t,y\na,1,2\na,2,2\nTotal,3,4\n", "a[] y@1=2 y@2=2", `f:4: the row "Total"`},

		{"t,name,value\n1,pray,2\n", "", `f:2: no entry under "name"`},
		{"t,pray,age,place\n1,2,3,north\n", "", "did you mean prey?"},
		{"T,y\n1,2\n", "", "f:1: no column holds the time"},
		{"year,month,y\n1,2,3\n", "", `f:1: both "year" and "month"`},
		{"t,y,prey,sd\n1,2,3,4\n", "", `f:1: "sd" may belong`},
		{"t,y (g),y (kg)\n1,2,3\n", "", "f:1: \"y (g)\" and"},
		{"t,name,a,b\n1,y,2,3\n", "", "2 columns may hold the values"},
		{"t,y\n1,2\n,3\n", "", "f:3: this row has a value but no time"},
		{"t,y\n1,NA\n", "", "no measurements"},
		{"run,t,y,dose\na,0,1,5\na,1,2,6\n", "", "f:3: dose changes from 5 to 6"},
	} {
		if got, said := show(model, c.text); got != c.want || !strings.Contains(said, c.said) || c.said == "" && said != "" {
			t.Errorf("%q gives %s\n%s", c.text, got, said)
		}
	}
	matched := model
	matched.Match = map[string]string{"age": "t", "in bed": "y", "prey": "", "cage": "experiment"}
	if got, said := show(matched, "t,age,in bed (boys),in bed sd,prey,cage\n9,1,2,3,4,A\n"); got != "A[] y@1=2±3" {
		t.Errorf("matched columns give %s\n%s", got, said)
	}
}

func TestDatesAndClocks(t *testing.T) {
	for _, c := range []struct {
		heading, cells string
		o              Options
		want           string
	}{
		{"date", "2024-02-28|2024-03-01", Options{T1: 10}, "0 2"},
		{"date", "28/02/2024|01/03/2024", Options{T0: 1, T1: 10}, "1 3"},
		{"date", "2/28/24|3/1/24", Options{T1: 10}, "0 2"},
		{"date", "01.02.2024|01.03.2024", Options{T1: 10, Unit: day}, "0 29"},
		{"date (mm/dd/yyyy)", "01/02/2024|01/03/2024", Options{T1: 10}, "0 1"},
		{"date", "20240228|20240301", Options{T1: 10, Origin: "2024-02-27"}, "1 3"},
		{"t", "Wed, 28th Feb 2024|March 1, 2024|02-Mar-24", Options{T1: 10}, "0 2 3"},
		{"date", "1901-01-01|1920-01-01", Options{T0: 1900, T1: 1920}, "1901 1920"},
		{"date", "45350|45352", Options{T1: 10, Origin: "2024-02-27"}, "1 3"},
		{"timestamp", "1709078400|1709083800", Options{T1: 2, Origin: "2024-02-28"}, "0 1.5"},
		{"month", "2023-12|2024-09", Options{T1: 10}, "0 9"},
		{"time", "2024-03-31T01:30:00+01:00|2024-03-31T04:00:00+02:00", Options{T1: 2}, "0 1.5"},
		{"date;time", "2024-01-01;23:00|2024-01-02;1:30 AM", Options{T1: 3}, "0 2.5"},
		{"time", "0:15|2:00|1:30", Options{T1: 2}, "0.25 1.5 2"},
		{"time", "11:00 am|12:30 PM|1:00 pm", Options{T1: 2}, "0 1.5 2"},
		{"time", "22:00|23:30|00:30", Options{T1: 3}, "0 1.5 2.5"},
		{"time", "08:00|14:00|08:00", Options{T1: 24}, "0 6 24"},
		{"time", "08:00|14:00|08:00", Options{T1: 6}, "0 0 6"},
		{"time", "0:00|20:00|1:00|24:00", Options{T1: 50}, "0 1 20 24"},
		{"time", "09:00:00|09:01:30", Options{T1: 100}, "0 90"},
		{"time (mm:ss)", "00:30|01:30", Options{T1: 100, Unit: second}, "30 90"},
		{"time (min)", "30|90", Options{Unit: hour}, "0.5 1.5"},
		{"year", "1900|1902", Options{Origin: "1900"}, "0 2"},

		{"date", "01/01/2024|01/02/2024", Options{}, `f:3: "01/02/2024" may be 1 February or 2 January`},
		{"date", "13/01/2024|01/14/2024", Options{}, `f:3: "01/14/2024" is not a date`},
		{"date", "2023-02-28|2023-02-29", Options{}, `f:3: "2023-02-29" is not a date`},
		{"time", "07:00|20:00|09:00", Options{T1: 100}, `f:4: "09:00" may be on the next day`},
		{"date", "2024-01-01", Options{Origin: "8:00"}, `f: --origin "8:00"`},
	} {
		c.o.Outputs = []string{"y"}
		got, said := show(c.o, c.heading+";y\n"+strings.ReplaceAll(c.cells, "|", ";1\n")+";1\n")
		if got = strings.NewReplacer("y@", "", "=1", "").Replace(got); got != c.want && (got != "" || !strings.HasPrefix(said, c.want)) {
			t.Errorf("%s gives %s, want %s\n%s", c.cells, got, c.want, said)
		}
	}
}

func TestTooManyExperiments(t *testing.T) {
	text := "t,y,dose\n"
	for i := range MaxExperiments + 1 {
		text += fmt.Sprintf("0,1,%d\n", i)
	}
	if _, said := show(model, text); !strings.Contains(said, "f:1002: ") {
		t.Error(said)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"t,prey,prey_sd\n0,1,2\n", "run;date;time;name;value\na;1.2.2024;8:00;y;1,5\n", "time\ty\tdose\n23:00\t1\t2\n1:00\tNA\t\n"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		data, err := model.Parse("f", src)
		if err != nil {
			return
		}
		for _, e := range data.Experiments {
			for i, p := range e.Points {
				if math.IsNaN(p.T-p.T) || math.IsNaN(p.Value-p.Value) || p.Output >= len(model.Outputs) || i > 0 && p.T < e.Points[i-1].T {
					t.Fatalf("point %d is %v", i, p)
				}
			}
		}
	})
}
