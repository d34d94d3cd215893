package main

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
)

type reply struct {
	status int
	Error  string
	Mean   [][]float64
}

func ask(t *testing.T, s *service, target, body string) reply {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	w := httptest.NewRecorder()
	s.routes().ServeHTTP(w, httptest.NewRequest(method, target, strings.NewReader(body)))
	r := reply{status: w.Code}
	if err := json.Unmarshal(w.Body.Bytes(), &r); err != nil {
		t.Errorf("%s: %v in %q", target, err, w.Body)
	}
	return r
}

func TestConcurrentRequests(t *testing.T) {
	s := newService(time.Minute, 3)
	var group sync.WaitGroup
	for k := range 8 {
		check := func(target, body string, want float64) {
			if r := ask(t, s, target, body); r.status != http.StatusOK || len(r.Mean) != 3 || math.Abs(r.Mean[2][0]-want) > 1e-5 {
				t.Errorf("%s: got %+v, want %v", target, r, want)
			}
		}
		p := vdp.New()
		p.Params.Mu, p.T1 = float64(k), 2
		alone, err := p.Solve(t.Context(), runtime.Options{At: []float64{2}})
		if err != nil {
			t.Fatal(err)
		}
		group.Go(func() { check(fmt.Sprint("/vdp?points=3&end=2&mu=", k), "", alone.Mean[0][vdp.X]) })
		group.Go(func() {
			check(fmt.Sprint("/solve?points=3&end=1&k=", k), "par k=1\nx'=-k*x\nx(0)=1", math.Exp(-float64(k)))
		})
	}
	group.Wait()
}

func TestFailures(t *testing.T) {
	s := newService(time.Minute, 1)
	for _, c := range []struct {
		target, body string
		status       int
		want         string
	}{
		{"/vdp?mu=abc", "", 400, "mu is not a number"},
		{"/vdp?nu=1", "", 400, "nu"},
		{"/vdp?points=1e9", "", 400, "points"},
		{"/vdp?end=nan", "", 400, "not finite"},
		{"/solve", "x' = y", 400, "model:1:6"},
		{"/solve", strings.Repeat("#", 1<<20), 400, "too large"},
		{"/solve", "x' = x^2\ninit x = 1", 422, "blows up"},
	} {
		if r := ask(t, s, c.target, c.body); r.status != c.status || !strings.Contains(r.Error, c.want) {
			t.Errorf("%s %.20q: got %+v", c.target, c.body, r)
		}
	}
}

func TestDeadline(t *testing.T) {
	s := newService(time.Millisecond, 1)
	for _, state := range []string{"solving", "waiting"} {
		if r := ask(t, s, "/vdp?end=1e9", ""); r.status != http.StatusServiceUnavailable {
			t.Errorf("%s: got %+v", state, r)
		}
		if state == "solving" {
			s.slots <- struct{}{}
		}
	}
}
