package reports

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

var (
	mainRobot = semantics.Actor{Name: "main"}
	pongRobot = semantics.Actor{Name: "main.1", Role: "pong"}
)

func spanOfWord(source *parse.Source, word string) parse.Span {
	start := strings.Index(source.Text(), word)
	return source.Span(start, start+len(word))
}

func traceOfEvents(events ...semantics.Event) *explore.Trace {
	trace := &explore.Trace{Schedule: semantics.Schedule{Digest: "0123abcd", Settings: semantics.Settings{Scheduler: "cooperative"}}}
	for _, event := range events {
		trace.Steps = append(trace.Steps, semantics.Step{Actor: event.Actor, Span: event.Span, Events: []semantics.Event{event}})
		trace.Schedule.Choices = append(trace.Schedule.Choices, 0)
		if event.Kind == semantics.Print {
			trace.Output += event.Text
		}
	}
	return trace
}

// cycleResult is a deadlock of two robots, after one has sent a message.
func cycleResult(file, message string) *explore.Result {
	source := parse.NewSource(file, "let pong = recv parent\nlet c = spawn pong\n\tlet _ = recv c\n")
	atPong, atMain := spanOfWord(source, "recv parent"), spanOfWord(source, "recv c")
	trace := traceOfEvents(
		semantics.Event{Kind: semantics.Spawn, Actor: mainRobot, Peer: pongRobot, Span: spanOfWord(source, "spawn")},
		semantics.Event{Kind: semantics.Send, Actor: mainRobot, Peer: mainRobot, Text: message, Span: spanOfWord(source, "spawn")},
		semantics.Event{Kind: semantics.Wait, Actor: pongRobot, Peer: mainRobot, Span: atPong},
		semantics.Event{Kind: semantics.Wait, Actor: mainRobot, Peer: pongRobot, Span: atMain},
	)
	result := &explore.Result{
		Program: semantics.Info{File: file, Language: "rml", Digest: "0123abcd", Settings: trace.Schedule.Settings},
		States:  1234, Transitions: 1, Outputs: &explore.Outputs{},
	}
	notes := []semantics.Note{{Span: atMain, Text: "main waits for pong"}, {Span: atPong, Text: "pong waits for main"}}
	for _, span := range []parse.Span{atPong, atMain} {
		finding := semantics.Finding{Kind: semantics.Deadlock, Span: span, Message: "main and pong wait for each other", Notes: notes, Hint: "send first"}
		result.Findings = append(result.Findings, explore.Finding{Finding: finding, Trace: trace})
	}
	return result
}

func textOfResult(t *testing.T, result *explore.Result, style Style) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Text(&out, result, style))
	return out.String()
}

func TestTextShowsACycleOnce(t *testing.T) {
	result := cycleResult("ping.rml", "hi")
	assert.Equal(t, `deadlock: main and pong wait for each other

  ping.rml:3:10  main waits for pong
     3 |     let _ = recv c
       |             ^^^^^^
  ping.rml:1:12  pong waits for main
     1 | let pong = recv parent
       |            ^^^^^^^^^^^

  1  main  spawns pong           ping.rml:2
  2  main  sends "hi" to itself  ping.rml:2
  3  pong  waits for main        ping.rml:1
  4  main  waits for pong        ping.rml:3

  replay: rmlcheck run ping.rml --schedule `+result.Findings[0].Trace.Schedule.String()+`
  hint: send first

found: 1 deadlock in ping.rml
  searched   every schedule: 1,234 states, 1 transition
  scheduler  cooperative: robots take turns at each send, spawn and await
  output     none to compare, as no run reaches an end
`, textOfResult(t, result, Style{}))
}

func TestColorAddsOnlyEscapes(t *testing.T) {
	result := cycleResult("ping.rml", "hi")
	colored := textOfResult(t, result, Style{Color: true})
	assert.Contains(t, colored, "\x1b[1;31mdeadlock:\x1b[0m")
	assert.Equal(t, textOfResult(t, result, Style{}), regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(colored, ""))
}

func TestControlBytesNeverReachTheTerminal(t *testing.T) {
	const hostile = "\x1b]0;x\a\r\x9b\u009b\u202e\x7f"
	result := cycleResult("a"+hostile+".rml", hostile)
	result.Findings[0].Message, result.Findings[0].Hint = hostile, hostile
	result.Program.Settings.Set = []string{hostile}
	result.Results = [][]string{{hostile}}
	result.Cut = &semantics.Cut{Message: hostile, Notes: []semantics.Note{{Text: hostile}}}
	var out strings.Builder
	require.NoError(t, Text(&out, result, Style{}))
	require.NoError(t, JSON(&out, result))
	require.NoError(t, Error(&out, errors.New(hostile), Style{}))
	require.NoError(t, Error(&out, &parse.Error{Span: result.Findings[0].Span, Message: hostile, Hint: hostile}, Style{}))
	for line := range strings.SplitSeq(out.String(), "\n") {
		assert.Equal(t, parse.Printable(line), line)
	}
}

