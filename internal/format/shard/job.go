package shard

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
)

// Job is what the shards of one run have in common.
type Job struct {
	Command string `json:"command"`
	// Inputs holds a fingerprint for each thing that decides the result, under a name fit for a message.
	Inputs map[string]string `json:"inputs"`
	// Platform names the program and the kind of processor. Where it differs, the last digits may.
	Platform string `json:"platform"`
	// Setup is what the command needs to merge the bodies.
	Setup json.RawMessage `json:"setup,omitempty"`
}

// Differences names the inputs in which two jobs differ, or returns "".
func (j *Job) Differences(other *Job) string {
	if j.Command != other.Command {
		return "the command"
	}
	all := map[string]string{}
	maps.Copy(all, j.Inputs)
	maps.Copy(all, other.Inputs)
	maps.DeleteFunc(all, func(name, _ string) bool { return j.Inputs[name] == other.Inputs[name] })
	return strings.Join(slices.Sorted(maps.Keys(all)), " and ")
}

// incidental names the fields that only say where something came from.
var incidental = []string{"File", "Path", "Pos", "Warnings", "ID"}

// Fingerprint digests all the data that the values reach through fields that are exported or hold a
// number, other than the incidental ones. So a model keeps it in another folder or with other
// comments, and loses it when a file that it reads changes.
func Fingerprint(values ...any) string {
	d := digest{seen: map[any]int{}}
	d.walk(reflect.ValueOf(values))
	sum := sha256.Sum256(d.data)
	return hex.EncodeToString(sum[:12])
}

type digest struct {
	data []byte
	seen map[any]int // numbers the pointers, since expressions share their parts
}

func (d *digest) word(w uint64) {
	if len(d.data) > 1<<16 {
		sum := sha256.Sum256(d.data)
		d.data = append(d.data[:0], sum[:]...)
	}
	d.data = binary.LittleEndian.AppendUint64(d.data, w)
}

func (d *digest) walk(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanFloat():
		d.word(math.Float64bits(v.Float()))
	case v.CanInt():
		d.word(uint64(v.Int()))
	case v.CanUint():
		d.word(v.Uint())
	case kind == reflect.String || kind == reflect.Bool:
		text := fmt.Sprint(v)
		d.word(uint64(len(text)))
		d.data = append(d.data, text...)
	case kind == reflect.Slice || kind == reflect.Array:
		d.word(uint64(v.Len()))
		for i := range v.Len() {
			d.walk(v.Index(i))
		}
	case kind == reflect.Map:
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		d.word(uint64(len(keys)))
		for _, key := range keys {
			d.walk(key)
			d.walk(v.MapIndex(key))
		}
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if (field.IsExported() || value.CanFloat() || value.CanInt()) && !slices.Contains(incidental, field.Name) {
				d.walk(value)
			}
		}
	case kind == reflect.Pointer:
		number, seen := d.seen[v.Interface()]
		if d.word(uint64(number)); !seen {
			d.seen[v.Interface()] = len(d.seen) + 1
			d.walk(v.Elem())
		}
	case kind == reflect.Interface:
		d.walk(v.Elem())
	default: // nil, or a function
		d.word(math.MaxUint64)
	}
}
