package specs

// Claims that stand in the comments of a program.

import (
	"regexp"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// readComments parses the texts after "rmlcheck:" in the comments of a program.
func (t *tester) readComments(path string, comments []parse.Span) *file {
	f := &file{path: path}
	for _, comment := range comments {
		if !parse.IsIdleMarker(comment) && !f.add(comment, t.declared) {
			break
		}
	}
	return f
}

// likelyComments finds what looks like an rmlcheck comment without parsing the
// program, which serves one that does not load. The misspelt ones hold a claim or
// a setting, but open in a way that the language does not read.
func (t *tester) likelyComments(source *parse.Source) (comments []parse.Span, misspelt []entry) {
	// Users bring the commonest styles to any language.
	styles := []parse.CommentSyntax{{Line: "//", Open: "/*", Close: "*/"}, {Open: "(*", Close: "*)"}}
	own := styles[0]
	if language := t.Languages.Of(source.Name()); language != nil {
		own, styles = language.Comments, append(styles, language.Comments)
	}
	hint := "write exactly `" + own.Open + " rmlcheck: … " + own.Close + "`"
	if own.Line != "" {
		hint = "write exactly `" + own.Line + " rmlcheck:`"
	}
	likely, right := commentPatterns(styles)
	for _, at := range likely.FindAllStringSubmatchIndex(source.Text(), -1) {
		opening, text := source.Span(at[0], max(at[3], at[7])), source.Span(max(at[4], at[8]), max(at[5], at[9]))
		if parse.IsIdleMarker(text) {
			continue
		}
		if right.MatchString(opening.Text()) {
			comments = append(comments, text)
		} else if line, _ := claim.Parse(text, t.declared...); line.Form != claim.Blank && len(misspelt) < maxLines {
			misspelt = append(misspelt, entry{line, specError(opening, hint, "this looks like a claim, but would not be checked")})
		}
	}
	return comments, misspelt
}

// commentPatterns returns the pattern of what may be meant as an rmlcheck comment
// in one of the styles, and that of the openings which are one. The groups of the
// first are the opening, up to the colon, and the text: of a line comment, then
// of a block comment.
func commentPatterns(styles []parse.CommentSyntax) (likely, right *regexp.Regexp) {
	var lines, opens, closes, rights []string
	for _, style := range styles {
		line, open := regexp.QuoteMeta(style.Line), regexp.QuoteMeta(style.Open)
		if open != "" {
			opens, closes = append(opens, open), append(closes, regexp.QuoteMeta(style.Close))
		}
		if line != "" {
			lines, rights = append(lines, line+"+"), append(rights, line+`[ \t]*`)
		} else if open != "" {
			rights = append(rights, open+`\s*`)
		}
	}
	either := func(patterns []string) string { return "(?:" + strings.Join(patterns, "|") + ")" }
	const word = `rmlcheck[ \t]*:`
	likely = regexp.MustCompile(`(?im)(` + either(lines) + `[ \t]*` + word + `)(.*)$|(` + either(opens) + `[\s*]*` + word + `)(.*?)(?:` + either(closes) + `|$)`)
	return likely, regexp.MustCompile(`^` + either(rights) + `rmlcheck:$`)
}

// Claims returns the places of the claims in a program's own comments.
func Claims(program semantics.Info, languages semantics.Languages) (claims []parse.Span) {
	t := &tester{declared: languages.Settings()}
	for _, e := range t.readComments(program.File, program.Comments).claims {
		claims = append(claims, e.Span)
	}
	return claims
}
