package parse

// Source text is bytes: a string literal or a comment may hold invalid UTF-8,
// a NUL or a lone CR, and must keep it. So each guess below changes or refuses
// a file only when it cannot be a program as it stands.

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

const byteOrderMark = "\ufeff"

// decode turns UTF-16 into UTF-8 and drops a byte-order mark.
func decode(data []byte) string {
	order := utf16Order(data)
	if order == nil {
		return strings.TrimPrefix(string(data), byteOrderMark)
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return strings.TrimPrefix(string(utf16.Decode(units)), byteOrderMark)
}

// utf16Order returns nil unless data is UTF-16. Without a mark, that shows in
// the first character, which is ASCII in every language that we read.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return binary.BigEndian
	case len(data) < 2 || len(data)%2 != 0:
		return nil
	case isASCIIText(data[0]) && data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0 && isASCIIText(data[1]):
		return binary.BigEndian
	}
	return nil
}

func isASCIIText(b byte) bool {
	return b >= ' ' && b <= '~' || b == '\t' || b == '\n' || b == '\r'
}

// isBinary reports whether text has a NUL where no string or comment can be open.
func isBinary(text string) bool {
	quotable := false
	for i := range len(text) {
		switch rest := text[i:]; {
		case rest[0] == 0 && !quotable:
			return true
		case rest[0] == '\n':
			quotable = false
		case rest[0] == '"', strings.HasPrefix(rest, "//"):
			quotable = true
		case strings.HasPrefix(rest, "/*"), strings.HasPrefix(rest, "(*"):
			return false
		}
	}
	return false
}

// normalizeLineEnds turns CRLF into LF, and CR too in a file whose lines end so.
func normalizeLineEnds(text string) string {
	text = strings.ReplaceAll(text, "\r\n", "\n")
	if endsLinesWithCR(text) {
		return strings.ReplaceAll(text, "\r", "\n")
	}
	return text
}

// endsLinesWithCR reports whether no LF separates two lines, and some CR
// stands outside a pair of quotes.
func endsLinesWithCR(text string) bool {
	if strings.Contains(strings.TrimRight(text, "\n"), "\n") {
		return false
	}
	for {
		outside, rest, _ := strings.Cut(text, `"`)
		if strings.Contains(outside, "\r") {
			return true
		}
		inside, after, closed := strings.Cut(rest, `"`)
		if !closed {
			return strings.Contains(inside, "\r")
		}
		text = after
	}
}
