package dsl

import (
	"context"
	"strings"

	"github.com/pnodegen/pnodegen/internal/format/textfile"
	"github.com/pnodegen/pnodegen/symdiff"
)

// The limits, which docs/language.md states, keep any file from taking long or much memory.
const (
	maxBytes       = 4 << 20
	maxNameLength  = 200
	maxTokens      = 200_000   // in one statement
	maxNesting     = 200       // of parentheses
	maxPrimes      = 20        // the order of an equation
	maxArray       = 100_000   // elements of one range or terms of one sum
	maxNames       = 250_000   // once arrays are written out
	maxWork        = 4_000_000 // terms, once arrays, sums and functions are written out
	maxDepth       = 150_000   // of an expression, with the definitions it uses written out
	maxOperations  = 5_000     // of that depth, not counting sums and signs
	maxArguments   = 100
	maxDiagnostics = 100
	maxOrder       = 8
	maxTimes       = 1_000_000 // in one range of an at line
	maxRows        = 2_000_000 // of all tables
)

// ParseFile reads and checks the model at path, with the tables that it names.
func ParseFile(path string) (*Model, error) { return Options{}.ParseFile(path) }

// Parse checks the text of a model, which may be in any common encoding. The file's name is
// only for messages, and no file is read. The error is a Diagnostics.
func Parse(file string, src []byte) (*Model, error) {
	return ParseContext(context.Background(), file, src)
}

// ParseContext is Parse, but if ctx ends first, it stops and returns ctx's error.
func ParseContext(ctx context.Context, file string, src []byte) (*Model, error) {
	return Options{}.Parse(ctx, file, src)
}

// Options gives the reader what a model's text does not hold.
type Options struct {
	// Tables gives the X and Y of tables by name, in place of the files that the text names.
	Tables map[string]Table
	// Set holds the values that the caller is going to give to parameters. The reader heeds those
	// that switch noise on or off, and no others.
	Set map[string]float64
}

// ParseFile is the function [ParseFile] with options.
func (o Options) ParseFile(path string) (*Model, error) {
	src, err := textfile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return o.ParseSource(path, src)
}

// ParseSource is ParseFile for a file that has been read already.
func (o Options) ParseSource(path string, src []byte) (*Model, error) {
	return parse(origin{context.Background(), o, true}, path, src)
}

// Parse is [ParseContext] with options.
func (o Options) Parse(ctx context.Context, file string, src []byte) (*Model, error) {
	return parse(origin{ctx, o, false}, file, src)
}

// origin is what the caller gives to each reading.
type origin struct {
	ctx      context.Context
	options  Options
	hasFiles bool // the model is a file, and may name others
}

func parse(from origin, file string, src []byte) (*Model, error) {
	p, ctx := newParser(from, file), from.ctx
	if !p.decode(src) {
		return nil, p.errors
	}
	lines := p.lines()
	p.findBracketed(lines)
	p.findDialect(lines)
	m := p.read(lines)
	if strict := p; len(p.errors) > 0 && p.dialect == xppDialect && p.work <= maxWork && ctx.Err() == nil {
		p = newParser(from, file)
		p.source, p.dialect, p.xppRefuses, p.loose = strict.source, xppDialect, strict.xppRefuses, true
		m = p.read(p.loosen(p.lines()))
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if len(p.errors) > 0 {
		return nil, p.errors.sorted()
	}
	return m, nil
}

func newParser(from origin, file string) *parser {
	return &parser{
		reporter:   reporter{file: file, seen: map[reportKey]bool{}},
		origin:     from,
		inputLoads: map[inputKey]*symdiff.Node{},
		pointLoads: map[point]*symdiff.Node{},
		excused:    map[string]bool{},
		graph:      symdiff.NewGraph(),
		truths:     map[*symdiff.Node]bool{},
	}
}

func (p *parser) read(lines []line) *Model {
	p.readStatements(lines)
	p.declare()
	return p.build()
}

// parser holds what the passes hand to each other.
type parser struct {
	reporter
	origin

	// How the file is read.
	dialect    dialect
	xppRefuses bool            // it has a list that XPPAUT 6 refuses, though later versions do not
	xppHistory bool            // it has delays, and they follow XPPAUT's rules
	loose      bool            // this is the second reading, which follows XPPAUT in what is not well formed
	oddNames   []string        // longest first
	bracketed  map[string]bool // names such as [S]
	mentioned  map[string]bool // the words of all formulas

	scratch []token // lex keeps it from line to line, to allocate less
	shapes  shapes

	// What readStatements finds.
	groups   []*group
	block    *group // the open % block
	settings settings
	excused  map[string]bool // words of refused lines, which are not reported again as unknown

	// What declare finds.
	values, functions, outputs namespace
	symbols                    []*symbol
	byKind                     [numKinds][]*symbol // in the file's order

	// The state of lowering.
	graph       *symdiff.Graph
	facts       []facts
	truths      map[*symdiff.Node]bool // nodes known to be 0 or 1
	defining    []*symbol              // innermost last
	work, depth int
	lags        int // the depth of delayed
	view        view

	// What lowering finds beyond a plain ODE.
	states     []*symbol // in the model's order
	torn       []*symbol // intermediates that are solved for
	inputs     []placedInput
	inputLoads map[inputKey]*symdiff.Node
	times      []float64 // of the boundary conditions
	points     []point
	pointLoads map[point]*symdiff.Node
	noises     []Pos // of each random number
	rows       int   // of all tables
	tableBytes int64
}

func (p *parser) decode(src []byte) bool {
	text, ok := textfile.Decode(src[:min(len(src), maxBytes)])
	if !ok {
		p.source = []string{""}
		p.fail(Pos{1, 1}, "save the model as plain text", "this is not a text file")
		return false
	}
	p.source = strings.Split(text, "\n")
	if len(src) > maxBytes {
		p.fail(Pos{len(p.source), 1}, "write repeated equations as arrays", "the file is larger than the limit of %d MiB", maxBytes>>20)
	}
	return len(p.errors) == 0
}
