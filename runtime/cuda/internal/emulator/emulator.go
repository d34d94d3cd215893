//go:build cuda

package emulator

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>

static int present(void) { return dlsym(RTLD_DEFAULT, "emulator_counts") != 0; }
static void counts(void *out) { ((void (*)(void *))dlsym(RTLD_DEFAULT, "emulator_counts"))(out); }
static void fail(int64_t n) { ((void (*)(int64_t))dlsym(RTLD_DEFAULT, "emulator_fail"))(n); }
*/
import "C"

import (
	"os"
	"testing"
	"unsafe"
)

// Counts is the twin of the struct in scripts/emulator/emulator.h.
type Counts struct {
	Calls, Compiles, Launches, Threads, BytesCopied int64
	Allocations, Modules, Contexts                  int64 // that are live
	BytesUsed, BytesFetched                         int64 // by the warps that were sampled
}

// Require skips a test that does not run under the emulator.
func Require(t testing.TB) {
	t.Helper()
	// Reading the variable also keeps go test from reusing the results of another emulator.
	if os.Getenv("PNODEGEN_EMULATOR") == "" {
		t.Skip("needs scripts/with-cuda-emulator")
	}
	if C.present() == 0 {
		t.Fatal("the emulator was not loaded")
	}
}

// Set changes one of the emulator's settings until the test ends.
func Set(t testing.TB, name, value string) { t.Setenv("PNODEGEN_EMULATOR_"+name, value) }

// Read returns the counts since the process started.
func Read() (c Counts) {
	C.counts(unsafe.Pointer(&c))
	return c
}

// Fail makes the nth call from now fail. With 0, none does.
func Fail(n int64) { C.fail(C.int64_t(n)) }
