package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/format/timelist"
)

// wanted is what one entry of --estimate, --each or --prior says, with the name as typed.
type wanted struct {
	setup.Estimate
	flag string
}

// entries cuts a list at the commas outside of brackets.
func entries(text string) (list []string) {
	depth, from := 0, 0
	for i, r := range text + "," {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && depth <= 0 || i == len(text):
			if entry := strings.TrimSpace(text[from:i]); entry != "" || list == nil {
				list = append(list, entry)
			}
			from = i + 1
		}
	}
	return list
}

func unbounded(name, flag string) wanted {
	return wanted{setup.Estimate{Name: strings.TrimSpace(name), Lower: math.Inf(-1), Upper: math.Inf(1)}, flag}
}

// readWanted reads "a,b=0.1:10,c=0:".
func readWanted(each bool) func(string) ([]wanted, error) {
	return func(text string) (list []wanted, err error) {
		for _, entry := range entries(text) {
			name, bounds, bounded := strings.Cut(entry, "=")
			w := unbounded(name, map[bool]string{false: "--estimate", true: "--each"}[each])
			low, high, paired := strings.Cut(bounds, ":")
			switch w.Each = each; {
			case w.Name == "":
				return nil, fmt.Errorf("%q has no name; write for instance a,b=0.1:10", entry)
			case strings.Contains(name, "~"):
				return nil, fmt.Errorf("give %q to --prior", entry)
			case bounded && !paired:
				return nil, fmt.Errorf("in %q, write bounds as %s=LOW:HIGH; a first guess goes to --set", entry, w.Name)
			case bounded:
				if err := w.bound(low, high); err != nil {
					return nil, err
				}
			}
			list = append(list, w)
		}
		return list, nil
	}
}

// bound reads both ends. One that is empty or infinite stays open.
func (w *wanted) bound(low, high string) (err error) {
	for i, end := range []*float64{&w.Lower, &w.Upper} {
		text := strings.TrimSpace([]string{low, high}[i])
		if open := strings.ToLower(strings.TrimPrefix(text, "-+"[i:i+1])); open != "" && open != "inf" {
			if *end, err = timelist.Number(text); err != nil {
				return fmt.Errorf("for %s, %w", w.Name, err)
			}
		}
	}
	if w.Lower >= w.Upper {
		return fmt.Errorf("for %s, %v is not below %v; to fix a value, use --set", w.Name, w.Lower, w.Upper)
	}
	return nil
}

var priorLaws = map[string]fit.Prior{
	"normal":    {Shape: fit.Normal},
	"lognormal": {Shape: fit.Normal, Transform: fit.Ln},
	"laplace":   {Shape: fit.Laplace},
	"uniform":   {},
}

// readPriors reads "k~normal(1,0.2),v~lognormal(0,1)".
func readPriors(text string) (list []wanted, err error) {
	for _, entry := range entries(text) {
		name, law, _ := strings.Cut(strings.Replace(entry, "=", "~", 1), "~")
		law, arguments, _ := strings.Cut(law, "(")
		first, second, _ := strings.Cut(strings.TrimSuffix(arguments, ")"), ",")
		centre, err0 := timelist.Number(first)
		width, err1 := timelist.Number(second)
		w, known := unbounded(name, "--prior"), false
		switch w.Prior, known = priorLaws[strings.ToLower(strings.TrimSpace(law))]; {
		case w.Name == "" || !known || err0 != nil || err1 != nil:
			return nil, fmt.Errorf("%q is not a prior such as 'k~normal(1,0.2)'; the others are lognormal, laplace and uniform", entry)
		case w.Prior.Shape == fit.Flat:
			if err := w.bound(first, second); err != nil {
				return nil, err
			}
		case width <= 0:
			return nil, fmt.Errorf("in %q, the width %v is not positive", entry, width)
		default:
			w.Prior.Centre, w.Prior.Width = centre, width
		}
		list = append(list, w)
	}
	return list, nil
}

// byColumn is a value for one column, or with no name for all others.
type byColumn[T any] struct {
	name  string
	value T
}

func readByColumn[T any](read func(string) (T, error)) func(string) ([]byColumn[T], error) {
	return func(text string) (list []byColumn[T], err error) {
		for i, entry := range entries(text) {
			name, typed, named := strings.Cut(entry, "=")
			if !named {
				name, typed = "", entry
			}
			if !named && i > 0 {
				return nil, fmt.Errorf("%q follows a comma but has no name; write one value for all columns, or a list such as x=0.1,y=2", entry)
			}
			v, err := read(strings.TrimSpace(typed))
			if err != nil {
				return nil, err
			}
			list = append(list, byColumn[T]{strings.TrimSpace(name), v})
		}
		return list, nil
	}
}

func readStd(text string) (float64, error) {
	v, err := timelist.Number(text)
	if err == nil && !(v >= 1e-150 && v <= 1e150) {
		err = fmt.Errorf("%s is not a positive standard deviation, from 1e-150 to 1e150", text)
	}
	return v, err
}

func readNoiseModel(text string) (lognormal bool, err error) {
	switch strings.ToLower(strings.ReplaceAll(text, "-", "")) {
	case "additive", "normal", "gaussian":
		return false, nil
	case "lognormal", "log":
		return true, nil
	}
	return false, fmt.Errorf("%q is neither additive nor lognormal", text)
}

type experimentSettings struct {
	name     string
	settings []inprocess.Setting
}

func readExperiment(text string) ([]experimentSettings, error) {
	colon := strings.LastIndex(text, ":")
	if colon < 1 {
		return nil, fmt.Errorf("%q is not an experiment with its values, such as high:dose=10,k=2", text)
	}
	settings, err := appendSettings(nil, text[colon+1:])
	return []experimentSettings{{text[:colon], settings}}, err
}

// addMatches reads "I=in bed,t=day". A comma with no equals sign after it is part of the heading.
func addMatches(match map[string]string, text string) (map[string]string, error) {
	var pairs []string
	for part := range strings.SplitSeq(text, ",") {
		if pairs != nil && !strings.Contains(part, "=") {
			pairs[len(pairs)-1] += "," + part
		} else {
			pairs = append(pairs, part)
		}
	}
	if match == nil {
		match = map[string]string{}
	}
	for _, pair := range pairs {
		name, heading, _ := strings.Cut(pair, "=")
		if heading = strings.TrimSpace(heading); heading == "" {
			return nil, fmt.Errorf("%q is not NAME=HEADING, such as 'I=in bed'", pair)
		}
		match[heading] = strings.TrimSpace(name)
	}
	return match, nil
}
