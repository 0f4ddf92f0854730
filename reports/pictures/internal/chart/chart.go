// Package chart lays out message sequence charts, and writes them as SVG, as
// Mermaid, or as DOT in which everything has its place already.
package chart

// A Chart is one run, or several side by side. All its text must be printable.
type Chart struct {
	Title []string
	Notes []string
	Runs  []Run
}

// A Run has a lane for each actor. Time flows down.
type Run struct {
	Title string
	Lanes []Lane
	Steps []Step
	// Below is what stands under the lanes, such as the output.
	Below []Line
}

// A Lane is an actor, and how it stands after the last step.
type Lane struct {
	Name  string
	Final []string
	Tone  Tone
}

// A Step is a band across the lanes. One with no Marks stands for steps that
// are left out, and its Label says how many.
type Step struct {
	Label string
	Marks []Mark
	// Stressed steps stand out. Looping ones are the last, and repeat.
	Stressed, Looping bool
}

// A Mark is a row: an arrow between two lanes, or a box on one if From is To.
type Mark struct {
	From, To int
	Text     string
	Place    string
	Tone     Tone
}

// A Line is a line of text.
type Line struct {
	Text              string
	Heading, Stressed bool
}

// A Tone is the kind of a mark.
type Tone string

// The tones.
const (
	Plain   Tone = "plain"
	Spawn   Tone = "spawn"
	Waiting Tone = "wait"
	Printed Tone = "print"
	Done    Tone = "done"
	Wrong   Tone = "wrong"
)

const loopCaption = "repeats forever"
