package sbml_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pnodegen/pnodegen/internal/format/sbml"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

func definition(id, contents string) string {
	return "<comp:modelDefinition id='" + id + "'>" + contents + "</comp:modelDefinition>"
}

func submodel(id, model, attrs, contents string) string {
	return list("comp:listOfSubmodels", "<comp:submodel comp:id='"+id+"' comp:modelRef='"+model+"' "+attrs+">"+contents+"</comp:submodel>")
}

func external(source, model string) string {
	return strings.Replace(file(submodel("s", "ext", "", "")), "</sbml>", list("comp:listOfExternalModelDefinitions",
		"<comp:externalModelDefinition comp:id='ext' comp:source='"+source+"' comp:modelRef='"+model+"'/>")+"</sbml>", 1)
}

// In part, x' = k, A' = r = 3 and y = r + t.
var part = definition("part", cell+species("A initialAmount='0'")+parameters("k value='2'")+variables("x value='1'", "y")+
	strings.Replace(rule("rate", "x", "k"), "<rateRule", "<rateRule metaid='grow'", 1)+reaction("id='r'", "", "A", "{3}")+
	rule("assignment", "y", "(plus r @time)")+list("comp:listOfPorts", "<comp:port comp:id='rate' comp:idRef='k'/>"))

func TestSubmodels(t *testing.T) {
	parameter := func(attrs, contents string) string {
		return list("listOfParameters", "<parameter "+attrs+">"+contents+"</parameter>")
	}
	replaces := func(attrs, contents string) string {
		return list("comp:listOfReplacedElements", "<comp:replacedElement comp:submodelRef='s' "+attrs+">"+contents+"</comp:replacedElement>")
	}
	plain := submodel("s", "part", "", "")
	for name, c := range map[string]struct {
		model string
		want  values
	}{
		"twice":   {plain + submodel("u", "part", "", "") + parameter("id='k' value='5'", replaces("comp:portRef='rate'", "")), values{"s__x": 11, "u__x": 5}},
		"deleted": {submodel("s", "part", "", list("comp:listOfDeletions", "<comp:deletion comp:metaIdRef='grow'/>")), values{"s__x": 1, "s__A": 6}},
		"replaced by": {
			plain + parameter("id='z' value='9'", "<comp:replacedBy comp:submodelRef='s' comp:idRef='x'/>"), values{"z": 5},
		},
		"converted": {
			plain + parameters("f value='10'") + parameter("id='z' value='0' constant='false'", replaces("comp:idRef='x' comp:conversionFactor='f'", "")), values{"z": 40},
		},
		"time and extent": {
			parameters("f value='4'", "g value='10'") + submodel("s", "part", "comp:timeConversionFactor='f' comp:extentConversionFactor='g'", ""),
			values{"s__x": 2, "s__A": 15, "s__y": 3.5, "s__r": 7.5},
		},
		"nested": {
			submodel("s", "outer", "", "") + parameter("id='k' value='5'", replaces("comp:idRef='in'", "<comp:sBaseRef comp:idRef='k'/>")), values{"s__in__x": 11},
		},
	} {
		t.Run(name, func(t *testing.T) {
			check(t, file(c.model, part, definition("outer", submodel("in", "part", "", ""))), nil, c.want)
		})
	}
}

func TestExternalModelsAreRelativeToTheirFile(t *testing.T) {
	check(t, external("parts/a.xml", "ext"), fstest.MapFS{
		"parts/a.xml": {Data: []byte(external("../b%20c.xml", "part"))}, "b c.xml": {Data: []byte(file("", part))},
	}, values{"s__x": 5})
}

func TestExternalModelsStayInTheFolder(t *testing.T) {
	dir := t.TempDir()
	outside, main := filepath.Join(dir, "part.xml"), filepath.Join(dir, "in", "m.xml")
	modeltest.Must(t, os.Mkdir(filepath.Dir(main), 0o700))
	modeltest.Must(t, os.WriteFile(outside, []byte(file("", part)), 0o600))
	cases := map[string]string{
		"../part.xml": "only files in the model's folder", "file://" + filepath.ToSlash(outside): "only files in the model's folder",
		"urn:part": "only files in the model's folder", "none.xml": "none.xml", ".": "not a regular file", "m.xml": "in a circle",
	}
	if os.Symlink(outside, filepath.Join(dir, "in", "link.xml")) == nil {
		cases["link.xml"] = "escapes"
	}
	for source, want := range cases {
		modeltest.Must(t, os.WriteFile(main, []byte(external(source, "ext")), 0o600))
		d, err := sbml.ReadFile(main)
		modeltest.Must(t, err)
		if _, err := d.Model(t.Context(), sbml.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}
