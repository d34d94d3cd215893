package slurm

import (
	"fmt"
	"strings"
)

// TaskNumber stands, in a word of a script's command, for the number of the array's task. No
// argument or path can hold it.
const TaskNumber = "\x00"

// Script returns a batch script that runs one command in a folder, on the cores that the job was given.
// Whatever the words hold, they reach the command as they are.
func Script(dir string, command []string) string {
	var words []string
	for _, word := range command {
		words = append(words, strings.ReplaceAll(quote(word), TaskNumber, `'"$SLURM_ARRAY_TASK_ID"'`))
	}
	// Sbatch looks for #SBATCH lines only above the first command, so none can come from a word.
	return fmt.Sprintf(`#!/bin/sh
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"
cd %s || exit
exec %s
`, quote(dir), strings.Join(words, " \\\n\t"))
}

// quote ends the quotes after a carriage return, since sbatch refuses one before a line feed.
func quote(word string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(word) + "'"
}

// ranges lists rising numbers as --array takes them: 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		if last > first {
			parts = append(parts, fmt.Sprintf("%d-%d", numbers[first], numbers[last]))
		} else {
			parts = append(parts, fmt.Sprint(numbers[first]))
		}
		first = last + 1
	}
	return strings.Join(parts, ",")
}
