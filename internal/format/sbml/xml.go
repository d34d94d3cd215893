package sbml

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/pnodegen/pnodegen/dsl"
)

// skipper feeds the decoder, and jumps over what need not be decoded. Notes and annotations are
// most of a published file.
type skipper struct {
	text []byte
	next int
}

func (s *skipper) ReadByte() (byte, error) {
	if s.next >= len(s.text) {
		return 0, io.EOF
	}
	s.next++
	return s.text[s.next-1], nil
}

func (s *skipper) Read([]byte) (int, error) { return 0, errors.ErrUnsupported } // the decoder reads bytes

func (s *skipper) skipBlanks() {
	for s.next < len(s.text) && isBlank(s.text[s.next]) {
		s.next++
	}
}

func isBlank(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func (s *skipper) skipPast(mark string) {
	if i := bytes.Index(s.text[s.next:], []byte(mark)); i >= 0 {
		s.next += i + len(mark)
	} else {
		s.next = len(s.text)
	}
}

// skipContent moves to the end tag of the element that has just been opened.
func (s *skipper) skipContent(name xml.Name) {
	tag := []byte(strings.TrimPrefix(name.Space+":"+name.Local, ":"))
	named := func(text []byte) bool {
		return len(text) > len(tag) && bytes.HasPrefix(text, tag) && (isBlank(text[len(tag)]) || text[len(tag)] == '>')
	}
	for depth := 1; ; {
		s.skipPast("<")
		switch rest := s.text[s.next:]; {
		case len(rest) == 0:
			return
		case rest[0] == '/' && named(rest[1:]):
			if depth--; depth == 0 {
				s.next--
				return
			}
		case bytes.HasPrefix(rest, []byte("!--")):
			s.skipPast("-->")
		case bytes.HasPrefix(rest, []byte("![CDATA[")):
			s.skipPast("]]>")
		case named(rest):
			if s.skipPast(">"); !s.selfClosed() {
				depth++
			}
		}
	}
}

func (s *skipper) selfClosed() bool { return s.text[s.next-2] == '/' }

// opened is an element whose end tag is still to come.
type opened struct {
	*element
	tag    xml.Name
	spaces int // how many namespaces were in scope before it
}

// parseXML returns the root of a file. It expands no entities but XML's own.
func parseXML(file *source) (*element, error) {
	in := &skipper{text: file.text}
	decoder := xml.NewDecoder(in)
	decoder.CharsetReader = func(string, io.Reader) (io.Reader, error) { return in, nil } // it is decoded already
	var spaces namespaces
	open, count, afterText := []opened{{element: &element{}}}, 0, false
	for {
		top, at := open[len(open)-1], place{file, in.next}
		if afterText {
			at.offset-- // the decoder holds the < that ended it
		} else {
			in.skipBlanks()
			at.offset = in.next
		}
		token, err := decoder.RawToken()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, malformed(place{file, max(in.next-1, 0)}, "%s", syntax.Msg)
		}
		switch {
		case errors.Is(err, io.EOF) && len(open) > 1:
			return nil, malformed(top.place, "the file ends before <%s> is closed", top.name)
		case errors.Is(err, io.EOF) && len(top.children) != 1:
			return nil, malformed(place{file, 0}, "it has %d outermost elements", len(top.children))
		case errors.Is(err, io.EOF):
			return top.children[0], nil
		case err != nil:
			return nil, malformed(at, "%v", err)
		}
		afterText = false
		switch token := token.(type) {
		case xml.StartElement:
			if count++; count > maxElements || len(open) > maxNesting {
				return nil, refusal(at, "", "the file passes the limit of %d elements, nested %d deep", maxElements, maxNesting)
			}
			e := &element{place: at, name: token.Name.Local}
			open = append(open, opened{e, token.Name, len(spaces)})
			var keep bool
			keep, err = spaces.admit(e, token, top.element)
			switch {
			case err != nil:
			case keep && e.name == "sep":
				err = top.addText(separator)
			case keep:
				top.children = append(top.children, e)
			case !in.selfClosed():
				in.skipContent(token.Name)
			}
		case xml.EndElement:
			if len(open) == 1 || token.Name != top.tag {
				return nil, malformed(at, "</%.40s> closes no element that is open here", token.Name.Local)
			}
			open, spaces = open[:len(open)-1], spaces[:top.spaces]
		case xml.CharData:
			afterText, err = !bytes.HasPrefix(file.text[at.offset:], []byte("<![")), top.addText(string(token))
		case xml.Directive:
			if bytes.Contains(token, []byte("<!ENTITY")) {
				return nil, refusal(at, "write their text in place", "XML entities are not supported")
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

func refusal(at place, remedy, format string, args ...any) error {
	return dsl.Diagnostics{at.say(remedy, format, args...)}
}

func malformed(at place, format string, args ...any) error {
	return refusal(at, "", "this is not well-formed XML: "+format, args...)
}
