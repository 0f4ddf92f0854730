// Package chart draws message sequence charts, or writes them as Mermaid.
package chart

// A Chart is one run, or two side by side. All its text must be printable.
type Chart struct {
	Title []string
	Notes []string
	// Cause stands below it.
	Cause []string
	// Opening, if it has rows, is what two Runs start with.
	Opening Run
	Runs    []Run
	// Slide leaves out the title.
	Slide bool
}

// A Run has a lane for each actor. Time flows down.
type Run struct {
	Title string
	Lanes []Lane
	Rows  []Row
	// Below is what stands under the lanes, such as the output.
	Below []Line
}

// A Lane is an actor, and how it stands after the last step.
type Lane struct {
	Name  string
	Final []string
	Tone  Tone
	// Starts is the number of rows before which it does nothing, if no row spawns it.
	Starts int
	// Ends, if not 0, is the number of rows after which the actor is no more.
	Ends int
}

// A Row is a mark, or if it is a Gap, its Text alone, which says what is left out.
type Row struct {
	Mark
	Gap bool
	// Step is the number of its step. Remark, if set, makes it stand out.
	Step   int
	Remark string
	// Looping rows are the last, and repeat.
	Looping bool
	// Arrivals are those of a message that is not received at once. If it is Astray
	// there are none, and that says why.
	Arrivals []Arrival
	Astray   string
}

// OnItsWay is the Astray of a message that may yet be received.
const OnItsWay = "on its way"

// An Arrival is just above a row, or below all if there is no such row.
type Arrival struct{ Lane, Row int }

// A Mark is an arrow between two lanes, or a box on one if From is To.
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

// The tones. The lane to which a Spawn points starts there.
const (
	Plain   Tone = "plain"
	Spawn   Tone = "spawn"
	Waiting Tone = "wait"
	Printed Tone = "print"
	Done    Tone = "done"
	Wrong   Tone = "wrong"
)

const loopCaption = "repeats forever"

func (c *Chart) title() []string {
	if c.Slide {
		return nil
	}
	return c.Title
}