func TestLongTraceKeepsItsEndsAndTheStartOfItsLoop(t *testing.T) {
	var events []semantics.Event
	for i := range 1000 {
		events = append(events, semantics.Event{Kind: semantics.Print, Actor: mainRobot, Text: fmt.Sprintln(i + 1)})
	}
	result := cycleResult("long.rml", "")
	result.Findings[0].Trace = traceOfEvents(events...)
	result.Findings[0].Trace.Schedule.Loop = 500
	text := textOfResult(t, result, Style{})
	assert.Less(t, strings.Count(text, "\n"), 70)
	assert.Contains(t, text, "     …  499 times: main prints 1, and so on with other values\n")
	assert.Contains(t, text, "add --trace to the replay")
	assert.Contains(t, text, "prints 500\n  then, again and again:\n   501  main  prints 501\n")
	assert.Contains(t, text, "  1000  main  prints 1000\n")
}

func TestOutputShowsWhereItDiffers(t *testing.T) {
	show := func(text string, differs int) string {
		var out strings.Builder
		p := newPrinter(&out, Style{})
		p.output(text, differs)
		require.NoError(t, p.flush())
		return out.String()
	}
	assert.Equal(t, "       | a\n     > | b  (no line end)\n", show("a\nb", 2))
	assert.Equal(t, "       | a\n     > (and no more)\n", show("a\n", 2))
	assert.Regexp(t, `^     > \| …x{50}Yz+…\n$`, show(strings.Repeat("x", 500)+"Y"+strings.Repeat("z", 500)+"\n", 500))
	long := show(strings.Repeat("x\n", 500)+"Y\n"+strings.Repeat("z\n", 500), 1000)
	assert.Contains(t, long, "(495 lines before)")
	assert.Contains(t, long, "> | Y\n")
	assert.Contains(t, long, "(496 more lines)")
}

func TestDivergenceStopsSoonAfterTheRunsPart(t *testing.T) {
	run := func(second string) *explore.Trace {
		events := []semantics.Event{{Kind: semantics.Print, Actor: mainRobot, Text: "start\n"}, {Kind: semantics.Print, Actor: mainRobot, Text: second}}
		return traceOfEvents(append(events, slices.Repeat([]semantics.Event{{Kind: semantics.Print, Actor: mainRobot, Text: "rest\n"}}, 30)...)...)
	}
	result := cycleResult("race.rml", "")
	result.Findings = divergences(run("a\n"), run("b\n"))
	text := textOfResult(t, result, Style{})
	assert.Contains(t, text, "Both runs start alike:\n   1  main  prints start\n")
	assert.Regexp(t, `One run:\n   2  main  prints a +<- the outputs differ here\n`, text)
	assert.Regexp(t, `Another run:\n   2  main  prints b +<- the outputs differ here\n`, text)
	assert.Equal(t, 2, strings.Count(text, "   …  30 times: main prints rest\n"))
}

func TestCutSearchNeverReadsAsAPass(t *testing.T) {
	for limit, advice := range map[semantics.Limit]string{
		semantics.LimitStates: "raise --max-states", semantics.LimitMemory: "raise --max-memory",
		semantics.LimitTime: "raise --timeout", semantics.LimitFuel: "raise --fuel",
		semantics.LimitSampling: "--strategy exhaustive", semantics.LimitInterrupt: "stopped: why",
	} {
		result := cycleResult("big.rml", "")
		result.Cut = &semantics.Cut{Limit: limit, Message: "why", Notes: []semantics.Note{{Span: result.Findings[0].Span, Text: "this grows"}}}
		result.Findings = nil
		text := textOfResult(t, result, Style{})
		assert.Regexp(t, "^incomplete: ", text)
		assert.NotContains(t, text, "every schedule:")
		assert.Contains(t, text, "big.rml:1:12  this grows")
		assert.Contains(t, text, advice)
	}
}

func TestPassLeavesOutWhatWasSkipped(t *testing.T) {
	result := cycleResult("fine.rml", "")
	result.Findings, result.Options.Skip = nil, []semantics.Kind{semantics.DivergentOutput}
	text := textOfResult(t, result, Style{})
	assert.Contains(t, text, "found no   deadlock, stuck receive, runtime error, false assertion or endless loop\n")
	assert.Contains(t, text, "skipped    divergent-output\n")
}

func TestProgress(t *testing.T) {
	play := func(width int) string {
		var out strings.Builder
		progress := NewProgress(&out, width)
		for _, milliseconds := range []int{500, 2000, 5000, 6000, 10000} {
			progress.Update(explore.Progress{Elapsed: time.Duration(milliseconds) * time.Millisecond, States: 10_000_000, Queue: 42_000, Memory: 3 << 20, Findings: 1})
		}
		progress.Clear()
		return out.String()
	}
	assert.Equal(t, "rmlcheck: 5s  10,000,000 states  2.0M/s  queue 42k  3 MiB  1 finding\n"+
		"rmlcheck: 10s  10,000,000 states  1.0M/s  queue 42k  3 MiB  1 finding\n", play(0))
	assert.Equal(t, "\r2s  10,0…\x1b[K\r5s  10,0…\x1b[K\r6s  10,0…\x1b[K\r10s  10,…\x1b[K\r\x1b[K", play(10))
}
