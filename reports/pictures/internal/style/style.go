// Package style holds what all pictures share: the palette, the measure of text,
// and the escapes that keep text as text. Text must already be printable.
package style

import (
	"fmt"
	"html"
	"strings"

	"github.com/mattn/go-runewidth"
)

// The palette is Okabe and Ito's, which stays distinct under colour blindness.
const (
	Text      = "#1b2430"
	Quiet     = "#5b6675"
	Line      = "#8792a2"
	Faint     = "#d5dae1"
	Wash      = "#f4f6f8"
	Paper     = "#ffffff"
	Good      = "#0072b2"
	GoodWash  = "#e4f1fa"
	Bad       = "#c24e00"
	BadWash   = "#fdebdc"
	Other     = "#007a59"
	Highlight = "#fcf5b8"
)

// Font lists fonts of the same widths, and then a last resort.
const Font = "Arial,Liberation Sans,Helvetica,sans-serif"

// Width estimates the width of text in points, with room for a wider font.
func Width(text string, size float64) float64 {
	measure := runewidth.Condition{StrictEmojiNeutral: true}
	ems := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune(` !"'(),./:;I[\]fijlrt|-`, r):
			ems += 0.35
		case strings.ContainsRune("%@MWmw", r):
			ems += 1.02
		case 'A' <= r && r <= 'Z' || strings.ContainsRune("&#=<>+", r):
			ems += 0.78
		case r < 0x250:
			ems += 0.62
		default:
			ems += 0.7 + 0.3*float64(measure.RuneWidth(r))
		}
	}
	return ems * size
}

// Label escapes text for an HTML-like label of Graphviz, which expands \N and
// its kin even there, and takes a lone ] for markup.
func Label(text string) string {
	return strings.NewReplacer(`\`, `\\`, "]", "&#93;").Replace(html.EscapeString(text))
}

// Mermaid writes every sign that Mermaid, or the Markdown, HTML and TeX within
// it, could act on as a numeric entity, but for those in safe.
func Mermaid(text, safe string) string {
	var out strings.Builder
	for _, r := range text {
		plain := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || strings.ContainsRune(" ,.'?!=()"+safe, r)
		// Mermaid marks entities with ﬂ° and ¶ß while it parses.
		if plain || r > '~' && r != 'ﬂ' && r != '¶' {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
		if r == '$' { // two in a row open TeX, even as entities
			out.WriteString(Joiner)
		}
	}
	return out.String()
}

// Joiner is an invisible character, which keeps Mermaid from reading text as markup.
const Joiner = "\u2060"
