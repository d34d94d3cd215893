package sbml_test

import (
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
)

func seeds() []string {
	all := []string{linked, file(submodel("s", "part", "", "")+list("listOfParameters", "<parameter id='k' value='5'>",
		"<comp:replacedBy comp:submodelRef='s' comp:portRef='rate'/>",
		list("comp:listOfReplacedElements", "<comp:replacedElement comp:submodelRef='s' comp:idRef='x'/>"), "</parameter>"), part)}
	for _, m := range models {
		all = append(all, m.text)
	}
	for _, c := range refusals {
		if !strings.Contains(c.want, "limit") {
			all = append(all, c.text)
		}
	}
	return all
}

// survives expects a model whose text can be read again, or errors with places.
func survives(t *testing.T, text string) {
	_, ode, err := convert(t.Context(), text, nil, sbml.Options{})
	if faults, ok := errors.AsType[dsl.Diagnostics](err); err != nil && (!ok || faults[0].Pos.Line < 1) {
		t.Fatalf("an error with no place: %v\n%s", err, text)
	} else if err == nil {
		if _, err := dsl.Parse("m.ode", ode); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
	}
}

func FuzzConvert(f *testing.F) {
	for _, text := range seeds() {
		f.Add(text)
	}
	f.Fuzz(survives)
}

var swappable = []*regexp.Regexp{
	regexp.MustCompile(`['"]\w+['"]`), regexp.MustCompile(` [\w:]+=['"][^'"]*['"]`),
	regexp.MustCompile(`<[\w:]+[^<>]*/>|<c[in]>[^<]*</c[in]>`), regexp.MustCompile(`<ci>[^<]*</ci>`),
}

// mutate drops a value, an attribute or a leaf, or puts another of the file's in its place. Unlike most
// changes of bytes, that keeps the XML well formed.
func mutate(text string, random *rand.Rand) string {
	kind := random.IntN(len(swappable))
	found := swappable[kind].FindAllStringIndex(text, -1)
	if found == nil {
		return text
	}
	to, from := found[random.IntN(len(found))], found[random.IntN(len(found))]
	if kind > 0 && random.IntN(3) == 0 {
		return text[:to[0]] + text[to[1]:]
	}
	return text[:to[0]] + text[from[0]:from[1]] + text[to[1]:]
}

func TestMutatedModels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range seeds() {
		for range 20 {
			survives(t, mutate(mutate(text, random), random))
		}
	}
}
