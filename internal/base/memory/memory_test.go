package memory

import (
	"runtime"
	"slices"
	"testing"
	"unsafe"
)

// Uncleared leans on what a strings.Builder does but does not promise: it must give memory
// that is aligned, writable, and the slice's alone for as long as that lives.
func TestUnclearedMemoryIsOwned(t *testing.T) {
	var arrays [][]float64
	for k, n := range []int{large, large + 1, 3*large + 5, 1 << 20, large, 1 << 20} {
		array := Uncleared(n)
		if len(array) != n || uintptr(unsafe.Pointer(&array[0]))%8 != 0 {
			t.Fatalf("asked for %d numbers, got %d at %p", n, len(array), array)
		}
		for i := range array {
			array[i] = float64(k + i)
		}
		arrays = append(arrays, array)
		runtime.GC()
	}
	for k, array := range arrays {
		for i, v := range array {
			if v != float64(k+i) {
				t.Fatalf("number %d of array %d has changed to %v", i, k, v)
			}
		}
	}
}

var sink []float64

// BenchmarkResult allocates the means of half a million steps, as a program that solves again
// and again does. That time is serial, however many threads then fill them.
func BenchmarkResult(b *testing.B) {
	for name, allocate := range map[string]func(int) []float64{
		"Uncleared": Uncleared,
		"make":      func(n int) []float64 { return make([]float64, n) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sink = allocate(1 << 20)
				b.StopTimer()
				clear(sink)
				b.StartTimer()
			}
		})
	}
}

func TestALoanKeepsValuesAndLeavesNothingBehind(t *testing.T) {
	for round := range 3 {
		loan, first, second := NewLoan(), []float64{float64(round)}, []float64(nil)
		loan.Lend(&first, &second)
		first, second = append(first, 7), append(second, 8, 9)
		if !slices.Equal(first, []float64{float64(round), 7}) || !slices.Equal(second, []float64{8, 9}) {
			t.Errorf("round %d: %v and %v", round, first, second)
		}
		if loan.Return(); first != nil || second != nil {
			t.Errorf("round %d: %v and %v are left", round, first, second)
		}
	}
}
