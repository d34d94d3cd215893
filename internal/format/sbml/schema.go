package sbml

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"
)

// namespaces are those in scope, innermost last.
type namespaces []namespace

// namespace names the part of SBML that a prefix stands for: "core", a package, or "" for anything else.
type namespace struct{ prefix, part string }

func partOf(uri string) string {
	rest, isSBML := strings.CutPrefix(uri, "http://www.sbml.org/sbml/level")
	switch steps := strings.Split(rest, "/"); {
	case uri == "http://www.w3.org/1998/Math/MathML", isSBML && (len(steps) < 3 || steps[2] == "l3v2extendedmath"):
		return "core"
	case isSBML:
		return steps[2]
	}
	return ""
}

func (n namespaces) part(prefix string) string {
	for _, space := range slices.Backward(n) {
		if space.prefix == prefix {
			return space.part
		}
	}
	if prefix == "" {
		return "core"
	}
	return ""
}

// admit gives e its attributes, and says whether it matters to a solution. It refuses what may
// matter and is not supported.
func (n *namespaces) admit(e *element, tag xml.StartElement, parent *element) (keep bool, err error) {
	for _, a := range tag.Attr {
		if a.Name.Space == "xmlns" {
			*n = append(*n, namespace{a.Name.Local, partOf(a.Value)})
		} else if a.Name == (xml.Name{Local: "xmlns"}) {
			*n = append(*n, namespace{"", partOf(a.Value)})
		}
	}
	if len(*n) > maxAttributes || len(tag.Attr) > maxAttributes {
		return false, refusal(e.place, "", "the element passes the limit of %d attributes or namespaces", maxAttributes)
	}
	switch part := n.part(tag.Name.Space); {
	case parent.name == "" && e.name != "sbml":
		return false, refusal(e.place, "", "this is not an SBML file: it starts with <%.40s>, not <sbml>", e.name)
	case e.name == "notes", e.name == "annotation", e.name == "annotation-xml", e.name == "message", isCosmetic(part):
		return false, nil
	case part == "" && parent.name != "":
		return false, refusal(e.place, "move it into an annotation", "the element <%.40s> is not in a namespace of SBML", e.name)
	case part != "" && part != "core" && part != "comp":
		return false, unsupportedPackage(e, part)
	}
	e.attrs = tag.Attr[:0]
	for _, a := range tag.Attr {
		switch part := n.part(a.Name.Space); {
		case a.Name.Space == "", part == "core", part == "comp":
			e.attrs = append(e.attrs, a)
		case part == "", isCosmetic(part), a.Name.Local == "required" && a.Value == "false":
		case part == "fbc" && slices.Contains([]string{"strict", "charge", "chemicalFormula"}, a.Name.Local):
		default:
			return false, unsupportedPackage(e, part)
		}
	}
	if level := e.attr("level"); parent.name == "" && level != "2" && level != "3" {
		return false, refusal(e.place, "save the model in Level 2 or 3", "SBML Level %.10s is not supported", cmp.Or(level, "0"))
	}
	return true, nil
}

// isCosmetic reports a package that only draws or sorts the parts of a model.
func isCosmetic(part string) bool { return part == "layout" || part == "render" || part == "groups" }

func unsupportedPackage(e *element, name string) error {
	return refusal(e.place, "of the packages, comp is read, and layout, render and groups are passed over", "the SBML package %.40s is not supported", name)
}

// contents lists the children that an element may have, apart from comp's replacements.
func contents(name string) string {
	switch name {
	case "sbml":
		return "model listOfModelDefinitions listOfExternalModelDefinitions"
	case "model", "modelDefinition":
		return "listOfCompartments listOfSpecies listOfParameters listOfReactions listOfRules listOfEvents listOfInitialAssignments " +
			"listOfFunctionDefinitions listOfUnitDefinitions listOfConstraints listOfCompartmentTypes listOfSpeciesTypes listOfSubmodels listOfPorts"
	case "listOfSpecies":
		return "species"
	case "listOfRules":
		return "assignmentRule rateRule algebraicRule"
	case "reaction":
		return "listOfReactants listOfProducts listOfModifiers kineticLaw"
	case "listOfReactants", "listOfProducts":
		return "speciesReference"
	case "listOfModifiers":
		return "modifierSpeciesReference"
	case "listOfParameters", "listOfLocalParameters":
		return "parameter localParameter"
	case "speciesReference":
		return "stoichiometryMath"
	case "kineticLaw":
		return "listOfParameters listOfLocalParameters"
	case "event":
		return "trigger delay priority listOfEventAssignments"
	case "unitDefinition":
		return "listOfUnits"
	case "submodel":
		return "listOfDeletions"
	case "port", "deletion", "replacedElement", "replacedBy", "sBaseRef", "sbaseRef":
		return "sBaseRef sbaseRef"
	}
	if item, isList := strings.CutPrefix(name, "listOf"); isList && len(item) > 1 {
		return strings.ToLower(item[:1]) + item[1:len(item)-1]
	}
	return ""
}

// checkContents refuses an element that SBML does not have in its place.
func checkContents(e *element) error {
	for _, c := range e.children {
		if c.name == "math" {
			continue
		}
		known := c.name == "listOfReplacedElements" || c.name == "replacedBy"
		for name := range strings.SplitSeq(contents(e.name), " ") {
			known = known || name == c.name
		}
		if !known {
			return refusal(c.place, "", "the element <%.40s> is not supported inside <%s>", c.name, e.name)
		}
		if err := checkContents(c); err != nil {
			return err
		}
	}
	return nil
}
