//go:build !js

package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A browser is a tab of Chromium. Its test fails if a page writes to the
// console, throws, or asks for anything but itself.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// newBrowser also lets pages ask for what is under the given addresses,
// and then for inline SVG, with which the playground's editor marks errors.
func newBrowser(t *testing.T, sites ...string) *browser {
	path := needProgram(t, "chromium", "chromium-browser", "google-chrome")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WindowSize(1400, 900))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	var lock sync.Mutex
	var complaints []any
	pages := 0
	require.NoError(t, chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch event := event.(type) {
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown, *log.EventEntryAdded:
			complaints = append(complaints, event)
		case *network.EventRequestWillBeSent:
			under := func(site string) bool {
				return strings.HasPrefix(strings.TrimPrefix(event.Request.URL, "blob:"), site+"/")
			}
			if strings.HasSuffix(event.Request.URL, "/report.html") || slices.ContainsFunc(sites, under) {
				pages++
			} else if event.Request.URL != "data:," && (len(sites) == 0 || !strings.HasPrefix(event.Request.URL, "data:image/svg+xml,")) {
				complaints = append(complaints, event.Request.URL)
			}
		}
	}))
	t.Cleanup(func() {
		lock.Lock()
		defer lock.Unlock()
		assert.Empty(t, complaints)
		assert.NotZero(t, pages, "requests were not being watched")
	})
	return &browser{t, ctx}
}

func (b *browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, actions...))
}

func (b *browser) open(program string, flags ...string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	_, _ = draw(b.t, "explore", program, append(flags, "-o", path)...)
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	b.do(chromedp.Navigate(address.String()))
}

func (b *browser) eval(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	require.NoError(b.t, err)
	return value
}

func (b *browser) shows(id, pattern string) {
	b.t.Helper()
	assert.Regexp(b.t, pattern, b.eval("document.getElementById('"+id+"').textContent"), id)
}

func (b *browser) prefer(scheme string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
	require.NoError(b.t, err)
}

func (b *browser) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

func (b *browser) press(keys string) { b.do(chromedp.KeyEvent(keys)) }

func TestPage(t *testing.T) {
	tab := newBrowser(t)
	for name, test := range map[string]func(*browser){
		"stepping": stepOnPage, "link": restorePage, "looks": restylePage, "text": readHostilePage, "large": walkLargePage,
		"projector": projectPage,
	} {
		t.Run(name, func(t *testing.T) { test(&browser{t, tab.ctx}) })
	}
}

func stepOnPage(b *browser) {
	b.open("shop.rml")
	b.shows("position", "^Step 0 of 3$")
	b.click("#forward")
	b.shows("robots", "main.*ready.*shop.*ready")
	b.shows("choices", "main .*✓ cannot hang or fail")
	b.shows("choices", "shop .*✗ cannot end well")
	b.press(kb.End)
	b.shows("status", "deadlock")
	b.shows("source", "recv customer.*shop waits for main")
	b.shows("chart", "spawn.*waits for main")
	b.press(kb.ArrowLeft)
	b.click("#back")
	b.shows("position", "^Step 1 of 3$")
	b.shows("cells", "open_for_business = false")

	b.click(".choice:has(.good)")
	b.shows("cells", "open_for_business = true")
	b.press("1")
	b.press(kb.End)
	b.shows("status", "^The run has ended.$")
	b.shows("output", "welcome")
	b.press(kb.Home)
	b.shows("output", "^$")
}

func restorePage(b *browser) {
	b.open("race.rml", "--set", "n=3")
	b.press("1" + "2" + "1" + kb.ArrowLeft)
	const everything = "document.querySelector('main').textContent"
	link, before := b.eval("location.href"), b.eval(everything)
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	b.shows("position", "^Step 2 of ")
	assert.Equal(b.t, before, b.eval(everything))

	page, _, _ := strings.Cut(link, "#")
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(page+"#finding=99&path=0.77.x&at=1e9"))
	b.shows("position", "^Step 1 of 1$")
}

func restylePage(b *browser) {
	b.open("shop.rml")
	const background = "getComputedStyle(document.body).backgroundColor"
	colours := map[string]string{}
	for _, scheme := range []string{"light", "dark"} {
		b.prefer(scheme)
		colours[scheme] = b.eval(background)
	}
	assert.NotEqual(b.t, colours["light"], colours["dark"])
	b.press("t")
	assert.Equal(b.t, colours["light"], b.eval(background))

	b.do(chromedp.EmulateViewport(360, 700))
	b.press(kb.End)
	assert.Equal(b.t, "true", b.eval("document.documentElement.scrollWidth <= 360"))
	b.do(chromedp.EmulateViewport(1400, 900))
}

func projectPage(b *browser) {
	inView := func(selector string) {
		b.t.Helper()
		assert.Equal(b.t, "true", b.eval(`(e => { const r = e.getBoundingClientRect(), hit = document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2);
			return e.contains(hit) || hit?.contains(e) })(document.querySelector('`+selector+`'))`), selector)
	}
	for _, size := range [][2]int64{{1280, 720}, {1920, 1080}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		b.open("../causes/bank.rml")
		assert.Equal(b.t, "false", b.eval("document.getElementById('heading').open"))
		b.click("#forward")
		for range 9 {
			b.press(kb.PageDown + " ")
		}
		b.shows("position", "^Step 19 of 28$")
		b.shows("cause", "^both teller")
		b.shows("robots", "amount = 400")
		for _, selector := range []string{"#cells li", ".band.current .mark", ".band.current .remark", ".choice", "#graph .here", "#cause"} {
			inView(selector)
		}
		assert.Equal(b.t, "true", b.eval("document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth"))
		assert.Equal(b.t, "true", b.eval("[...document.querySelectorAll('.lanes b, #robots th')].every(e => e.offsetHeight < 2.2 * parseFloat(getComputedStyle(e).fontSize) || e.closest('tr').offsetHeight == e.offsetHeight)"))
		assert.Equal(b.t, "let", b.eval("document.querySelector('#source .keyword').textContent"))
		assert.Equal(b.t, "// A bank", b.eval("document.querySelector('#source .comment').textContent.slice(0, 9)"))
		assert.NotEqual(b.t, "0", b.eval("document.querySelectorAll('.flights line').length"))
		b.photograph(fmt.Sprint("projector-", size[0]))

		const future = "[...document.querySelectorAll('.band.future, .outlook, #cause')].some(e => e.checkVisibility())"
		assert.Equal(b.t, "true", b.eval(future))
		b.press("h")
		assert.Equal(b.t, "false", b.eval(future))
		b.click("#graph rect")
		b.shows("position", "^Step 0 ")
	}
	b.do(chromedp.EmulateViewport(1400, 900))
}

func readHostilePage(b *browser) {
	b.open("hostile.rml")
	b.press(kb.End)
	b.shows("source", "</script><script>document.title")
	b.shows("output", `(?s)</script><img src=x onerror=alert\(1\)>.*\\N`)
	b.shows("chart", "&amp; <b>")
	assert.Equal(b.t, "2", b.eval("document.querySelectorAll('script, img, i').length"))
}

func walkLargePage(b *browser) {
	b.open("race.rml", "--set", "n=13")
	assert.Contains(b.t, b.eval("document.querySelector('header').textContent"), "too large for a page")
	b.click("#heading summary")
	b.click("#run-2")
	b.press(kb.End)
	b.shows("status", "The run has ended")
	b.shows("output", `^(\d+\n){13}$`)
}
