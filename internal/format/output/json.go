package output

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/format/results"
	"github.com/pnodegen/pnodegen/runtime"
)

// head is the part of the JSON object that comes before the numbers.
type head struct {
	Error      string           `json:"error,omitempty"`
	States     []string         `json:"states"`
	AuxNames   []string         `json:"aux_names"`
	Method     runtime.Method   `json:"method"`
	Jacobian   runtime.Jacobian `json:"jacobian"`
	Device     runtime.Device   `json:"device"`
	Vector     runtime.Vector   `json:"vector"`
	Order      int              `json:"order"`
	Steps      int              `json:"steps"`
	Iterations int              `json:"iterations"`
	Windows    int              `json:"windows"`
	ErrorRatio float64          `json:"error_ratio"`
	Warnings   []string         `json:"warnings"`
	Events     []event          `json:"events,omitempty"`
}

type event struct {
	T     float64 `json:"t"`
	Std   float64 `json:"std"`
	Index int     `json:"index"`
	Text  string  `json:"text"`
}

// JSON writes one object with the solution's fields. If the solution is only the part before
// a failure, the object says so first.
func (w Writer) JSON(ctx context.Context, sol *results.Table, failure error) error {
	list := func(items []string) []string { return append([]string{}, items...) } // never null
	h := head{
		States: list(sol.States), AuxNames: list(sol.AuxNames), Warnings: list(sol.Warnings),
		Method: sol.Method, Jacobian: sol.Jacobian, Device: sol.Device, Vector: sol.Vector, Order: sol.Order,
		Steps: sol.Steps, Iterations: sol.Iterations, Windows: sol.Windows, ErrorRatio: sol.ErrorRatio,
	}
	for _, e := range sol.Events {
		h.Events = append(h.Events, event(e))
	}
	if failure != nil {
		h.Error = failure.Error()
	}
	text, err := json.Marshal(h)
	if err != nil {
		return err
	}
	if _, err := w.W.Write(text[:len(text)-1]); err != nil {
		return err
	}
	arrays := []struct {
		key         string
		rows, width int
		print       func([]byte, int) []byte
	}{
		{"t", len(sol.T), 1, func(text []byte, n int) []byte { return number(text, sol.T[n]) }},
		{"mean", len(sol.T), len(sol.States), vectors(sol.Mean)},
		{"std", len(sol.T), len(sol.States), vectors(sol.Std)},
		{"aux", len(sol.Aux), len(sol.AuxNames), vectors(func(n int) []float64 { return sol.Aux[n] })},
	}
	total, written, closing := max(1, len(sol.T)*(1+2*len(sol.States)+len(sol.AuxNames))), 0, ""
	for _, a := range arrays {
		if _, err := fmt.Fprintf(w.W, "%s,\n%q:[", closing, a.key); err != nil {
			return err
		}
		part := w
		if w.Progress != nil {
			part.Progress = func(done float64) { w.Progress((float64(written) + done*float64(a.rows*a.width)) / float64(total)) }
		}
		if err := part.rows(ctx, a.rows, a.width, func(text []byte, n int) []byte {
			if n > 0 {
				text = append(text, ',')
			}
			return a.print(text, n)
		}); err != nil {
			return err
		}
		written, closing = written+a.rows*a.width, "]"
	}
	_, err = io.WriteString(w.W, "]}\n")
	return err
}

// vectors prints each row as an array on a line of its own.
func vectors(row func(int) []float64) func([]byte, int) []byte {
	return func(text []byte, n int) []byte {
		text = append(text, "\n["...)
		for i, v := range row(n) {
			if i > 0 {
				text = append(text, ',')
			}
			if fault.Finite(v) {
				text = number(text, v)
			} else {
				text = append(number(append(text, '"'), v), '"') // JSON has no such numbers
			}
		}
		return append(text, ']')
	}
}
