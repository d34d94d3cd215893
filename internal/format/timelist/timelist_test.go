package timelist

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string][]float64{
		"1":                                      {1},
		"3, 1 2.5e0,":                            {3, 1, 2.5},
		"−1,0":                                   {-1, 0},
		"0:0.1:0.3":                              {0, 0.1, 0.2, 0.3},
		"0.1 : 0.2 : 0.7":                        {0.1, 0.3, 0.5, 0.7},
		"1:-0.3:0":                               {1, 0.7, 0.4, 0.1},
		"-0.2:0.1:0.1":                           {-0.2, -0.1, 0, 0.1},
		"0:1:2.999":                              {0, 1, 2},
		"0:5:1":                                  {0},
		"0:1e9:1":                                {0},
		"2:0:2":                                  {2},
		"0:1:2,10":                               {0, 1, 2, 10},
		"0:1e-9:3e-9":                            {0, 1e-9, 2e-9, 3e-9},
		"0:0.3333333:1":                          {0, 0.3333333, 0.6666666, 1},
		"0:0.6666667:2":                          {0, 0.6666667, 1.3333334, 2},
		"1e9:0.1:1000000000.3":                   {1e9, 1000000000.1, 1000000000.2, 1000000000.3},
		"0:0.1:0.30000000000000004":              {0, 0.1, 0.2, 0.30000000000000004},
		"0:1.5707963267948966:3.141592653589793": {0, math.Pi / 2, math.Pi},
	} {
		if got, err := Parse(text, 10); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		" , ": "no times", "x": "not a finite number", "nan": "not a finite", "0:1:inf": "not a finite", "0::1": "not a finite",
		"0:1": "start:step:end", "0:1:2:3": "start:step:end", "0:0:1": "never get", "0:-1:1": "never get",
		"0:1e-12:1": "at most 10", "0:1:5,0:1:5": "at most 10", "-1e308:1e300:1e308": "more than 2^53", "1:1e-17:1.0000000000000002": "closer than rounding",
	} {
		if _, err := Parse(text, 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestDecimalRangesGiveDecimalTimes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		start, step, steps, exponent := r.IntN(20001)-10000, (1+r.IntN(99))*(1-2*r.IntN(2)), 1+r.IntN(200), r.IntN(12)-9
		decimal := func(n int) string { return strconv.Itoa(n) + "e" + strconv.Itoa(exponent) }
		text := decimal(start) + ":" + decimal(step) + ":" + decimal(start+steps*step)
		times, err := Parse(text, 1000)
		if err != nil || len(times) != steps+1 {
			t.Fatalf("%s gives %d times, %v", text, len(times), err)
		}
		for k, got := range times {
			if want, _ := Number(decimal(start + k*step)); got != want {
				t.Fatalf("%s: time %d is %v, want %v", text, k, got, want)
			}
		}
	}
}
