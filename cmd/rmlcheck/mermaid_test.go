//go:build !js

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// MERMAID lists the copies of mermaid.min.js to render with.
func TestMermaidRendersEveryView(t *testing.T) {
	scripts := filepath.SplitList(os.Getenv("MERMAID"))
	if len(scripts) == 0 {
		require.Empty(t, os.Getenv("CI"), "MERMAID is not set")
		t.Skip("MERMAID is not set")
	}
	tab := newBrowser(t)
	for _, path := range scripts {
		script, err := os.ReadFile(path)
		require.NoError(t, err)
		tab.open("shop.rml")
		tab.eval("(0, eval)(" + quoteJSON(t, "0;"+string(script)) + ")") // the prefix ends strict mode, so that its names are global
		render := func(program string, flags ...string) string {
			diagram, _ := draw(t, "explore", program, append(flags, "--format", "mermaid")...)
			tab.eval(`(document.getElementById("drawn")?.remove(), mermaid.render("picture", ` + quoteJSON(t, diagram) + `)
				.then((result) => result.svg, (error) => "failed: " + error)
				.then((svg) => document.body.insertAdjacentHTML("afterbegin", '<div id="drawn">' + svg + "</div>")))`)
			tab.do(chromedp.WaitReady(chromedp.CSS("#drawn")))
			return tab.eval(`(document.querySelector("#drawn style")?.remove(), document.getElementById("drawn").textContent.replaceAll("\u2060", ""))`)
		}
		for _, view := range []string{"states", "trace", "waits", "outputs"} {
			text := render("hostile.rml", "--view", view)
			assert.Contains(t, text, "hostile.rml", "%s by %s", view, path)
			assert.NotRegexp(t, "<span|<br|Unsupported|failed:", text, "%s by %s", view, path)
			if view == "states" || view == "trace" {
				assert.Contains(t, text, "$$x$$", "%s by %s", view, path)
			}
		}
	}
}

func TestMermaidStaysWithinItsLimit(t *testing.T) {
	diagram, _ := draw(t, "explore", "race.rml", "--set", "n=7", "--view", "states", "--max-nodes", "2000", "--format", "mermaid")
	assert.Greater(t, len(diagram), 10_000)
	assert.LessOrEqual(t, len(diagram), 50_000)
}

func quoteJSON(t *testing.T, text string) string {
	quoted, err := json.Marshal(text)
	require.NoError(t, err)
	return string(quoted)
}
