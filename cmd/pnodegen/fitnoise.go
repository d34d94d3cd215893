package main

import (
	"fmt"
	"slices"

	"github.com/pnodegen/pnodegen/internal/fit/setup"
	"github.com/pnodegen/pnodegen/internal/format/chart"
)

func (j *fitJob) chooseNoise() error {
	stds, err := spread(j.noise, j.columns)
	if err != nil {
		return usagef("--noise: %v", err)
	}
	logs, err := spread(j.lognormal, j.columns)
	if err != nil {
		return usagef("--noise-model: %v", err)
	}
	j.spec.Noise = map[int]setup.Noise{}
	for c := range j.columns {
		j.spec.Noise[c] = setup.Noise{Std: stds[c], Log: logs[c]}
	}
	return nil
}

// spread gives each column its own value, or else the general one.
func spread[T any](list []byColumn[T], columns []string) ([]T, error) {
	values, own := make([]T, len(columns)), map[int]bool{}
	for _, entry := range list {
		if entry.name != "" {
			c, err := chart.Find(columns, entry.name)
			if err != nil {
				return nil, err
			}
			values[c], own[c] = entry.value, true
		}
		for c := range values {
			if entry.name == "" && !own[c] {
				values[c] = entry.value
			}
		}
	}
	return values, nil
}

// checkNoise warns of a noise for a column that is never measured.
func (j *fitJob) checkNoise() error {
	for _, entry := range j.noise {
		c, err := chart.Find(j.columns, entry.name)
		measures := func(r setup.Run) bool {
			return slices.ContainsFunc(r.Points, func(p setup.Point) bool { return p.Column == c })
		}
		if err == nil && !slices.ContainsFunc(j.spec.Runs, measures) {
			j.warnings = append(j.warnings, fmt.Sprintf("--noise names %s, which the data do not measure", entry.name))
		}
	}
	return nil
}

// keepMeasured makes the model's outputs just those that the data measure.
func (j *fitJob) keepMeasured() (err error) {
	states := len(j.model.States)
	kept, index, noise := slices.Clone(j.columns[:states]), map[int]int{}, map[int]setup.Noise{}
	for _, run := range j.spec.Runs {
		for i, p := range run.Points {
			if _, seen := index[p.Column]; !seen {
				if index[p.Column] = p.Column; p.Column >= states {
					index[p.Column], kept = len(kept), append(kept, j.columns[p.Column])
				}
				noise[index[p.Column]] = j.spec.Noise[p.Column]
			}
			run.Points[i].Column = index[p.Column]
		}
	}
	j.columns, j.spec.Noise = kept, noise
	j.model, err = j.model.WithOutputs(kept[states:])
	return err
}
