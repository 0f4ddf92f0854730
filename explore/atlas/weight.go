package atlas

// A map holds thousands of views, so it keeps no more of a text than a report
// can show, and stops growing at a weight: an estimate of its bytes.

import (
	"slices"
	"strings"

	"rmlcheck/semantics"
)

// The most bytes that a map keeps of a value or a message, and of an event.
const (
	longestValue = 512
	longestEvent = 8192
)

// clipped returns the start of a text, in memory of its own.
func clipped(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.Clone(text[:limit])
}

func abridged(view semantics.View) semantics.View {
	view.Cells, view.Channels = slices.Clone(view.Cells), slices.Clone(view.Channels)
	for i, cell := range view.Cells {
		view.Cells[i].Value = clipped(cell.Value, longestValue)
	}
	for i, channel := range view.Channels {
		view.Channels[i].Messages = make([]string, len(channel.Messages))
		for j, message := range channel.Messages {
			view.Channels[i].Messages[j] = clipped(message, longestValue)
		}
	}
	return view
}

func weightOfText(text string, limit int) int { return 8 + min(len(text), limit) }

func weightOfView(view semantics.View) int {
	weight := 100 + 16*len(view.Robots)
	for _, channel := range view.Channels {
		for _, message := range channel.Messages {
			weight += weightOfText(message, longestValue)
		}
	}
	for _, cell := range view.Cells {
		weight += weightOfText(cell.Value, longestValue)
	}
	return weight
}

// weightOfEdge counts one step, as a report only sums a longer edge up.
func weightOfEdge(e Edge) int {
	weight := 20
	if len(e.Steps) == 1 {
		for _, event := range e.Steps[0].Events {
			weight += weightOfText(event.Text, longestEvent)
		}
	}
	return weight
}
