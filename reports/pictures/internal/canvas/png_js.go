package canvas

import (
	"errors"
	"io"
)

// PNG is left out of a browser's build, which the fonts would make much larger.
func (c *Canvas) PNG(io.Writer) error { return errors.New("this build cannot write PNG: use SVG") }
