package slurm

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestWordsReachTheCommandAsTheyAre(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no shell")
	}
	words := []string{"", "a b", "it's", `"$HOME" $(echo x) ` + "`echo y`", "*", `\`, "one\n#SBATCH --time=1", "dos\r\nline", "k~uniform(0,1)"}
	dir := filepath.Join(t.TempDir(), "it's $(here)")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	script := Script(dir, slices.Concat([]string{"sh", "-c", `printf '%s|' "${PWD##*/}" "$GOMAXPROCS" "$@"`, "sh"}, words, []string{"'" + TaskNumber + "/9"}))
	cmd := exec.Command("sh", "-c", script)
	cmd.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=7", "SLURM_CPUS_PER_TASK=3")
	got, err := cmd.Output()
	if want := "it's $(here)|3|" + strings.Join(words, "|") + "|'7/9|"; err != nil || string(got) != want || strings.Contains(script, "\r\n") {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Errorf("got %s", got)
	}
}

func TestOnlyTheThrottleOfAnArrayIsTheUsers(t *testing.T) {
	for _, options := range []string{"--array=%4 -p short", "-p short --array %4", "-a%4 -p short", "-p short -a %4"} {
		if c, err := NewClient(strings.Fields(options), io.Discard); err != nil || c.throttle != "%4" || !slices.Equal(c.options, []string{"-p", "short"}) {
			t.Errorf("%s gives %+v, %v", options, c, err)
		}
	}
	for _, options := range []string{"--array=1-5", "-a 3", "--array", "--array=%", "short"} {
		if _, err := NewClient(strings.Fields(options), io.Discard); err == nil {
			t.Errorf("%s is accepted", options)
		}
	}
}
