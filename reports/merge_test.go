package reports

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// shardJSON returns the report of one shard of three, which found nothing
// unless edit says otherwise.
func shardJSON(t testing.TB, index int, edit func(*jsonReport)) []byte {
	t.Helper()
	result := cycleResult("ping.rml", "hi")
	result.Options = explore.Options{Strategy: explore.Bounded, Preemptions: 2, Shard: explore.Shard{Index: index, Count: 3}}
	result.Runs, result.Cut = 10, &semantics.Cut{Limit: semantics.LimitSampling, Message: "untried"}
	result.Findings = nil
	report := jsonReportOf(result)
	if edit != nil {
		edit(report)
	}
	report.Verdict = report.verdict()
	var out bytes.Buffer
	require.NoError(t, writeIndented(&out, report))
	return out.Bytes()
}

func mergeJSON(t *testing.T, shards ...[]byte) (*Report, error) {
	t.Helper()
	var reports []*Report
	for i, data := range shards {
		report, err := ReadReport(fmt.Sprintf("%c.json", 'a'+i), bytes.NewReader(data))
		require.NoError(t, err)
		reports = append(reports, report)
	}
	return Merge(reports...)
}

func mustMerge(t *testing.T, shards ...[]byte) *Report {
	t.Helper()
	merged, err := mergeJSON(t, shards...)
	require.NoError(t, err)
	return merged
}

func jsonOfReport(t *testing.T, report *Report) []byte {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, report.JSON(&out))
	return out.Bytes()
}

func withCycle(r *jsonReport) {
	for _, f := range cycleResult("ping.rml", "hi").Findings {
		r.Findings = append(r.Findings, jsonFindingOf(f))
	}
}

func withWholeShare(r *jsonReport) { r.Limit.Kind = jsonText(semantics.LimitShard) }

func withOutput(text string) func(*jsonReport) {
	return func(r *jsonReport) {
		span := cycleResult("ping.rml", "").Findings[0].Span
		witness := jsonRunOf(traceOfEvents(semantics.Event{Kind: semantics.Print, Actor: mainRobot, Text: text, Span: span}))
		r.Outputs, r.Witness = jsonOutputs{Count: "1", Texts: []jsonText{jsonText(text)}}, &witness
	}
}

