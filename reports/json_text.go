package reports

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"rmlcheck/parse"
)

// A jsonText is any bytes, as a JSON string that loses none of them. A byte
// that is not part of valid UTF-8 is written as U+FFFD and two hex digits; so
// are the three bytes of a U+FFFD in the text itself.
type jsonText string

const byteMark = string(utf8.RuneError)

func (t jsonText) MarshalJSON() ([]byte, error) {
	out := append(make([]byte, 0, len(t)+2), '"')
	for text := string(t); text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		switch char := text[:size]; {
		case r == utf8.RuneError:
			for i := range size {
				out = fmt.Appendf(out, `\ufffd%02x`, char[i])
			}
		case r == '"' || r == '\\':
			out = append(out, '\\', char[0])
		case r == '\n':
			out = append(out, `\n`...)
		case parse.Printable(char) != char: // keep it from a terminal that shows the report
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		default:
			out = append(out, char...)
		}
		text = text[size:]
	}
	return append(out, '"'), nil
}

func (t *jsonText) UnmarshalJSON(data []byte) error {
	var text string
	if err := json.Unmarshal(data, &text); err != nil {
		return err
	}
	parts := strings.Split(text, byteMark)
	out := []byte(parts[0])
	for _, part := range parts[1:] {
		if raw, err := hex.DecodeString(part[:min(2, len(part))]); err == nil && len(raw) == 1 {
			out = append(append(out, raw...), part[2:]...)
		} else {
			out = append(append(out, byteMark...), part...)
		}
	}
	*t = jsonText(out)
	return nil
}
