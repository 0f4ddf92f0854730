package semantics

// A Schedule names one run of one program.
type Schedule struct {
	Digest   string // that of the program's Info
	Settings Settings
	// Choices are the steps to take. After them, the run takes step 0 until
	// it ends, unless it has a Loop.
	Choices []int
	// Loop, if not 0, says that the steps of the last Loop choices can repeat
	// forever, though not by the same numbers. A replay stops after one round.
	Loop int
}
