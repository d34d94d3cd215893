package main

import (
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/pnodegen/pnodegen/bench/internal/suite"
)

func main() {
	s := suite.Suite{Out: os.Stdout, Log: os.Stderr}
	flag.StringVar(&s.Dir, "dir", ".", "the bench `folder` of the checkout")
	flag.BoolVar(&s.GoOnly, "go", false, "leave out the peers that need Python")
	flag.BoolVar(&s.Tiny, "tiny", false, "check that the Go side works, at sizes that mean nothing")
	flag.BoolVar(&s.Verbose, "v", false, "log every setting that the search tries")
	flag.BoolVar(&s.Write, "write", false, "also replace the tables in docs/performance.md")
	flag.StringVar(&s.Images, "images", "", "the `folder` for the figures (default docs/img)")
	flag.DurationVar(&s.Limit, "limit", 0, "the most `time` that pyPESTO gets for a problem (default 5m)")
	only := flag.String("only", "", "run only these `problems`, separated by commas")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: bench/run [flags] [sections]\n\n%s\nFlags:\n", suite.Help())
		flag.PrintDefaults()
	}
	flag.Parse()
	s.Only = strings.FieldsFunc(*only, func(r rune) bool { return r == ',' })
	if err := s.Run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}
