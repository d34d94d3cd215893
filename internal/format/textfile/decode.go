package textfile

import (
	"bytes"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns the file's bytes, but at most limit+1 of them, so that the caller can refuse
// a huge or endless file without holding it.
func Read(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read from
	var text bytes.Buffer
	if info, err := f.Stat(); err == nil {
		text.Grow(int(max(0, min(info.Size(), int64(limit)))) + bytes.MinRead)
	}
	_, err = text.ReadFrom(io.LimitReader(f, int64(limit)+1))
	return text.Bytes(), err
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// Decode returns src as UTF-8 whose lines end in "\n". It reads UTF-8, UTF-16 and UTF-32,
// and takes any byte that is not UTF-8 for Windows-1252, which contains Latin-1.
// It reports false if src is not text.
func Decode(src []byte) (string, bool) {
	if wide := wideEncoding(src); wide != nil {
		var err error
		if src, err = wide.NewDecoder().Bytes(src); err != nil {
			return "", false
		}
	}
	text := string(src)
	if !utf8.Valid(src) {
		var b strings.Builder
		for len(src) > 0 {
			r, size := utf8.DecodeRune(src)
			if r == utf8.RuneError && size == 1 {
				r = charmap.Windows1252.DecodeByte(src[0])
			}
			b.WriteRune(r)
			src = src[size:]
		}
		text = b.String()
	}
	// DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a\x00")
	return lineEnds.Replace(text), !strings.Contains(text, "\x00")
}

func wideEncoding(src []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(src, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero that is half of every ASCII character.
	var zeros [2]int
	for i, b := range src {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(src)/8 && zeros[half] > 8*zeros[1-half] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
