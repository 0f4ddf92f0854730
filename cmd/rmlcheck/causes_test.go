package main

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// causes are programs of some fifty lines, and what must be said of each in every view.
func causes() map[string]string {
	return map[string]string{
		"pool.rml --set workers=2 --set jobs=2": `both main/manage\S* and main/manage\S* read \[1; 2\] from .queue.`,
		"long-trace.rml":                        `both bump#\d and bump#\d read 0 from .x.`,
		"bank.rml":                              `both teller\S+ and teller\S+ read 500 from .balance.`,
		"chat.rml":                              `main/serve reads \[ann\] from members before main/serve#2 sets`,
		"orders.rml":                            `reads false from open_order before`,
		"kitchen.rml":                           `once \S+ sends .{1,5}yours.{1,5} to \w+ \(step \d+\), no schedule ends well`,
	}
}

func inCauses(t *testing.T, commandLine string) string {
	t.Helper()
	args := strings.Fields(commandLine)
	args[1] = filepath.Join("testdata", "causes", args[1])
	got := invoke(args...)
	require.NotEqual(t, statusBadInput, got.status, got.stderr)
	return got.stdout + got.stderr
}

func TestEveryViewNamesAndMarksTheCause(t *testing.T) {
	for program, cause := range causes() {
		for _, view := range []string{"text", "html", "svg --view trace", "svg --view states", "svg --slide", "svg --slide --view trace"} {
			shown := inCauses(t, "explore "+program+" --format "+view)
			assert.Regexp(t, cause, shown, "%s as %s", program, view)
			assert.Regexp(t, "the race|no way back", shown, "%s as %s", program, view)
		}
	}
}

func TestTheOutputsSayWhyTheyDiffer(t *testing.T) {
	assert.Contains(t, inCauses(t, "explore pool.rml --set workers=2 --set jobs=2 --format svg --view outputs"), "before either wrote it")
}

func TestASlideCanBeReadFromTheBack(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for program := range causes() {
		for _, view := range []string{"trace", "states", "waits", "outputs"} {
			image := inCauses(t, "explore "+program+" --format svg --slide --view "+view)
			assert.Contains(t, image, `viewBox="0 0 1920 1080"`)
			assert.NotRegexp(t, `<text[^>]*>[^<]*\.rml`, image, "a slide has no heading")
			sizes := regexp.MustCompile(`font-size="([\d.]+)"`).FindAllStringSubmatch(image, -1)
			require.NotEmpty(t, sizes)
			for _, size := range sizes {
				pixels, _ := strconv.ParseFloat(size[1], 64)
				require.GreaterOrEqual(t, pixels, 21.0, "%s, %s", program, view)
			}
		}
	}
	picture, err := png.Decode(bytes.NewReader([]byte(inCauses(t, "explore bank.rml --format png --slide"))))
	require.NoError(t, err)
	assert.Equal(t, "(1920,1080)", picture.Bounds().Size().String())
	colours := map[uint32]bool{}
	for x := range 1920 {
		red, _, _, _ := picture.At(x, 540).RGBA()
		colours[red] = true
	}
	assert.Greater(t, len(colours), 3)
}

func TestTwoRunsShareTheirOpening(t *testing.T) {
	chart := inCauses(t, "explore pool.rml --set workers=2 --set jobs=2 --format mermaid --steps 1-12")
	assert.Equal(t, 2, strings.Count(chart, ": spawn\n"))
	assert.Regexp(t, `(?s)from queue.*alt One run.*sets queue.*else Another run.*from queue`, chart)
}

func TestAChartShowsSomeStepsOrOnlyMessages(t *testing.T) {
	some := inCauses(t, "explore long-trace.rml --format mermaid --steps 162-166")
	assert.Contains(t, some, "spawn")
	assert.NotRegexp(t, `tick|sets x`, some)
	assert.NotRegexp(t, `r\d: (reads|sets|spawn|waits)`, inCauses(t, "explore orders.rml --format mermaid --messages"))
	assert.Contains(t, inCauses(t, "explore long-trace.rml --format mermaid"), "80 times")
	for _, flags := range []string{"--slide", "--steps 0-3 -o x.svg", "--steps 5-2 -o x.svg", "--steps 999- --format svg", "--messages --view states -o x.svg"} {
		got := invoke(append([]string{"explore", "testdata/causes/bank.rml"}, strings.Fields(flags)...)...)
		assert.Equal(t, statusBadInput, got.status, flags)
	}
}

func TestAnArrowGoesFromASendToItsReceipt(t *testing.T) {
	program := filepath.Join(t.TempDir(), "p.rml")
	require.NoError(t, os.WriteFile(program, []byte(`let w : handle = spawn (fun (p : handle) -> await _ = recv p in recv p) with self
let () = send "a" to w; send "b" to w; assert false`), 0o600))
	assert.Contains(t, textOfSVG(t, invoke("explore", program, "--format", "svg", "--view", "trace").stdout), `"a": on its way`)

	require.NoError(t, os.WriteFile(program, []byte(`let () = send "a" to (spawn (fun (p : handle) -> recv p) with self)`), 0o600))
	assert.Contains(t, textOfSVG(t, invoke("explore", program, "--lose", "1", "--format", "svg", "--view", "trace").stdout), `"a": lost`)

	sloping := 0
	for _, arrow := range regexp.MustCompile(`M\S+ (\S+)L\S+ \S+L\S+ (\S+)" fill="none" stroke="#1b2430"`).FindAllStringSubmatch(inCauses(t, "explore orders.rml --format svg --messages"), -1) {
		if arrow[1] != arrow[2] {
			sloping++
		}
	}
	assert.Equal(t, 3, sloping, "open, order and cancel wait in their channels")
}
