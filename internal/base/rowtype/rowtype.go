// Package rowtype gives flat numbers the type of row that a caller asks for: a slice, or an array.
package rowtype

import (
	"reflect"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// Check refuses a type that cannot hold d numbers.
func Check[Row any](d int) error {
	row := reflect.TypeFor[Row]()
	if row == reflect.TypeFor[[]float64]() ||
		row.Kind() == reflect.Array && row.Len() == d && row.Elem() == reflect.TypeFor[float64]() {
		return nil
	}
	return fault.New(fault.ErrInvalid, "a row of %d states cannot be a %v", d, row)
}

// Cut cuts flat into rows of d numbers without copying it. Row has passed Check.
func Cut[Row any](flat []float64, d int) []Row {
	if len(flat) == 0 {
		return nil
	}
	var all []Row
	sliced, ok := any(&all).(*[][]float64)
	if !ok {
		return unsafe.Slice((*Row)(unsafe.Pointer(&flat[0])), len(flat)/d)
	}
	*sliced = make([][]float64, len(flat)/d)
	for n := range *sliced {
		(*sliced)[n] = flat[n*d : (n+1)*d : (n+1)*d]
	}
	return all
}
