package parse

// What a user tells rmlcheck beside the code, which reads alike in every language.

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// A CommentSyntax says how a language writes comments. A claim stands after
// "rmlcheck:" in a line comment, or in a block comment if there are only those.
type CommentSyntax struct {
	Line        string // such as "//"; may be empty
	Open, Close string // such as "(*" and "*)"; may be empty
}

// IsIdleMarker reports whether the text after "rmlcheck:" in a comment excuses
// waiting forever on its line: it is the word "idle", perhaps with a remark.
// "idle NAME" is no marker but a setting.
func IsIdleMarker(comment Span) bool {
	text, _, _ := strings.Cut(comment.Text(), "#")
	words := strings.Fields(text)
	isSetting := len(words) == 2 && (words[1][0] == '_' || unicode.IsLetter(rune(words[1][0])))
	return len(words) > 0 && words[0] == "idle" && !isSetting
}

// CutAssignment splits the NAME=VALUE of --set. Blanks around NAME do not count.
func CutAssignment(text string) (name, value string, ok bool) {
	name, value, ok = strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	return name, value, ok && name != ""
}

// Count reads a whole number from least to most, such as 10_000. The error says
// what to write.
func Count(text string, least, most int64) (int64, error) {
	n, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64)
	switch {
	case n > most || n > 0 && err != nil:
		return 0, fmt.Errorf("the most allowed is %d", most)
	case n < least || err != nil:
		return 0, fmt.Errorf("give a whole number, %d or more", least)
	}
	return n, nil
}

// Directive returns what follows "rmlcheck:" in the text of a line comment, without the blanks around it.
func Directive(comment Span) (_ Span, ok bool) {
	const blanks = " \t\r"
	text, ok := strings.CutPrefix(strings.TrimLeft(comment.Text(), blanks), "rmlcheck:")
	text = strings.TrimLeft(text, blanks)
	comment.Start = comment.End - len(text)
	comment.End = comment.Start + len(strings.TrimRight(text, blanks))
	return comment, ok
}

// SkipNested returns the length of the block comment that starts a text, or -1 if it
// is never closed. Such comments nest.
func (c CommentSyntax) SkipNested(text string) int {
	depth := 0
	for at := 0; at < len(text); {
		switch {
		case strings.HasPrefix(text[at:], c.Open):
			depth, at = depth+1, at+len(c.Open)
		case strings.HasPrefix(text[at:], c.Close):
			depth, at = depth-1, at+len(c.Close)
		default:
			at++
		}
		if depth == 0 {
			return at
		}
	}
	return -1
}