func TestJSONTextLosesNoByte(t *testing.T) {
	pieces := []string{"a", "f", "0", "é", "😀", "\ufffd", "\xff", "\xc3", "\x00", "\n", `"`, `\`, "\u2028", "\U0010ffff"}
	random := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		var text, back jsonText
		for range random.IntN(6) {
			text += jsonText(pieces[random.IntN(len(pieces))])
		}
		data, err := json.Marshal(text)
		require.NoError(t, err)
		require.True(t, utf8.Valid(data))
		require.NoError(t, json.Unmarshal(data, &back))
		require.Equal(t, text, back)
		if utf8.ValidString(string(text)) && !strings.Contains(string(text), "\ufffd") {
			var plain string
			require.NoError(t, json.Unmarshal(data, &plain))
			require.Equal(t, string(text), plain)
		}
	}
}

func TestReportReadBackSaysTheSame(t *testing.T) {
	result := cycleResult("pïng.rml", "h\xffi")
	var data, text bytes.Buffer
	require.NoError(t, JSON(&data, result))
	report, err := ReadReport("a.json", bytes.NewReader(data.Bytes()))
	require.NoError(t, err)
	require.NoError(t, report.Text(&text, Style{}))
	assert.Equal(t, textOfResult(t, result, Style{}), text.String())
	assert.Equal(t, data.String(), string(jsonOfReport(t, report)))
}

func TestMergeJoinsInAnyOrderAndInStages(t *testing.T) {
	a, b, c := shardJSON(t, 1, withCycle), shardJSON(t, 2, nil), shardJSON(t, 3, withCycle)
	merged := mustMerge(t, a, b, c)
	assert.Equal(t, explore.HasFindings, merged.Result().Verdict())
	assert.Len(t, merged.Result().Findings, 2)
	assert.Equal(t, int64(30), merged.Result().Runs)
	assert.Equal(t, jsonOfReport(t, merged), jsonOfReport(t, mustMerge(t, c, a, b)))
	assert.Equal(t, jsonOfReport(t, merged), jsonOfReport(t, mustMerge(t, b, jsonOfReport(t, mustMerge(t, c, a)))))
}

func TestMergePassesOnlyIfNothingWasLeftUntried(t *testing.T) {
	a, b, c := shardJSON(t, 1, withWholeShare), shardJSON(t, 2, withWholeShare), shardJSON(t, 3, withWholeShare)
	assert.Equal(t, explore.OK, mustMerge(t, a, b, c).Result().Verdict())

	timedOut := shardJSON(t, 3, func(r *jsonReport) { r.Limit = &jsonLimit{Kind: "timeout", Message: "too slow"} })
	for message, shards := range map[string][][]byte{
		"shard 2/3 is missing":           {a, c},
		"shards 1/3 and 3/3 are missing": {b},
		"more than 2 preemptions":        {a, b, shardJSON(t, 3, nil)},
		"c.json stopped early: too slow": {a, b, timedOut},
		"b.json stopped early: too slow": {b, jsonOfReport(t, mustMerge(t, a, timedOut))},
	} {
		result := mustMerge(t, shards...).Result()
		require.Equal(t, explore.Incomplete, result.Verdict(), message)
		assert.Contains(t, result.Cut.Message, message)
	}
}

func TestMergeFindsShardsThatDisagree(t *testing.T) {
	a, b := shardJSON(t, 1, withOutput("a\n")), shardJSON(t, 2, withOutput("a\n"))
	assert.Empty(t, mustMerge(t, a, b).Result().Findings)

	merged := mustMerge(t, a, b, shardJSON(t, 3, withOutput("b\n")))
	require.Len(t, merged.Result().Findings, 1)
	finding := merged.Result().Findings[0]
	assert.Equal(t, semantics.DivergentOutput, finding.Kind)
	assert.Equal(t, "ping.rml:1:12", finding.Span.String())
	assert.Equal(t, []string{"a\n", "b\n"}, []string{finding.Trace.Output, finding.Other.Output})
	assert.Equal(t, jsonOutputs{Count: "2", Texts: []jsonText{"a\n", "b\n"}}, merged.json.Outputs)
}

func TestShardsThatDisagreeWithoutAWitnessDoNotPass(t *testing.T) {
	var shards [][]byte
	for i, text := range []jsonText{"a", "a", "b"} {
		shards = append(shards, shardJSON(t, i+1, func(r *jsonReport) {
			withWholeShare(r)
			r.Outputs = jsonOutputs{Count: "1", Texts: []jsonText{text}}
		}))
	}
	assert.Equal(t, explore.Incomplete, mustMerge(t, shards...).Result().Verdict())
}

func TestMergedCountOfUnlistedOutputsIsALowerBound(t *testing.T) {
	many := func(prefix, count string) func(*jsonReport) {
		return func(r *jsonReport) {
			r.Outputs = jsonOutputs{Count: count}
			for i := range listedOutputs {
				r.Outputs.Texts = append(r.Outputs.Texts, jsonText(fmt.Sprintf("%s%02d", prefix, i)))
			}
		}
	}
	exact := mustMerge(t, shardJSON(t, 1, many("aa", "100")), shardJSON(t, 2, many("b", "100"))).json.Outputs
	assert.Equal(t, "200", exact.Count)
	assert.False(t, exact.AtLeast)
	assert.Equal(t, []jsonText{"b00", "b99"}, []jsonText{exact.Texts[0], exact.Texts[len(exact.Texts)-1]})

	bound := mustMerge(t, shardJSON(t, 1, many("a", "500")), shardJSON(t, 2, many("b", "100"))).json.Outputs
	assert.Equal(t, "500", bound.Count)
	assert.True(t, bound.AtLeast)
}

func TestMergeRefusals(t *testing.T) {
	for message, edit := range map[string]func(*jsonReport){
		"different programs":                          func(r *jsonReport) { r.Program.Digest = "ffffffff" },
		"--scheduler cooperative, the other atomic":   func(r *jsonReport) { r.Program.Scheduler = "atomic" },
		"--set left out, the other n=3":               func(r *jsonReport) { r.Program.Set = []jsonText{"n=3"} },
		"--preemptions 2, the other 3":                func(r *jsonReport) { *r.Search.Preemptions = 3 },
		"--shard I/3, the other I/4":                  func(r *jsonReport) { r.Search.Shards.Count = 4 },
		"1/3 is there twice: in a.json and in b.json": func(r *jsonReport) { r.Search.Shards.Parts[0] = 1 },
	} {
		_, err := mergeJSON(t, shardJSON(t, 1, nil), shardJSON(t, 2, edit))
		assert.ErrorContains(t, err, message)
	}
}

func TestReadReportRefusals(t *testing.T) {
	good := string(shardJSON(t, 1, withCycle))
	for text, message := range map[string]string{
		"":                 "r.json: the file is empty",
		"ok: no schedule":  "r.json:1:1: this is not a JSON report",
		"{\n  \"a\": }":    "r.json:2:8: this is not a JSON report",
		good[:len(good)/2]: "not a JSON report",
		"[]":               "unexpected array",
		`{"version": "1"}`: "r.json:1:15: this is not a report of rmlcheck explore: version is an unexpected string",
		"{}":               `no "version"`,
		`{"version": 2}`:   "has version 2",
		`{"version": 1, "verdict": "ok", "claims": []}`:                     "not a report of rmlcheck explore",
		strings.Replace(good, `"findings",`, `"ok",`, 1):                    "verdict does not follow",
		strings.Replace(good, `"complete": false`, `"complete": true`, 1):   "verdict does not follow",
		strings.Replace(good, `"count": 3`, `"count": 0`, 1):                "shard is out of range",
		strings.Replace(good, `"line": 1,`, `"line": 99999999999,`, 1):      "too far",
		strings.Replace(good, `"kind": "deadlock"`, `"kind": "gremlin"`, 1): "unknown kind",
		strings.Replace(good, `"v1-0123`, `"v1-0124`, 1):                    "damaged",
	} {
		_, err := ReadReport("r.json", strings.NewReader(text))
		assert.ErrorContains(t, err, message)
	}
}

func TestReadReportAsPowerShellSavesIt(t *testing.T) {
	data := shardJSON(t, 1, withCycle)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(data)
	require.NoError(t, err)
	want := jsonOfReport(t, mustMerge(t, data))
	assert.Equal(t, want, jsonOfReport(t, mustMerge(t, utf16)))
	assert.Equal(t, want, jsonOfReport(t, mustMerge(t, append([]byte("\ufeff"), data...))))
}

func FuzzMerge(f *testing.F) {
	compact := func(data []byte) []byte {
		var out bytes.Buffer
		require.NoError(f, json.Compact(&out, data))
		return out.Bytes()
	}
	f.Add(compact(shardJSON(f, 1, withCycle)), compact(shardJSON(f, 2, withWholeShare)))
	f.Add(compact(shardJSON(f, 1, withOutput("a\n"))), compact(shardJSON(f, 3, withOutput("a\nb"))))
	f.Fuzz(func(t *testing.T, a, b []byte) {
		var shards []*Report
		for _, data := range [][]byte{a, b} {
			if report, err := ReadReport("r.json", bytes.NewReader(data)); err == nil {
				shards = append(shards, report)
			}
		}
		merged, err := Merge(shards...)
		if err != nil {
			return
		}
		require.NoError(t, merged.Text(io.Discard, Style{}))
		require.NoError(t, merged.JSON(io.Discard))
		if merged.Result().Verdict() == explore.OK {
			require.Empty(t, merged.Missing())
		}
	})
}
