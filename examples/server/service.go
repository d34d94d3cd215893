package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"time"

	"github.com/pnodegen/pnodegen"
	"github.com/pnodegen/pnodegen/models/vdp"
	"github.com/pnodegen/pnodegen/runtime"
)

type service struct {
	deadline time.Duration
	slots    chan struct{} // one for each running solve, which bounds memory under load
}

func newService(deadline time.Duration, solves int) *service {
	return &service{deadline, make(chan struct{}, solves)}
}

func (s *service) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /vdp", s.handle(solveVDP))
	mux.Handle("POST /solve", s.handle(solveText))
	return mux
}

// solveVDP uses a generated solver.
func solveVDP(ctx context.Context, q query) (any, error) {
	p := vdp.New()
	p.Params.Mu, p.T1 = q.take("mu", p.Params.Mu), q.take("end", p.T1)
	opts, err := q.options(p.T0, p.T1)
	if err != nil {
		return nil, err
	}
	for name := range q.numbers {
		return nil, fmt.Errorf("%w: %q is not mu, end or points", runtime.ErrInvalid, name)
	}
	return p.Solve(ctx, opts)
}

// solveText compiles the request's body. The rest of the query sets its parameters.
func solveText(ctx context.Context, q query) (any, error) {
	p, err := pnodegen.Compile(q.body)
	if err != nil {
		return nil, err
	}
	p.T1 = q.take("end", p.T1)
	opts, err := q.options(p.T0, p.T1)
	if err != nil {
		return nil, err
	}
	p.Set = q.numbers
	return p.Solve(ctx, opts)
}

type solver func(context.Context, query) (any, error)

func (s *service) handle(solve solver) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		reply, err := s.serve(r, solve)
		w.Header().Set("Content-Type", "application/json")
		if err != nil {
			w.WriteHeader(status(err))
			reply = map[string]string{"Error": err.Error()}
		}
		if err := json.NewEncoder(w).Encode(reply); err != nil {
			log.Printf("replying to %s: %v", r.RemoteAddr, err)
		}
	}
}

func (s *service) serve(r *http.Request, solve solver) (any, error) {
	body, err := io.ReadAll(http.MaxBytesReader(nil, r.Body, 256<<10))
	if err != nil {
		return nil, fmt.Errorf("%w: %v", runtime.ErrInvalid, err)
	}
	q, err := newQuery(r.URL.Query(), string(body))
	if err != nil {
		return nil, err
	}
	// The request's context also ends when the client hangs up.
	ctx, cancel := context.WithTimeout(r.Context(), s.deadline)
	defer cancel()
	select {
	case s.slots <- struct{}{}:
		defer func() { <-s.slots }()
		return solve(ctx, q)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func status(err error) int {
	switch {
	case errors.Is(err, runtime.ErrInvalid):
		return http.StatusBadRequest
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable
	}
	return http.StatusUnprocessableEntity // the model is sound, but blows up, for instance
}
