package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"sync"

	"github.com/pnodegen/pnodegen/internal/format/textfile"
)

// Located puts the file, and the line if it is known, before an error.
func Located(path string, err error) error {
	if at := (*lineError)(nil); errors.As(err, &at) {
		return fmt.Errorf("%s:%d: %w", path, at.line, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Decode returns the text of a file that was read with that limit, in bytes.
func Decode(src []byte, limit int) (string, error) {
	if len(src) > limit {
		return "", fmt.Errorf("the file is larger than %d MiB", limit>>20)
	}
	text, ok := textfile.Decode(src)
	if !ok {
		return "", errors.New("this is not a text file; save the sheet as CSV")
	}
	return text, nil
}

// Pattern compiles a regular expression when it is first needed, not at every start of the command.
func Pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

// Cell is one entry of the file, or a whole line.
type Cell struct {
	Line int
	Text string
}

type lineError struct {
	line int
	error
}

func (e *lineError) Unwrap() error { return e.error }

// ErrorAt returns an error that knows its line, for Located.
func ErrorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}
