package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/runtime"
)

// tally counts how the members went. Shards store theirs, and merge adds them up.
type tally struct {
	Members  int64     `json:"members"`
	Failures []trouble `json:"failures,omitempty"` // one for each kind
	Warned   trouble   `json:"warned,omitzero"`
}

// trouble is members that share one, and what the first of them says.
type trouble struct {
	Kind  string `json:"kind,omitempty"`
	Count int64  `json:"count"`
	First string `json:"first"`
}

func (t *trouble) merge(later trouble) {
	t.Count, t.First = t.Count+later.Count, cmp.Or(t.First, later.First)
}

func (t *tally) add(b *ensemble.Batch, varied []string) {
	t.Members += int64(len(b.Members))
	for k := range b.Members {
		switch m := &b.Members[k]; {
		case m.Err != nil:
			if same := t.failures(kindOf(m.Err)); same.Count > 0 {
				same.Count++
			} else {
				same.merge(trouble{Count: 1, First: memberName(b, k, varied) + ": " + inFlags(m.Err)})
			}
		case len(m.Warnings) > 0:
			if t.Warned.Count++; t.Warned.Count == 1 {
				t.Warned.First = memberName(b, k, varied) + ": " + strings.Join(m.Warnings, "; ")
			}
		}
	}
}

// merge adds the tally of later members.
func (t *tally) merge(later tally) {
	t.Members += later.Members
	t.Warned.merge(later.Warned)
	for _, f := range later.Failures {
		t.failures(f.Kind).merge(f)
	}
}

func (t *tally) failures(kind string) *trouble {
	i := slices.IndexFunc(t.Failures, func(f trouble) bool { return f.Kind == kind })
	if i < 0 {
		i, t.Failures = len(t.Failures), append(t.Failures, trouble{Kind: kind})
	}
	return &t.Failures[i]
}

// kindOf names a failure without its particulars.
func kindOf(err error) string {
	if failure, ok := errors.AsType[*runtime.Error](err); ok {
		err = failure.Kind
	}
	if refusal, ok := errors.AsType[*fault.Refusal](err); ok {
		err = refusal.Kind
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	kind, _, _ := strings.Cut(err.Error(), ":")
	return kind
}

// memberName gives a member's number and its first values.
func memberName(b *ensemble.Batch, k int, varied []string) string {
	const shown = 6
	var values []string
	for i, name := range varied[:min(len(varied), shown)] {
		values = append(values, fmt.Sprintf("%s=%v", name, b.Params(k)[i]))
	}
	if len(varied) > shown {
		values = append(values, "...")
	}
	return fmt.Sprintf("member %d (%s)", b.First+int64(k), strings.Join(values, ", "))
}

// report prints the summary and the warnings, and returns an error if every member of a whole job failed.
func (t *tally) report(cmd *cobra.Command, quiet, whole bool, elapsed time.Duration) error {
	var failed int64
	causes := ""
	for _, f := range t.Failures {
		if failed += f.Count; f.Count > 1 {
			causes += fmt.Sprintf("\n  %d like %s", f.Count, f.First)
		} else {
			causes += "\n  " + f.First
		}
	}
	if whole && failed == t.Members {
		return fmt.Errorf("every member failed%s", causes)
	}
	if !quiet {
		cmd.PrintErrf("%s, %.3g s\n", counted(int(t.Members), "member", "members"), elapsed.Seconds())
	}
	if t.Warned.Count > 0 {
		cmd.PrintErrf("pnodegen: warning: %d of %d members came with a warning, first %s\n", t.Warned.Count, t.Members, t.Warned.First)
	}
	if failed > 0 {
		cmd.PrintErrf("pnodegen: warning: %d of %d members failed%s\n", failed, t.Members, causes)
	}
	return nil
}

// statusOf words a failure for its rows, without the remedies, which the warning gives once.
func statusOf(err error) string {
	cause, _, _ := strings.Cut(inFlags(err), "; ")
	return cause
}
