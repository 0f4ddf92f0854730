package pictures

import (
	"rmlcheck/reports/pictures/internal/chart"
	"rmlcheck/semantics"
)

// The data of the page. Its types are mirrored in assets/types.d.ts. Steps and
// tasks recur in many states, so each is stored once and named by its index.

type pageReport struct {
	Actors   []string      `json:"actors"`
	Sources  []pageSource  `json:"sources"`
	Findings []pageFinding `json:"findings"`
	States   []pageState   `json:"states"`
	Steps    []pageStep    `json:"steps"`
	Tasks    []pageTask    `json:"tasks"`
	Texts    []string      `json:"texts"`
}

type pageFinding struct {
	Kind    semantics.Kind `json:"kind"`
	Warning bool           `json:"warning"`
	Message string         `json:"message"`
	Notes   []string       `json:"notes"`
	Runs    []pageRun      `json:"runs"`
}

type pageRun struct {
	Path   []int  `json:"path"`
	Loop   int    `json:"loop"`
	Replay string `json:"replay"`
	Output string `json:"output"`
}

type pageState struct {
	// Tone is "good", "bad", "mixed" or "unknown". Outlook and Status are Texts.
	Tone     string     `json:"tone"`
	Outlook  int        `json:"outlook"`
	Status   int        `json:"status"`
	Tasks    []int      `json:"tasks"`
	Channels []int      `json:"channels"`
	Cells    []int      `json:"cells"`
	Edges    []pageEdge `json:"edges"`
	Partial  bool       `json:"partial,omitempty"`
}

type pageEdge struct {
	To   int `json:"to"`
	Step int `json:"step"`
}

type pageStep struct {
	Actor  int        `json:"actor"`
	Count  int        `json:"count"`
	Text   string     `json:"text"`
	Place  string     `json:"place"`
	Marks  []pageMark `json:"marks"`
	Output string     `json:"output"`
}

type pageMark struct {
	From int        `json:"from"`
	To   int        `json:"to"`
	Text string     `json:"text"`
	Tone chart.Tone `json:"tone"`
}

type pageTask struct {
	Name  string     `json:"name"`
	Text  string     `json:"text"`
	Place string     `json:"place"`
	Tone  chart.Tone `json:"tone"`
	At    *pageSpot  `json:"at,omitempty"`
}
