package pictures

import (
	"embed"
	"html/template"
	"io"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/atlas"
)

//go:embed assets/page.html assets/page.css assets/*.js
var assets embed.FS

// Page writes one HTML file, which needs no other, on which the reader walks
// the map that atlas.Around made of a result.
func Page(w io.Writer, result *explore.Result, m *atlas.Map) error {
	page, err := template.ParseFS(assets, "assets/page.html")
	if err != nil {
		return err
	}
	var texts []string
	for _, name := range []string{"page.css", "dom.js", "walk.js", "chart.js", "panels.js", "page.js"} {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			return err
		}
		texts = append(texts, string(text))
	}
	return page.Execute(w, struct {
		Title   string
		Notes   []string
		Verdict explore.Verdict
		Style   template.CSS
		Script  template.JS
		Report  *pageReport
	}{
		Title:   strings.Join(title(result.Program, verdict(result)), " "),
		Notes:   pageNotes(result, m),
		Verdict: result.Verdict(),
		Style:   template.CSS(texts[0]),
		Script:  template.JS(strings.Join(texts[1:], "\n")),
		Report:  newPageReport(result, m),
	})
}
