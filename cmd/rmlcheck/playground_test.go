//go:build !js

package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// PLAYGROUND is the folder that "make playground" wrote. SCREENSHOTS may name one for pictures of it.
func TestPlayground(t *testing.T) {
	folder := os.Getenv("PLAYGROUND")
	if folder == "" {
		require.Empty(t, os.Getenv("CI"), "PLAYGROUND is not set")
		t.Skip("PLAYGROUND is not set")
	}
	server := httptest.NewServer(http.FileServer(http.Dir(folder)))
	defer server.Close()
	b := newBrowser(t, server.URL)
	await := func(condition string) {
		t.Helper()
		if !assert.Eventually(t, func() bool { return b.eval("!!("+condition+")") == "true" }, time.Minute, 50*time.Millisecond, condition) {
			t.Fatal(b.eval("[location.hash, document.activeElement.id, document.getElementById('status').textContent, document.getElementById('text').textContent]"))
		}
	}
	says := func(id, text string) {
		t.Helper()
		await("document.getElementById('" + id + "')?.textContent.includes(" + quoteJSON(t, text) + ")")
	}
	enter := func(id string) { b.do(chromedp.Focus(chromedp.CSS("#"+id)), chromedp.KeyEvent(kb.Enter)) }
	write := func(text string) {
		b.do(chromedp.Focus(chromedp.CSS(".cm-content")), chromedp.KeyEvent("a", chromedp.KeyModifiers(chromedp.ModifierCtrl)), chromedp.KeyEvent(text))
	}

	b.do(chromedp.Navigate(server.URL + "/"))
	says("editor", "pong")
	enter("explore")
	await("document.getElementById('graph').naturalWidth")
	b.photograph("wide")

	b.do(chromedp.EmulateViewport(360, 700))
	write("let x : int = true")
	await("document.querySelector('.cm-lintRange-error')?.textContent == 'true'")
	write("let rec f (n : int) : unit = send \"a\" to self; f (n + 1) let () = f 0")
	enter("explore")
	says("status", "states")
	enter("stop")
	says("status", "incomplete")

	write("let w (p : handle) : string promise = recv p let _ = w (spawn w with self)")
	enter("explore")
	says("status", "Done")
	says("text", "deadlock")
	assert.Equal(t, "true", b.eval("document.documentElement.scrollWidth <= 360"))
	// The frame loads in a process of its own, and a key is lost until that has the
	// focus. End does the same however often it arrives.
	require.Eventually(t, func() bool {
		b.eval("document.getElementById('page').contentWindow.focus()")
		b.press(kb.End)
		return b.eval("location.hash.endsWith('at%3D3')") == "true"
	}, time.Minute, 200*time.Millisecond)
	b.photograph("phone")

	b.do(chromedp.Reload())
	says("text", "deadlock")
	await("document.getElementById('page').src.endsWith('at=3')")

	hostile := url.Values{"name": {"<b>.rml"}, "text": {`let n : int = 1 let () = print ("<img src=x onerror=alert(1)>", n)`}, "--set": {"n=7"}}
	b.eval("location.hash = " + quoteJSON(t, hostile.Encode()))
	says("editor", "onerror")
	enter("run")
	says("text", `("<img src=x onerror=alert(1)>", 7)`)
}

func (b *browser) photograph(name string) {
	folder := os.Getenv("SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, scheme := range []string{"dark", "light"} {
		b.prefer(scheme)
		image, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		require.NoError(b.t, err)
		require.NoError(b.t, os.WriteFile(filepath.Join(folder, name+"-"+scheme+".png"), image, 0o600))
	}
}
