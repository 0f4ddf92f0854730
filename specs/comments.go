package specs

// Claims that stand in the comments of a program.

import (
	"regexp"
	"strings"
	"unicode"

	"rmlcheck/parse"
	"rmlcheck/specs/internal/claim"
)

// readComments parses the texts after "rmlcheck:" in the comments of a program.
func readComments(path string, comments []parse.Span) *file {
	f := &file{path: path}
	for _, comment := range comments {
		if !isIdleMarker(comment) && !f.add(comment) {
			break
		}
	}
	return f
}

// isIdleMarker reports whether a comment is the word "idle", perhaps with a remark.
// "idle NAME" is a setting. RML's compiler must draw the same line.
func isIdleMarker(comment parse.Span) bool {
	text, _, _ := strings.Cut(comment.Text(), "#")
	words := strings.Fields(text)
	isSetting := len(words) == 2 && (words[1][0] == '_' || unicode.IsLetter(rune(words[1][0])))
	return len(words) > 0 && words[0] == "idle" && !isSetting
}

var (
	// Its groups are the opening, up to the colon, and the text of a line or a block comment.
	commentPattern = regexp.MustCompile(`(?im)(//+[ \t]*rmlcheck[ \t]*:)(.*)$|([/(]\*[\s*]*rmlcheck[ \t]*:)(.*?)(?:\*[/)]|$)`)
	rightOpening   = regexp.MustCompile(`^(//[ \t]*|\(\*\s*)rmlcheck:$`)
)

// likelyComments finds what looks like an rmlcheck comment, without knowing the
// language. It serves a program that does not load, and tells which programs
// need not be loaded at all. The misspelt ones hold a claim or a setting, but open
// in a way that no language reads.
func likelyComments(source *parse.Source) (comments []parse.Span, misspelt []entry) {
	if !strings.Contains(strings.ToLower(source.Text()), "rmlcheck") {
		return nil, nil
	}
	for _, at := range commentPattern.FindAllStringSubmatchIndex(source.Text(), -1) {
		opening, text := source.Span(at[0], max(at[3], at[7])), source.Span(max(at[4], at[8]), max(at[5], at[9]))
		if isIdleMarker(text) {
			continue
		}
		if rightOpening.MatchString(opening.Text()) {
			comments = append(comments, text)
		} else if line, _ := claim.Parse(text); line.Form != claim.Blank && len(misspelt) < maxLines {
			const hint = "write exactly `// rmlcheck:` in RML, and `(* rmlcheck: … *)` in Æff and Millet"
			misspelt = append(misspelt, entry{line, specError(opening, hint, "this looks like a claim, but would not be checked")})
		}
	}
	return comments, misspelt
}
