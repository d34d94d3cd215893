package gridfile

import (
	"os"
	"strconv"
	"strings"
)

// Read returns the times in the file at path, in the file's order.
func Read(path string) ([]float64, error) {
	src, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var times []float64
	for f := range strings.FieldsSeq(string(src)) {
		t, err := strconv.ParseFloat(f, 64)
		if err != nil {
			return nil, err
		}
		times = append(times, t)
	}
	return times, nil
}
